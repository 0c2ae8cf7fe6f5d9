"""The MILP of Lopes et al., (1) to (16), with its misprints mended. Nothing is added, and SCIP keeps its defaults.

The paper's "models" are the pieces of the part set: a model that is made twice is two of them. Positions count from
0 here, and from 1 in the paper.
"""

from functools import partial
from itertools import product
from typing import Any

import numpy as np
from pyscipopt import Model, quicksum

from steadyline.formulations.job import Job
from steadyline.formulations.milp import Balancing, check_size
from steadyline.formulations.outcome import Outcome, outcome_of
from steadyline.formulations.scip import Built, run_scip
from steadyline.line import Unsupported
from steadyline.native.kernel import Flags
from steadyline.search.goal import Objective, PlanArrays
from steadyline.search.problem import Problem


def solve(job: Job) -> Outcome:
    problem = job.problem
    if problem.stages > problem.stations:
        raise Unsupported("the published model has no buffers: use the formulation ordered")
    k = problem.common_places
    if k is None:
        raise Unsupported("the published model needs the same k at every station: use the formulation ordered")
    pieces, stations = problem.pieces, problem.stations
    check_size(pieces**2 * (pieces + 2 * stations) if k <= pieces else pieces**3 * (stations + 1))
    record = job.record_for(Objective.ORDERED)
    run_scip(job, record, partial(_build, problem, k))
    return outcome_of(record, Objective.ORDERED)


def _build(problem: Problem, k: int, model: Model) -> Built:
    return _PublishedModel(model, problem, k).built()


class _PublishedModel:
    def __init__(self, model: Model, problem: Problem, k: int) -> None:
        self.model, self.problem, self.k = model, problem, k
        self.model_of = np.repeat(np.arange(problem.models), problem.count)
        self.pieces, self.stations = range(problem.pieces), range(problem.stations)
        self.balancing = Balancing(model, problem, _eligible(problem))
        self.big_m = problem.total_work / self.balancing.ticks_per_unit
        self.ct = model.addVar("ct_mix")
        self.y = self._variables("y", "B", self.pieces, self.pieces)
        self.t_x = self._variables("t_x", "C", self.pieces, self.stations)
        self.t_in = self._variables("t_in", "C", self.pieces, self.stations)
        self.t_out = self._variables("t_out", "C", self.pieces, self.stations)

    def built(self) -> Built:
        self.model.setObjective(self.ct, "minimize")  # (1)
        self._balance()
        self._sequence()
        self._flow()
        if self.k <= len(self.pieces):
            self._succession()
        else:
            self._succession_with_more_places_than_pieces()
        return Built(self._read_plan, self.balancing.ticks_per_unit)

    def _balance(self) -> None:
        add, balancing = self.model.addCons, self.balancing
        balancing.assign_every_task()  # (2)
        balancing.precedence_by_station_number()  # (3)
        balancing.keep_rules()
        work = [balancing.processing_times(model) for model in range(self.problem.models)]
        for m, s in product(self.pieces, self.stations):
            add(self.t_x[m, s] == work[self.model_of[m]][s])  # (4)
        for s in self.stations:
            add(self.k * self.ct >= quicksum(self.t_x[m, s] for m in self.pieces))  # (5)

    def _sequence(self) -> None:
        add, y = self.model.addCons, self.y
        for n in self.pieces:
            add(quicksum(y[m, n] for m in self.pieces) == 1)  # (6)
        for m in self.pieces:
            add(quicksum(y[m, n] for n in self.pieces) == 1)  # (7)
        if self.problem.sequence is None:
            add(y[0, 0] == 1)  # the symmetry break
        else:
            for m, n in enumerate(self.problem.sequence.argsort(kind="stable").tolist()):
                add(y[m, n] == 1)

    def _flow(self) -> None:
        add = self.model.addCons
        for m, s in product(self.pieces, self.stations):
            add(self.t_out[m, s] >= self.t_in[m, s] + self.t_x[m, s])  # (10)
            if s > 0:
                add(self.t_in[m, s] == self.t_out[m, s - 1])  # (11)

    def _succession(self) -> None:
        """z[m2, m1]: m2 takes m1's place. zc[m2, m1]: m1 of the next part set takes m2's place."""
        add, y, k, size = self.model.addCons, self.y, self.k, len(self.pieces)
        z = self._variables("z", "B", self.pieces, self.pieces)
        zc = self._variables("zc", "B", self.pieces, self.pieces)
        for m1, m2 in product(self.pieces, repeat=2):
            for n in range(size - k):
                add(z[m2, m1] >= y[m1, n] + y[m2, n + k] - 1)  # (8)
            for n in range(k):
                add(zc[m2, m1] >= y[m1, n] + y[m2, n + size - k] - 1)  # (9)
            for s in self.stations:
                add(self.t_in[m2, s] >= self.t_out[m1, s] - self.big_m * (1 - z[m2, m1]))  # (12)
                add(self.ct + self.t_in[m1, s] >= self.t_out[m2, s] - self.big_m * (1 - zc[m2, m1]))  # (13)

    def _succession_with_more_places_than_pieces(self) -> None:
        add, y = self.model.addCons, self.y
        w = self._variables("w", "B", self.pieces, self.pieces, self.pieces)
        for m1, m2, j in w:
            cycles, next_j = divmod(j + self.k, len(self.pieces))  # (14)
            add(w[m1, m2, j] >= y[m1, j] + y[m2, next_j] - 1)  # (15)
            for s in self.stations:
                add(cycles * self.ct + self.t_in[m2, s] >= self.t_out[m1, s] - self.big_m * (1 - w[m1, m2, j]))  # (16)

    def _variables(self, name: str, kind: str, *indices: range) -> dict[tuple[int, ...], Any]:
        return {key: self.model.addVar("_".join([name, *map(str, key)]), vtype=kind) for key in product(*indices)}

    def _read_plan(self, solution: Any) -> PlanArrays:
        at = [self.balancing.chosen({m: self.y[m, n] for m in self.pieces}, solution) for n in self.pieces]
        return PlanArrays(self.balancing.stations_in(solution), self.model_of[at])


def _eligible(problem: Problem) -> Flags:
    """The set F as the line states it, without what precedence and the resources imply."""
    names = [station.name for station in problem.line.stations]
    rows = [[all(name in (task.stations or names) for task in bundle) for name in names] for bundle in problem.bundles]
    return np.array(rows, bool).reshape(-1, len(names))
