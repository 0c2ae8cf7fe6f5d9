"""Picks the exact search from a goal's structure and size."""

from math import factorial, inf, prod

from steadyline.search import recut
from steadyline.search.annealing.annealer import first_plan
from steadyline.search.budget import Budget, Search, Weighted
from steadyline.search.plan import Goal, Objective
from steadyline.search.proof.enumeration import enumerate_plans
from steadyline.search.proof.learning.prover import Prover
from steadyline.search.proof.network import node_count
from steadyline.search.proof.stations.trials import MOST_TASKS, fill_stations
from steadyline.search.record import Record


def exact_searches(record: Record, budget: Budget, wants_proof: bool) -> list[Weighted]:
    """The exact searches that have a chance to finish. Without `wants_proof`, one that stalls is all but dropped."""
    goal, problem = record.goal, record.goal.problem
    choices = problem.tasks.allowed.sum(axis=1)
    if goal.objective is Objective.LOAD:
        if problem.is_balanced:
            return [(_only_balance(record), lambda: 1.0)]
        if not problem.is_tight and len(choices) <= MOST_TASKS:
            return [(fill_stations(record), lambda: 4.0)]
        return [(Prover(record).search(), lambda: 1.0)] if problem.stations <= 60 and choices.sum() <= 30_000 else []
    # The searches below multiply work by a number of part sets and a number of nodes, within 63 bits.
    if problem.total_work * goal.replications * int(problem.places.sum() + 1) * node_count(goal) >= 2**58:
        return []
    sequences = sequence_count(goal)
    if goal.objective is Objective.FREE:
        is_small = (choices > 1).sum() <= 16 and problem.pieces * problem.stages <= 64 and sequences <= 10**4
        return [(enumerate_plans(record), lambda: 3.0)] if is_small else []
    if problem.is_balanced:
        is_small = sequences <= 10**12 and problem.pieces * problem.stages**2 <= 10**6
        return [(enumerate_plans(record), lambda: 1.0)] if is_small else []
    if sequences > 50_000 or node_count(goal) > 260 or choices.sum() > 5_000:
        return []
    prover = Prover(record, budget.may_use_scip)
    stalled = 0.25 if wants_proof else 0.01
    searches: list[Weighted] = [(prover.search(), lambda: 2.0 if prover.is_promising else stalled)]
    if budget.may_use_scip and recut.suits(goal):
        recuts = recut.recut(record, lambda: prover.survivors, budget.seed)
        searches.append((recuts, lambda: 1.0 if prover.has_bounds and recut.is_due(record) else 0.0))
    return searches


def _only_balance(record: Record) -> Search:
    record.offer(first_plan(record.goal.problem))
    record.rule_out(record.aim)
    yield 0


def sequence_count(goal: Goal) -> float:
    problem = goal.problem
    if problem.sequence is not None:
        return 1
    orders = factorial(problem.pieces) // prod(map(factorial, problem.count.tolist()))
    return inf if orders > 10**30 else orders / (1 if goal.objective is Objective.MAKESPAN else problem.pieces)
