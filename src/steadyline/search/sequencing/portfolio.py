"""Which search runs when: all orders of a short list, or else annealing on the breaches and then on the time."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from math import inf, lgamma, log

import numpy as np

from steadyline.native.kernel import Ints, scalars
from steadyline.native.random import stream
from steadyline.search.budget import SLICE, Budget, Search, while_
from steadyline.search.sequencing.day import Day
from steadyline.search.sequencing.record import DayRecord
from steadyline.search.sequencing.runs import DayRuns
from steadyline.search.sequencing.stretches import StretchAnnealer
from steadyline.search.sequencing.timing import try_orders
from steadyline.search.sequencing.walking import Walking
from steadyline.search.sequencing.windows import breakable_rules

# All orders are tried where that takes at most this share of the budget, and this effort.
_SHARE_FOR_ALL_ORDERS, _MOST_FOR_ALL_ORDERS = 0.5, 3e10
# Where there is a time to make least too, the breaches alone get this share, or this effort if there is no limit.
_SHARE_FOR_BREACHES, _MOST_FOR_BREACHES = 0.6, 6e10


def find_order(record: DayRecord, budget: Budget) -> None:
    """Search until the best order is proven or the budget is spent."""
    if not (record.is_proven or budget.is_spent):
        with ThreadPoolExecutor(budget.threads) as pool:
            budget.spend_on(_search(record, budget, pool), lambda: record.is_proven)


def _search(record: DayRecord, budget: Budget, pool: ThreadPoolExecutor) -> Search:
    day, runs = record.day, DayRuns(record, budget, pool)
    counts = np.bincount(day.given[day.frozen :])
    log_of_orders = lgamma(counts.sum() + 1) - sum(lgamma(n + 1) for n in counts)
    affordable = min(_SHARE_FOR_ALL_ORDERS * budget.nominal_effort, _MOST_FOR_ALL_ORDERS) / record.effort_per_offer
    if np.count_nonzero(counts) < 2 or log_of_orders < log(affordable):
        yield from try_all_orders(record)
        return
    record.offer(_spread_evenly(day, budget.seed))
    yield record.effort_per_offer
    has_rules = len(breakable_rules(day)) > 0
    is_timed = bool((day.excess > 0).any()) if day.takt else len(day.places) > 0
    if has_rules:
        end, most = (_SHARE_FOR_BREACHES, _MOST_FOR_BREACHES) if is_timed else (1.0, inf)

        def is_open() -> bool:
            return record.value[0] > record.bound[0] and (budget.nominal_effort < inf or budget.effort < most)

        yield from while_(is_open, runs.until(end, partial(Walking, day, False)))
    if is_timed:
        is_inserted = day.is_serial and not has_rules
        yield from runs.until(1.0, partial(StretchAnnealer, day) if is_inserted else partial(Walking, day, True))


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
