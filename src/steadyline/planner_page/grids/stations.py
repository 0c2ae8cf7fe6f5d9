"""The stations' names and fixed properties. Their number, places and buffers are decisions, made under the chart."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from steadyline.line import InputError, Line, limits
from steadyline.line.amounts import plain
from steadyline.line.conveyor import check_conveyor
from steadyline.planner_page import typed
from steadyline.planner_page.board import Board
from steadyline.planner_page.grids.grid import NAME, GridColumn, LineGrid, RowChange, renames_in

_UNDER_THE_CHART = "stations are added and removed under the chart"
_PROPERTIES = [
    GridColumn("transfer", "Transfer", "A time that every piece takes there", True),
    GridColumn("max_parallel", "Most places", "No search gives it more", True),
    GridColumn("max_machines", "Most machines", "Where that is not the line's", True),
    GridColumn("length", "Length", "On a conveyor: the time for which a piece stays in it", True),
]


class StationGrid(LineGrid):
    noun, first_name = "station", "0"

    @cached_property
    def columns(self) -> list[GridColumn]:
        given = (
            GridColumn(f"time:{model}", model, "The station's time", True) for model in self.line.station_times or ()
        )
        return [GridColumn(NAME, "Station"), *given, *_PROPERTIES]

    @cached_property
    def rows(self) -> dict[str, dict[str, str]]:
        given = (self.line.station_times or {}).items()
        return {
            station.name: {f"time:{model}": plain(times[s]) for model, times in given}
            | {column.key: typed.shown(getattr(station, column.key)) for column in _PROPERTIES}
            for s, station in enumerate(self.line.stations)
        }

    def view(self) -> dict[str, Any]:
        return super().view() | {"isFixed": True}

    def changed(self, changes: Sequence[RowChange]) -> Board:
        if any(change.row is None for change in changes):
            raise InputError(_UNDER_THE_CHART)
        line = _with_stations_renamed(self.line, renames_in(self.with_names(changes)))
        stations, times = list(line.stations), {m: list(own) for m, own in (line.station_times or {}).items()}
        for change in (change for change in changes if change.row in self.rows):
            s = self.names.index(change.row or "")
            for key, cell in change.cells.items():
                with self.at(change.name, key):
                    if key.startswith("time:"):
                        times[key.partition(":")[2]][s] = typed.number(cell or "0", "the time")
                    else:
                        stations[s] = replace(stations[s], **_property(key, cell))
        given = {model: tuple(own) for model, own in times.items()} or None
        line = replace(line, stations=tuple(stations), station_times=given)
        if self.is_shown and any(change.cells.get("length") for change in changes):
            check_conveyor(line)
        return self.board.with_line(line)

    def without(self, names: Collection[str]) -> Board:
        raise InputError(_UNDER_THE_CHART)


def _property(key: str, cell: str) -> dict[str, Any]:
    if key.startswith("max_"):
        return {key: typed.optional_whole(cell, 0, limits.MAX_TASKS, "it")}
    return {key: typed.optional_number(cell or "0" * (key == "transfer"), f"the {key}")}


def _with_stations_renamed(line: Line, names: dict[str, str]) -> Line:
    def now(name: Any) -> Any:
        return names.get(name, name)

    tasks = (
        replace(t, current=now(t.current), stations=t.stations and tuple(map(now, t.stations))) for t in line.tasks
    )
    return replace(
        line,
        stations=tuple(replace(station, name=now(station.name)) for station in line.stations),
        tasks=tuple(tasks),
        people=tuple(replace(person, current=now(person.current)) for person in line.people),
    )
