"""What the user can change. Each edit turns a board into another, and says in a few words what it does."""

import re
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import replace
from decimal import Decimal
from itertools import islice
from typing import Annotated, ClassVar, Literal

from pydantic import BaseModel, ConfigDict, Field, TypeAdapter

from steadyline.formats.demand import as_numbers, with_demand
from steadyline.formats.node import NUMBER
from steadyline.line import InputError, Line, limits
from steadyline.line.checks import check_count, check_whole
from steadyline.line.errors import counted, quoted, unknown
from steadyline.line.line import new_names
from steadyline.line.mix import closest_mix
from steadyline.line.plan import StationSize, layout_of
from steadyline.line.precedence import workable_order
from steadyline.planner_page.board import Board, even_launches
from steadyline.planner_page.orders import at_mix, with_part_sets


class Edit(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)
    # A fact about the floor, and no decision: it holds for the starting plan too.
    is_fact: ClassVar[bool] = False

    def applied(self, board: Board) -> Board:
        raise NotImplementedError

    def __str__(self) -> str:
        raise NotImplementedError


class MoveTask(Edit):
    kind: Literal["move"]
    task: str
    station: str

    def applied(self, board: Board) -> Board:
        _position(board.line, self.station)
        return board.with_plan(assignment={**board.assignment, board.task(self.task).id: self.station})

    def __str__(self) -> str:
        return f"move {self.task} to station {self.station}"


class Pin(Edit):
    kind: Literal["pin"]
    task: str
    pinned: bool

    def applied(self, board: Board) -> Board:
        name, tasks = board.task(self.task).id, board.facts.tasks
        return board.with_facts(tasks=tuple(replace(t, pinned=self.pinned) if t.id == name else t for t in tasks))

    def __str__(self) -> str:
        return f"{'pin' if self.pinned else 'unpin'} {self.task}"


class Resize(Edit):
    kind: Literal["places", "buffer"]
    station: str
    count: int

    def applied(self, board: Board) -> Board:
        stations, s = list(layout_of(board.line)), _position(board.line, self.station)
        stations[s] = (
            replace(stations[s], buffer=self.count)
            if self.kind == "buffer"
            else replace(stations[s], parallel=self.count)
        )
        return board.with_plan(stations=stations)

    def __str__(self) -> str:
        return f"set the {self.kind} of station {self.station} to {self.count}"


class Insert(Edit):
    kind: Literal["insert"]
    after: str

    def applied(self, board: Board) -> Board:
        stations, s = layout_of(board.line), _position(board.line, self.after) + 1
        # A closed station's name would bring that station back, out of its order.
        [new] = _new_stations(board, 1, taken=[station.name for station in board.facts.stations])
        return _with_stations(board, [*stations[:s], new, *stations[s:]])

    def __str__(self) -> str:
        return f"add a station after {self.after}"


class Remove(Edit):
    kind: Literal["remove"]
    station: str

    def applied(self, board: Board) -> Board:
        stations, s = layout_of(board.line), _position(board.line, self.station)
        return _with_stations(board, [*stations[:s], *stations[s + 1 :]])

    def __str__(self) -> str:
        return f"remove station {self.station}"


class Recount(Edit):
    kind: Literal["stations"]
    text: str

    def applied(self, board: Board) -> Board:
        stations, count = layout_of(board.line), _whole(self.text, 1, limits.MAX_STATIONS, "the number of stations")
        if count > len(stations):
            gap = _most_open_gap(board.line)
            # A closed station's name brings that station back, which only the end has room for.
            taken = [station.name for station in board.facts.stations] * (gap < len(stations))
            new = _new_stations(board, count - len(stations), taken)
            return _with_stations(board, [*stations[:gap], *new, *stations[gap:]])
        needed = {task.stations[0] for task in board.line.tasks if task.stations and len(task.stations) == 1}
        kept = sorted(stations, key=lambda station: station.name not in needed)[:count]
        return _with_stations(board, [station for station in stations if station in kept])

    def __str__(self) -> str:
        return f"set the stations to {self.text}"


class Reorder(Edit):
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


class Even(Edit):
    kind: Literal["even"]
    part_sets: int

    def applied(self, board: Board) -> Board:
        _check_part_sets(self.part_sets, closest_mix(board.line.models))
        plan = replace(board.plan, launch_order=even_launches(board.line, self.part_sets))
        return Board(board.facts, plan, replace(board.origin, order=None))

    def __str__(self) -> str:
        return "spread the launches evenly"


