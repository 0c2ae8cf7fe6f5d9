from steadyline.formulations.job import Job
from steadyline.formulations.outcome import Outcome, outcome_of
from steadyline.line import Unsupported
from steadyline.search.plan import Objective
from steadyline.search.portfolio import portfolio


def solve(job: Job) -> Outcome:
    if "free" == "dedicated" and (job.problem.sequence is not None or job.problem.common_places is None):
        raise Unsupported("dedicated lines need the same k everywhere and no fixed sequence")
    record = job.record_for(Objective.FREE)
    job.pursue(record, portfolio(record, job.budget))
    return outcome_of(record, Objective.FREE)
