"""The makespan of a serial line with no rule to keep: `insertion/`'s chain, on one stretch of the order at a time.

The pieces before a stretch and after it are its head and its tail, so a move's effect on the makespan is exact.
"""

import numpy as np

from steadyline.native.kernel import Ints, SmallInts, ints, kernel
from steadyline.native.random import Stream
from steadyline.search.insertion.chain import chain_for, reinsert
from steadyline.search.insertion.scan import FORWARD, MIRRORED
from steadyline.search.sequencing.day import Day

# A scan takes as long as its stretch is, and makes one move.
LONGEST_STRETCH = 320
_LONGEST_PATH = 2**30
# From hot to cold, in typical changes of the makespan.
_HOT, _COLD = 0.08, 0.015


class StretchAnnealer:
    def __init__(self, day: Day, order: Ints, random: Stream) -> None:
        work = day.stages()[0]
        length = min(len(order) - day.frozen, LONGEST_STRETCH)
        # Finer times are rounded, so that a path through the head, the stretch and the tail fits into 32 bits.
        unit = int(work.max()) * (length + 3 * work.shape[1]) // _LONGEST_PATH + 1
        rounded = ((work + unit // 2) // unit).astype(np.int32)
        self.restart(order, day.frozen, len(order))
        self._typical_change = max(float(rounded[order].std(axis=0).max()), 1.0)
        self._chain = chain_for(rounded.T.copy(), order[:length], False, random)
        self._starts = np.random.default_rng(random)

    def restart(self, order: Ints, first: int, end: int) -> None:
        self.order, self._first, self._end = order.copy(), first, end

    def anneal(self, way: float, effort: int) -> tuple[int, Ints]:
        chain, length = self._chain, len(self._chain.sequence)
        start = int(self._starts.integers(self._first - length // 2, self._end - length // 2))
        start = min(max(start, self._first), self._end - length)
        stretch = slice(start, start + length)
        for direction, pieces in ((FORWARD, self.order[:start]), (MIRRORED, self.order[stretch.stop :][::-1])):
            departures = ints(len(chain.work) + 1)
            run_in_series(chain.scan.work[direction], pieces.copy(), departures)
            chain.scan.ends[direction, :-1] = departures[:-1] - departures[0]
        chain.sequence[:] = chain.best_sequence[:] = self.order[stretch]
        chain.state["best"] = np.iinfo(np.int64).max
        spent = reinsert(chain, _HOT * (_COLD / _HOT) ** way * self._typical_change, effort)
        best = self.order.copy()
        self.order[stretch], best[stretch] = chain.sequence, chain.best_sequence
        return spent + (len(self.order) - length) * len(chain.work), best


@kernel
def run_in_series(work: SmallInts, order: Ints, departures: Ints) -> None:
    for kind in order:
        now = departures[0]
        for stage in range(work.shape[1]):
            now = departures[stage] = max(now + work[kind, stage], departures[stage + 1])
