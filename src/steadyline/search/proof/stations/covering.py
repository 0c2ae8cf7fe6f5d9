"""The LP that covers the tasks with the fewest loads, after Peeters and Degraeve.

Its duals are weights for the tasks. `pricing` lowers them in integers until no load weighs more than its capacity, so
they give a bound whatever the LP solver proposes.
"""

from collections.abc import Generator, Sequence

import numpy as np

from steadyline.native.kernel import Flags, Floats, Ints
from steadyline.search.budget import Search
from steadyline.search.problem import Tasks
from steadyline.search.proof.stations.master import Column, Master
from steadyline.search.proof.stations.pricing import CAPACITY, lightened, pricer_for

# Weights that lie halfway to the best so far give better columns than the LP's own, which swing widely.
_STEADINESS = 0.5
# How far below the LP's value the weights may stay: in stations for a bound, and for each task for a guide.
_CLOSE_FOR_A_BOUND, _CLOSE_FOR_A_GUIDE = 0.02, 0.002
_SAMPLES, _UNEVENNESS = 6, 0.8
# Tasks that are done keep what weight the others can spare, so that the weights suit other rests too.
_DEMAND_IF_DONE = 0.002
_MOST_ROUNDS = 200


class Covering:
    """A load that fits the n-th of the `rooms` costs n, and weighs at most n times `CAPACITY`. Each room is that many
    times the first.

    `weights` rise as the search goes on. A task's `worth` is the share of a station that it costs, which guides a
    search and bounds nothing. Each search may raise GivenUpError.
    """

    def __init__(self, tasks: Tasks, time: Ints, rooms: Sequence[int]) -> None:
        self._by_time = (np.minimum(time, rooms[-1]).astype(object) * CAPACITY // rooms[0]).astype(np.int64)
        self.weights = self._by_time
        self.worth: Floats | None = None
        self._pricers = [pricer_for(tasks, time, room, len(rooms)) for room in rooms]
        self._master = Master(len(time))
        self._master.add((len(rooms), (task,)) for task in range(len(time)))

    def bound(self) -> Search:
        yield from self._solve(np.ones(len(self.weights)), _CLOSE_FOR_A_BOUND, is_for_all=True)

    def guide(self) -> Search:
        """The LP's own weights are mostly 0, a half or 1, and see only what binds while all tasks are left. Their mean
        over uneven demands also sees what will bind once some are done.
        """
        draws, samples = np.random.default_rng(0), list[Ints]()
        for _ in range(_SAMPLES):
            demand = draws.uniform(1 - _UNEVENNESS, 1 + _UNEVENNESS, len(self.weights))
            samples.append((yield from self._solve(demand, _CLOSE_FOR_A_GUIDE * len(demand))))
            self.worth = np.mean(samples, axis=0) / CAPACITY
            yield 0

    def weights_for(self, is_left: Flags) -> Generator[int, None, Ints]:
        """Those that show the most for these tasks. They hold for all loads too."""
        return self._solve(np.where(is_left, 1.0, _DEMAND_IF_DONE), _CLOSE_FOR_A_BOUND)

    def _solve(self, demand: Floats, slack: float, is_for_all: bool = False) -> Generator[int, None, Ints]:
        """The best weights for tasks that are each to be covered so often."""
        best = self._by_time
        self._master.set_demands(demand)
        for _ in range(_MOST_ROUNDS):
            value, duals = yield from self._master.solve()
            for steadiness in (_STEADINESS, 0.0):
                weights, columns = yield from self._priced(steadiness * best + (1 - steadiness) * CAPACITY * duals)
                if weights @ demand > best @ demand:
                    best = weights
                    self.weights = best if is_for_all else self.weights
                if has_grown := self._master.add(columns):
                    break
            reached = best @ demand / CAPACITY
            may_round_higher = is_for_all and np.ceil(value - 1 / CAPACITY) > np.ceil(reached)
            if not has_grown or (value - reached < slack and not may_round_higher):
                break
        return best

    def _priced(self, proposed: Floats) -> Generator[int, None, tuple[Ints, list[Column]]]:
        weights, columns = np.minimum(proposed, len(self._pricers) * CAPACITY).astype(np.int64), list[Column]()
        for cost, pricer in enumerate(self._pricers, 1):
            weights, loads = yield from lightened(pricer, weights, cost * CAPACITY)
            columns += [(cost, load) for load in loads]
        return weights, columns
