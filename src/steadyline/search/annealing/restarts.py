"""Annealing as a search: runs of growing length, most of them from the best plan so far."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import count
from math import inf

from steadyline.search.annealing.annealer import Annealer, first_plan
from steadyline.search.annealing.journal import journal_for
from steadyline.search.budget import SLICE, Budget, Search
from steadyline.search.plan import Plan
from steadyline.search.record import Record

# In typical changes of the cost. Runs take turns: from scratch, near the best plan, and in between.
_TEMPERATURES = ((0.3, 0.02), (0.08, 0.01), (1.0, 0.03), (0.15, 0.015))
_LONG_RUN_TEMPERATURES = (0.15, 0.008)
_FIRST_LENGTH = 1_000_000
_GROWTH = 1.25
_MOVES_PER_DECISION = 30_000
_EFFORT_PER_CALL = 60_000
# A run that follows the clock does not repeat, so it is kept for lines that are far from a proof.
_FAR_FROM_PROOF = 0.01
_TRIAL_SHARE = 0.04


def anneal(record: Record, budget: Budget, last_share: float | None = None) -> Search:
    """With `last_share`, a large line gets one long run that ends when that share of the budget is used."""
    annealer = Annealer(record.goal)
    problem = record.goal.problem
    start = record.plan or first_plan(problem)
    record.offer(start)
    yield _EFFORT_PER_CALL + 20 * problem.time.size
    if problem.is_balanced and not annealer.terrain.arrangement_share:
        return
    longest = _MOVES_PER_DECISION * annealer.decisions * annealer.effort_per_move
    length, first_share = max(_FIRST_LENGTH, 20 * annealer.effort_per_move), budget.share_used
    with ThreadPoolExecutor(budget.threads) as pool:
        for number in count():
            run = partial(_run, annealer, record, budget, pool, record.plan or start, number)
            if last_share is not None and record.gap > _FAR_FROM_PROOF and _is_time_for_long_run(budget, first_share):
                end = min(last_share, budget.share_used + longest / budget.nominal_effort)
                if end > budget.share_used:
                    yield from run(_LONG_RUN_TEMPERATURES, _by_budget(budget, end), is_one_walk=True)
                    continue
            yield from run(_TEMPERATURES[number % len(_TEMPERATURES)], _by_effort(length), is_one_walk=False)
            length = min(int(length * _GROWTH), max(longest, _FIRST_LENGTH))


def _is_time_for_long_run(budget: Budget, first_share: float) -> bool:
    return budget.nominal_effort < inf and budget.share_used > first_share + _TRIAL_SHARE


def _by_effort(length: int) -> Iterator[tuple[float, float, int]]:
    """Each slice's share of the way from hot to cold, and its effort."""
    slices = -(-length // SLICE)
    return ((index / slices, (index + 1) / slices, length // slices) for index in range(slices))


def _by_budget(budget: Budget, end: float) -> Iterator[tuple[float, float, int]]:
    begin = budget.share_used
    # Threads meet between slices, so theirs are longer.
    effort = int(min(SLICE * budget.threads**2, 1 + (end - begin) * budget.nominal_effort / 40))
    while (way := (budget.share_used - begin) / (end - begin)) < 1:
        yield way, way, effort


def _run(
    annealer: Annealer,
    record: Record,
    budget: Budget,
    pool: ThreadPoolExecutor,
    start: Plan,
    number: int,
    temperatures: tuple[float, float],
    slices: Iterator[tuple[float, float, int]],
    is_one_walk: bool,
) -> Search:
    """Threads share one walk where timing may matter anyway. Otherwise each has its own, so that the result repeats."""
    journal = journal_for(budget.threads if is_one_walk and budget.work_limit == inf else 1)
    walkers = [annealer.walker_at(start, journal, budget.seed, number, thread) for thread in range(budget.threads)]
    hot, cold = (annealer.typical_change(start) * share for share in temperatures)
    spread: Callable[..., Iterator[int]] = pool.map if len(walkers) > 1 else map
    offered = inf
    for begin, end, effort in slices:
        first, last = (hot * (cold / hot) ** way for way in (begin, end))
        advance = partial(annealer.advance, hot=first, cold=last, floor=record.bound)
        spent = max(spread(partial(advance, effort=effort), walkers))
        if len(journal.entries):
            for walker in walkers:
                advance(walker, effort=0)
                walker.state["read"] = 0
            journal.ends[:] = 0
        leader = min(walkers, key=annealer.estimate)
        if annealer.estimate(leader) < min(offered, float(record.value) * (1 - 1e-12)):
            offered = annealer.estimate(leader)
            record.offer(annealer.best_plan(leader))
            spent += 3 * _EFFORT_PER_CALL
        yield spent + _EFFORT_PER_CALL
