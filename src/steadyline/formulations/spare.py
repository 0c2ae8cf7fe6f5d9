"""Says so when a line has stations that its cycle time does not need."""

from dataclasses import replace
from fractions import Fraction

from steadyline.formulations.job import Job
from steadyline.formulations.registry import described
from steadyline.formulations.trial import Trial
from steadyline.formulations.verified import formulate
from steadyline.line import Line, Remedy, Solution
from steadyline.line.errors import listed
from steadyline.line.first_come import is_random
from steadyline.line.fit import without_stations
from steadyline.line.line import describes_stations
from steadyline.line.solution import flow_of
from steadyline.line.verdicts import at_worst
from steadyline.line.work import task_loads
from steadyline.search.budget import Budget
from steadyline.search.problem import problem_from

# Of the last step's budget, for each try.
_SHARE = 1 / 4
# The effort of a solve besides its search, for each task and model.
_SETTING_UP = 50_000


def with_spare_stations(line: Line, solution: Solution, untidy: Solution, budget: Budget) -> Solution:
    """`line` is as solved. A few short solves go without the stations that `untidy` left empty, or the last one."""
    if solution.cycle_time_exact is None or is_random(line) or not line.tasks or flow_of(solution).is_paced:
        return solution
    target, fewest, best = Fraction(solution.cycle_time_exact), line, untidy
    while budget.share_used < 1 / 2 and budget.seconds_left and (spare := _candidates(fewest, best, target)):
        fewer = without_stations(fewest, spare)
        at = {task: name if name not in spare else fewer.stations[-1].name for task, name in best.assignment.items()}
        problem, short = problem_from(fewer), Budget(work_limit=_SHARE * budget.work_limit, seed=budget.seed)
        job = Job(described(solution.formulation), problem, short, target=target / problem.tick)
        found = formulate(job, Trial(at, best.sequence, may_use_scip=False))
        budget.effort += short.effort + _SETTING_UP * problem.time.size
        if found.cycle_time_exact is None or (at_worst(found) or 0) > target:
            break
        fewest, best = fewer, found
    if fewest is line:
        return solution
    message, remedies = " ".join(filter(None, [solution.message, _remark(line, fewest)])), solution.remedies
    if not describes_stations(line):
        remedies += (Remedy("{} reaches this cycle time too", "stations", len(fewest.stations)),)
    return replace(solution, message=message, remedies=remedies)


def _candidates(line: Line, solution: Solution, cycle_time: Fraction) -> list[str]:
    used = set(solution.assignment.values())
    if empty := [station.name for station in line.stations if station.name not in used]:
        return empty
    loads = task_loads(line).values()
    capacity = cycle_time * line.parallel
    # With several models, one station fewer is seldom as fast, unless it is one task that sets the pace.
    is_hopeful = len(line.models) == 1 or max(loads) >= capacity
    may_fit = sum(loads) <= capacity * (len(line.stations) - 1) and len(line.stations) > 1
    return [line.stations[-1].name] if is_hopeful and may_fit and not describes_stations(line) else []


def _remark(line: Line, fewest: Line) -> str:
    count = len(line.stations) - len(fewest.stations)
    if describes_stations(line):
        kept = {station.name for station in fewest.stations}
        names = listed(station.name for station in line.stations if station.name not in kept)
        subject = f"Station {names} is" if count == 1 else f"Stations {names} are"
        return f"{subject} not needed: the others can reach this cycle time alone."
    subject = "One station is" if count == 1 else f"{count} stations are"
    return f"{subject} not needed."
