"""Common practice as a baseline: first the balance with the least largest load per place, then its best sequence."""

from steadyline.formulations.job import Job
from steadyline.formulations.outcome import Outcome
from steadyline.search.budget import while_
from steadyline.search.goal import Goal, Objective
from steadyline.search.portfolio import portfolio, pursue, settle
from steadyline.search.record import Record

_BALANCING_SHARE = 0.75


def solve(job: Job) -> Outcome:
    problem, budget = job.problem, job.budget
    balancing = job.record_for(Objective.LOAD)
    share = 1.0 if problem.models == 1 or problem.sequence is not None else _BALANCING_SHARE
    search = while_(lambda: not balancing.plan or budget.share_used < share, portfolio(balancing, budget, share))
    pursue(balancing, budget, search)
    if balancing.plan is None:
        return Outcome(None, Objective.ORDERED, balancing.is_proven)
    job.note_objective(balancing)

    sequencing = Record(Goal(problem.with_balance(balancing.plan.station), Objective.ORDERED))
    sequencing.offer(balancing.plan)
    job.time_improvements(sequencing)
    settle(sequencing, budget)
    return Outcome(sequencing.plan, Objective.ORDERED, balancing.is_proven and sequencing.is_proven)
