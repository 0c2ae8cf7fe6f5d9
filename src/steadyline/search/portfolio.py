from steadyline.search.annealing.restarts import anneal
from steadyline.search.budget import Budget, Search, take_turns
from steadyline.search.plan import Objective
from steadyline.search.proof.bounds import quick_bound
from steadyline.search.proof.enumeration import enumerate_plans
from steadyline.search.record import Record


def portfolio(record: Record, budget: Budget) -> Search:
    problem = record.goal.problem
    if not problem.tasks.allowed.any(axis=1).all():
        record.declare_infeasible()
        return
    record.raise_bound(quick_bound(record.goal))
    searches = [(anneal(record, budget), lambda: 1.0)]
    if record.goal.objective is Objective.LOAD:
        pass
    elif (problem.tasks.allowed.sum(axis=1) > 1).sum() < 25 and problem.stages < 40:
        searches.append((enumerate_plans(record), lambda: 1.0))
    yield from take_turns(*searches)
