"""Solves a steered flow with the compiled searches, with SCIP, or with both: the option `method`."""

from functools import partial

from steadyline.formulations.job import Job
from steadyline.formulations.outcome import Outcome, outcome_of, rule_of
from steadyline.search.budget import Search, Weighted
from steadyline.search.exact import sequence_count
from steadyline.search.goal import Objective
from steadyline.search.portfolio import settle
from steadyline.search.record import Record

# SCIP's cuts can refute the last ticks of a gap where the searches cannot, if the sequences are few.
_EFFORT_BEFORE_SCIP = 5 * 10**9
_EFFORT_OF_SCIP = 100 * 10**9
_MOST_SEQUENCES = 120
_MOST_CHOICES = 1_500
_MOST_TICKS = 10**6


def solve_by_method(job: Job) -> Outcome:
    rule = rule_of(job.formulation.flow)
    record = job.record_for(rule)
    method = job.options.get("method", "auto")
    job.budget.may_use_scip &= method != "search"
    if method == "scip":
        from steadyline.formulations.improve import anneal_then_solve

        anneal_then_solve(job, record)
    elif method == "auto":
        settle(record, job.budget, partial(_turn_of_scip, job))
    else:
        settle(record, job.budget)
    return outcome_of(record, rule)


def _suits_scip(record: Record) -> bool:
    goal, problem = record.goal, record.goal.problem
    return (
        goal.objective in (Objective.ORDERED, Objective.FIFO)
        and problem.pieces > 1
        and sequence_count(goal) <= _MOST_SEQUENCES
        and problem.tasks.allowed.sum() <= _MOST_CHOICES
        and problem.total_work < _MOST_TICKS
    )


def _turn_of_scip(job: Job, record: Record) -> list[Weighted]:
    def search() -> Search:
        from steadyline.formulations.improve import close_gap

        yield close_gap(job, record, _EFFORT_OF_SCIP)

    return [(search(), lambda: float(job.budget.effort > _EFFORT_BEFORE_SCIP))] if _suits_scip(record) else []