class Lengthen(Edit):
    kind: Literal["part_sets"]
    count: int

    def applied(self, board: Board) -> Board:
        _check_part_sets(self.count, part_set := board.running.part_set)
        plan = replace(board.plan, launch_order=board.order and with_part_sets(board.order, part_set, self.count))
        return board.with_chosen(plan) if board.origin.order else Board(board.facts, plan, board.origin)

    def __str__(self) -> str:
        return f"launch {counted(self.count, 'part set')} in turn"


class Demand(Edit):
    is_fact = True
    kind: Literal["demand"]
    model: str
    text: str

    def applied(self, board: Board) -> Board:
        line, stated, chosen = board.facts, board.origin.line, board.origin.order
        if self.model not in stated.models:
            raise InputError(unknown("model", self.model, stated.models))
        # A model whose demand was 0 comes back with its times.
        tasks = tuple(replace(task, time=own.time) for task, own in zip(line.tasks, stated.tasks, strict=True))
        whole = replace(
            line, models=stated.models, tasks=tasks, station_times=stated.station_times, spacing=stated.spacing
        )
        typed = (
            self.text if re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", self.text.strip()) else self.text.replace(",", ".")
        )
        demand = {**board.origin.demand, **as_numbers({self.model: typed})}
        line, order = with_demand(whole, demand), board.order
        if order and (mix := closest_mix(line.models)) != board.running.part_set:
            order = at_mix(chosen, mix) if chosen else even_launches(line)
        return Board(line, replace(board.plan, launch_order=order), replace(board.origin, demand=demand))

    def __str__(self) -> str:
        return f"set the demand of {self.model} to {self.text}"


class SetFact(Edit):
    is_fact = True
    kind: Literal["takt", "cv", "unit", "max_machines"]
    text: str

    def applied(self, board: Board) -> Board:
        if self.kind == "unit":
            # A takt that the shift gives is another number in another unit.
            is_stated = board.facts.takt != board.facts.shift_takt
            return board.with_facts(unit=self.text or None, takt=board.facts.takt if is_stated else None)
        if self.kind == "max_machines":
            most = _whole(self.text, 0, limits.MAX_TASKS, "the most machines") if self.text.strip() else None
            reading = {name: value for name, value in board.facts.reading.items() if name != self.kind}
            return board.with_facts(max_machines=most, reading=reading)
        value = _number(self.text, f"the {self.kind}", is_share=self.kind == "cv") if self.text.strip() else None
        return board.with_facts(**{self.kind: value})

    def __str__(self) -> str:
        return f"set the {self.kind.replace('max_', 'most ')} to {self.text or 'none'}"


ANY_EDIT: TypeAdapter[Edit] = TypeAdapter(
    Annotated[
        MoveTask | Pin | Resize | Insert | Remove | Recount | Reorder | Even | Lengthen | Demand | SetFact,
        Field(discriminator="kind"),
    ]
)


def _check_part_sets(count: int, part_set: Mapping[str, int]) -> None:
    check_whole(count, 1, limits.MAX_PIECES, "the part sets of a launch order")
    check_count(count * sum(part_set.values()), limits.MAX_PIECES, "pieces in the launch order")


def _number(text: str, what: str, is_share: bool = False) -> Decimal:
    """With a decimal point or comma, and a share also in percent. `1,250` could be either of two numbers."""
    digits = text.strip().removesuffix("%" * is_share).strip()
    if not NUMBER.fullmatch(digits.replace(",", ".")) or re.fullmatch("[1-9][0-9]{0,2},[0-9]{3}", digits):
        raise InputError(f"{what} must be a number such as 12 or 0.15, not {quoted(text)}")
    return Decimal(digits.replace(",", ".")) / (100 if "%" in text else 1)


def _whole(text: str, least: int, most: int, what: str) -> int:
    if (number := _number(text, what)) not in range(least, most + 1):
        raise InputError(f"{what} must be a whole number from {least} to {most:,}, not {quoted(text)}")
    return int(number)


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
    return board.with_plan(stations=stations, assignment={task: heir_of[at] for task, at in board.assignment.items()})
