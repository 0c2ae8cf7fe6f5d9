"""Whether a solution is a plan that its line can run by the solution's flow, and says only what is true of it."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

from steadyline.line import InputError, Line, Solution
from steadyline.line.fit import as_solved
from steadyline.line.options import check_rates_are_known
from steadyline.line.plan import layout_of
from steadyline.line.solution import flow_of
from steadyline.verifier import Violation, balance, bound, claims, people, scope, shape
from steadyline.verifier.flows import checks_of

_MOST_PER_RULE = 5


@dataclass(frozen=True)
class Verdict:
    """True when no rule is broken. Each violation has a `rule` and a `message`; a rule lists its first few.

    `bound_checked` is as much of the solution's `bound` as was confirmed.
    """

    violations: tuple[Violation, ...] = ()
    bound_checked: float | None = field(default=None, compare=False)
    is_certificate_past_limit: bool = field(default=False, compare=False, repr=False)

    def __bool__(self) -> bool:
        return not self.violations

    def __str__(self) -> str:
        return "\n".join(map(str, self.violations)) or "no rule is broken"


def verify(line: Line, solution: Solution) -> Verdict:
    """Check a solution against its line, at the solution's own k, stations, mix, settings and scope.

    A proof is not repeated: `optimal` and `infeasible` are checked only for agreeing with the rest of the solution.
    """
    return _first_faults(_steps(line, solution))


def verify_with_bound(line: Line, solution: Solution) -> Verdict:
    """As `verify`, and then confirm as much of its bound as the loads and its certificate show."""
    if not (verdict := verify(line, solution)) or not solution.has_plan:
        return verdict
    checked = bound.check_bound(line, solution)
    return Verdict(checked.violations, None if checked.violations else checked.bound, checked.is_past_limit)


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
    if not solution.has_plan or (checks := checks_of(flow_of(solution))) is None:
        return
    solved = as_solved(line, solution)
    yield checks.check_figures(people.with_own_times(solved, solution.assignment), solution)
    yield people.check_sole_skills(solved, solution)
    yield [*claims.check_objective(solution, checks.OBJECTIVES), *scope.check_answer(solved, solution)]
    # The line may have been changed since, to see what that does. The solution's own plan must still be true.
    if solution.stations is None and solution.layout not in (None, layout_of(solved)):
        for step in _steps(line, replace(solution, stations=solution.layout)):
            yield (Violation("layout", f"on the stations that it records, {violation}") for violation in step)


def _decision_steps(line: Line, solution: Solution) -> Iterator[Iterable[Violation]]:
    yield shape.check_types(solution)
    flow = flow_of(solution)
    if (checks := checks_of(flow)) is None:
        yield [Violation("unknown flow", f"this release knows no flow {flow.name}, so it cannot check the solution")]
        return
    if not (solution.schedule if flow.has_schedule else solution.has_plan):
        return
    try:
        line = as_solved(line, solution)
        if flow.has_schedule:
            check_rates_are_known(line)
    except InputError as error:
        yield [Violation("shape", error.cause)]
        return
    yield shape.check_lengths(line, solution)
    yield people.check_crews(line, solution)
    unplaced = list(balance.check_assignment(line, solution.assignment))
    check_balance = getattr(checks, "check_balance", balance.check_balance)
    of_people = () if unplaced else people.check_people(line, solution.assignment)
    yield [*(unplaced or check_balance(line, solution.assignment)), *of_people, *checks.check_plan(line, solution)]
