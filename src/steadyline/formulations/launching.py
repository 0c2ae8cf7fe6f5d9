"""What the formulations share whose plan is a balance and a launch order."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

from steadyline.formulations.job import Job
from steadyline.formulations.outcome import without_plan
from steadyline.line import Line, Plan, Solution, Spacing
from steadyline.line.amounts import plain
from steadyline.line.errors import listed
from steadyline.line.line import ZERO
from steadyline.search.goal import PlanArrays
from steadyline.search.launching.first_order import Conflict
from steadyline.search.launching.incumbents import Incumbents
from steadyline.search.problem import Problem

# The simulator's run is part of the solve. It may take this share of the time limit from the search.
_MOST_FOR_THE_FIGURE = 0.3
_MOST_MODELS_NAMED = 8


def begin(job: Job, incumbents: Incumbents[Any], seconds_for_the_figure: float) -> None:
    job.follow(incumbents)
    job.budget.time_limit -= min(seconds_for_the_figure, _MOST_FOR_THE_FIGURE * job.budget.time_limit)


def bare_solution(job: Job, incumbents: Incumbents[Any], lower_bound: Fraction | None) -> Solution:
    """After the search. If it found a plan, that is still to be added."""
    line, solution = job.problem.line, without_plan(job, incumbents.is_proven, lower_bound)
    solution = replace(solution, part_sets=None if line.random_order else max(incumbents.annealers))
    if incumbents.best is None:
        return replace(solution, message=_why_no_order(line, incumbents))
    return replace(solution, seconds_to_best=job.seconds_to_best)


def named(problem: Problem, plan: PlanArrays) -> Plan:
    names = list(problem.line.models)
    order = None if problem.line.random_order else tuple(names[model] for model in plan.sequence)
    return Plan(assignment=problem.assignment_of(plan.station), launch_order=order)


def part_sets_of(line: Line) -> list[int]:
    """The numbers of part sets that the launch order may have."""
    if line.sequence is not None:
        return [len(line.sequence) // sum(line.part_set.values())]
    return [1] if line.random_order or len(line.models) == 1 else list(range(1, (line.part_sets or 1) + 1))


def _why_no_order(line: Line, incumbents: Incumbents[Any]) -> str | None:
    if incumbents.orders or not incumbents.has_balance:
        return None
    if not incumbents.is_infeasible:
        return "No launch order was found that keeps level and spacing, nor a proof that none does."
    return why_no_order(line, incumbents.conflicts, max(incumbents.annealers))


def why_no_order(line: Line, conflicts: Mapping[int, Conflict], longest: int) -> str:
    """`conflicts` has the rules that cannot be kept, for each number of part sets."""
    conflict: Conflict = tuple(dict.fromkeys(rule for rules in conflicts.values() for rule in rules))
    rules = " together with ".join(
        f"the spacing of at most {rule.at_most} of {listed(rule.models)} in {rule.window}"
        if isinstance(rule, Spacing)
        else f"a level of {plain(line.level or ZERO)}"
        for rule in conflict
    )
    if line.sequence is not None:
        return f"The fixed sequence does not keep {rules}."
    made = [f"{model}={count}" for model, count in line.part_set.items()]
    shown = ", ".join(made) if len(made) <= _MOST_MODELS_NAMED else f"{sum(line.part_set.values())} pieces each"
    span = "one part set" if longest == 1 else f"up to {longest} part sets"
    return f"No launch order of {span} ({shown}) keeps {rules}."
