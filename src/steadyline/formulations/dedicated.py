"""k independent serial lines with one balance, each making its own share of the part set."""

from steadyline.formulations.job import Job
from steadyline.formulations.outcome import Outcome, outcome_of
from steadyline.line import Unsupported
from steadyline.search.plan import Objective
from steadyline.search.portfolio import portfolio


def solve(job: Job) -> Outcome:
    if job.problem.sequence is not None:
        raise Unsupported("dedicated lines each have a sequence of their own, so the line cannot fix one")
    if job.problem.common_places is None:
        raise Unsupported("dedicated lines need the same k at every station")
    record = job.record_for(Objective.DEDICATED)
    job.pursue(record, portfolio(record, job.budget))
    return outcome_of(record, Objective.DEDICATED)
