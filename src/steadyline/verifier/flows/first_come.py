"""A `first_come` solution's figures, against what its plan does when it is run again."""

from collections.abc import Iterator
from fractions import Fraction
from math import hypot

import numpy as np

from steadyline.line import Line, Solution, Status, flows
from steadyline.line.first_come import is_random
from steadyline.verifier import Violation, claims, launches
from steadyline.verifier.timetable import moment
from steadyline.verifier.unsteered import Unsteered

OBJECTIVES = (flows.CYCLE_TIME,)

_SEED = 2**63 - 1
# Two honest estimates differ by less than so many standard errors, plus this share for what batches cannot see.
_STANDARD_ERRORS, _SHARE = 5, 0.003
# The two runs see a repeat at different moments. So this one waits much longer than a solve's for one that is claimed,
# and much less before it holds against an estimate that there is one.
_PATIENCE_IF_EXACT, _PATIENCE_IF_ESTIMATED = 8, 1 / 8


def check_plan(line: Line, solution: Solution) -> Iterator[Violation]:
    return launches.check_launch_order(line, solution)


def check_figures(line: Line, solution: Solution) -> Iterator[Violation]:
    if solution.launch_order and (faults := list(launches.check_level_and_spacing(line, solution.launch_order))):
        yield from faults
        return
    run, cycle_time = Unsteered(line, solution.assignment, solution.launch_order), float(solution.cycle_time or 0)
    yield from _check_schedule(run, solution)
    patience = _PATIENCE_IF_ESTIMATED if solution.cycle_time_exact is None else _PATIENCE_IF_EXACT
    if not is_random(line) and (exact := run.exact_cycle_time(patience)) is not None:
        faults = list(claims.check_exact(solution, cycle_time))
        if not faults and Fraction(solution.cycle_time_exact or 0) != exact:
            says = f"cycle_time_exact is {solution.cycle_time_exact}, and the line takes {exact}"
            faults.append(Violation("cycle time", says))
        yield from faults
    else:
        yield from _check_estimate(line, solution, cycle_time, *run.estimate(_SEED))
    yield from claims.check_bound(solution, cycle_time)
    if solution.first_come_cycle_time not in (None, solution.cycle_time):
        yield Violation("cycle time", "under first_come, first_come_cycle_time is the cycle time")


def _check_schedule(run: Unsteered, solution: Solution) -> Iterator[Violation]:
    if tuple(solution.sequence) != tuple(solution.launch_order or ()):
        yield Violation("launch order", "sequence must be the same as launch_order")
        return
    if [row.model for row in solution.schedule] != list(run.order):
        yield Violation("schedule", "it must have one row for each piece of the launch order")
        return
    for n, (row, enter, leave) in enumerate(zip(solution.schedule, *run.first_launches(), strict=True), 1):
        if not np.allclose((row.enter, row.leave), (enter, leave), rtol=1e-12, atol=0):
            yield Violation("schedule", f"piece {n} ({row.model}) has other times when the line starts empty")


def _check_estimate(
    line: Line, solution: Solution, cycle_time: float, measured: float, error: float
) -> Iterator[Violation]:
    why = "the line is random" if is_random(line) else "the line was not seen to repeat"
    if solution.cycle_time_exact is not None:
        yield Violation("cycle time", f"{why}, so cycle_time_exact is null")
    if solution.status == Status.OPTIMAL:
        yield Violation("status", f"{why}, so its cycle time is an estimate, and cannot be optimal")
    tolerance = _STANDARD_ERRORS * hypot(error, error) + _SHARE * measured
    if abs(cycle_time - measured) > tolerance:
        says = f"cycle_time is {moment(cycle_time)}, and a new run takes {measured:.6g}, give or take {2 * error:.2g}"
        yield Violation("cycle time", says)
    interval = solution.cycle_time_interval
    if interval is None or not interval[0] <= cycle_time <= interval[1]:
        yield Violation("cycle time", f"{why}, so cycle_time_interval must be given, and hold cycle_time")
