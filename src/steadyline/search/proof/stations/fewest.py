"""Closes the gap on the number of stations for a given capacity, by trials at both of its ends: SALBP-1."""

import numpy as np

from steadyline.native.kernel import Ints
from steadyline.search.budget import Search, take_turns, while_
from steadyline.search.problem import Problem
from steadyline.search.proof.stations.fitting import MOST_STATIONS_TO_PROVE, Fitting
from steadyline.search.proof.stations.packing import Packing
from steadyline.search.proof.stations.reductions import Direction, direction_of

# Against 1 for the trial at the upper end, which finds the balances.
_WEIGHT_OF_LOWER_END = 0.5
# On a long line, beams add little to the LP's bound, and that soon or not at all.
_WEIGHT_BESIDE_THE_LP = 0.15


class FewestStations:
    """The problem's stations must be alike, and each task must fit into one.

    `count` is that of `balance`. Until one is found, it is one more than the problem has.
    """

    def __init__(self, problem: Problem, capacity: int) -> None:
        self.balance: Ints | None = None
        self.count = problem.stations + 1
        self._problem = problem
        self._packing = Packing(problem, min(capacity, problem.total_work))
        self._directions: list[Direction] = []
        self._refuted = 0
        self._first_pass = 0
        self._trials: dict[int, Search] = {}

    @property
    def at_least(self) -> int:
        return max(self._refuted + 1, self._packing.stations_needed)

    def search(self) -> Search:
        if self.at_least >= self.count:
            return
        self._directions = [direction_of(self._problem, is_backward) for is_backward in (False, True)]
        yield 40_000 * len(self._problem.bundles)
        ends = (self._narrow(is_upper=True), lambda: 1.0), (self._narrow(is_upper=False), self._weight_of_lower_end)
        yield from while_(lambda: self.at_least < self.count, take_turns(*ends))

    def _weight_of_lower_end(self) -> float:
        is_settled = self._packing.has_bound and self.at_least > MOST_STATIONS_TO_PROVE
        return _WEIGHT_BESIDE_THE_LP if is_settled else _WEIGHT_OF_LOWER_END

    def _narrow(self, is_upper: bool) -> Search:
        while True:
            count = self.count - 1 if is_upper else self.at_least
            if count not in self._trials:
                self._trials = {other: trial for other, trial in self._trials.items() if self._is_in_gap(other)}
                self._trials[count] = self._try(count, self._first_pass if is_upper else 0)
            yield next(self._trials[count], 0)

    def _is_in_gap(self, count: int) -> bool:
        return self.at_least <= count < self.count

    def _try(self, count: int, first_pass: int) -> Search:
        fitting = Fitting(self._directions, self._packing, np.full(count, self._packing.capacity), first_pass)
        yield from fitting.search()
        if fitting.balance is None:
            self._refuted = count
        else:
            used, self.balance = np.unique(fitting.balance, return_inverse=True)
            # Narrower beams have failed with more stations to spend, so the next trial skips them.
            self.count, self._first_pass = len(used), fitting.last_pass
