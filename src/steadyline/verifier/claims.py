"""What a solution says of itself: status, cycle time, bound, and the figures of a start from an empty line."""

import math
import re
from collections.abc import Iterator
from fractions import Fraction

from steadyline.line import Line, Solution, Status
from steadyline.schedule.work import Work, in_ticks
from steadyline.verifier import BASELINES, Violation
from steadyline.verifier.timetable import ULPS, moment

_EXACT = re.compile(r"[0-9]{1,40}(\.[0-9]{1,40}|/[1-9][0-9]{0,40})?")
_DEFAULT_REPLICATIONS = 3
_MOST_STEPS = 10**8


def _agree(stated: float, exact: float | Fraction) -> bool:
    return abs(stated - float(exact)) <= ULPS * math.ulp(float(exact))


def check_status(solution: Solution) -> Iterator[Violation]:
    if solution.status in (Status.OPTIMAL, Status.FEASIBLE):
        if not solution.schedule or solution.cycle_time is None:
            yield Violation("status", f"a solution that is {solution.status} needs a schedule and a cycle time")
    elif solution.schedule or solution.cycle_time is not None or solution.cycle_time_exact is not None:
        yield Violation("status", f"a solution that is {solution.status} has no schedule and no cycle time")


def check_exact(solution: Solution, cycle_time: float) -> Iterator[Violation]:
    exact = solution.cycle_time_exact
    if not (isinstance(exact, str) and _EXACT.fullmatch(exact)):
        yield Violation("cycle time", 'cycle_time_exact must be a whole number or a fraction, such as "34/3"')
    elif not _agree(cycle_time, Fraction(exact)):
        yield Violation("cycle time", f"cycle_time is {moment(cycle_time)}, and cycle_time_exact is {exact}")


def check_bound(solution: Solution, cycle_time: float) -> Iterator[Violation]:
    bound = solution.lower_bound
    if bound is None:
        return
    if solution.formulation in BASELINES:
        yield Violation("bound", f"{solution.formulation} proves nothing of the cycle time, so lower_bound is null")
    elif _agree(bound, cycle_time):
        return
    elif bound > cycle_time:
        yield Violation("bound", f"lower_bound {moment(bound)} is above the cycle time {moment(cycle_time)}")
    elif solution.status == Status.OPTIMAL:
        yield Violation("status", f"optimal, but lower_bound {moment(bound)} is below {moment(cycle_time)}")


def check_makespan(line: Line, solution: Solution, work: Work) -> Iterator[Violation]:
    stated = {"makespan": solution.makespan, "worst_case": solution.worst_case, "average": solution.average}
    required = solution.formulation == "makespan"
    if not required and all(value is None for value in stated.values()):
        return
    replications, pieces = solution.replications or _DEFAULT_REPLICATIONS, len(solution.sequence)
    if replications * pieces * len(line.stations) > _MOST_STEPS:
        yield Violation("makespan", f"{replications} replications are too many to check")
        return
    ticks, scale = in_ticks(work)
    done = _departures(line, [ticks[model] for model in solution.sequence] * replications)
    gaps = [later - earlier for earlier, later in zip(done[-2 * pieces : -pieces], done[-pieces:], strict=False)]
    computed = {
        "makespan": Fraction(max(done), scale),
        "worst_case": Fraction(max(gaps), scale) if gaps else None,
        "average": Fraction(sum(gaps), scale * pieces) if gaps else None,
    }
    for key, exact in computed.items():
        value = stated[key]
        if value is None and (exact is None or not required):
            continue
        if value is None or exact is None or not _agree(value, exact):
            says, gives = ("null" if number is None else moment(float(number)) for number in (value, exact))
            yield Violation("makespan", f"{key} is {says}, and {replications} replications give {gives}")


def _departures(line: Line, pieces: list[list[int]]) -> list[int]:
    """When each piece leaves the last station, from an empty line under the `ordered` rule."""
    places, last = line.places, len(line.stations) - 1
    held = [station.buffer * k for station, k in zip(line.stations, places, strict=True)]
    entered: list[list[int]] = [[] for _ in places]
    left: list[list[int]] = [[] for _ in places]
    for i, work in enumerate(pieces):
        now = 0
        for s, k in enumerate(places):
            if i >= k:
                now = max(now, left[s][i - k])
            entered[s].append(now)
            now += work[s]
            if s < last and held[s] and i >= held[s]:
                now = max(now, entered[s + 1][i - held[s]])
            elif s < last and not held[s] and i >= places[s + 1]:
                now = max(now, left[s + 1][i - places[s + 1]])
            left[s].append(now)
    return left[last]
