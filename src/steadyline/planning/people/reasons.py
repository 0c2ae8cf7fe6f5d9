"""Why the people who are present cannot run the line."""

from threading import Event
from typing import TYPE_CHECKING

from steadyline.line import Line, Remedy, Task
from steadyline.line.errors import counted, listed, quoted
from steadyline.line.people import able_people, can_do, present
from steadyline.schedule.infeasible import explain

if TYPE_CHECKING:
    from steadyline.search.people.workforce import Latitude

_MOST_NAMED = 6
Reason = tuple[str, tuple[Remedy, ...]]


def missing_skills(line: Line) -> str | None:
    """The tasks that nobody present can do, with the absent people who can."""
    if not present(line):
        return "Everybody is absent."
    by_absent: dict[tuple[str, ...], list[str]] = {}
    for task in line.tasks:
        if not any(can_do(person, task) for person in present(line)):
            by_absent.setdefault(tuple(able_people(line, task, is_absent=True)), []).append(task.id)
    sentences = [
        f"Nobody {'who is present ' * bool(absent)}can do task {listed(tasks, 20)}"
        + f": {listed(absent)} can, and {'is' if len(absent) == 1 else 'are'} absent" * bool(absent)
        + "."
        for absent, tasks in by_absent.items()
    ]
    more = [f"Nor can anybody do {counted(sum(map(len, [*by_absent.values()][_MOST_NAMED:])), 'more task')}."]
    return " ".join(sentences[:_MOST_NAMED] + more * (len(sentences) > _MOST_NAMED)) or None


def reason_for(line: Line, latitude: "Latitude", places: int, stop: Event) -> Reason:
    """For a line that is proven to have no plan with at most so many places."""
    from steadyline.formulations import registry
    from steadyline.formulations.conflict import conflict_in, has_no_balance
    from steadyline.line.facts import facts_of

    people, is_fixed = present(line), not latitude.opens_and_closes
    needed = len(line.stations) if latitude.most_parallel else sum(line.places)
    if is_fixed and needed > len(people):
        cause = f"The line has {counted(needed, 'place')}, and only {counted(len(people), 'person')} to stand at them."
        return cause, (Remedy("{} closes some", "places", len(people)),)
    if reason := _crowded_pins(line, latitude) or _no_common_skill(line) or (is_fixed and explain(line)):
        return reason, ()
    if is_fixed and any(fact.key != "after" for fact in facts_of(line)):
        registry.load(registry.DEFAULT.name)  # whose searches it takes
        if has_no_balance(line, stop):
            return conflict_in(line, stop), ()
    rules = " and the line's rules" * any(fact.key != "after" for fact in facts_of(line))
    where = "at its stations" if is_fixed else f"at up to {counted(places, 'place')}"
    return f"No way to put the people {where} covers all tasks, with their skills, the precedence{rules}.", ()


def _crowded_pins(line: Line, latitude: "Latitude") -> str | None:
    for station, k in zip(line.stations, line.places, strict=True):
        pinned = [person for person in present(line) if person.pinned and person.current == station.name]
        most = (station.max_parallel or latitude.most_parallel) if latitude.most_parallel else k
        if len(pinned) > most:
            who = listed(person.name for person in pinned)
            return f"{who} are pinned at station {quoted(station.name)}, which has {counted(most, 'place')}."
        for task in (task for task in line.tasks if _is_held_at(task, station.name)):
            if unable := [person.name for person in pinned if not can_do(person, task)]:
                where = f"must be at station {quoted(station.name)}, where {listed(unable)} is pinned"
                return f"Task {quoted(task.id)} {where} and cannot do it."
    return None


def _is_held_at(task: Task, station: str) -> bool:
    return task.stations == (station,) or (task.pinned and task.current == station)


def _no_common_skill(line: Line) -> str | None:
    from steadyline.search.bundles import bundles_of

    for bundle in bundles_of(line):
        if not any(all(can_do(person, task) for task in bundle) for person in present(line)):
            return (
                f"Tasks {listed(task.id for task in bundle)} must share a station, and nobody present can do them all."
            )
    return None
