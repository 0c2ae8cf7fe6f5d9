"""The literature's baseline: the least makespan of a few replications of the part set, from an empty line."""

from fractions import Fraction

from steadyline.formulations.job import Job
from steadyline.formulations.outcome import Outcome
from steadyline.search.goal import Objective
from steadyline.search.portfolio import settle
from steadyline.search.timing.timetable import departures_from_empty


def solve(job: Job) -> Outcome:
    record = job.record_for(Objective.MAKESPAN)
    settle(record, job.budget)
    details: dict[str, float] = {"replications": job.replications}
    if record.plan is not None:
        details["makespan"] = job.in_line_units(record.value)
        job.note_objective(record)
        if job.replications > 1:
            departures = departures_from_empty(record.goal, record.plan)
            intervals = (departures[-1] - departures[-2]).tolist()
            details["worst_case"] = job.in_line_units(Fraction(max(intervals)))
            details["average"] = job.in_line_units(Fraction(sum(intervals), len(intervals)))
    return Outcome(record.plan, Objective.ORDERED, record.is_proven, details=details)
