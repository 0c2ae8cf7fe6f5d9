"""Without the ordering hypothesis: any piece takes any free place, so the order may change at every station."""

from steadyline.formulations.job import Job
from steadyline.formulations.method import solve_by_method
from steadyline.formulations.outcome import Outcome
from steadyline.search.goal import Objective


def solve(job: Job) -> Outcome:
    return solve_by_method(job, Objective.FREE)
