"""Goes through the balances of a conveyor station by station, as far as their bounds leave room for a better plan."""

from collections.abc import Callable, Generator
from math import inf
from operator import add, sub

import numpy as np

from steadyline.native.kernel import Ints
from steadyline.search.arrays import rows_of
from steadyline.search.budget import Search
from steadyline.search.conveyor.bounds import Workloads
from steadyline.search.problem import Problem
from steadyline.search.proof.bounds import windows

_MOST_OPEN_TASKS, _MOST_STATIONS, _MOST_REMEMBERED = 60, 100, 1_000_000
_NODES_PER_STEP, _EFFORT_PER_NODE, _EFFORT_PER_MODEL = 500, 2_500, 400

# It yields its effort, and returns a lower bound on the overload of the stations that it was left to fill.
_Bounding = Generator[int, None, float]


def is_small(problem: Problem) -> bool:
    open_tasks = (problem.tasks.allowed.sum(axis=1) > 1).sum()
    return not open_tasks or (open_tasks <= _MOST_OPEN_TASKS and problem.stations <= _MOST_STATIONS)


class BalanceTree:
    """`visit` meets each balance whose bound on a part set's overload, in steps, is at most `most`, which may fall.

    The balances keep precedence, the allowed stations and the limit on moves. A set of tasks has a bit for each task
    that has a choice.
    """

    def __init__(self, loads: Workloads, most: Callable[[], int], visit: Callable[[Ints, int], Search]) -> None:
        problem = loads.problem
        self._loads, self._find_most, self._most, self._visit = loads, most, most(), visit
        self._station, last = windows(problem)
        is_open = self._station < last
        self._open = np.flatnonzero(is_open).tolist()
        bit = {task: 1 << n for n, task in enumerate(self._open)}
        before, current = rows_of(problem.tasks.before), rows_of(problem.tasks.current)
        self._before = [sum(bit.get(other, 0) for other in before[task]) for task in self._open]
        self._due = [sum(bit[task] for task in self._open if last[task] == s) for s in range(problem.stations)]
        self._allowed, self._time = problem.tasks.allowed[is_open].tolist(), loads.time[is_open].tolist()
        self._homes = [current[task] * problem.limits_moves for task in self._open]
        self._most_moves = problem.tasks.max_moves
        settled = loads.fixed.copy()
        np.add.at(settled, self._station[~is_open], loads.time[~is_open])
        self._settled: list[list[int]] = settled.tolist()
        self._known: dict[tuple[int, int, int], float] = {}
        self._nodes = 0

    def search(self) -> _Bounding:
        """Its bound is on all balances, visited or not."""
        loads = self._loads
        if self._open:
            return (yield from self._begin(0, 0, (loads.time.sum(axis=0) + loads.fixed.sum(axis=0)).tolist(), 0, 0))
        bound = sum(loads.at_station(station, work) for station, work in enumerate(self._settled))
        if bound <= self._most:
            yield from self._visit(self._station, bound)
        return bound

    def _begin(self, station: int, done: int, left: list[int], moves: int, spent: int) -> _Bounding:
        """`left` is the work of this station and all after it, and `spent` the bound of those before."""
        if station == len(self._settled):
            if spent <= self._most:
                yield from self._visit(self._station.copy(), spent)
                self._most = self._find_most()
            return 0
        key = station, done, moves
        least = self._known.get(key) or self._loads.from_station(station, left)
        if spent + least <= self._most:
            least = max(least, (yield from self._fill(station, done, 0, self._settled[station], left, moves, spent)))
            if len(self._known) < _MOST_REMEMBERED:
                self._known[key] = least
        return least

    def _fill(
        self, station: int, done: int, first: int, work: list[int], left: list[int], moves: int, spent: int
    ) -> _Bounding:
        """The station has this `work`, and may still take the tasks from the `first` on."""
        self._nodes += 1
        if not self._nodes % _NODES_PER_STEP:
            yield _NODES_PER_STEP * (_EFFORT_PER_NODE + _EFFORT_PER_MODEL * len(work))
            self._most = self._find_most()
        own, least = self._loads.at_station(station, work), inf
        if spent + own > self._most:
            return own
        for task in range(first, len(self._open)):
            if done >> task & 1:
                continue
            moved = moves + len(self._homes[task]) - self._homes[task].count(station)
            if self._allowed[task][station] and not self._before[task] & ~done and moved <= self._most_moves:
                self._station[self._open[task]], more = station, list(map(add, work, self._time[task]))
                least = min(
                    least, (yield from self._fill(station, done | 1 << task, task + 1, more, left, moved, spent))
                )
            if self._due[station] >> task & 1:
                return least
        rest = yield from self._begin(station + 1, done, list(map(sub, left, work)), moves, spent + own)
        return min(least, own + rest)
