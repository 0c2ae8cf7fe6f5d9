"""People: what each can do, in what time, and the line as those at its places work it."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache

from steadyline.line import limits
from steadyline.line.checks import check_amount, check_count, check_name
from steadyline.line.errors import InputError, LineError, counted, listed, quoted, unknown
from steadyline.line.line import ZERO, Line, Person, Station, Task

ONE = Decimal(1)
_DECIMALS_OF_A_SCALED_TIME = 4
# By station, the names of its people.
Crews = Mapping[str, Sequence[str]]


def present(line: Line) -> list[Person]:
    return [person for person in line.people if not person.absent]


def absent_in(line: Line) -> tuple[str, ...]:
    return tuple(person.name for person in line.people if person.absent)


def left_over(line: Line) -> list[str]:
    """Those who are present, and in none of the line's crews."""
    standing = set(_standing(line.crews.values()))
    return [person.name for person in present(line) if person.name not in standing]


def usual_pace(person: Person) -> Decimal | None:
    """For the tasks of which their skills and times say nothing."""
    return ONE if person.pace is None and not (person.skills or person.times) else person.pace


def pace_at(person: Person, task: Task) -> Decimal | None:
    """Whatever their own times are."""
    return person.skills.get(task.id, person.skills.get(task.machine or "", usual_pace(person))) or None


def can_do(person: Person, task: Task) -> bool:
    return task.id in person.times or pace_at(person, task) is not None


def own_time(person: Person, task: Task) -> Mapping[str, Decimal]:
    """By model. For a task that they cannot do it is the task's, so that a plan which breaks the rule has figures."""
    stated = person.times.get(task.id, {})
    if not isinstance(stated, Mapping):
        doing = [model for model, time in task.time.items() if time] or task.time
        return {**task.time, **dict.fromkeys(doing, stated)}
    if (pace := pace_at(person, task) or ONE) == ONE:
        return {**task.time, **stated}
    return {model: _scaled(time, pace) for model, time in task.time.items()} | dict(stated)


@lru_cache(maxsize=2**16)
def _scaled(time: Decimal, pace: Decimal) -> Decimal:
    return round(Decimal(time) / pace, _DECIMALS_OF_A_SCALED_TIME)


def able_people(line: Line, task: Task, is_absent: bool = False) -> list[str]:
    return [person.name for person in line.people if person.absent == is_absent and can_do(person, task)]


def sole_skills(line: Line) -> dict[str, tuple[str, ...]]:
    """By person: the tasks that nobody else who is present can do."""
    sole: dict[str, tuple[str, ...]] = {person.name: () for person in line.people}
    for task in line.tasks if len(present(line)) > 1 else ():
        if len(able := able_people(line, task)) == 1:
            sole[able[0]] += (task.id,)
    return {name: tasks for name, tasks in sole.items() if tasks}


def without_people(line: Line, names: Collection[str]) -> Line:
    """They stay in the line, as absent."""
    known = dict.fromkeys(person.name for person in line.people)
    for name in names:
        if name not in known:
            raise InputError(unknown("person", name, known), setting="without")
    return replace(line, people=tuple(replace(p, absent=True) if p.name in names else p for p in line.people))


def todays_crews(line: Line) -> dict[str, tuple[str, ...]]:
    """Of those who are present, in the order of the line's list."""
    crews: dict[str, tuple[str, ...]] = {station.name: () for station in line.stations}
    for person in present(line):
        if person.current in crews:
            crews[person.current or ""] += (person.name,)
    return crews


def with_todays_crews(line: Line, crews: Crews) -> Line:
    """A station's people change places in the line's list, so that it has them in the order of the crew."""
    named, at = {p.name: p for p in line.people}, {name: station for station, crew in crews.items() for name in crew}
    turns = {station: iter(crew) for station, crew in crews.items()}

    def placed(person: Person) -> Person:
        if person.name in at:
            return replace(named[next(turns[at[person.name]])], current=at[person.name])
        return person if person.pinned and person.current in crews else replace(person, current=None, pinned=False)

    return replace(line, people=tuple(map(placed, line.people)))


def by_place(line: Line, assignment: Mapping[str, str]) -> tuple[Line, Mapping[str, str]]:
    """A line with a station for each place, whose tasks take that person's times, and its balance.

    It is only for adding times up. A line without crews stays as it is.
    """
    if not line.crews:
        return line, assignment
    people, first, stations = {person.name: person for person in line.people}, {}, list[Station]()
    for station in line.stations:
        first[station.name] = len(stations)
        stations += [replace(station, parallel=1)] * len(line.crews[station.name])
    tasks, at = list[Task](), {}
    for task in line.tasks:
        for place, name in enumerate(line.crews[assignment[task.id]], first[assignment[task.id]]):
            tasks.append(replace(task, id=str(len(tasks)), time=own_time(people[name], task)))
            at[tasks[-1].id] = str(place)
    numbered = tuple(replace(station, name=str(place)) for place, station in enumerate(stations))
    return replace(line, stations=numbered, tasks=tuple(tasks), people=(), crews={}), at


