"""The change list: what the floor must do, station by station, to get from today's line to a plan."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from steadyline.line.errors import counted
from steadyline.line.line import Line, Task
from steadyline.line.plan import PersonMove
from steadyline.line.precedence import workable_order
from steadyline.line.rules import machine_of


@dataclass(frozen=True, kw_only=True)
class Handover:
    """A task, and the station at the other end of its move. A new task has none."""

    task: str
    station: str | None


@dataclass(frozen=True, kw_only=True)
class Change:
    """A station with no places today opens, right `after` another or as the first. One with no `places` closes.

    The last two count the machines and tools that it no longer needs, and those that it lacks: one for each place.
    """

    station: str
    after: str | None
    places_today: int
    places: int
    leaving: tuple[Handover, ...]
    arriving: tuple[Handover, ...]
    machines_out: Mapping[str, int]
    machines_in: Mapping[str, int]


def changes_of(today: Line, planned: Line, assignment: Mapping[str, str]) -> tuple[Change, ...]:
    """Of the stations where anything changes, down the line. Those that are gone from today's line come last."""
    if not assignment or all(task.current is None for task in today.tasks):
        return ()
    before, after = (dict(zip((s.name for s in line.stations), line.places, strict=True)) for line in (today, planned))
    had: dict[str | None, list[Task]] = defaultdict(list)
    has: dict[str | None, list[Task]] = defaultdict(list)
    for task in workable_order(today.tasks):
        had[task.current].append(task)
        has[assignment[task.id]].append(task)
    before |= {name: 1 for name in had if name is not None and name not in before}
    changes, previous = [], None
    for name in _merged(list(before), list(after)):
        old, new = _machines(had[name], before.get(name, 0)), _machines(has[name], after.get(name, 0))
        change = Change(
            station=name,
            after=previous,
            places_today=before.get(name, 0),
            places=after.get(name, 0),
            leaving=tuple(Handover(task=t.id, station=assignment[t.id]) for t in had[name] if assignment[t.id] != name),
            arriving=tuple(Handover(task=t.id, station=t.current) for t in has[name] if t.current != name),
            machines_out=dict(old - new),
            machines_in=dict(new - old),
        )
        if change.leaving or change.arriving or change.places != change.places_today:
            changes.append(change)
        previous = name if change.places else previous
    return tuple(changes)


def rows_of(change: Change, line: Line) -> Iterator[list[str]]:
    """Under the headers station, change, task, description, and machine or tool."""
    tasks, name = {task.id: task for task in line.tasks}, change.station
    if not change.places_today:
        where = f"after {change.after}" if change.after else "as the first station"
        yield [name, f"opens {where}" + f", with {change.places} places" * (change.places > 1), "", "", ""]
    elif not change.places:
        yield [name, "closes", "", "", ""]
    elif change.places != change.places_today:
        yield [name, f"goes from {counted(change.places_today, 'place')} to {change.places}", "", "", ""]
    handovers = [(each, f"leaves for {each.station}") for each in change.leaving]
    handovers += [(each, f"arrives from {each.station}" if each.station else "is new") for each in change.arriving]
    for handover, words in handovers:
        task = tasks[handover.task]
        yield [name, words, task.id, task.description, ", ".join(_equipment(task))]
    for words, machines in (("take away", change.machines_out), ("set up", change.machines_in)):
        if machines:
            yield [name, words, "", "", ", ".join(f"{n} x " * (n > 1) + machine for machine, n in machines.items())]


def in_words(move: PersonMove) -> str:
    if move.source is None or move.destination is None:
        return f"steps in at {move.destination}" if move.destination else f"leaves {move.source}, and is left over"
    return f"goes from {move.source} to {move.destination}"


def _equipment(task: Task) -> list[str]:
    return list(dict.fromkeys(filter(None, (machine_of(task), task.tool))))


def _machines(tasks: Iterable[Task], places: int) -> Counter[str]:
    return Counter({machine: places for task in tasks for machine in _equipment(task)})


def _merged(before: list[str], after: list[str]) -> list[str]:
    """Both lists of names, each in its own order."""
    position, done = {name: n for n, name in enumerate(before)}, 0
    merged: list[str] = []
    for name in after:
        if name in position:
            merged, done = merged + before[done : position[name]], position[name] + 1
        merged.append(name)
    return merged + before[done:]
