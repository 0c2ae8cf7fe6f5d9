"""Names a few of an infeasible line's rules that conflict, by Junker's QuickXplain."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from threading import Event

from steadyline.formulations import registry
from steadyline.line import Line, Solution, Status
from steadyline.line.facts import Fact, facts_of, in_words, keeping
from steadyline.line.line import describes_stations
from steadyline.line.rules import with_pins_as_stations
from steadyline.search.budget import Budget
from steadyline.search.goal import Goal, Objective
from steadyline.search.portfolio import portfolio, pursue
from steadyline.search.problem import problem_from
from steadyline.search.record import Record

# Units of work: for all, and for one set of facts. A set that is not refuted by then counts as feasible.
_WORK, _WORK_PER_SET = 2.0, 0.05
_EFFORT_PER_SET, _EFFORT_PER_FACT = 500_000, 15_000
_MOST_CLAUSES = 10


def with_conflict(line: Line, solution: Solution, stop: Event) -> Solution:
    """For a line that is proven infeasible, and for which there is no simpler reason."""
    if solution.status != Status.INFEASIBLE or solution.message or not line.tasks:
        return solution
    registry.load(registry.DEFAULT.name)  # whose searches it takes
    return replace(solution, message=conflict_in(line, stop))


def conflict_in(line: Line, stop: Event, tells_count: bool = True) -> str:
    """The line must have no balance. Then neither have the rules that are named, however few the budget left."""
    line, budget = with_pins_as_stations(line), Budget(work_limit=_WORK, stop=stop)

    def conflict(facts: list[Fact]) -> bool:
        if budget.is_spent or not facts:
            return False
        short = Budget(work_limit=_WORK_PER_SET, stop=stop)
        is_refuted = _is_refuted(keeping(line, facts), short)
        budget.effort += short.effort + _EFFORT_PER_SET + _EFFORT_PER_FACT * len(facts)
        return is_refuted

    few = keeping(line, _fewest([], facts_of(line), conflict))
    clauses = in_words(few)
    if len(clauses) > _MOST_CLAUSES:
        clauses[_MOST_CLAUSES - 1 :] = [f"and {len(clauses) - _MOST_CLAUSES + 1} more rules"]
    count = len(line.stations)
    is_count_at_fault = describes_stations(line) or problem_from(replace(few, max_moves=None)).tasks.allowed.all()
    where = f" on {count:,} station{'s' * (count > 1)}" if is_count_at_fault and tells_count else ""
    return f"These rules conflict{where}: {'; '.join(clauses)}."


def has_no_balance(line: Line, stop: Event) -> bool:
    """As far as a short search shows."""
    line = with_pins_as_stations(line)
    return bool(facts := facts_of(line)) and _is_refuted(keeping(line, facts), Budget(work_limit=_WORK / 4, stop=stop))


def _is_refuted(line: Line, budget: Budget) -> bool:
    problem = problem_from(line)
    record = Record(Goal(problem, Objective.LOAD), Fraction(problem.total_work))
    pursue(record, budget, portfolio(record, budget))
    return record.is_proven and record.plan is None


def _fewest(kept: list[Fact], facts: list[Fact], conflict: Callable[[list[Fact]], bool]) -> list[Fact]:
    """Of `facts`, which conflict together with `kept`, a part that still does. The earlier ones are preferred."""
    if len(facts) <= 1:
        return facts
    first, second = facts[: len(facts) // 2], facts[len(facts) // 2 :]
    second = [] if conflict(kept + first) else _fewest(kept + first, second, conflict)
    first = [] if second and conflict(kept + second) else _fewest(kept + second, first, conflict)
    return first + second
