"""The steered line with people as a MILP: the model of Miralles et al. (2007), with the timing of `positional.py`."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from math import ceil, floor
from typing import Any

import numpy as np
from pyscipopt import SCIP_PARAMSETTING, Model, quicksum

from steadyline.formulations.job import Job
from steadyline.formulations.milp import Balancing, check_size
from steadyline.formulations.positional import PositionalModel
from steadyline.formulations.scip import Built, run_scip
from steadyline.line import Unsupported
from steadyline.native.kernel import Flags, Ints
from steadyline.search.arrays import NONE, array_of
from steadyline.search.goal import Goal, Objective, PlanArrays
from steadyline.search.people.pool import Pool
from steadyline.search.people.workforce import Roster
from steadyline.search.problem import Problem


def solve(job: Job) -> None:
    """Its plans and bounds go to the pool that the job follows. Each station has one place."""
    if not isinstance(pool := job.followed, Pool):
        raise Unsupported(f"{job.formulation.name} is for a line with people, and this one states none")
    force, sites = pool.force, tuple(range(pool.force.new_site))
    problem = force.problem_on(sites, [1] * len(sites))
    if not problem.tasks.allowed.any(axis=1).all():
        pool.raise_bound(pool.most, pool.ceiling)
        return
    check_size(int(force.able.sum() + len(problem.tasks.before.items)) * len(sites))
    pins = np.where(force.is_pinned, force.home, NONE)
    build = partial(_build, replace(problem, line=force.line), force.time, force.able, pins, pool.ceiling - 1)
    job.budget.effort += run_scip(job, _ToPool(pool, sites), build)


@dataclass
class _ToPool:
    """With one place at each station, every cycle time is a whole number of ticks."""

    pool: Pool
    sites: tuple[int, ...]

    @property
    def is_proven(self) -> bool:
        return self.pool.is_proven

    is_settled = is_proven

    def offer(self, plan: PlanArrays) -> None:
        crews = tuple((person,) for person in np.array(plan.crew).tolist())
        self.pool.offer(Roster(self.sites, crews, plan.station, plan.sequence))

    def raise_bound(self, bound: Fraction) -> None:
        self.pool.raise_bound(self.pool.most, min(Fraction(ceil(bound)), self.pool.value))

    def rule_out(self, limit: Fraction) -> None:
        self.raise_bound(Fraction(floor(limit) + 1))

    def declare_infeasible(self) -> None:
        self.raise_bound(self.pool.ceiling)


class _Crewed(Balancing):
    """`y[station][person]` says who stands there, and `z` who does a task there."""

    def __init__(self, model: Model, problem: Problem, time: Ints, able: Flags, pins: Ints) -> None:
        super().__init__(model, problem, problem.tasks.allowed)
        self._time, stations, people = time, range(problem.stations), range(len(able))
        self.y = [{p: model.addVar(f"y_s{s}_p{p}", vtype="B", lb=int(pins[p] == s)) for p in people} for s in stations]
        for choices in self.y:
            model.addCons(quicksum(choices.values()) == 1)
        for person in people:
            model.addCons(quicksum(choices[person] for choices in self.y) <= 1)
        self._z: list[dict[tuple[int, int], Any]] = [{} for _ in stations]
        for task, choices in enumerate(self.x):
            for station, x in choices.items():
                own = {(p, task): model.addVar(f"z_t{task}_s{station}_p{p}") for p in people if able[p, task]}
                model.addCons(quicksum(own.values()) == x)
                for (person, _), z in own.items():
                    model.addCons(z <= self.y[station][person])
                self._z[station] |= own

    def processing_times(self, model_index: int) -> list[Any]:
        times: list[Any] = (self.problem.fixed_work[:, model_index] / self.ticks_per_unit).tolist()
        own = self._time[:, :, model_index] / self.ticks_per_unit
        own *= own >= self._smallest
        for stage, does in zip(self.problem.stage_of.tolist(), self._z, strict=True):
            times[stage] += quicksum(float(own[person, task]) * z for (person, task), z in does.items())
        return times


def _build(problem: Problem, time: Ints, able: Flags, pins: Ints, aim: Fraction, model: Model) -> Built:
    staffed = _Crewed(model, problem, time, able, pins)
    built = PositionalModel(model, Goal(problem, Objective.ORDERED), aim, staffed).built()
    # It starts with no plan.
    model.setHeuristics(SCIP_PARAMSETTING.DEFAULT)

    def read_plan(solution: Any) -> PlanArrays:
        return replace(built.read_plan(solution), crew=array_of(staffed.chosen(each, solution) for each in staffed.y))

    return replace(built, read_plan=read_plan)
