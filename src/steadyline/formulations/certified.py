"""Gives a solution the best certificate of its bound, once the verifier has confirmed that."""

from collections import Counter
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from time import monotonic

from steadyline.line import Line, Solution, limits
from steadyline.line.amounts import plain
from steadyline.line.flows import COUNTS
from steadyline.line.solution import Certificate
from steadyline.search.budget import Budget
from steadyline.search.goal import Parts
from steadyline.search.problem import Problem, Weighing
from steadyline.search.proof.stations.packing import MOST_TASKS_PER_STATION, Packing
from steadyline.verifier.bound import check_bound
from steadyline.verifier.relaxed import Relaxed, is_bounded_by_loads

# Both are part of a solve, whose limit they must not break by much.
_MOST_STEPS_TO_CHECK, _MOST_EFFORT_PER_TASK = limits.MAX_CERTIFICATE_STEPS // 5, 500_000


def certified(line: Line, solution: Solution, problem: Problem, budget: Budget | None) -> Solution:
    """None is needed for what the total load and the longest task show.

    A search may have proven the bound before the LP had its turn, which it then gets within the `budget`. No station
    of the solution's question may hold more than those of the problem.
    """
    if not (solution.has_plan and solution.bound and is_bounded_by_loads(solution)):
        return solution
    places = sum(size.parallel for size in solution.layout or ())
    may_weigh = budget is not None and len(problem.bundles) <= MOST_TASKS_PER_STATION * places
    if not (0 < len(line.tasks) <= limits.MAX_CERTIFIED_TASKS and (problem.weighings or may_weigh)):
        return solution
    started, relaxed = monotonic(), Relaxed(line, solution)
    if float(plain_bound := relaxed.plain_bound()) >= solution.bound:
        return solution

    def best() -> tuple[float, Certificate | None]:
        certificates = (
            _certificate_of(weighing, problem, relaxed)
            for weighing in problem.weighings
            if weighing.widest in (None, relaxed.widest)
        )
        proofs = [(float(plain_bound), None), *((float(relaxed.bound_by(each)), each) for each in certificates)]
        return max(proofs, key=lambda proof: proof[0])

    if best()[0] < solution.bound and budget and not budget.is_spent:
        _weigh(solution, problem, relaxed, budget)
    gives, certificate = best()
    if certificate is None:
        return solution
    with_it = replace(solution, certificate=replace(certificate, proves=gives if gives < solution.bound else None))
    checked = check_bound(line, with_it, _MOST_STEPS_TO_CHECK)
    if checked.violations:
        raise RuntimeError(f"{solution.formulation} gave a proof that the verifier refuses: {checked.violations[0]}")
    return replace(solution if checked.is_past_limit else with_it, seconds=solution.seconds + monotonic() - started)


def _weigh(solution: Solution, problem: Problem, relaxed: Relaxed, budget: Budget) -> None:
    load, places = relaxed.to_refute()
    loads: Counter[str] = Counter()
    for task, station in solution.assignment.items():
        loads[station] += relaxed.times[task]
    # With several models, the plan itself mostly shows that the loads allow less than the bound.
    fits = all(loads[size.name] * relaxed.unit <= size.parallel * load for size in solution.layout or ())
    if fits and solution.objective not in COUNTS:
        return
    if relaxed.chooses_places:
        grid, in_ticks = Parts(relaxed.widest), min(load / problem.tick, Fraction(problem.total_work))
        packing = Packing.of_places(problem, grid.below(grid.above(in_ticks)), relaxed.widest)
    else:
        room = relaxed.room_at(load / problem.pieces) * relaxed.unit // problem.tick
        packing = Packing(problem, min(room, problem.total_work))
    last = budget.effort + _MOST_EFFORT_PER_TASK * max(len(problem.bundles), 100)
    budget.spend_on(packing.refute(places), until=lambda: budget.effort > last)


def _certificate_of(weighing: Weighing, problem: Problem, relaxed: Relaxed) -> Certificate:
    takt = relaxed.takt_for(weighing.room, per_place := weighing.widest is not None)
    decimal = Decimal(takt.numerator) / takt.denominator
    weights = {bundle[0].id: weight for bundle, weight in zip(problem.bundles, weighing.weights.tolist(), strict=True)}
    return Certificate(
        takt=plain(decimal) if 10**limits.MAX_DECIMALS % takt.denominator == 0 else str(takt),
        capacity=weighing.capacity,
        weights={task.id: weights.get(task.id, 0) for task in problem.line.tasks},
        per_place=per_place or None,
        capacities=weighing.capacities,
    )
