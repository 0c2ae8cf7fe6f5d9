"""The verifier: whether a solution is a schedule that its line can run for ever, by its formulation's rule."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from steadyline.line import InputError, Line, Solution
from steadyline.schedule.fit import as_solved
from steadyline.schedule.rules import RANKED, Violation, balance, claims, lanes, places, ranks, shape, timing
from steadyline.schedule.rules.timetable import Timetable, ranks_of
from steadyline.schedule.work import station_work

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
    """Check a solution against its line, at the solution's own k, station count and mix.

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
    if solution.cycle_time is not None:
        yield _check_times(as_solved(line, solution), solution, float(solution.cycle_time))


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
    yield [*balance.check_assignment(line, solution.assignment), *balance.check_part_set(line, solution)]
    yield _check_decisions(line, solution)


def _check_decisions(line: Line, solution: Solution) -> Iterator[Violation]:
    yield from balance.check_balance(line, solution.assignment)
    yield from balance.check_fixed_sequence(line, solution)
    yield from places.check_place_numbers(line, solution)
    if solution.formulation in RANKED:
        yield from ranks.check_ranks(line, ranks_of(line, solution))
    if solution.formulation == "dedicated":
        yield from lanes.check_lane_numbers(line, solution)


def _check_times(line: Line, solution: Solution, cycle_time: float) -> Iterator[Violation]:
    table = Timetable.of(line, solution, cycle_time)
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
    yield from claims.check_cycle_time(solution, cycle_time)
    yield from claims.check_makespan(line, solution, work)
