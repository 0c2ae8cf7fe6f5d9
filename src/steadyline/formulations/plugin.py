"""Runs a formulation from another package as if it were built in."""

from collections import Counter
from fractions import Fraction

from steadyline.formulations.job import Job
from steadyline.formulations.outcome import Outcome, arrays_of, outcome_of
from steadyline.formulations.registry import plugins
from steadyline.formulations.run import Answer, Run
from steadyline.formulations.scip import safe_bound
from steadyline.line import Plan
from steadyline.search.goal import Objective, PlanArrays
from steadyline.search.problem import Problem
from steadyline.search.record import Record, fits
from steadyline.search.timing.timetable import value_of


def solve(job: Job) -> Outcome:
    record, budget = job.record_for(Objective.ORDERED), job.budget
    run = Run(
        seed=budget.seed,
        threads=budget.threads,
        options=job.options,
        seconds_left=lambda: budget.seconds_left,
        stopped=lambda: budget.is_spent or record.is_settled,
        report=lambda answer: _take(record, answer),
    )
    _take(record, plugins()[job.formulation.name].load()(job.problem.line, run))
    return outcome_of(record, Objective.ORDERED)


def _take(record: Record, answer: Answer) -> None:
    problem = record.goal.problem
    claimed = None if answer.lower_bound is None else safe_bound(answer.lower_bound / float(problem.tick))
    if answer.sequence:
        plan = _plan_of(problem, answer)
        record.offer(plan)
        claimed = value_of(record.goal, plan) if answer.optimal else claimed
    elif answer.optimal:
        record.declare_infeasible()
    if claimed is not None:
        if record.plan is not None and claimed > record.value:
            raise RuntimeError("the formulation claims a lower bound above one of its own answers")
        record.raise_bound(Fraction(claimed))


def _plan_of(problem: Problem, answer: Answer) -> PlanArrays:
    line = problem.line
    stations = {station.name for station in line.stations}
    if Counter(answer.sequence) != line.part_set:
        raise RuntimeError(f"the formulation's sequence is not the part set {line.part_set}")
    if lost := [task.id for task in line.tasks if answer.assignment.get(task.id) not in stations]:
        raise RuntimeError(f"the formulation gives the task {lost[0]!r} no station of the line")
    plan = arrays_of(problem, Plan(assignment=answer.assignment, sequence=answer.sequence))
    if not fits(problem, plan) or not problem.assignment_of(plan.station).items() <= answer.assignment.items():
        raise RuntimeError("the formulation's balance breaks precedence or another of the line's rules")
    return plan
