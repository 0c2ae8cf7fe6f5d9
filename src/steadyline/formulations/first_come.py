"""The line as it runs: nobody steers the pieces, so a plan is only a balance and a launch order."""

from dataclasses import replace

from steadyline.formulations.job import Job
from steadyline.formulations.launching import bare_solution, begin, named, part_sets_of
from steadyline.line import Solution, Status
from steadyline.schedule.first_come.as_run import with_run
from steadyline.schedule.first_come.floor import check_size, most_seconds
from steadyline.search.first_come.incumbents import FirstComeIncumbents
from steadyline.search.first_come.portfolio import search_first_come


def solve(job: Job) -> Solution:
    problem, budget, line = job.problem, job.budget, job.problem.line
    check_size(line)
    incumbents = FirstComeIncumbents(problem, part_sets_of(line), budget.seed, job.target)
    begin(job, incumbents, most_seconds(line))
    search_first_come(incumbents, budget)
    solution = bare_solution(job, incumbents, incumbents.bound)
    if (best := incumbents.best) is None:
        return solution
    exact = None if best.is_estimate else best.value * problem.tick
    solution = with_run(solution, line, named(problem, best.plan), budget.seed, exact)
    is_proven = solution.cycle_time_exact == str(incumbents.bound * problem.tick)
    return replace(solution, status=Status.OPTIMAL if is_proven else Status.FEASIBLE)
