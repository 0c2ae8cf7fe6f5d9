"""Which search runs when: all orders of a short list, or else annealing on the breaches and then on the time."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from itertools import count, repeat
from math import inf, lgamma, log
from operator import call

import numpy as np

from steadyline.native.kernel import Ints, scalars
from steadyline.native.random import Stream, stream
from steadyline.search.annealing.cooling import EFFORT_PER_CALL, Slices, by_budget, by_effort
from steadyline.search.budget import SLICE, Budget, Search, while_
from steadyline.search.sequencing.day import Day
from steadyline.search.sequencing.record import DayRecord
from steadyline.search.sequencing.splice import SpliceMix
from steadyline.search.sequencing.stretches import Stretches
from steadyline.search.sequencing.timing import try_orders
from steadyline.search.sequencing.walk import walk_orders, walker_at
from steadyline.search.sequencing.windows import breakable_rules

# All orders are tried where that takes at most this share of the budget, and this effort.
_SHARE_FOR_ALL_ORDERS, _MOST_FOR_ALL_ORDERS = 0.5, 3e10
_SHARE_FOR_BREACHES, _MOST_FOR_BREACHES = 0.6, 6e10
# Short runs of growing length settle an easy list at once, and give Ctrl-C something to keep.
_SHARE_OF_SHORT_RUNS, _GROWTH = 0.04, 2
_EFFORT_PER_EFFORT_OF_OFFERS = 20

_FOR_BREACHES = SpliceMix(
    swaps=0.25, reversals=0.5, near=0.2, nearby=12, longest_reversal=400, farthest_shift=400, chance_to_grow=0.5
)
_FOR_TIME = SpliceMix(
    swaps=0.5, reversals=0.05, near=0.2, nearby=12, longest_reversal=8, farthest_shift=400, chance_to_grow=0.4
)
_AIMED = 0.2
# From hot to cold.
_CHANCE_OF_BREACH = (0.005, 0.0002)
_SHARE_OF_DELAYS = (0.03, 0.0005)
_HEAT_OF_INSERTION = (0.1, 0.02)

# From the way between hot and cold and an effort, to the effort spent and the best order, if that is new.
Annealing = Callable[[float, int], tuple[int, Ints | None]]


def find_order(record: DayRecord, budget: Budget) -> None:
    """Search until the best order is proven or the budget is spent."""
    if not (record.is_proven or budget.is_spent):
        with ThreadPoolExecutor(budget.threads) as pool:
            budget.spend_on(_search(record, budget, pool), lambda: record.is_proven)


def _search(record: DayRecord, budget: Budget, pool: ThreadPoolExecutor) -> Search:
    day, runs = record.day, _Runs(record, budget, pool)
    counts = np.bincount(day.given[day.frozen :])
    log_of_orders = lgamma(counts.sum() + 1) - sum(lgamma(n + 1) for n in counts)
    affordable = min(_SHARE_FOR_ALL_ORDERS * budget.nominal_effort, _MOST_FOR_ALL_ORDERS) / record.effort_per_offer
    if np.count_nonzero(counts) < 2 or log_of_orders < log(affordable):
        yield from try_all_orders(record)
        return
    record.offer(_spread_evenly(day, budget.seed))
    has_rules = len(breakable_rules(day)) > 0
    is_timed = bool((day.excess > 0).any()) if day.takt else len(day.places) > 0
    if has_rules:
        end, most = (_SHARE_FOR_BREACHES, _MOST_FOR_BREACHES) if is_timed else (1.0, inf)

        def is_open() -> bool:
            return record.value[0] > record.bound[0] and (budget.nominal_effort < inf or budget.effort < most)

        yield from while_(is_open, runs.until(end, partial(walking, day, False)))
    if is_timed:
        is_inserted = day.is_serial and not has_rules
        yield from runs.until(1.0, partial(inserting, day) if is_inserted else partial(walking, day, True))


def try_all_orders(record: DayRecord) -> Search:
    day, best_order = record.day, record.order.copy()
    order = np.concatenate((day.given[: day.frozen], np.sort(day.given[day.frozen :])))
    best, orders = scalars(breaches=record.value[0], time=record.value[1]), SLICE // record.effort_per_offer + 1
    while try_orders(record.timer, order, day.frozen, orders, best_order, best):
        record.offer(best_order)
        yield orders * record.effort_per_offer
    record.offer(best_order)
    record.close()


def _spread_evenly(day: Day, seed: int) -> Ints:
    """Each kind at equal distances. A list often comes sorted, which is far from any good order."""
    kinds = np.sort(day.given[day.frozen :])
    counts = np.bincount(kinds)
    phases = np.random.default_rng(stream(seed)).random(len(counts))
    due = (np.arange(len(kinds)) - np.searchsorted(kinds, kinds) + phases[kinds]) / counts[kinds]
    return np.concatenate((day.given[: day.frozen], kinds[np.argsort(due, kind="stable")]))


def _between(ends: tuple[float, float], way: float) -> float:
    return float(ends[0] * (ends[1] / ends[0]) ** way)


def walking(day: Day, is_timed: bool, start: Ints, random: Stream) -> Annealing:
    walker = walker_at(day, start, is_timed, *((_FOR_TIME, 0.0) if is_timed else (_FOR_BREACHES, _AIMED)), random)

    def anneal(way: float, effort: int) -> tuple[int, Ints | None]:
        best = walker.state[["best_breaches", "best_time"]].item()
        chance = 0.0 if is_timed else _between(_CHANCE_OF_BREACH, way)
        spent = walk_orders(walker, chance, _between(_SHARE_OF_DELAYS, way), effort)
        return spent, walker.best_kinds if walker.state[["best_breaches", "best_time"]].item() < best else None

    return anneal


def inserting(day: Day, start: Ints, random: Stream) -> Annealing:
    stretches = Stretches(day, start, random)
    return lambda way, effort: (stretches.anneal(_between(_HEAT_OF_INSERTION, way), effort), stretches.best)


@dataclass
class _Runs:
    """Each run starts from the best order so far, and each thread has a walk of its own."""

    record: DayRecord
    budget: Budget
    pool: ThreadPoolExecutor
    made: int = 0

    def until(self, end: float, annealing: Callable[[Ints, Stream], Annealing]) -> Search:
        """The last run ends when that share of the budget is used."""
        last_start = self.budget.share_used + _SHARE_OF_SHORT_RUNS
        for doublings in count():
            length = 2 * SLICE * _GROWTH**doublings
            if self.budget.share_used + length / self.budget.nominal_effort > last_start:
                break
            yield from self._run(annealing, by_effort(length))
        yield from self._run(annealing, by_budget(self.budget, end))

    def _run(self, annealing: Callable[[Ints, Stream], Annealing], slices: Slices) -> Search:
        record, budget = self.record, self.budget
        self.made += 1
        walks = [annealing(record.order, stream(budget.seed, self.made, thread)) for thread in range(budget.threads)]
        spread: Callable[..., Iterator[tuple[int, Ints | None]]] = self.pool.map if len(walks) > 1 else map
        # On a long list, timing an order exactly takes as long as a slice.
        least, due = min(_EFFORT_PER_EFFORT_OF_OFFERS * record.effort_per_offer * len(walks), 25 * SLICE), 0
        for begin, end, effort in slices:
            if (due := due + effort) < least and begin < end < 1:
                continue
            results = list(spread(call, walks, repeat((begin + end) / 2), repeat(max(due, least))))
            found, due = [order for _, order in results if order is not None], 0
            for order in found:
                record.offer(order)
            yield max(spent for spent, _ in results) + len(found) * record.effort_per_offer + EFFORT_PER_CALL
