"""Annealing runs from hot to cold, on all threads."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import count, pairwise
from operator import methodcaller
from typing import Protocol

import numpy as np

from steadyline.native.kernel import Ints
from steadyline.native.random import Stream, stream
from steadyline.search.annealing.cooling import EFFORT_PER_CALL, Slices, by_budget, by_effort
from steadyline.search.budget import SLICE, Budget, Search
from steadyline.search.sequencing.record import DayRecord
from steadyline.search.sequencing.stretches import LONGEST_STRETCH

# Short runs of growing length settle an easy list at once, and give Ctrl-C something to keep.
_SHARE_OF_SHORT_RUNS, _GROWTH = 0.04, 2
# On a long list, timing an order exactly takes as long as a slice. So slices grow to this multiple of it.
_SLICE_PER_OFFER, _LONGEST_SLICE = 20, 25 * SLICE


class OrderAnnealer(Protocol):
    order: Ints  # where it is

    def restart(self, order: Ints, first: int, end: int) -> None:
        """From now on it moves only the pieces between those two cuts."""

    def anneal(self, way: float, effort: int) -> tuple[int, Ints | None]:
        """At this share of the way from hot to cold. Returns the effort spent, and any order that is worth timing."""


@dataclass
class DayRuns:
    """Each run starts from the best order so far. Threads divide a long list, and else each has a walk of its own."""

    record: DayRecord
    budget: Budget
    pool: ThreadPoolExecutor
    made: int = 0

    def until(self, end: float, annealer_at: Callable[[Ints, Stream], OrderAnnealer]) -> Search:
        """The last run ends when that share of the budget is used."""
        last_start = self.budget.share_used + _SHARE_OF_SHORT_RUNS
        for doublings in count():
            length = 2 * SLICE * _GROWTH**doublings
            if self.budget.share_used + length / self.budget.nominal_effort > last_start:
                break
            yield from self._run(annealer_at, by_effort(length))
        yield from self._run(annealer_at, by_budget(self.budget, end))

    def _run(self, annealer_at: Callable[[Ints, Stream], OrderAnnealer], slices: Slices) -> Search:
        record, budget, day = self.record, self.budget, self.record.day
        self.made += 1
        streams = [stream(budget.seed, self.made, thread) for thread in range(budget.threads + 1)]
        random, order = np.random.default_rng(streams.pop()), record.order.copy()
        # No window reaches over the gap between two threads' parts, so their breaches add up.
        gap = int(day.window.max(initial=0))
        parts = min(budget.threads, (len(order) - day.frozen) // (2 * (LONGEST_STRETCH + gap)))
        annealers = [annealer_at(order, own) for own in (streams[:parts] if parts > 1 else streams)]
        spread: Callable[..., Iterator[tuple[int, Ints | None]]] = self.pool.map if len(annealers) > 1 else map
        least, due = min(_SLICE_PER_OFFER * record.effort_per_offer, _LONGEST_SLICE), 0
        for begin, end, effort in slices:
            if (due := due + effort) < least and begin < end < 1:
                continue
            # The cuts wander, so that a piece can get anywhere.
            inner = (np.arange(1, parts) + random.uniform(-0.4, 0.4)) * (len(order) - day.frozen) / max(parts, 1)
            cuts = [day.frozen, *(day.frozen + int(cut) for cut in inner), len(order) + gap] if parts > 1 else []
            for annealer, (first, after) in zip(annealers, pairwise(cuts), strict=False):
                annealer.restart(order, first, after - gap)
            results = list(spread(methodcaller("anneal", (begin + end) / 2, max(due, least)), annealers))
            for annealer, (first, after) in zip(annealers, pairwise(cuts), strict=False):
                order[first:after] = annealer.order[first:after]
            found, due = [order] if cuts else [own for _, own in results if own is not None], 0
            for own in found:
                record.offer(own)
            yield max(spent for spent, _ in results) + len(found) * record.effort_per_offer + EFFORT_PER_CALL
