"""Whether a solution has the types and lengths that the other rules rely on."""

from collections.abc import Iterator, Mapping, Sequence
from numbers import Integral, Real
from typing import Any

from steadyline.line import Line, Row, Solution, Status
from steadyline.line.flows import DAY
from steadyline.line.plan import StationSize
from steadyline.line.solution import DayFigures, Scope, flow_of
from steadyline.verifier import Violation

# Far above any real value, and low enough that no product of two overflows.
_LARGEST_WHOLE = 10**9
_LARGEST_TIME = 1e100


def _is_list(value: Any) -> bool:
    return isinstance(value, Sequence) and not isinstance(value, str | bytes)


def _are_numbers(values: Any, kind: type, largest: float) -> bool:
    if not _is_list(values) or not all(issubclass(t, kind) and t is not bool for t in set(map(type, values))):
        return False
    return all(-largest <= value <= largest for value in values)


def _are_times(values: Any) -> bool:
    return _are_numbers(values, Real, _LARGEST_TIME)


def _are_whole(values: Any) -> bool:
    return _are_numbers(values, Integral, _LARGEST_WHOLE)


def _are_counts(values: Any) -> bool:
    return _are_whole(values) and all(value >= 1 for value in values)


def _are_names(values: Any) -> bool:
    return _is_list(values) and all(isinstance(value, str) for value in values)


def _is_size(value: Any) -> bool:
    return isinstance(value, StationSize) and _are_names([value.name]) and _are_whole([value.parallel, value.buffer])


def _are_figures(value: Any) -> bool:
    return isinstance(value, DayFigures) and _are_times([value.breaches, value.overload or 0, value.makespan or 0])


def check_types(solution: Solution) -> Iterator[Violation]:
    if not _are_names([solution.formulation, solution.flow, solution.objective]):
        yield Violation("shape", "formulation, flow and objective must be names")
    if not isinstance(solution.scope, Scope):
        yield Violation("shape", "scope must be that of a solution")
    if solution.status not in list(Status):
        yield Violation("shape", f"status must be one of {', '.join(Status)}")
    if not _are_counts([solution.k]):
        yield Violation("shape", "k must be a whole number, 1 or more")
    if solution.replications is not None and not _are_counts([solution.replications]):
        yield Violation("shape", "replications must be a whole number, 1 or more")
    for key in (
        "cycle_time",
        "lower_bound",
        "makespan",
        "worst_case",
        "average",
        "first_come_cycle_time",
        "overload",
        "value",
        "bound",
    ):
        if getattr(solution, key) is not None and not _are_times([getattr(solution, key)]):
            yield Violation("shape", f"{key} must be a finite number")
    assignment, mix, rotation = solution.assignment, solution.mix, solution.rotation
    if not (isinstance(assignment, Mapping) and _are_names([*assignment, *assignment.values()])):
        yield Violation("shape", "assignment must map task ids to station names")
    for key in ("people", "sole_skills"):
        if (lists := getattr(solution, key)) is not None and not (
            isinstance(lists, Mapping) and all(map(_are_names, [[*lists], *lists.values()]))
        ):
            yield Violation("shape", f"{key} must give a list of names for each name")
    if mix is not None and not (isinstance(mix, Mapping) and _are_names([*mix]) and _are_counts([*mix.values()])):
        yield Violation("shape", "mix must give each model a whole number of pieces, 1 or more")
    if not _are_names(solution.sequence):
        yield Violation("shape", "sequence must be a list of models")
    if solution.launch_order is not None and not _are_names(solution.launch_order):
        yield Violation("shape", "launch_order must be a list of models")
    if solution.order is not None and not _are_names(solution.order):
        yield Violation("shape", "order must be a list of ids")
    if not _are_whole([solution.frozen or 0, solution.breaches or 0]):
        yield Violation("shape", "frozen and breaches must be whole numbers")
    for key in ("as_given", "expected"):
        if (figures := getattr(solution, key)) is not None and not _are_figures(figures):
            yield Violation("shape", f"{key} must have the breaches, and a finite overload or makespan")
    for key in ("cycle_time_interval", "overload_interval"):
        if (interval := getattr(solution, key)) is not None and not (_are_times(interval) and len(interval) == 2):
            yield Violation("shape", f"{key} must be two finite numbers")
    for key in ("overload_by_station", "overload_by_option"):
        if (parts := getattr(solution, key)) is not None and not (
            isinstance(parts, Mapping) and _are_times([*parts.values()])
        ):
            yield Violation("shape", f"{key} must give a finite number for each name")
    if rotation is not None and not (_is_list(rotation) and all(map(_are_whole, rotation))):
        yield Violation("shape", "rotation must have a list of places for each station")
    for key in ("stations", "layout"):
        if (sizes := getattr(solution, key)) is not None and not (_is_list(sizes) and all(map(_is_size, sizes))):
            yield Violation("shape", f"{key} must have a name, parallel and buffer for each station")
    if not (_is_list(solution.schedule) and all(isinstance(row, Row) for row in solution.schedule)):
        yield Violation("shape", "schedule must be a list of rows")
        return
    for n, row in enumerate(solution.schedule, 1):
        if not isinstance(row.model, str):
            yield Violation("shape", f"row {n}: model must be a name")
        if not (_are_times(row.enter) and _are_times(row.leave) and row.enter):
            yield Violation("shape", f"row {n}: enter and leave must have a finite number for each station")
        for key in ("place", "rank"):
            if getattr(row, key) is not None and not _are_whole(getattr(row, key)):
                yield Violation("shape", f"row {n}: {key} must be a list of whole numbers")


def check_lengths(line: Line, solution: Solution) -> Iterator[Violation]:
    if not (stations := len(line.stations)) and flow_of(solution) is not DAY:
        yield Violation("shape", "neither the line nor the solution has stations")
    lengths = {"enter": stations, "leave": stations}
    if any(row.place is not None for row in solution.schedule):
        lengths["place"] = stations
    if flow_of(solution).has_ranks:
        lengths["rank"] = 1 + stations + sum(station.buffer for station in line.stations)
    for n, row in enumerate(solution.schedule, 1):
        for key, length in lengths.items():
            if (found := len(getattr(row, key) or ())) != length:
                each = "boundary" if key == "rank" else "station"
                yield Violation("shape", f"row {n}: {key} needs {length} entries, one per {each}, and has {found}")
    if solution.rotation is not None and len(solution.rotation) != stations:
        yield Violation("shape", f"rotation needs {stations} entries, one per station")
