"""The published problem, as fast as we can: piece i + k takes the place of piece i."""

from steadyline.formulations.job import Job
from steadyline.formulations.method import solve_by_method
from steadyline.formulations.outcome import Outcome
from steadyline.search.goal import Objective


def solve(job: Job) -> Outcome:
    return solve_by_method(job, Objective.ORDERED)
