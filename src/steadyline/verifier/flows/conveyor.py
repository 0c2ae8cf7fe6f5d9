"""A conveyor's solution, against what its plan overloads when it is run again."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate
from math import isclose

import numpy as np

from steadyline.line import Line, Solution, Status, flows
from steadyline.line.first_come import is_random
from steadyline.line.solution import EXACT
from steadyline.verifier import Violation, claims, launches, paced
from steadyline.verifier.timetable import moment

OBJECTIVES = (flows.OVERLOAD,)

_SEED = 2**63 - 1
# Two honest estimates differ by less than so many standard errors, plus these shares of the overload and of the takt
# for what batches cannot see.
_STANDARD_ERRORS, _SHARE, _SHARE_OF_THE_TAKT = 7, 0.005, 0.0005


def check_plan(line: Line, solution: Solution) -> Iterator[Violation]:
    if line.takt is None:
        yield Violation("takt", "a conveyor needs one, and neither the line nor the solution's scope has it")
    if any(station.buffer for station in line.stations):
        yield Violation("buffer", "a conveyor has none")
    yield from launches.check_launch_order(line, solution)


def check_figures(line: Line, solution: Solution) -> Iterator[Violation]:
    if solution.launch_order and (faults := list(launches.check_level_and_spacing(line, solution.launch_order))):
        yield from faults
        return
    yield from _check_pace(line, solution)
    if solution.overload is None:
        yield Violation("overload", "the solution gives none")
    else:
        yield from (_check_estimate if is_random(line) else _check_exact)(line, solution, solution.overload)
    bound = solution.statistics.get("objective_bound")
    if bound is not None and bound > (solution.overload or 0):
        yield Violation("bound", f"the bound {moment(bound)} is above the overload")
    elif solution.status == Status.OPTIMAL and bound != solution.overload:
        yield Violation("status", "optimal, but its bound on the overload is not the overload")
    if solution.lower_bound is not None:
        yield Violation("bound", "a conveyor's cycle time is given, so lower_bound is null")


def _check_pace(line: Line, solution: Solution) -> Iterator[Violation]:
    takt = Fraction(line.takt or 0)
    cycle_time = takt * sum(line.part_set.values())
    faults = list(claims.check_exact(solution, float(solution.cycle_time or 0)))
    if not faults and Fraction(solution.cycle_time_exact or 0) != cycle_time:
        faults.append(Violation("cycle time", f"it is {solution.cycle_time_exact}, and the takt gives {cycle_time}"))
    yield from faults
    order = solution.launch_order or [model for model, count in line.part_set.items() for _ in range(count)]
    if tuple(solution.sequence) != tuple(solution.launch_order or ()):
        yield Violation("launch order", "sequence must be the same as launch_order")
    elif [row.model for row in solution.schedule] != list(order):
        yield Violation("schedule", "it must have one row for each piece of the launch order")
    else:
        edges = np.array([0, *accumulate(paced.stays_of(line))], np.float64)
        for n, row in enumerate(solution.schedule):
            due = n * float(takt) + edges
            if not np.allclose((row.enter, row.leave), (due[:-1], due[1:]), rtol=1e-12, atol=0):
                yield Violation("schedule", f"piece {n + 1} ({row.model}) passes the stations at other times")


def _check_exact(line: Line, solution: Solution, overload: float) -> Iterator[Violation]:
    by_station, stated = paced.exact_overloads(line, solution.assignment, solution.sequence), solution.overload_exact
    if not (isinstance(stated, str) and EXACT.fullmatch(stated)) or Fraction(stated) != sum(by_station):
        yield Violation("overload", f"overload_exact is {stated}, and the plan overloads {sum(by_station)} a piece")
    elif not isclose(overload, Fraction(stated), rel_tol=1e-12):
        yield Violation("overload", f"overload is {moment(overload)}, and overload_exact is {stated}")
    if solution.overload_interval is not None:
        yield Violation("overload", "nothing is random, so overload_interval is null")
    yield from _check_stations(
        line, solution, list(map(float, by_station)), [1e-12 * float(each) for each in by_station]
    )


def _check_estimate(line: Line, solution: Solution, overload: float) -> Iterator[Violation]:
    if solution.overload_exact is not None:
        yield Violation("overload", "the line is random, so overload_exact is null")
    if solution.status == Status.OPTIMAL:
        yield Violation("status", "the line is random, so its overload is an estimate, and cannot be optimal")
    if (interval := solution.overload_interval) is None or not interval[0] <= overload <= interval[1]:
        yield Violation("overload", "the line is random, so overload_interval must be given, and hold overload")
    measured, error = paced.estimate(line, solution.assignment, solution.launch_order, _SEED)
    *slack, whole = (_STANDARD_ERRORS * error + _SHARE * measured + _SHARE_OF_THE_TAKT * float(line.takt or 0)).tolist()
    if abs(overload - measured[-1]) > whole:
        says = f"it is {moment(overload)}, and a new run overloads {measured[-1]:.6g}, give or take {2 * error[-1]:.2g}"
        yield Violation("overload", says)
    yield from _check_stations(line, solution, measured[:-1].tolist(), [max(each, whole) for each in slack])


def _check_stations(
    line: Line, solution: Solution, true: Sequence[float], slack: Sequence[float]
) -> Iterator[Violation]:
    if (stated := solution.overload_by_station) is None:
        return
    for station, own, allowed in zip(line.stations, true, slack, strict=True):
        if not abs(stated.get(station.name, np.nan) - own) <= allowed:
            says = f"station {station.name} overloads {own:.6g} a piece, and not {stated.get(station.name)}"
            yield Violation("overload", says)
