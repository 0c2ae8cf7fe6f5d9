"""k independent serial lines with one balance, each making its own share of the part set."""

from steadyline.formulations.job import Job
from steadyline.formulations.method import solve_by_method
from steadyline.formulations.outcome import Outcome
from steadyline.line import Unsupported


def solve(job: Job) -> Outcome:
    if job.problem.sequence is not None:
        raise Unsupported("dedicated lines each have a sequence of their own, so the line cannot fix one")
    if job.problem.common_places is None:
        raise Unsupported("dedicated lines need the same k at every station")
    return solve_by_method(job)
