"""The line as it runs: nobody steers the pieces, so a plan is only a balance and a launch order."""

from dataclasses import replace
from fractions import Fraction

from steadyline.formulations.job import Job
from steadyline.formulations.outcome import without_plan
from steadyline.line import Line, Plan, Solution, Spacing, Status
from steadyline.line.amounts import plain
from steadyline.line.errors import listed
from steadyline.line.line import ZERO
from steadyline.schedule.first_come.as_run import with_run
from steadyline.schedule.first_come.floor import check_size, most_seconds
from steadyline.search.first_come.first_order import Conflict
from steadyline.search.first_come.incumbents import Incumbents
from steadyline.search.first_come.portfolio import settle
from steadyline.search.goal import PlanArrays
from steadyline.search.problem import Problem

# The simulator's run is part of the solve. It may take this share of the time limit from the search.
_MOST_FOR_THE_FIGURE = 0.3
_MOST_MODELS_NAMED = 8


def solve(job: Job) -> Solution:
    problem, budget, line = job.problem, job.budget, job.problem.line
    check_size(line)
    incumbents = Incumbents(problem, _lengths(line), budget.seed, job.target)
    job.follow(incumbents)
    budget.time_limit -= min(most_seconds(line), _MOST_FOR_THE_FIGURE * budget.time_limit)
    settle(incumbents, budget)

    solution = without_plan(job, incumbents.is_proven, incumbents.bound)
    solution = replace(solution, part_sets=None if line.random_order else max(incumbents.annealers))
    if (best := incumbents.best) is None:
        return replace(solution, message=_why_no_order(line, incumbents))
    exact = None if best.is_estimate else best.value * problem.tick
    solution = with_plan(replace(solution, seconds_to_best=job.seconds_to_best), problem, best.plan, budget.seed, exact)
    is_proven = solution.cycle_time_exact == str(incumbents.bound * problem.tick)
    return replace(solution, status=Status.OPTIMAL if is_proven else Status.FEASIBLE)


def with_plan(
    solution: Solution, problem: Problem, plan: PlanArrays, seed: int, searched: Fraction | None = None
) -> Solution:
    """The solution with the plan, which is named here and run by the simulator."""
    line, names, assignment = problem.line, list(problem.line.models), problem.assignment_of(plan.station)
    order = None if line.random_order else tuple(names[model] for model in plan.sequence)
    return with_run(solution, line, Plan(assignment=assignment, launch_order=order), seed, searched)


def _lengths(line: Line) -> list[int]:
    """The numbers of part sets that the launch order may have."""
    if line.sequence is not None:
        return [len(line.sequence) // sum(line.part_set.values())]
    return [1] if line.random_order or len(line.models) == 1 else list(range(1, (line.part_sets or 1) + 1))


def _why_no_order(line: Line, incumbents: Incumbents) -> str | None:
    if incumbents.orders or not incumbents.has_balance:
        return None
    if not incumbents.is_infeasible:
        return "No launch order was found that keeps level and spacing, nor a proof that none does."
    conflict: Conflict = tuple(dict.fromkeys(rule for rules in incumbents.conflicts.values() for rule in rules))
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
    longest = max(incumbents.annealers)
    span = "one part set" if longest == 1 else f"up to {longest} part sets"
    return f"No launch order of {span} ({shown}) keeps {rules}."