def as_worked(line: Line, assignment: Mapping[str, str]) -> Line:
    """The line without people, on which each task takes the time of its station's person.

    For several it is the time with which like people would do the task as often, which is only fit to be shown.
    """
    if not line.crews:
        return line
    people = {person.name: person for person in line.people}
    tasks = (
        replace(task, time=_pooled([own_time(people[name], task) for name in line.crews[assignment[task.id]]]))
        for task in line.tasks
    )
    return replace(line, tasks=tuple(tasks), people=(), crews={})


def _pooled(times: Sequence[Mapping[str, Decimal]]) -> Mapping[str, Decimal]:
    if all(own == times[0] for own in times):
        return times[0]
    columns = {model: [own.get(model, ZERO) for own in times] for own in times for model in own}
    rates = {model: sum(ONE / time for time in own) if all(own) else None for model, own in columns.items()}
    return {m: round(Decimal(len(times)) / r, _DECIMALS_OF_A_SCALED_TIME) if r else ZERO for m, r in rates.items()}


def check_people(line: Line) -> None:
    if not line.people:
        return
    if not line.tasks:
        raise LineError("people need tasks, and the line has none", "people", kind="conflict")
    check_count(len(line.people), limits.MAX_PEOPLE, "people", "people")
    own_times = len(line.people) * len(line.tasks) * len(line.models)
    check_count(own_times, limits.MAX_OWN_TIMES, "times (people x tasks x models)", "people")
    ids, seen = dict.fromkeys(task.id for task in line.tasks), set()
    skills = ids | dict.fromkeys(task.machine for task in line.tasks if task.machine)
    for n, person in enumerate(line.people):
        check_name(person.name, "a person's name", "people", n, "name")
        if person.name in seen:
            raise LineError(f"person {quoted(person.name)} is stated twice", "people", n, "name")
        seen.add(person.name)
        _check_paces(person, skills, "people", n)
        _check_times(person, ids, line.models, "people", n, "times")
        if person.current is not None:
            check_name(person.current, f"the current station of {quoted(person.name)}", "people", n, "current")
        elif person.pinned:
            cause = f"{quoted(person.name)} is pinned, and so needs a 'current' station"
            raise LineError(cause, "people", n, "pinned")


def _check_paces(person: Person, known: Collection[str], *keys: str | int) -> None:
    if person.pace is not None:
        check_pace(person.pace, f"the pace of {quoted(person.name)}", *keys, "pace")
    for skill, pace in person.skills.items():
        if skill not in known:
            cause = f"{quoted(person.name)} has a skill for {unknown('task or machine', skill, known)}"
            raise LineError(cause, *keys, "skills", skill)
        check_pace(pace, f"the pace of {quoted(person.name)} at {quoted(skill)}", *keys, "skills", skill)


def check_pace(pace: Decimal, what: str, *keys: str | int) -> None:
    check_amount(pace, what, *keys)
    if pace and not ONE / limits.MAX_PACE <= pace <= limits.MAX_PACE:
        span = f"{ONE / limits.MAX_PACE} to {limits.MAX_PACE}"
        raise LineError(f"{what} is a factor from {span}, such as 0.85 for 85%: not {pace}", *keys)


def _check_times(person: Person, ids: Collection[str], models: Collection[str], *keys: str | int) -> None:
    for task, stated in person.times.items():
        if task not in ids:
            raise LineError(f"{quoted(person.name)} has a time for {unknown('task', task, ids)}", *keys, task)
        for model, time in stated.items() if isinstance(stated, Mapping) else [(None, stated)]:
            if model is not None and model not in models:
                raise LineError(f"{quoted(person.name)}: {unknown('model', model, models)}", *keys, task, model)
            check_amount(time, f"the time of {quoted(person.name)} for task {quoted(task)}", *keys, task)


def check_pins(line: Line) -> None:
    """For a line that has its stations."""
    names = dict.fromkeys(station.name for station in line.stations)
    for person in present(line):
        if person.pinned and person.current not in names:
            raise InputError(f"{quoted(person.name)} is pinned at {unknown('station', person.current or '', names)}")


def crews_fault(line: Line, crews: Crews | None) -> str | None:
    """Why the line cannot be timed with them, if it cannot."""
    if not line.people or not crews:
        if line.people:
            return "nobody of the line's people has a station"
        return "the plan has people, and the line has none" if crews else None
    names = dict.fromkeys(person.name for person in line.people)
    for station, k in zip(line.stations, line.places, strict=True):
        if len(crew := crews.get(station.name, ())) != k:
            return f"station {quoted(station.name)} has {counted(k, 'place')} and {counted(len(crew), 'person')}"
    if strangers := [name for name in _standing(crews.values()) if name not in names]:
        return f"the line has nobody called {listed(strangers)}"
    if twice := [name for name, count in Counter(_standing(crews.values())).items() if count > 1]:
        return f"{listed(twice)} would stand at two places"
    if gone := crews.keys() - {station.name for station in line.stations}:
        return f"people stand at station {listed(sorted(gone))}, which the line lacks"
    return None


def _standing(crews: Iterable[Sequence[str]]) -> list[str]:
    return [name for crew in crews for name in crew]
