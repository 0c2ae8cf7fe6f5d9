"""What the user can change. Each edit turns a board's line into another, and says in a few words what it does."""

import re
from dataclasses import replace
from decimal import Decimal
from typing import Annotated, ClassVar, Literal

from pydantic import BaseModel, ConfigDict, Field, TypeAdapter

from steadyline.formats.demand import as_numbers, with_demand
from steadyline.formats.node import NUMBER
from steadyline.line import InputError, Line, Station, Task, limits
from steadyline.line.checks import check_count, check_whole
from steadyline.line.errors import quoted, unknown
from steadyline.line.mix import closest_mix
from steadyline.planner_page.board import Board, with_even_order


class Edit(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)
    # A fact about the floor, and no decision: it holds for the starting plan too.
    is_fact: ClassVar[bool] = False

    def applied(self, board: Board) -> Line:
        raise NotImplementedError

    def __str__(self) -> str:
        raise NotImplementedError


class MoveTask(Edit):
    kind: Literal["move"]
    task: str
    station: str

    def applied(self, board: Board) -> Line:
        _position(board.line, self.station)
        return _with_task(board.line, replace(board.task(self.task), current=self.station))

    def __str__(self) -> str:
        return f"move {self.task} to station {self.station}"


class Pin(Edit):
    kind: Literal["pin"]
    task: str
    pinned: bool

    def applied(self, board: Board) -> Line:
        return _with_task(board.line, replace(board.task(self.task), pinned=self.pinned))

    def __str__(self) -> str:
        return f"{'pin' if self.pinned else 'unpin'} {self.task}"


class Resize(Edit):
    kind: Literal["places", "buffer"]
    station: str
    count: int

    def applied(self, board: Board) -> Line:
        line, s = board.line, _position(board.line, self.station)
        station, stations = line.stations[s], list(line.stations)
        if self.kind == "buffer":
            stations[s] = replace(station, buffer=self.count)
        else:
            stations[s] = replace(station, parallel=None if self.count == line.parallel else self.count)
        return replace(line, stations=tuple(stations))

    def __str__(self) -> str:
        return f"set the {self.kind} of station {self.station} to {self.count}"


class Insert(Edit):
    kind: Literal["insert"]
    after: str

    def applied(self, board: Board) -> Line:
        line, s = board.line, _position(board.line, self.after) + 1
        return _with_stations(line, [*line.stations[:s], *_new_stations(line, 1), *line.stations[s:]])

    def __str__(self) -> str:
        return f"add a station after {self.after}"


class Remove(Edit):
    kind: Literal["remove"]
    station: str

    def applied(self, board: Board) -> Line:
        line, s = board.line, _position(board.line, self.station)
        return _with_stations(line, [*line.stations[:s], *line.stations[s + 1 :]])

    def __str__(self) -> str:
        return f"remove station {self.station}"


class Recount(Edit):
    kind: Literal["stations"]
    text: str

    def applied(self, board: Board) -> Line:
        line, count = board.line, _whole(self.text, 1, limits.MAX_STATIONS, "the number of stations")
        return _with_stations(line, [*line.stations, *_new_stations(line, count - len(line.stations))][:count])

    def __str__(self) -> str:
        return f"set the stations to {self.text}"


class Reorder(Edit):
    kind: Literal["reorder"]
    source: int
    target: int

    def applied(self, board: Board) -> Line:
        order = list(board.order or ())
        if not (0 <= self.source < len(order) and 0 <= self.target < len(order)):
            raise InputError("the launch order has no such position")
        order.insert(self.target, order.pop(self.source))
        return replace(board.line, launch_order=tuple(order))

    def __str__(self) -> str:
        return "reorder the launches"


class Even(Edit):
    kind: Literal["even"]
    part_sets: int

    def applied(self, board: Board) -> Line:
        check_whole(self.part_sets, 1, limits.MAX_PIECES, "the part sets of a launch order")
        pieces = self.part_sets * sum(closest_mix(board.line.models).values())
        check_count(pieces, limits.MAX_PIECES, "pieces in the launch order")
        return with_even_order(board.line, self.part_sets)

    def __str__(self) -> str:
        return "spread the launches evenly"


