"""The MILP for `free`: the positional model, with a position per boundary. The numbers are those of docs/free.md."""

from fractions import Fraction
from itertools import product
from typing import Any

import numpy as np
from pyscipopt import Model, quicksum

from steadyline.formulations.positional import PositionalModel
from steadyline.search.goal import Goal, PlanArrays
from steadyline.search.problem import Problem
from steadyline.search.timing.timetable import unchanging_ranks


class RankedModel(PositionalModel):
    """`crossing[r][b]` is the crossing of rank r. `z[s][r][d]` says that entry r into stage s is its exit r + d."""

    def __init__(self, model: Model, goal: Goal, aim: Fraction) -> None:
        super().__init__(model, goal, aim)
        self.z = [
            [
                {d: model.addVar(f"z_{stage}_{r}_{d}", vtype="B") for d in _shifts(self.problem.pieces, places)}
                for r in self.positions
            ]
            for stage, places in enumerate(self.problem.places.tolist())
        ]

    @staticmethod
    def timing_rows(problem: Problem) -> int:
        shifts = sum(len(_shifts(problem.pieces, places)) for places in problem.places.tolist())
        return problem.pieces * (problem.models + 1) * (shifts + problem.stages)

    def _work(self) -> None:
        problem, add = self.problem, self.model.addCons
        work = [self.balancing.processing_times(m) for m in self.models]
        entering = self.y
        for stage, places in enumerate(problem.places.tolist()):
            self._admissible(stage)
            times = [self.model.addVar(f"w_{m}_{stage}") for m in self.models]
            for m in self.models:
                add(times[m] == work[m][stage])
            for r in self.positions:
                own = self.model.addVar(f"p_{stage}_{r}")
                for m in self.models:
                    add(own >= times[m] - places * self.highest * (1 - entering[r][m]))  # (F5)
                for d, z in self.z[stage][r].items():
                    big_m = self.highest * (places - min(d // problem.pieces, 0))
                    add(self._time(stage + 1, r + d) >= self._time(stage, r) + own - big_m * (1 - z))  # (F6)
            stays = quicksum(row[stage + 1] - row[stage] for row in self.crossing)
            add(stays >= quicksum(int(problem.count[m]) * times[m] for m in self.models))  # (F9)
            if stage + 1 < problem.stages:
                entering = self._leaving(stage, entering)

    def _admissible(self, stage: int) -> None:
        """(F1) to (F3)"""
        choices = [(r, d, z) for r in self.positions for d, z in self.z[stage][r].items()]
        for rank in self.positions:
            self.model.addCons(quicksum(self.z[stage][rank].values()) == 1)
            self.model.addCons(quicksum(z for r, d, z in choices if (r + d) % self.problem.pieces == rank) == 1)
        self.model.addCons(quicksum(d * z for _, d, z in choices) == 0)

    def _leaving(self, stage: int, entering: list[dict[int, Any]]) -> list[dict[int, Any]]:
        """(F4). These are whole once the shifts and the order of entry are."""
        add = self.model.addCons
        leaving = [{m: self.model.addVar(f"y_{stage + 1}_{r}_{m}", ub=1) for m in self.models} for r in self.positions]
        for r, m in product(self.positions, self.models):
            for d, z in self.z[stage][r].items():
                add(leaving[(r + d) % self.problem.pieces][m] >= entering[r][m] + z - 1)
        for choices in leaving:
            add(quicksum(choices.values()) == 1)
        return leaving

    def _flow(self) -> None:
        add = self.model.addCons
        for r in self.positions:
            for boundary in range(self.problem.stages + 1):
                add(self._time(boundary, r + 1) >= self._time(boundary, r))  # (F7)
            for stage, places in enumerate(self.problem.places.tolist()):
                add(self._time(stage, r + places) >= self._time(stage + 1, r))  # (F8)
                add(self._time(stage + 1, r) >= self._time(stage, r))  # (F10)

    def _time(self, boundary: int, rank: int) -> Any:
        cycles, position = divmod(rank, self.problem.pieces)
        return self.crossing[position][boundary] + cycles * self.ct

    def _read_plan(self, solution: Any) -> PlanArrays:
        plan, pieces = super()._read_plan(solution), self.problem.pieces
        rank = unchanging_ranks(self.problem.stages, pieces)
        for stage, choices in enumerate(self.z):
            shift = np.array([self.balancing.chosen(shifts, solution) for shifts in choices])
            rank[stage + 1] = rank[stage] + shift[rank[stage] % pieces]
        return PlanArrays(plan.station, plan.sequence, rank=rank)


def _shifts(pieces: int, places: int) -> range:
    """None is below 1 - k, and they add up to 0."""
    return range(1 - places, (pieces - 1) * (places - 1) + 1)
