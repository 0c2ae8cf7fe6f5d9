"""Asks SCIP for a better plan than the incumbent, on the MILP of the record's rule."""

from fractions import Fraction
from functools import partial
from math import inf

from pyscipopt import Model

from steadyline.formulations.job import Job
from steadyline.formulations.milp import check_size
from steadyline.formulations.positional import PositionalModel
from steadyline.formulations.ranked import RankedModel
from steadyline.formulations.scip import Built, run_scip
from steadyline.search.annealing.restarts import anneal
from steadyline.search.budget import while_
from steadyline.search.goal import Goal, Objective
from steadyline.search.portfolio import is_plainly_infeasible, pursue
from steadyline.search.proof.bounds import quick_bound
from steadyline.search.record import Record

_ANNEALING_EFFORT_PER_TIME = 200_000
_ANNEALING_SHARE = 0.25


def anneal_then_solve(job: Job, record: Record) -> None:
    problem, budget = job.problem, job.budget
    if is_plainly_infeasible(problem):
        record.declare_infeasible()
        return
    check_size(_model_for(record.goal).timing_rows(problem) + len(problem.tasks.before.items) * problem.stations)
    record.raise_bound(quick_bound(record.goal))
    effort = _ANNEALING_EFFORT_PER_TIME * (problem.time.size + problem.pieces**2)

    def is_early() -> bool:
        return budget.effort < effort and (not budget.effort or budget.share_used < _ANNEALING_SHARE)

    pursue(record, budget, while_(is_early, anneal(record, budget)))
    if not record.is_settled and not budget.is_spent:
        close_gap(job, record)


def close_gap(job: Job, record: Record, most_effort: float = inf) -> int:
    return run_scip(job, record, partial(_build, record.goal, record.aim), most_effort)


def _build(goal: Goal, aim: Fraction, model: Model) -> Built:
    return _model_for(goal)(model, goal, aim).built()


def _model_for(goal: Goal) -> type[PositionalModel]:
    return RankedModel if goal.objective is Objective.FREE else PositionalModel
