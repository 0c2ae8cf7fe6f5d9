"""The linear relaxation for one arrangement: tasks may be split between stations, in keeping with precedence.

SCIP's LP solver only proposes multipliers. The bound is computed from them in integers, so it holds whatever they are.
"""

from fractions import Fraction
from itertools import product
from typing import Any

import numpy as np

from steadyline.native.kernel import Ints
from steadyline.search.arrays import rows_of
from steadyline.search.goal import Goal, PlanArrays
from steadyline.search.proof.network import fixed_arcs, lanes_of, node_count

_EFFORT_PER_ROW, _EFFORT_PER_ROW_AND_PIVOT = 6_000, 55
_ITERATIONS_PER_ROW = 10
# With larger numbers the simplex stalls on its absolute tolerances.
_LARGEST_TOTAL = 10**5
_MULTIPLIER_UNIT = 2**44
_OBJECTIVE = 0

# The terms, as (column, coefficient), add up to at least the number.
Row = tuple[list[tuple[int, int]], int]


class Relaxation:
    """Columns: the objective, each model's work at each station, each crossing's time, then the tasks' shares."""

    def __init__(self, goal: Goal) -> None:
        self.goal = goal
        problem = goal.problem
        self._work = 1 + np.arange(problem.stations * problem.models).reshape(problem.stations, -1)
        self._first_crossing = 1 + self._work.size
        self._first_share = self._first_crossing + node_count(goal)
        # No time needs to be later than all the work, in the earliest schedule of any balance.
        self._largest = [problem.total_work * goal.replications] * self._first_share
        self._largest += [1] * int(problem.tasks.allowed.sum())
        self._balance_rows = self._split_tasks()
        self._unit: int = 2 ** (problem.total_work // _LARGEST_TOTAL).bit_length()
        self._lp: Any = None
        # The first LP takes about a pivot per row.
        self.effort = _EFFORT_PER_ROW_AND_PIVOT * (len(self._balance_rows) + 2 * node_count(goal)) ** 2

    def bound(self, plan: PlanArrays) -> Fraction:
        """It also leaves the `effort` that it took."""
        timing_rows = self._timing_rows(plan)
        rows = self._balance_rows + timing_rows
        try:
            duals = self._solve_with(timing_rows)
        except Exception:  # PySCIPOpt raises nothing more specific when the LP solver gives up
            self._lp = None
            return Fraction(0)
        reduced_cost = [_MULTIPLIER_UNIT * (column == _OBJECTIVE) for column in range(len(self._largest))]
        total = 0
        for dual, (terms, side) in zip(duals, rows, strict=True):
            if dual > 0:
                multiplier = round(dual * _MULTIPLIER_UNIT * self._unit / self._divisor_of(terms))
                total += multiplier * side
                for column, coefficient in terms:
                    reduced_cost[column] -= multiplier * coefficient
        total += sum(min(cost, 0) * largest for cost, largest in zip(reduced_cost, self._largest, strict=True))
        return self.goal.at_least(Fraction(total, _MULTIPLIER_UNIT) * self._scale)

    def _solve_with(self, timing_rows: list[Row]) -> list[float]:
        """The duals. Arrangements differ in few rows, so the simplex starts from the last one's basis."""
        from pyscipopt import LP, SCIP_LPPARAM

        kept, rows = len(self._balance_rows), len(self._balance_rows) + len(timing_rows)
        if self._lp is not None and self._lp.nrows() == rows:
            basis = self._lp.getBase()
            self._lp.delRows(kept, rows - 1)
            self._add(timing_rows)
            self._lp.setBase(*basis)
        else:
            self._lp = LP()
            # It cannot pause, and any multipliers give a bound.
            self._lp.setIntParam(SCIP_LPPARAM.LPITLIM, _ITERATIONS_PER_ROW * rows)
            columns = range(len(self._largest))
            self._lp.addCols([[] for _ in columns], [float(column == _OBJECTIVE) for column in columns])
            self._add(self._balance_rows + timing_rows)
        self._lp.solve()
        self.effort = rows * (_EFFORT_PER_ROW + _EFFORT_PER_ROW_AND_PIVOT * self._lp.getNIterations())
        return list(self._lp.getDual())

    def _add(self, rows: list[Row]) -> None:
        divisors = [self._divisor_of(terms) for terms, _ in rows]
        self._lp.addRows(
            [
                [(column, number / divisor if column >= self._first_share else number) for column, number in terms]
                for (terms, _), divisor in zip(rows, divisors, strict=True)
            ],
            [side / divisor for (_, side), divisor in zip(rows, divisors, strict=True)],
        )

    def _divisor_of(self, terms: list[tuple[int, int]]) -> int:
        """The LP counts time in a coarser unit, which divides its objective and each row that speaks of time."""
        return self._unit if any(column < self._first_share for column, _ in terms) else 1

    def nearest_work(self, plan: PlanArrays, limit: Fraction) -> Ints | None:
        """[station, model]: whole ticks of work, close to the plan's, at which its arrangement is within the limit."""
        from pyscipopt import Model, quicksum

        problem = self.goal.problem
        model = Model()
        model.hideOutput()
        model.setParams({"limits/nodes": 50, "misc/catchctrlc": False})
        rows = self._timing_rows(plan)
        model.setParam("lp/iterlim", _ITERATIONS_PER_ROW * (len(rows) + 2 * self._work.size))
        is_work = range(1, self._first_crossing)
        columns = [model.addVar(vtype="I" if column in is_work else "C") for column in range(self._first_share)]
        model.addCons(columns[_OBJECTIVE] <= float(limit / self._scale))
        for terms, side in rows:
            model.addCons(quicksum(coefficient * columns[column] for column, coefficient in terms) >= side)
        work = problem.work(plan.station)[problem.stage_of]
        for own_columns, total in zip(self._work.T.tolist(), work.sum(axis=0).tolist(), strict=True):
            model.addCons(quicksum(columns[column] for column in own_columns) == total)
        for column, present in zip(is_work, work.ravel().tolist(), strict=True):
            distance = model.addVar(obj=1)
            model.addCons(distance >= columns[column] - present)
            model.addCons(distance >= present - columns[column])
        model.optimize()
        if not model.getNSols():
            return None
        return np.array([round(model.getVal(columns[column])) for column in is_work]).reshape(self._work.shape)

    @property
    def _scale(self) -> Fraction:
        return self.goal.lanes.scale if self.goal.lanes else Fraction(1)

    def _split_tasks(self) -> list[Row]:
        problem = self.goal.problem
        allowed = problem.tasks.allowed
        share = np.where(allowed, self._first_share + allowed.cumsum().reshape(allowed.shape) - 1, 0).tolist()
        rows: list[Row] = []
        for task, predecessors in enumerate(rows_of(problem.tasks.before)):
            rows += [([(column, sign) for column in share[task] if column], sign) for sign in (1, -1)]
            for earlier, end in product(predecessors, range(1, problem.stations)):
                if share[task][end - 1] and any(share[earlier][end:]):
                    signed = ((earlier, 1), (task, -1))
                    rows.append(([(column, sign) for one, sign in signed for column in share[one][:end] if column], 0))
        for (station, model), work in np.ndenumerate(self._work):
            times = zip(share, problem.time[:, model].tolist(), strict=True)
            terms = [(columns[station], -time) for columns, time in times if time and columns[station]]
            rows.append(([(int(work), 1), *terms], int(problem.fixed_work[problem.stage_of[station], model])))
        return rows

    def _timing_rows(self, plan: PlanArrays) -> list[Row]:
        problem, first = self.goal.problem, self._first_crossing
        sequence, lane_ends = lanes_of(self.goal, plan)
        rows: list[Row] = []
        for tail, head, wraps in fixed_arcs(self.goal, lane_ends):
            if tail != head:
                rows.append(([(first + head, 1), (first + tail, -1), *[(_OBJECTIVE, wraps)] * bool(wraps)], 0))
        for piece, model in enumerate(sequence.tolist() * self.goal.replications):
            for stage, work in zip(problem.stage_of.tolist(), self._work[:, model].tolist(), strict=True):
                entry = first + piece * (problem.stages + 1) + stage
                rows.append(([(entry + 1, 1), (entry, -1), (work, -1)], 0))
        return rows
