"""A flow in which every station works for itself, so that only its peak of work counts. It has no schedule."""

from dataclasses import replace
from itertools import product

from steadyline.formulations.formulation import Formulation
from steadyline.line import Plan, Status
from steadyline.line.work import station_work

FORMULATIONS = (
    Formulation(
        name="toy", flow="cells", objective="peak_work", search=f"{__name__}:solve", timing=f"{__name__}:timed"
    ),
)


def solve(job):
    line = job.problem.line
    bare = job.formulation.solution(line, Status.OPTIMAL)
    best = min((timed(bare, line, Plan(assignment=balance), 0) for balance in balances(line)), key=lambda s: s.value)
    return replace(best, bound=best.value)


def timed(solution, line, plan, seed):
    peak = max(map(max, station_work(line, plan.assignment).values()))
    return replace(solution, assignment=plan.assignment, value=float(peak))


def balances(line):
    for positions in product(range(len(line.stations)), repeat=len(line.tasks)):
        at = dict(zip((task.id for task in line.tasks), positions, strict=True))
        if all(at[earlier] <= at[task.id] for task in line.tasks for earlier in task.after):
            yield {task: line.stations[s].name for task, s in at.items()}
