"""One annealing run from hot to cold, in slices, on all threads."""

from collections.abc import Callable, Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from math import inf

from steadyline.search.annealing.annealer import Annealer
from steadyline.search.annealing.journal import journal_for
from steadyline.search.annealing.walk import Walker
from steadyline.search.budget import SLICE, Budget
from steadyline.search.goal import PlanArrays
from steadyline.search.record import Record

EFFORT_PER_CALL = 60_000

# Each slice's first and last share of the way from hot to cold, and its effort.
Slices = Iterator[tuple[float, float, int]]


def by_effort(length: int) -> Slices:
    slices = max(-(-length // SLICE), 2)
    return ((index / slices, (index + 1) / slices, length // slices) for index in range(slices))


def by_budget(budget: Budget, end: float) -> Slices:
    begin = budget.share_used
    # Threads meet between slices, so theirs are longer.
    longest = SLICE if budget.threads == 1 else 5 * SLICE
    effort = int(min(longest, 1 + (end - begin) * budget.nominal_effort / 40))
    while (now := budget.share_used) < end:
        way = (now - begin) / (end - begin)
        yield way, way, effort


def walkers_at(annealer: Annealer, start: PlanArrays, budget: Budget, run: int, is_one_walk: bool) -> list[Walker]:
    """Threads share one walk where timing may matter anyway. Otherwise each has its own, so that the result repeats."""
    journal = journal_for(budget.threads if is_one_walk and budget.work_limit == inf else 1)
    return [annealer.walker_at(start, journal, budget.seed, run, thread) for thread in range(budget.threads)]


def advance_together(advance: Callable[..., int], walkers: list[Walker], effort: int, pool: ThreadPoolExecutor) -> int:
    """One slice on every thread. Walkers that share a walk end it in the same state."""
    spread: Callable[..., Iterator[int]] = pool.map if len(walkers) > 1 else map
    spent = max(spread(partial(advance, effort=effort), walkers))
    journal = walkers[0].journal
    if len(journal.entries):
        for walker in walkers:
            advance(walker, effort=0)
            walker.state["read"] = 0
        journal.ends[:] = 0
    return spent


@dataclass
class Cooling:
    annealer: Annealer
    record: Record
    budget: Budget
    pool: ThreadPoolExecutor
    runs: int = 0

    def run(
        self,
        start: PlanArrays,
        temperatures: tuple[float, float],
        slices: Slices,
        is_one_walk: bool = False,
        rearranges_from: float = 0.0,
    ) -> Generator[int, None, tuple[float, PlanArrays]]:
        """Returns the run's own best, with its estimate. Temperatures are in typical changes of the cost."""
        annealer, record, budget = self.annealer, self.record, self.budget
        self.runs += 1
        walkers = walkers_at(annealer, start, budget, self.runs, is_one_walk)
        hot, cold = (annealer.typical_change(start) * share for share in temperatures)
        offered, leader, overhead = inf, walkers[0], 5 * EFFORT_PER_CALL
        for begin, end, effort in slices:
            first, last = (hot * (cold / hot) ** way for way in (begin, end))
            advance = partial(
                annealer.advance, hot=first, cold=last, floor=record.bound, rearranges=begin >= rearranges_from
            )
            spent = advance_together(advance, walkers, effort, self.pool)
            leader = min(walkers, key=annealer.estimate)
            if annealer.estimate(leader) < min(offered, float(record.value) * (1 - 1e-12)):
                offered = annealer.estimate(leader)
                record.offer(annealer.best_plan(leader))
                overhead += 3 * EFFORT_PER_CALL
            yield spent + overhead
            overhead = EFFORT_PER_CALL
        return annealer.estimate(leader), annealer.best_plan(leader)
