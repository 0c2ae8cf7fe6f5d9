"""Annealing as a search: runs of growing length, each from the best plan so far."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import count

from steadyline.search.annealing.annealer import Annealer, first_plan
from steadyline.search.annealing.walk import Walker
from steadyline.search.budget import SLICE, Budget, Search
from steadyline.search.record import Record

_TEMPERATURES = [(0.3, 0.02), (0.1, 0.01), (1.0, 0.03)]


def anneal(record: Record, budget: Budget, may_follow_clock: Callable[[], bool] = lambda: False) -> Search:
    annealer = Annealer(record.goal)
    problem = record.goal.problem
    start = record.plan or first_plan(problem)
    record.offer(start)
    yield 0
    if problem.is_balanced and not annealer.terrain.arrangement_share:
        return
    unit = annealer.typical_change(start)
    length = 1_000_000
    with ThreadPoolExecutor(budget.threads) as pool:
        for run in count():
            hot, cold = (unit * share for share in _TEMPERATURES[run % len(_TEMPERATURES)])
            walkers = [annealer.walker_at(record.plan or start, budget.seed, run, n) for n in range(budget.threads)]
            slices = -(-length // SLICE)
            for index in range(slices):
                begin, end = (hot * (cold / hot) ** (step / slices) for step in (index, index + 1))

                def advance(walker: Walker, begin: float = begin, end: float = end) -> int:
                    return annealer.advance(walker, begin, end, length // slices, record.bound)

                spent = max(map(advance, walkers) if len(walkers) == 1 else pool.map(advance, walkers))
                leader = min(walkers, key=annealer.estimate)
                if annealer.estimate(leader) < float(record.value) * (1 - 1e-12):
                    record.offer(annealer.best_plan(leader))
                yield spent + 50_000
            length = int(length * 1.3)
