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
from steadyline.formulations.milp import Balancing, check_size, indexed
from steadyline.formulations.outcome import Outcome, outcome_of
from steadyline.formulations.scip import Built, run_scip
from steadyline.line import Unsupported
from steadyline.native.kernel import Flags
from steadyline.search.goal import Objective, PlanArrays
from steadyline.search.problem import Problem


def solve(job: Job) -> Outcome:
    build = partial(_build, job.problem, check_fit(job.problem))
    record = job.record_for(Objective.ORDERED)
    run_scip(job, record, build)
    return outcome_of(record, Objective.ORDERED)


def check_fit(problem: Problem) -> int:
    """Returns the line's k."""
    if problem.stages > problem.stations:
        raise Unsupported("the published model has no buffers: use the formulation ordered")
    k = problem.common_places
    if k is None:
        raise Unsupported("the published model needs the same k at every station: use the formulation ordered")
    pieces, stations = problem.pieces, problem.stations
    check_size(pieces**2 * (pieces + 2 * stations) if k <= pieces else pieces**3 * (stations + 1))
    return k


def _build(problem: Problem, k: int, model: Model) -> Built:
    return PublishedModel(model, problem, k).built()


class PublishedModel:
    def __init__(self, model: Model, problem: Problem, k: int, in_line_units: bool = False) -> None:
        self.model, self.problem, self.k = model, problem, k
        self.model_of = np.repeat(np.arange(problem.models), problem.count)
        self.pieces, self.stations = range(problem.pieces), range(problem.stations)
        self.balancing = Balancing(model, problem, _eligible(problem), in_line_units)
        self.big_m = problem.total_work / self.balancing.ticks_per_unit
        self.ct = model.addVar("ct_mix")
        self.y = self._variables("y", "B", "mn")
        self.t_x = self._variables("t_x", "C", "ms")
        self.t_in = self._variables("t_in", "C", "ms")
        self.t_out = self._variables("t_out", "C", "ms")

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
        add, balancing = self._add, self.balancing
        balancing.assign_every_task()  # (2)
        balancing.precedence_by_station_number()  # (3)
        balancing.keep_rules()
        work = [balancing.processing_times(model) for model in range(self.problem.models)]
        for m, s in product(self.pieces, self.stations):
            add(4, self.t_x[m, s] == work[self.model_of[m]][s], m=m, s=s)
        for s in self.stations:
            add(5, self.k * self.ct >= quicksum(self.t_x[m, s] for m in self.pieces), s=s)

    def _sequence(self) -> None:
        add, y = self._add, self.y
        for n in self.pieces:
            add(6, quicksum(y[m, n] for m in self.pieces) == 1, n=n)
        for m in self.pieces:
            add(7, quicksum(y[m, n] for n in self.pieces) == 1, m=m)
        if self.problem.sequence is None:
            self.model.addCons(y[0, 0] == 1, "symmetry")
        else:
            for m, n in enumerate(self.problem.sequence.argsort(kind="stable").tolist()):
                self.model.addCons(y[m, n] == 1, f"sequence_{indexed(m=m, n=n)}")

    def _flow(self) -> None:
        add = self._add
        for m, s in product(self.pieces, self.stations):
            add(10, self.t_out[m, s] >= self.t_in[m, s] + self.t_x[m, s], m=m, s=s)
            if s > 0:
                add(11, self.t_in[m, s] == self.t_out[m, s - 1], m=m, s=s)

    def _succession(self) -> None:
        """z[m2, m1]: m2 takes m1's place. zc[m2, m1]: m1 of the next part set takes m2's place."""
        add, y, k, size = self._add, self.y, self.k, len(self.pieces)
        z = self._variables("z", "B", "mm")
        zc = self._variables("zc", "B", "mm")
        for m1, m2 in product(self.pieces, repeat=2):
            for n in range(size - k):
                add(8, z[m2, m1] >= y[m1, n] + y[m2, n + k] - 1, m1=m1, m2=m2, n=n)
            for n in range(k):
                add(9, zc[m2, m1] >= y[m1, n] + y[m2, n + size - k] - 1, m1=m1, m2=m2, n=n)
            for s in self.stations:
                add(12, self.t_in[m2, s] >= self.t_out[m1, s] - self.big_m * (1 - z[m2, m1]), m1=m1, m2=m2, s=s)
                add(
                    13,
                    self.ct + self.t_in[m1, s] >= self.t_out[m2, s] - self.big_m * (1 - zc[m2, m1]),
                    m1=m1,
                    m2=m2,
                    s=s,
                )

    def _succession_with_more_places_than_pieces(self) -> None:
        add, y = self._add, self.y
        w = self._variables("w", "B", "mmn")
        for m1, m2, j in w:
            cycles, next_j = divmod(j + self.k, len(self.pieces))  # (14)
            add(15, w[m1, m2, j] >= y[m1, j] + y[m2, next_j] - 1, m1=m1, m2=m2, n=j)
            for s in self.stations:
                add(
                    16,
                    cycles * self.ct + self.t_in[m2, s] >= self.t_out[m1, s] - self.big_m * (1 - w[m1, m2, j]),
                    m1=m1,
                    m2=m2,
                    n=j,
                    s=s,
                )

    def _add(self, equation: int, row: Any, **indices: int) -> None:
        self.model.addCons(row, f"eq{equation}_{indexed(**indices)}")

    def _variables(self, name: str, kind: str, letters: str) -> dict[tuple[int, ...], Any]:
        def named(key: tuple[int, ...]) -> str:
            return "_".join([name, *(f"{letter}{index + 1}" for letter, index in zip(letters, key, strict=True))])

        keys = product(*(self.stations if letter == "s" else self.pieces for letter in letters))
        return {key: self.model.addVar(named(key), vtype=kind) for key in keys}

    def _read_plan(self, solution: Any) -> PlanArrays:
        at = [self.balancing.chosen({m: self.y[m, n] for m in self.pieces}, solution) for n in self.pieces]
        return PlanArrays(self.balancing.stations_in(solution), self.model_of[at])


def _eligible(problem: Problem) -> Flags:
    """The set F as the line states it, without what precedence and the resources imply."""
    names = [station.name for station in problem.line.stations]
    rows = [[all(name in (task.stations or names) for task in bundle) for name in names] for bundle in problem.bundles]
    return np.array(rows, bool).reshape(-1, len(names))
