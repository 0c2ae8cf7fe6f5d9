"""A strengthened MILP for the rules without ranks, by position, which looks only for plans better than the incumbent.

Against the published model it has precedence per boundary, a variable per model and position (so repeated models
add no symmetry), a BigM from the incumbent, the cut that a station's stays fit into its places' cycles, an integer
objective where the line has lanes, and it branches on the sequence first with SCIP's heuristics off.
"""

from fractions import Fraction
from itertools import product
from typing import Any

import numpy as np
from pyscipopt import SCIP_PARAMSETTING, Model, quicksum

from steadyline.formulations.milp import Balancing
from steadyline.formulations.scip import Built
from steadyline.search.goal import Goal, PlanArrays
from steadyline.search.problem import Problem
from steadyline.search.proof.network import fixed_arcs

_CLEAR_OF_TOLERANCE = 2e-6


class PositionalModel:
    """Where the line has lanes, positions run lane after lane, and `ct` is the slowest lane's cycle time."""

    def __init__(self, model: Model, goal: Goal, aim: Fraction, balancing: Balancing | None = None) -> None:
        self.model, self.goal, self.aim, self.problem = model, goal, aim, goal.problem
        problem, lanes = self.problem, self.goal.lanes
        self.balancing = balancing or Balancing(model, problem, problem.tasks.allowed)
        self.ticks_per_unit = self.balancing.ticks_per_unit * float(lanes.scale if lanes else 1)
        is_whole = lanes is not None and self.balancing.ticks_per_unit == 1
        # Halfway to the next value, or further where values lie closer than SCIP can tell,
        # so that no tolerance can cut a plan at the aim off.
        halfway = float(aim + self.goal.above(aim)) / 2
        self.highest = max(halfway, float(aim) * (1 + _CLEAR_OF_TOLERANCE)) / self.ticks_per_unit
        self.ct = model.addVar("ct", vtype="I" if is_whole else "C", ub=self.highest, obj=1)
        self.positions, self.models = range(problem.pieces), range(problem.models)
        self.y = [{m: model.addVar(f"y_{n}_{m}", vtype="B") for m in self.models} for n in self.positions]
        self.crossing = [[model.addVar(f"t_{n}_{b}") for b in range(problem.stages + 1)] for n in self.positions]

    @staticmethod
    def timing_rows(problem: Problem) -> int:
        return problem.pieces * problem.models * problem.stations

    def built(self) -> Built:
        self.balancing.assign_every_task()
        self.balancing.precedence_by_boundary()
        self.balancing.keep_rules()
        self._sequence()
        self._work()
        self._flow()
        self.model.setHeuristics(SCIP_PARAMSETTING.OFF)
        return Built(self._read_plan, self.ticks_per_unit, cutoff=self.aim)

    def _sequence(self) -> None:
        problem, lanes = self.problem, self.goal.lanes
        for choices in self.y:
            self.model.addCons(quicksum(choices.values()) == 1)
            for y in choices.values():
                self.model.chgVarBranchPriority(y, 1)
        for m, count in enumerate(problem.count.tolist()):
            self.model.addCons(quicksum(choices[m] for choices in self.y) == count)
        if problem.sequence is None:
            self.model.addCons(self.y[0][int(problem.count.argmin())] == 1)
        else:
            for choices, m in zip(
                self.y, problem.sequence[lanes.positions] if lanes else problem.sequence, strict=True
            ):
                self.model.addCons(choices[m] == 1)

    def _work(self) -> None:
        problem, lanes, add = self.problem, self.goal.lanes, self.model.addCons
        work = [self.balancing.processing_times(m) for m in self.models]
        for stage in problem.stage_of.tolist():
            places = lanes.count if lanes else int(problem.places[stage])
            big_m = self.highest * (1 if lanes else places)
            stays = [times[stage + 1] - times[stage] for times in self.crossing]
            times = [self.model.addVar(f"w_{m}_{stage}") for m in self.models]
            for m in self.models:
                add(times[m] == work[m][stage])
            for n, m in product(self.positions, self.models):
                add(stays[n] >= times[m] - big_m * (1 - self.y[n][m]))
            add(
                quicksum(stays)
                >= quicksum(count * time for count, time in zip(problem.count.tolist(), times, strict=True))
            )
            add(places * self.ct >= quicksum(stays))

    def _flow(self) -> None:
        lanes = self.goal.lanes
        nodes = [time for times in self.crossing for time in times]
        ends = lanes.ends if lanes and lanes.ends is not None else np.array([self.problem.pieces])
        for tail, head, wraps in fixed_arcs(self.goal, ends):
            self.model.addCons(nodes[head] + wraps * self.ct >= nodes[tail])

    def _read_plan(self, solution: Any) -> PlanArrays:
        sequence = np.array([self.balancing.chosen(choices, solution) for choices in self.y])
        lanes = self.goal.lanes
        return PlanArrays(
            self.balancing.stations_in(solution), sequence[lanes.positions.argsort()] if lanes else sequence
        )
