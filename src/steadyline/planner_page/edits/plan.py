"""Decisions about a plan: its balance, its stations, its launch order, and who stands where."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import replace
from itertools import islice
from typing import Any, Literal

from steadyline.line import InputError, Line, Person, limits
from steadyline.line.checks import check_count, check_whole
from steadyline.line.errors import counted, quoted, unknown
from steadyline.line.line import new_names
from steadyline.line.mix import closest_mix
from steadyline.line.plan import StationSize, layout_of
from steadyline.line.precedence import workable_order
from steadyline.planner_page import typed
from steadyline.planner_page.board import Board, even_launches
from steadyline.planner_page.edits.edit import Decision
from steadyline.planner_page.launch_orders import with_part_sets


class MoveTask(Decision):
    kind: Literal["move"]
    task: str
    station: str

    def applied(self, board: Board) -> Board:
        _position(board.line, self.station)
        return _with_task(board, self.task, current=self.station)

    def __str__(self) -> str:
        return f"move {self.task} to station {self.station}"


class Pin(Decision):
    kind: Literal["pin"]
    task: str
    pinned: bool

    def applied(self, board: Board) -> Board:
        return _with_task(board, self.task, pinned=self.pinned)

    def __str__(self) -> str:
        return f"{'pin' if self.pinned else 'unpin'} {self.task}"


class Resize(Decision):
    kind: Literal["places", "buffer"]
    station: str
    count: int

    def applied(self, board: Board) -> Board:
        stations, s = list(layout_of(board.line)), _position(board.line, self.station)
        if self.kind == "buffer" and self.count and board.is_paced:
            raise InputError("a conveyor has no buffers: give it more drift, or the station a greater length")
        stations[s] = (
            replace(stations[s], buffer=self.count)
            if self.kind == "buffer"
            else replace(stations[s], parallel=self.count)
        )
        return board.with_decisions(stations=stations)

    def __str__(self) -> str:
        return f"set the {self.kind} of station {self.station} to {self.count}"


class Insert(Decision):
    kind: Literal["insert"]
    after: str

    def applied(self, board: Board) -> Board:
        stations, s = layout_of(board.line), _position(board.line, self.after) + 1
        [new] = _new_stations(board, 1, board.scenario.closed)
        return _with_stations(board, [*stations[:s], new, *stations[s:]])

    def __str__(self) -> str:
        return f"add a station after {self.after}"


class Remove(Decision):
    kind: Literal["remove"]
    station: str

    def applied(self, board: Board) -> Board:
        stations, s = layout_of(board.line), _position(board.line, self.station)
        return _with_stations(board, [*stations[:s], *stations[s + 1 :]])

    def __str__(self) -> str:
        return f"remove station {self.station}"


class Recount(Decision):
    kind: Literal["stations"]
    text: str

    def applied(self, board: Board) -> Board:
        stations, count = (
            layout_of(board.line),
            typed.whole(self.text, 1, limits.MAX_STATIONS, "the number of stations"),
        )
        if count > len(stations):
            gap = _most_open_gap(board.line)
            # At the end, a station that has closed may as well open again.
            taken = board.scenario.closed * (gap < len(stations))
            new = _new_stations(board, count - len(stations), taken)
            return _with_stations(board, [*stations[:gap], *new, *stations[gap:]])
        needed = {task.stations[0] for task in board.line.tasks if task.stations and len(task.stations) == 1}
        kept = sorted(stations, key=lambda station: station.name not in needed)[:count]
        return _with_stations(board, [station for station in stations if station in kept])

    def __str__(self) -> str:
        return f"set the stations to {self.text}"


class Reorder(Decision):
    kind: Literal["reorder"]
    source: int
    target: int

    def applied(self, board: Board) -> Board:
        order = list(board.order or ())
        if not (0 <= self.source < len(order) and 0 <= self.target < len(order)):
            raise InputError("the launch order has no such position")
        order.insert(self.target, order.pop(self.source))
        return board.with_chosen(replace(board.plan, launch_order=order))

    def __str__(self) -> str:
        return "reorder the launches"


class Even(Decision):
    kind: Literal["even"]
    part_sets: int

    def applied(self, board: Board) -> Board:
        _check_part_sets(self.part_sets, closest_mix(board.line.models))
        plan = replace(board.plan, launch_order=even_launches(board.line, self.part_sets))
        return board.with_plan(plan, chosen_order=None)

    def __str__(self) -> str:
        return "spread the launches evenly"


class Lengthen(Decision):
    kind: Literal["part_sets"]
    count: int

    def applied(self, board: Board) -> Board:
        _check_part_sets(self.count, part_set := board.running.part_set)
        plan = replace(board.plan, launch_order=board.order and with_part_sets(board.order, part_set, self.count))
        return board.with_chosen(plan) if board.scenario.chosen_order else board.with_plan(plan)

    def __str__(self) -> str:
        return f"launch {counted(self.count, 'part set')} in turn"


class Stand(Decision):
    """The person changes places with `other`, or else with whoever is best away from the station."""

    kind: Literal["stand"]
    person: str
    station: str = ""
    other: str = ""

    def applied(self, board: Board) -> Board:
        line, person = board.stated, _person_of(board.stated, self.person)
        if self.other:
            other = _person_of(line, self.other)
        else:
            crew = [
                _person_of(line, name) for name in board.line.crews[line.stations[_position(line, self.station)].name]
            ]
            other = min(crew, key=lambda each: (each is not person, not each.absent, each.pinned))
        standing = {name for crew in board.line.crews.values() for name in crew}
        at = {a.name: b.current if b.name in standing else None for a, b in ((person, other), (other, person))}
        people = (
            replace(each, current=at[each.name], pinned=each.pinned and at[each.name] is not None)
            if each.name in at
            else each
            for each in line.people
        )
        return board.with_facts(people=tuple(people))

    def __str__(self) -> str:
        return f"put {self.person} " + (f"in the place of {self.other}" if self.other else f"at station {self.station}")


class MarkPerson(Decision):
    kind: Literal["absent", "pin_person"]
    person: str
    holds: bool

    def applied(self, board: Board) -> Board:
        person = _person_of(board.stated, self.person)
        marked = replace(person, absent=self.holds) if self.kind == "absent" else replace(person, pinned=self.holds)
        if marked.pinned and marked.current is None:
            raise InputError(f"{quoted(person.name)} has no station to be pinned at")
        return board.with_facts(people=tuple(marked if each is person else each for each in board.stated.people))

    def __str__(self) -> str:
        if self.kind == "absent":
            return f"mark {self.person} as {'absent' if self.holds else 'present'}"
        return f"{'pin' if self.holds else 'unpin'} {self.person}"


def _with_task(board: Board, name: str, **decided: Any) -> Board:
    board.task(name)
    return board.with_facts(tasks=tuple(replace(t, **decided) if t.id == name else t for t in board.stated.tasks))


def _person_of(line: Line, name: str) -> Person:
    people = {person.name: person for person in line.people}
    if name not in people:
        raise InputError(unknown("person", name, people))
    return people[name]


def _check_part_sets(count: int, part_set: Mapping[str, int]) -> None:
    check_whole(count, 1, limits.MAX_PIECES, "the part sets of a launch order")
    check_count(count * sum(part_set.values()), limits.MAX_PIECES, "pieces in the launch order")


def _position(line: Line, station: str) -> int:
    names = [each.name for each in line.stations]
    if station not in names:
        raise InputError(unknown("station", station, names))
    return names.index(station)


def _most_open_gap(line: Line) -> int:
    """The last place for a new station at which most tasks could be. None can, after the station of a last task."""
    position, tasks = {station.name: s for s, station in enumerate(line.stations)}, workable_order(line.tasks)
    first, last = ({task.id: end for task in tasks} for end in (0, len(position)))
    for task in tasks:
        own = min(map(position.__getitem__, task.stations)) + 1 if task.stations else 0
        first[task.id] = max([own, *(first[before] for before in task.after)])
    for task in reversed(tasks):
        own = max(map(position.__getitem__, task.stations)) if task.stations else len(position)
        for name in (task.id, *task.after):
            last[name] = min(last[name], last[task.id], own)
    spans = Counter((first[task.id], last[task.id]) for task in tasks if not task.stations)
    return max(range(len(position), -1, -1), key=lambda gap: sum(n for (a, b), n in spans.items() if a <= gap <= b))


def _new_stations(board: Board, count: int, taken: Collection[str] = ()) -> list[StationSize]:
    names = (name for name in new_names([station.name for station in board.line.stations]) if name not in taken)
    return [StationSize(name=name, parallel=board.line.parallel) for name in islice(names, count)]


def _with_stations(board: Board, stations: list[StationSize]) -> Board:
    """The tasks of a station that closes join the one before it."""
    line, names = board.line, {station.name for station in stations}
    heir, heir_of = stations[0].name if stations else "", {}
    for station in line.stations:
        heir = heir_of[station.name] = station.name if station.name in names else heir
    for task in line.tasks:
        if stations and task.stations and names.isdisjoint(task.stations):
            raise InputError(
                f"task {quoted(task.id)} may only be at station {quoted(task.stations[0])}, which must stay"
            )
    return board.with_decisions(
        stations=stations, assignment={task: heir_of[at] for task, at in board.assignment.items()}
    )
