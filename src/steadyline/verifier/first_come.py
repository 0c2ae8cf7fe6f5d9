"""A `first_come` solution's figures, against what its plan does when it is run again."""

from collections.abc import Iterator
from fractions import Fraction
from math import hypot, isclose

from steadyline.line import Line, Solution, Status
from steadyline.line.first_come import is_random
from steadyline.schedule.first_come.floor import Floor, first_launches
from steadyline.schedule.simulation import STUDENT_95
from steadyline.verifier import Violation, claims
from steadyline.verifier.timetable import moment

# Other random numbers than a solve's own estimate takes.
_SEED = 2**63 - 1
# Two honest estimates differ by less than so many standard errors, plus this share for what batches cannot see.
_STANDARD_ERRORS, _SHARE = 5, 0.003


def check_run(line: Line, solution: Solution, cycle_time: float) -> Iterator[Violation]:
    yield from _check_schedule(line, solution)
    run = Floor(line, solution.assignment, solution.launch_order).measure(_SEED)
    if run.cycle_time_exact is not None:
        faults = list(claims.check_exact(solution, cycle_time))
        if not faults and Fraction(solution.cycle_time_exact or 0) != Fraction(run.cycle_time_exact):
            says = f"cycle_time_exact is {solution.cycle_time_exact}, and the line takes {run.cycle_time_exact}"
            faults.append(Violation("cycle time", says))
        yield from faults
    elif run.cycle_time_interval:
        error = (run.cycle_time_interval[1] - run.cycle_time) / STUDENT_95
        yield from _check_estimate(line, solution, cycle_time, run.cycle_time, error)
    yield from claims.check_bound(solution, cycle_time)
    if solution.first_come_cycle_time not in (None, solution.cycle_time):
        yield Violation("cycle time", "under first_come, first_come_cycle_time is the cycle time")


def _check_schedule(line: Line, solution: Solution) -> Iterator[Violation]:
    if tuple(solution.sequence) != tuple(solution.launch_order or ()):
        yield Violation("launch order", "sequence must be the same as launch_order")
        return
    rows = first_launches(line, solution.assignment, solution.launch_order)
    if [row.model for row in solution.schedule] != [row.model for row in rows]:
        yield Violation("schedule", "it must have one row for each piece of the launch order")
        return
    for n, (stated, row) in enumerate(zip(solution.schedule, rows, strict=True), 1):
        times = zip((*stated.enter, *stated.leave), (*row.enter, *row.leave), strict=True)
        if not all(isclose(ours, theirs, rel_tol=1e-12) for ours, theirs in times):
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
