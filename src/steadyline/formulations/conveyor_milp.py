"""The conveyor as a MILP: the paper's balancing, with Yano and Rachamadugu's overload on a cyclic launch order."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from math import ceil, floor
from typing import Any

import numpy as np
from pyscipopt import Model, quicksum

from steadyline.formulations.conveyor import incumbents_for, solution_from
from steadyline.formulations.job import Job
from steadyline.formulations.milp import Balancing, check_size
from steadyline.formulations.scip import Built, run_scip
from steadyline.line import Remedy, Solution, Unsupported
from steadyline.line.first_come import is_random
from steadyline.line.verdicts import randomness
from steadyline.search.arrays import array_of
from steadyline.search.conveyor.incumbents import ConveyorIncumbents
from steadyline.search.conveyor.pacing import Pacing
from steadyline.search.goal import PlanArrays
from steadyline.search.launching.order_milp import launch_order_in
from steadyline.search.launching.orders import Rules, judge_order
from steadyline.search.portfolio import is_plainly_infeasible
from steadyline.search.problem import Problem


def solve(job: Job) -> Solution:
    """One model for each number of part sets that divides no greater one. They share the limit."""
    problem, budget = job.problem, job.budget
    if is_random(problem.line):
        cause = f"a MILP needs fixed times and a chosen order, and the line has {randomness(problem.line)}"
        raise Unsupported(cause, Remedy("{} plans for that", "formulation", "conveyor"))
    incumbents = incumbents_for(job)
    every = list(incumbents.annealers)
    lengths = [length for length in every if not any(other > length and other % length == 0 for other in every)]
    check_size(
        problem.stations * (lengths[-1] * problem.pieces * (problem.models + 2) + len(problem.tasks.before.items))
    )
    incumbents.has_balance = not is_plainly_infeasible(problem)
    for n, length in enumerate(lengths):
        rules, findings = incumbents.annealers[length].rules, _OfOneLength(incumbents, length)
        if problem.sequence is not None and not judge_order(rules, problem.sequence)[0]:
            findings.declare_infeasible()
        elif incumbents.has_balance and incumbents.is_open(length) and not budget.is_spent:
            share = replace(budget, time_limit=budget.seconds + budget.seconds_left / (len(lengths) - n))
            build = partial(_build, problem.repeated(length), incumbents.pacing, rules)
            budget.effort += run_scip(
                replace(job, budget=share), findings, build, budget.effort_left / (len(lengths) - n)
            )
    solution = solution_from(job, incumbents)
    # SCIP does not say which rules are at fault.
    return replace(solution, message=None)


@dataclass
class _OfOneLength:
    """Takes SCIP's findings on launch orders of one length. Their overload is a whole number of steps."""

    incumbents: ConveyorIncumbents
    length: int

    @property
    def is_proven(self) -> bool:
        return self.incumbents.is_proven

    @property
    def is_settled(self) -> bool:
        return self.incumbents.is_settled

    def offer(self, plan: PlanArrays) -> None:
        self.incumbents.offer(plan)

    def raise_bound(self, bound: Fraction) -> None:
        step = self.incumbents.per_piece(1, self.length)
        self.incumbents.raise_bound(min(ceil(bound / step) * step, self.incumbents.value), self.length)

    def rule_out(self, limit: Fraction) -> None:
        step = self.incumbents.per_piece(1, self.length)
        self.raise_bound((floor(limit / step) + 1) * step)

    def declare_infeasible(self) -> None:
        self.incumbents.conflicts |= {own: () for own in self.incumbents.annealers if self.length % own == 0}


def _build(problem: Problem, pacing: Pacing, rules: Rules, model: Model) -> Built:
    balancing = Balancing(model, problem, problem.tasks.allowed)
    balancing.assign_every_task()
    balancing.precedence_by_boundary()
    balancing.keep_rules()
    times = [balancing.processing_times(index) for index in range(problem.models)]
    is_at = launch_order_in(model, rules) if problem.sequence is None else None
    unit, pieces, overloads = pacing.steps_per_tick * balancing.ticks_per_unit, problem.pieces, []
    longest = (problem.tasks.allowed.T @ problem.time + problem.fixed_work) / balancing.ticks_per_unit
    for s, (k, length) in enumerate(zip(pacing.places.tolist(), (pacing.length / unit).tolist(), strict=True)):
        of_model, pace = [model.addVar() for _ in times], k * pacing.takt / unit
        for variable, own in zip(of_model, times, strict=True):
            model.addCons(variable == own[s])
        work = _work_by_position(model, problem, of_model, is_at, longest[s].tolist())
        late = [model.addVar(ub=max(length - pace, 0)) for _ in range(pieces)]
        for n, over in enumerate(model.addVar() for _ in range(pieces)):
            model.addCons(late[n] + work[n] - over <= length)
            model.addCons(late[n] + work[n] - over - pace <= late[(n + k) % pieces])
            overloads.append(over)
    model.setObjective(quicksum(overloads))

    def read_plan(solution: Any) -> PlanArrays:
        chosen = (balancing.chosen(dict(enumerate(own)), solution) for own in zip(*is_at or (), strict=True))
        return PlanArrays(
            balancing.stations_in(solution), array_of(chosen) if problem.sequence is None else problem.sequence
        )

    return Built(read_plan, balancing.ticks_per_unit / pieces)


def _work_by_position(
    model: Model, problem: Problem, of_model: list[Any], is_at: list[list[Any]] | None, longest: list[float]
) -> list[Any]:
    """At one station. That the positions' work sums to the load is what gives the relaxation a bound."""
    if is_at is None:
        return [of_model[index] for index in np.asarray(problem.sequence).tolist()]
    work = [model.addVar() for _ in range(problem.pieces)]
    for time, chosen, most in zip(of_model, is_at, longest, strict=True):
        for own, is_there in zip(work, chosen, strict=True):
            model.addCons(own >= time - most * (1 - is_there))
    model.addCons(
        quicksum(work) == quicksum(count * time for count, time in zip(problem.count.tolist(), of_model, strict=True))
    )
    return work
