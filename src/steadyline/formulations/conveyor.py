"""The paced conveyor: the balance and the launch order with the least overload."""

from dataclasses import replace

from steadyline.formulations.job import Job
from steadyline.formulations.launching import bare_solution, begin, named, part_sets_of
from steadyline.line import Solution, Status
from steadyline.schedule.conveyor import most_seconds, with_run
from steadyline.search.conveyor.incumbents import ConveyorIncumbents
from steadyline.search.conveyor.portfolio import search_conveyor


def solve(job: Job) -> Solution:
    incumbents = incumbents_for(job)
    search_conveyor(incumbents, job.budget)
    return solution_from(job, incumbents)


def incumbents_for(job: Job) -> ConveyorIncumbents:
    line = job.problem.line
    incumbents = ConveyorIncumbents(job.problem, part_sets_of(line), job.budget.seed, job.target)
    begin(job, incumbents, most_seconds(line))
    return incumbents


def solution_from(job: Job, incumbents: ConveyorIncumbents) -> Solution:
    problem = job.problem
    if not incumbents.is_infeasible:
        job.statistics["objective_bound"] = job.in_line_units(incumbents.bound)
    solution = bare_solution(job, incumbents, None)
    if (best := incumbents.best) is None:
        return solution
    exact = None if best.is_estimate else best.value * problem.tick
    solution = with_run(solution, problem.line, named(problem, best.plan), job.budget.seed, exact)
    return replace(solution, status=Status.OPTIMAL if incumbents.is_proven else Status.FEASIBLE)
