"""The verifier: whether a solution is a schedule that its line can run for ever, by its formulation's rule."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from steadyline.line import InputError, Line, Solution
from steadyline.line.first_come import FIRST_COME
from steadyline.line.fit import as_solved
from steadyline.line.launch import launched_models
from steadyline.schedule.work import station_work
from steadyline.verifier import RANKED, Violation, balance, claims, lanes, launches, places, ranks, shape, timing
from steadyline.verifier.timetable import StatedTimes, ranks_of

_MOST_PER_RULE = 5


@dataclass(frozen=True)
class Verdict:
    """True when no rule is broken. Each violation has a `rule` and a `message`; a rule lists its first few."""

    violations: tuple[Violation, ...] = ()

    def __bool__(self) -> bool:
        return not self.violations

    def __str__(self) -> str:
        return "\n".join(map(str, self.violations)) or "no rule is broken"


def verify(line: Line, solution: Solution) -> Verdict:
    """Check a solution against its line, at the solution's own k, stations, mix and settings.

    A proof is not repeated: `optimal` and `infeasible` are checked only for agreeing with the rest of the solution.
    """
    return _first_faults(_steps(line, solution))


def verify_decisions(line: Line, solution: Solution) -> Verdict:
    """Check only what a line needs to run: balance, sequence, ranks and place numbers. No time is compared."""
    return _first_faults(_decision_steps(line, solution))


def _first_faults(steps: Iterable[Iterable[Violation]]) -> Verdict:
    """Each step relies on those before it, so the first one that finds a fault is the last."""
    for step in steps:
        count: Counter[str] = Counter()
        kept = []
        for violation in step:
            count[violation.rule] += 1
            if count[violation.rule] <= _MOST_PER_RULE:
                kept.append(violation)
        if kept:
            return Verdict(tuple(kept))
    return Verdict()


def _steps(line: Line, solution: Solution) -> Iterator[Iterable[Violation]]:
    yield from _decision_steps(line, solution)
    yield claims.check_status(solution)
    if solution.cycle_time is None:
        return
    line = as_solved(line, solution)
    if solution.formulation == FIRST_COME:
        # Only this rule needs the compiled simulator.
        from steadyline.verifier.first_come import check_run

        yield launches.check_level_and_spacing(line, solution.launch_order) if solution.launch_order else ()
        yield check_run(line, solution, float(solution.cycle_time))
    else:
        yield _check_times(line, solution, float(solution.cycle_time))
        if line.level is not None or line.spacing:
            yield launches.check_level_and_spacing(line, launched_models(solution) or ())


def _decision_steps(line: Line, solution: Solution) -> Iterator[Iterable[Violation]]:
    yield shape.check_types(solution)
    if not solution.schedule:
        return
    try:
        line = as_solved(line, solution)
    except InputError as error:
        yield [Violation("shape", error.cause)]
        return
    yield shape.check_lengths(line, solution)
    is_first_come = solution.formulation == FIRST_COME
    check_pieces = launches.check_launch_order if is_first_come else balance.check_part_set
    yield [*balance.check_assignment(line, solution.assignment), *check_pieces(line, solution)]
    yield balance.check_balance(line, solution.assignment) if is_first_come else _check_decisions(line, solution)


def _check_decisions(line: Line, solution: Solution) -> Iterator[Violation]:
    yield from balance.check_balance(line, solution.assignment)
    yield from balance.check_fixed_sequence(line, solution)
    yield from places.check_place_numbers(line, solution)
    if solution.formulation in RANKED:
        yield from ranks.check_ranks(line, ranks_of(line, solution))
    if solution.formulation == "dedicated":
        yield from lanes.check_lane_numbers(line, solution)


def _check_times(line: Line, solution: Solution, cycle_time: float) -> Iterator[Violation]:
    table = StatedTimes.of(line, solution, cycle_time)
    work = station_work(line, solution.assignment)
    of_model = {model: np.array(times, dtype=np.float64) for model, times in work.items()}
    yield from timing.check_work(table, np.array([of_model[model] for model in solution.sequence]).T)
    yield from timing.check_flow(table)
    yield from timing.check_capacity(table)
    yield from timing.check_buffers(table)
    if solution.formulation == "fifo":
        yield from timing.check_order(table, "fifo")
    if solution.formulation in RANKED:
        yield from timing.check_order(table, "rank")
    if solution.formulation == "dedicated":
        yield from lanes.check_lanes(table, solution)
    else:
        yield from places.check_places(table, solution)
    yield from claims.check_exact(solution, cycle_time)
    yield from claims.check_bound(solution, cycle_time)
    yield from claims.check_makespan(line, solution, work)
