"""Solves a rule of flow by the option `method`, for the formulations that take it, and otherwise by the portfolio."""

from steadyline.formulations.job import Job
from steadyline.formulations.outcome import Outcome, outcome_of
from steadyline.search.plan import Objective
from steadyline.search.portfolio import settle


def solve_by_method(job: Job, rule: Objective) -> Outcome:
    record = job.record_for(rule)
    method = job.options.get("method", "auto")
    if method == "scip":
        from steadyline.formulations.positional import anneal_then_solve

        anneal_then_solve(job, record)
    else:
        job.budget.may_use_scip = method == "auto"
        settle(record, job.budget)
    return outcome_of(record, rule)
