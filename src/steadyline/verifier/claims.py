"""What a solution says of itself: status, cycle time, bound, and the figures of a start from an empty line."""

import math
from collections.abc import Collection, Iterator, Mapping
from fractions import Fraction

from steadyline.line import Line, Solution, Status, flows
from steadyline.line.solution import EXACT, flow_of, searched_for
from steadyline.verifier import Violation
from steadyline.verifier.timetable import ULPS, moment

_DEFAULT_REPLICATIONS = 3
_MOST_STEPS = 10**8


def _agree(stated: float, exact: float | Fraction) -> bool:
    return abs(stated - float(exact)) <= ULPS * math.ulp(float(exact))


def check_status(solution: Solution) -> Iterator[Violation]:
    says = f"a solution that is {solution.status}"
    if not solution.has_plan:
        if solution.schedule or (solution.cycle_time, solution.cycle_time_exact, solution.value) != (None,) * 3:
            yield Violation("status", f"{says} has no schedule, no cycle time and no value")
    elif flow_of(solution).has_schedule:
        if not solution.schedule or solution.cycle_time is None:
            yield Violation("status", f"{says} needs a schedule and a cycle time")
    elif solution.schedule or solution.value is None:
        yield Violation("status", f"under {solution.flow}, {says} has a value and no schedule")


def check_objective(solution: Solution, known: Collection[str]) -> Iterator[Violation]:
    """`value` and `bound` against each other, and against the fields that state them too."""
    objective, value, bound = searched_for(solution), solution.value, solution.bound
    if objective not in known:
        yield Violation("objective", f"under {solution.flow} the objective is {' or '.join(known)}, not {objective}")
    elif solution.restated not in (None, (value, bound)):
        yield Violation(
            "value", f"value and bound are {value} and {bound}, and its other fields give {solution.restated}"
        )
    elif value is not None and bound is not None and not _agree(bound, value):
        if bound > value:
            yield Violation("bound", f"bound {moment(bound)} is above the value {moment(value)}")
        elif solution.status == Status.OPTIMAL and objective == solution.objective:
            yield Violation("status", f"optimal, but bound {moment(bound)} is below {moment(value)}")


def check_value(solution: Solution, true: float) -> Iterator[Violation]:
    if solution.value is None or not _agree(solution.value, true):
        objective = flows.objective_in_words(solution.objective)
        yield Violation("value", f"it gives {solution.value} for the {objective}, and the plan has {moment(true)}")


def check_exact(solution: Solution, cycle_time: float) -> Iterator[Violation]:
    exact = solution.cycle_time_exact
    if not (isinstance(exact, str) and EXACT.fullmatch(exact)):
        yield Violation("cycle time", 'cycle_time_exact must be a whole number or a fraction, such as "34/3"')
    elif not _agree(cycle_time, Fraction(exact)):
        yield Violation("cycle time", f"cycle_time is {moment(cycle_time)}, and cycle_time_exact is {exact}")


def check_bound(solution: Solution, cycle_time: float) -> Iterator[Violation]:
    bound = solution.lower_bound
    if bound is None:
        if solution.status == Status.OPTIMAL and searched_for(solution) == flows.CYCLE_TIME:
            yield Violation(
                "status", "optimal, but it has no lower_bound: a proof gives one that equals the cycle time"
            )
        return
    if searched_for(solution) in (flows.MAKESPAN, flows.LARGEST_LOAD):
        yield Violation("bound", f"{solution.formulation} proves nothing of the cycle time, so lower_bound is null")
    elif _agree(bound, cycle_time):
        return
    elif bound > cycle_time:
        yield Violation("bound", f"lower_bound {moment(bound)} is above the cycle time {moment(cycle_time)}")
    elif solution.status == Status.OPTIMAL:
        yield Violation("status", f"optimal, but lower_bound {moment(bound)} is below {moment(cycle_time)}")


def check_makespan(line: Line, solution: Solution, ticks: Mapping[str, list[int]], scale: int) -> Iterator[Violation]:
    stated = {"makespan": solution.makespan, "worst_case": solution.worst_case, "average": solution.average}
    required = searched_for(solution) == flows.MAKESPAN
    if not required and all(value is None for value in stated.values()):
        return
    replications, pieces = solution.replications or _DEFAULT_REPLICATIONS, len(solution.sequence)
    if replications * pieces * len(line.stations) > _MOST_STEPS:
        yield Violation("makespan", f"{replications} replications are too many to check")
        return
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
