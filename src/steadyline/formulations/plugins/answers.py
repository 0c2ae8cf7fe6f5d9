"""Runs a plugin as if it were built in. Nothing in its answer is taken on trust but its bound."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from math import isfinite
from numbers import Integral, Real
from typing import Any

from steadyline.formulations.job import Job
from steadyline.formulations.outcome import Outcome, arrays_of, outcome_of
from steadyline.formulations.plugins.finding import solver_of
from steadyline.formulations.plugins.run import Answer, PluginFault, Run, objective_of
from steadyline.formulations.scip import safe_bound
from steadyline.line import Line, Plan, Unsupported
from steadyline.line.errors import quoted
from steadyline.line.flows import CYCLE_TIME, objective_in_words
from steadyline.search.budget import Budget
from steadyline.search.goal import Objective, PlanArrays
from steadyline.search.problem import Problem
from steadyline.search.record import Record, fits
from steadyline.search.timing.timetable import value_of
from steadyline.verifier.balance import check_balance


def solve(job: Job) -> Outcome:
    record = job.record_for(Objective.ORDERED)

    def take(answer: Answer) -> None:
        _take(record, answer)
        job.statistics.update({} if answer.nodes is None else {"nodes": answer.nodes})

    ask(job.formulation.name, job.problem.line, job.budget, job.options, take, lambda: record.is_settled)
    outcome = outcome_of(record, Objective.ORDERED)
    return outcome if record.bound or record.is_proven else replace(outcome, lower_bound=None)


def ask(
    name: str,
    line: Line,
    budget: Budget,
    options: Mapping[str, Any],
    take: Callable[[Answer], None],
    is_settled: Callable[[], bool] = lambda: False,
    objective: str = CYCLE_TIME,
) -> None:
    """`take` is given each answer, once its form is checked."""
    if objective_of(options) != objective:
        raise Unsupported(f"it seeks the fewest {objective_in_words(objective_of(options))}, and that is not asked")

    def seconds_left() -> float:
        # A plugin counts no work, so a unit of it is a second.
        return max(min(budget.time_limit, budget.work_limit) - budget.seconds, 0.0)

    run = Run(
        seed=budget.seed,
        threads=budget.threads,
        options=options,
        seconds_left=seconds_left,
        stopped=lambda: budget.stop.is_set() or not seconds_left() or is_settled(),
        report=lambda answer: take(_well_formed(answer, line)),
        objective=objective,
    )
    run.report(solver_of(name)(line, run))


def _well_formed(answer: Any, line: Line) -> Answer:
    """A station or a model may be given by a number, and a line of one model needs no sequence."""
    if not isinstance(answer, Answer):
        raise PluginFault(f"no valid answer: the function returned {type(answer).__name__}, and not an Answer")
    is_number = {name: _is_number(getattr(answer, name)) for name in ("bound", "lower_bound")}
    forms = {
        "assignment must map each task to its station": isinstance(answer.assignment, Mapping),
        "sequence must be a list of models": isinstance(answer.sequence, Sequence),
        "optimal must be true or false": answer.optimal in (True, False),
        "nodes must be a whole number": answer.nodes is None or isinstance(answer.nodes, Integral),
        **{f"{name} must be a finite number": is_number[name] for name in is_number},
    }
    for demand, is_met in forms.items():
        if not is_met:
            raise PluginFault(f"no valid answer: {demand}")
    assignment = {str(task): str(station) for task, station in answer.assignment.items()}
    sequence = tuple(map(str, answer.sequence)) or (tuple(line.models) if assignment and len(line.models) == 1 else ())
    if assignment and not sequence and answer.optimal:
        raise PluginFault("false plan: it has a balance, but no sequence")
    if sequence and Counter(sequence) != line.part_set:
        raise PluginFault(f"false plan: its sequence is not the part set {line.part_set}")
    return replace(answer, assignment=assignment, sequence=sequence)


def _is_number(value: Any) -> bool:
    return value is None or ((isinstance(value, Real) or hasattr(value, "is_finite")) and isfinite(value))


def _take(record: Record, answer: Answer) -> None:
    problem = record.goal.problem
    stated = answer.lower_bound if answer.bound is None else answer.bound
    claimed = None if stated is None else safe_bound(float(stated) / float(problem.tick))
    if answer.sequence:
        plan = _plan_of(problem, answer)
        if (value := value_of(record.goal, plan)) < record.bound:
            raise PluginFault("false claim: its lower bound is above one of its own answers")
        record.offer(plan)
        claimed = value if answer.optimal else claimed
    elif answer.optimal and record.plan is not None:
        raise PluginFault("false claim: it says that no plan exists, and has given one")
    elif answer.optimal:
        record.declare_infeasible()
    if claimed is not None:
        if record.plan is not None and claimed > record.value:
            raise PluginFault("false claim: its lower bound is above one of its own answers")
        record.raise_bound(Fraction(claimed))


def check_balanced(line: Line, answer: Answer) -> None:
    stations = {station.name for station in line.stations}
    if lost := [task.id for task in line.tasks if answer.assignment.get(task.id) not in stations]:
        raise PluginFault(f"false plan: it gives the task {quoted(lost[0])} no station of the line")
    for violation in check_balance(line, {task.id: answer.assignment[task.id] for task in line.tasks}):
        raise PluginFault(f"false plan: its balance breaks precedence or another of the line's rules: {violation}")


def _plan_of(problem: Problem, answer: Answer) -> PlanArrays:
    check_balanced(problem.line, answer)
    plan = arrays_of(problem, Plan(assignment=answer.assignment, sequence=answer.sequence))
    if not fits(problem, plan):
        raise PluginFault("false plan: its balance breaks one of the line's rules")
    return plan
