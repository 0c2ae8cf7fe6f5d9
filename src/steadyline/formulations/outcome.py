"""What a formulation found, and the solution that is made of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

import numpy as np

from steadyline.formulations.job import Job
from steadyline.line import Line, Plan, Row, Solution, Status
from steadyline.line.people import as_worked
from steadyline.line.rules import without_rules
from steadyline.search.arrays import array_of
from steadyline.search.goal import Objective, PlanArrays
from steadyline.search.problem import Problem, problem_from
from steadyline.search.record import Record
from steadyline.search.timing.timetable import Timetable, by_time, places_used, timetable_of


@dataclass(frozen=True)
class Outcome:
    """`rule` is how the plan's pieces flow. `details` are further fields of the solution."""

    plan: PlanArrays | None
    rule: Objective
    is_proven: bool
    lower_bound: Fraction | None = None
    details: Mapping[str, Any] = field(default_factory=dict)


def outcome_of(record: Record, rule: Objective) -> Outcome:
    return Outcome(record.plan, rule, record.is_proven, record.bound)


def rule_of(flow: str) -> Objective:
    return Objective[flow.upper()]


def without_plan(job: Job, is_proven: bool, lower_bound: Fraction | None = None) -> Solution:
    """The solution of a solve that found no plan, to which one that did adds its own."""
    return replace(
        job.formulation.solution(job.problem.line, Status.INFEASIBLE if is_proven else Status.UNKNOWN),
        lower_bound=None if lower_bound is None else job.in_line_units(lower_bound),
        interrupted=job.budget.stop.is_set() and not is_proven,
        statistics=dict(sorted(job.statistics.items())),
    )


def solution_of(job: Job, outcome: Outcome) -> Solution:
    problem, plan = job.problem, outcome.plan
    bare = replace(without_plan(job, outcome.is_proven, outcome.lower_bound), **outcome.details)
    if plan is None:
        return bare
    status = Status.OPTIMAL if outcome.is_proven else Status.FEASIBLE
    return with_schedule(replace(bare, status=status, seconds_to_best=job.seconds_to_best), problem, outcome.rule, plan)


def arrays_of(problem: Problem, plan: Plan) -> PlanArrays:
    models = {name: index for index, name in enumerate(problem.line.models)}
    station = problem.balance_of(plan.assignment)
    sequence = array_of(models[model] for model in plan.launch_order or plan.sequence)
    if plan.ranks is not None:
        return PlanArrays(station, sequence, rank=(np.array(plan.ranks, np.int64) - plan.ranks[0][0]).T.copy())
    if plan.lanes is not None:
        lane = array_of(plan.lanes)
        ends = np.bincount(np.unique(lane, return_inverse=True)[1], minlength=min(problem.line.places[0], len(lane)))
        return PlanArrays(station, sequence[lane.argsort(kind="stable")], lane_ends=ends.cumsum())
    return PlanArrays(station, sequence)


def with_steady_state(solution: Solution, line: Line, plan: Plan, _seed: int) -> Solution:
    """The timing of the steered flows. The balance may break rules, so the problem has none."""
    problem = problem_from(without_rules(as_worked(line, plan.assignment)))
    solution = replace(solution, people=line.crews or None)
    return with_schedule(solution, problem, rule_of(plan.flow), arrays_of(problem, plan))


def with_schedule(solution: Solution, problem: Problem, rule: Objective, plan: PlanArrays) -> Solution:
    table = timetable_of(problem, rule, plan)
    if rule is Objective.DEDICATED:
        table = by_time(table)
    places = [places_used(table, stage, int(problem.places[stage])) for stage in problem.stage_of]
    rows = _rows(problem, table, [used for used, _ in places], rule in (Objective.FREE, Objective.DEDICATED))
    return replace(
        solution,
        cycle_time=float(table.cycle_time * problem.tick),
        cycle_time_exact=str(table.cycle_time * problem.tick),
        first_come_cycle_time=None,
        first_come_interval=None,
        assignment=problem.assignment_of(plan.station),
        sequence=tuple(row.model for row in rows),
        schedule=rows,
        rotation=tuple(tuple(place + 1 for place in rotation) for _, rotation in places),
    )


def _rows(problem: Problem, table: Timetable, places: list[list[int]], with_ranks: bool) -> tuple[Row, ...]:
    models = list(problem.line.models)
    top, bottom = (problem.tick / table.denominator).as_integer_ratio()
    time = table.time - table.time.min()
    # Python divides whole numbers of any size with a single rounding.
    enter, leave = (
        [tuple(moment * top / bottom for moment in piece) for piece in time[boundaries].T.tolist()]
        for boundaries in (problem.stage_of, problem.stage_of + 1)
    )
    return tuple(
        Row(
            model=models[model],
            enter=enter[piece],
            leave=leave[piece],
            place=tuple(used[piece] + 1 for used in places),
            rank=tuple(table.rank[:, piece].tolist()) if with_ranks else None,
        )
        for piece, model in enumerate(table.sequence)
    )
