"""Runs a formulation, and lets only a verified answer out."""

from dataclasses import replace

from steadyline.formulations import registry
from steadyline.formulations.job import Job
from steadyline.formulations.outcome import solution_of
from steadyline.formulations.trial import Trial
from steadyline.line import Line, Solution, Status
from steadyline.schedule.infeasible import explain
from steadyline.search.arrays import array_of
from steadyline.search.budget import EFFORT_PER_WORK_UNIT
from steadyline.search.problem import Start
from steadyline.verifier.verify import verify


def formulate(job: Job, trial: Trial) -> Solution:
    problem = job.problem
    if trial.assignment or trial.sequence:
        models = {name: index for index, name in enumerate(problem.line.models)}
        start = Start(problem.balance_of(trial.assignment), array_of(map(models.__getitem__, trial.sequence)))
        job.problem = replace(problem, start=start)
    job.budget.may_use_scip = trial.may_use_scip
    found = registry.load(job.formulation.name)(job)
    solution = found if isinstance(found, Solution) else solution_of(job, found)
    trial.bound = job.followed.bound * problem.tick if job.followed else trial.bound
    trial.work = job.budget.effort / EFFORT_PER_WORK_UNIT
    return verified(problem.line, replace(solution, seconds=job.budget.seconds))


def verified(line: Line, solution: Solution) -> Solution:
    if solution.status is Status.INFEASIBLE:
        return replace(solution, lower_bound=None, message=solution.message or explain(line))
    if solution.has_plan and not (verdict := verify(line, solution)):
        raise RuntimeError(f"{solution.formulation} gave an answer that the verifier refuses: {verdict.violations[0]}")
    return solution
