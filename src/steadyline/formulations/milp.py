"""The balancing part that the MILP models share. Numbers in brackets are the equations of Lopes et al."""

from typing import Any

import numpy as np
from pyscipopt import Model, quicksum

from steadyline.line import Unsupported
from steadyline.native.kernel import Flags, Ints
from steadyline.search.arrays import owners, rows_of
from steadyline.search.problem import Problem
from steadyline.search.resources import scarcities

# Beyond this, SCIP's absolute tolerances are too fine for the coefficients, so times are scaled down.
_LARGEST_TOTAL = 10**6
# A time below this, in scaled units, counts as 0. That only lowers the bound, and SCIP could misjudge it either way.
_SMALLEST_TIME = 1e-3
# A millionth of this, which is SCIP's tolerance, is still far less than one unit of a resource.
_LARGEST_WEIGHT, _BASE = 10**4, 1_000
_MOST_ROWS = 3_000_000


def check_size(rows: int) -> None:
    if rows > _MOST_ROWS:
        raise Unsupported(f"the MILP would have {rows:,} constraints, past the limit of {_MOST_ROWS:,}")


def indexed(**indices: int) -> str:
    """For a name, as in m1_s3. They count from 1 there, as in the paper."""
    return "_".join(f"{letter[0]}{index + 1}" for letter, index in indices.items())


class Balancing:
    """`x[task][station]` exists for the pairs of `eligible`, the paper's set F."""

    def __init__(self, model: Model, problem: Problem, eligible: Flags, in_line_units: bool = False) -> None:
        self.model, self.problem, self._eligible = model, problem, eligible
        scaled = 2 ** (problem.total_work // _LARGEST_TOTAL).bit_length()
        self.ticks_per_unit = float(1 / problem.tick if in_line_units else scaled)
        self._smallest = (0.5 / self.ticks_per_unit) if in_line_units else _SMALLEST_TIME
        self.x = [
            {s: model.addVar(f"x_{indexed(t=task, s=s)}", vtype="B") for s in np.flatnonzero(row).tolist()}
            for task, row in enumerate(eligible)
        ]

    def assign_every_task(self) -> None:
        """(2)"""
        for task, choices in enumerate(self.x):
            self.model.addCons(quicksum(choices.values()) == 1, f"eq2_{indexed(t=task)}")

    def precedence_by_station_number(self) -> None:
        """(3)"""
        number = [quicksum((station + 1) * x for station, x in choices.items()) for choices in self.x]
        for task, earlier in self._arcs():
            self.model.addCons(number[earlier] <= number[task], f"eq3_{indexed(t=earlier)}_{indexed(t=task)}")

    def precedence_by_boundary(self) -> None:
        """(3) once per boundary, which has the tighter relaxation: a task is done by s only if its predecessor is."""
        for task, earlier in self._arcs():
            for last in self.x[task]:
                if last < max(self.x[earlier]):
                    self.model.addCons(self._done_by(task, last) <= self._done_by(earlier, last))

    def processing_times(self, model_index: int) -> list[Any]:
        """The right-hand side of (4) at every stage, with the transfer time."""
        problem = self.problem
        terms: list[list[Any]] = [
            [fixed * (fixed >= self._smallest)]
            for fixed in (problem.fixed_work[:, model_index] / self.ticks_per_unit).tolist()
        ]
        for choices, time in zip(self.x, problem.time[:, model_index].tolist(), strict=True):
            for station, x in choices.items() if time >= self._smallest * self.ticks_per_unit else ():
                terms[problem.stage_of[station]].append(time / self.ticks_per_unit * x)
        return [quicksum(stage) for stage in terms]

    def keep_rules(self) -> None:
        self._limit_resources()
        self._limit_moves()

    def _limit_resources(self) -> None:
        for station, room, takers in scarcities(self.problem.tasks.resources, self._eligible):
            terms = []
            for amount, tasks in takers:
                is_there = self.x[tasks[0]][station] if len(tasks) == 1 else self._helper("needed", vtype="B")
                for task in tasks if len(tasks) > 1 else ():
                    self._rule(self.x[task][station] <= is_there)
                terms.append((amount, is_there))
            self._keep_within(terms, room)

    def _keep_within(self, terms: list[tuple[int, Any]], room: int) -> None:
        """Where one unit would be lost in SCIP's tolerances, the sum is taken digit by digit, with whole carries."""
        carry: Any = 0
        while max(room, *(weight for weight, _ in terms)) > _LARGEST_WEIGHT:
            room, digit = divmod(room, _BASE)
            onward = self._helper("carry", vtype="I", ub=len(terms) + 1)
            lowest = quicksum(weight % _BASE * chosen for weight, chosen in terms if weight % _BASE)
            self._rule(lowest + carry <= digit + _BASE * onward)
            terms, carry = [(weight // _BASE, chosen) for weight, chosen in terms], onward
        self._rule(quicksum(weight * chosen for weight, chosen in terms if weight) + carry <= room)

    def _limit_moves(self) -> None:
        tasks = self.problem.tasks
        if self.problem.limits_moves:
            placed = zip(owners(tasks.current).tolist(), tasks.current.items.tolist(), strict=True)
            moves = quicksum(x for task, now in placed for station, x in self.x[task].items() if station != now)
            self.model.addCons(moves <= tasks.max_moves, "max_moves")

    def _rule(self, row: Any) -> None:
        self.model.addCons(row, f"rule_{self.model.getNConss()}")

    def _helper(self, name: str, **kind: Any) -> Any:
        return self.model.addVar(f"{name}_{self.model.getNVars()}", **kind)

    def stations_in(self, solution: Any) -> Ints:
        return np.array([self.chosen(choices, solution) for choices in self.x], np.int64)

    def chosen(self, choices: dict[int, Any], solution: Any) -> int:
        return max(choices, key=lambda key: self.model.getSolVal(solution, choices[key]))

    def _done_by(self, task: int, last: int) -> Any:
        return quicksum(x for station, x in self.x[task].items() if station <= last)

    def _arcs(self) -> list[tuple[int, int]]:
        return [(task, earlier) for task, row in enumerate(rows_of(self.problem.tasks.before)) for earlier in row]