class Demand(Edit):
    is_fact = True
    kind: Literal["demand"]
    model: str
    text: str

    def applied(self, board: Board) -> Line:
        line, stated = board.line, board.stated
        if self.model not in stated.models:
            raise InputError(unknown("model", self.model, stated.models))
        # A model whose demand was 0 comes back with its times.
        tasks = tuple(replace(task, time=own.time) for task, own in zip(line.tasks, stated.tasks, strict=True))
        whole = replace(
            line, models=stated.models, tasks=tasks, station_times=stated.station_times, spacing=stated.spacing
        )
        demand = dict.fromkeys(stated.models, 0) | dict(line.models)
        line = with_demand(whole, as_numbers({**demand, self.model: self.text}))
        return (
            line if closest_mix(line.models) == board.running.part_set or line.random_order else with_even_order(line)
        )

    def __str__(self) -> str:
        return f"set the demand of {self.model} to {self.text}"


class Setting(Edit):
    is_fact = True
    kind: Literal["takt", "cv", "unit", "max_machines"]
    text: str

    def applied(self, board: Board) -> Line:
        if self.kind == "unit":
            return replace(board.line, unit=self.text or None)
        if self.kind == "max_machines":
            most = _whole(self.text, 0, limits.MAX_TASKS, "the most machines") if self.text.strip() else None
            return replace(board.line, max_machines=most)
        value = _number(self.text, f"the {self.kind}") if self.text.strip() else None
        return replace(board.line, takt=value) if self.kind == "takt" else replace(board.line, cv=value)

    def __str__(self) -> str:
        return f"set the {self.kind} to {self.text or 'none'}"


ANY_EDIT: TypeAdapter[Edit] = TypeAdapter(
    Annotated[
        MoveTask | Pin | Resize | Insert | Remove | Recount | Reorder | Even | Demand | Setting,
        Field(discriminator="kind"),
    ]
)


def _number(text: str, what: str) -> Decimal:
    """With a decimal point or comma, or in percent. `1,250` could be either of two numbers."""
    digits = text.strip().removesuffix("%").strip()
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


def _with_task(line: Line, task: Task) -> Line:
    return replace(line, tasks=tuple(task if other.id == task.id else other for other in line.tasks))


def _new_stations(line: Line, count: int) -> tuple[Station, ...]:
    named = Line(name="", models={}, stations=tuple(Station(name=station.name) for station in line.stations))
    return named.with_stations(len(line.stations) + max(count, 0)).stations[len(line.stations) :]


def _with_stations(line: Line, stations: list[Station]) -> Line:
    """The tasks of a station that goes join the one before it. Stations named 1, 2, 3 are numbered anew."""
    if line.station_times is not None:
        raise InputError("the file gives each station's times and no tasks, so its stations cannot change")
    if not stations:
        raise InputError("a line needs a station")
    is_numbered = all(station.name == str(n) for n, station in enumerate(line.stations, 1))
    name_of = {station.name: str(n) if is_numbered else station.name for n, station in enumerate(stations, 1)}
    heir, heir_of = name_of[stations[0].name], {}
    for station in line.stations:
        heir = heir_of[station.name] = name_of.get(station.name, heir)
    tasks = []
    for task in line.tasks:
        allowed = task.stations and tuple(name_of[name] for name in task.stations if name in name_of)
        if task.stations and not allowed:
            raise InputError(
                f"task {quoted(task.id)} may only be at station {quoted(task.stations[0])}, which must stay"
            )
        stays = task.current in name_of
        tasks.append(replace(task, current=heir_of[task.current or ""], stations=allowed, pinned=task.pinned and stays))
    return replace(line, stations=tuple(replace(s, name=name_of[s.name]) for s in stations), tasks=tuple(tasks))
