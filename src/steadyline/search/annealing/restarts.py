"""Annealing as a search: which runs to make, from where, and for how long."""

from concurrent.futures import ThreadPoolExecutor
from itertools import cycle
from math import inf
from random import Random

from steadyline.search.annealing.annealer import Annealer, first_plan
from steadyline.search.annealing.cooling import EFFORT_PER_CALL, Cooling, by_budget, by_effort
from steadyline.search.budget import Budget, Search, Weighted, take_turns, while_
from steadyline.search.goal import PlanArrays
from steadyline.search.insertion.runs import Insertion, suits
from steadyline.search.record import Record

# Hot and cold. Reheats take turns at forgetting more and less of the best plan.
_REHEATS = ((0.3, 0.02), (0.08, 0.02), (1.0, 0.03), (0.12, 0.03))
_AFTER_KICK = (0.15, 0.02)
_LONG_RUN = (0.15, 0.008)
# Moves with ranks are slow, so on a large line they never make up for what a hotter run forgets.
_POLISH = (0.02, 0.004)

_FIRST_LENGTH = 1_000_000
_GROWTH = 1.25
_LONGEST_MOVES_PER_DECISION = 30_000
_KICK_MOVES_PER_TASK = 100
_KICK_TOLERANCE = 0.1
# A run that follows the clock does not repeat, so it is kept for lines that are far from a proof.
_FAR_FROM_PROOF = 0.01
_SHARE_BEFORE_LONG_RUN = 0.04
# Against the reheats' 1.
_WEIGHT_OF_INSERTION = 10.0


def anneal(record: Record, budget: Budget, last_share: float | None = None) -> Search:
    """With `last_share`, a large line gets long runs, the last of which ends when that share of the budget is used."""
    annealer = Annealer(record.goal)
    start = record.plan or first_plan(record.goal.problem)
    record.offer(start)
    yield EFFORT_PER_CALL + 20 * record.goal.problem.time.size
    if not annealer.decisions:
        return
    due = budget.share_used + _SHARE_BEFORE_LONG_RUN

    def is_time_for_long_run() -> bool:
        return budget.may_run_long and due < budget.share_used < (last_share or 0.0) and record.gap > _FAR_FROM_PROOF

    with ThreadPoolExecutor(budget.threads) as pool:
        cooling = Cooling(annealer, record, budget, pool)
        searches: list[Weighted] = [(_reheats(cooling, start), lambda: 1.0)]
        if annealer.open_tasks and annealer.terrain.arrangement_share:
            searches.append((_kicks(cooling, start), lambda: 0.7))
        insertion = Insertion(annealer, record, budget, pool) if suits(record.goal) else None
        if insertion:
            searches.append((insertion.short_runs(start), lambda: _WEIGHT_OF_INSERTION))
        longest = insertion.longest if insertion else _longest(annealer)
        short_runs = take_turns(*searches)
        while True:
            yield from while_(lambda: not is_time_for_long_run(), short_runs)
            budget.has_run_long = True
            slices = by_budget(budget, min(last_share or 0.0, budget.share_used + longest / budget.nominal_effort))
            if insertion:
                yield from insertion.run(record.plan or start, slices)
            else:
                yield from cooling.run(record.plan or start, _LONG_RUN, slices, is_one_walk=True)


def polish(record: Record, budget: Budget) -> Search:
    """One cool run from the best plan, to the end of the budget."""
    if record.plan is not None:
        with ThreadPoolExecutor(budget.threads) as pool:
            cooling = Cooling(Annealer(record.goal), record, budget, pool)
            yield from cooling.run(record.plan, _POLISH, by_budget(budget, 1.0), is_one_walk=True)


def _longest(annealer: Annealer) -> int:
    return max(_LONGEST_MOVES_PER_DECISION * annealer.decisions * annealer.effort_per_move, _FIRST_LENGTH)


def _reheats(cooling: Cooling, start: PlanArrays) -> Search:
    """Runs of growing length from the best plan so far."""
    length = max(_FIRST_LENGTH, 20 * cooling.annealer.effort_per_move)
    for temperatures in cycle((_POLISH, *_REHEATS) if cooling.annealer.terrain.overtakes else _REHEATS):
        yield from cooling.run(cooling.record.plan or start, temperatures, by_effort(length))
        length = min(int(length * _GROWTH), _longest(cooling.annealer))


def _kicks(cooling: Cooling, start: PlanArrays) -> Search:
    """Iterated local search over arrangements.

    A balance is tuned to its arrangement, so a plain run refuses every other one long before it is cold, however
    good that would be with a balance of its own. Here the arrangement is changed by force, and held while the balance
    adapts.
    """
    annealer, record, random = cooling.annealer, cooling.record, Random(cooling.budget.seed)
    shortest = _KICK_MOVES_PER_TASK * annealer.open_tasks * annealer.effort_per_move
    tolerance = _KICK_TOLERANCE * annealer.in_ticks(annealer.typical_change(start))
    present, value, best, spent = start, inf, None, 0
    while True:
        if record.plan is not None and (record.plan is not best or random.random() < 0.05):
            present, value, best = record.plan, float(record.value), record.plan
        kicked = annealer.kicked(present, random.choice((1, 1, 2, 3)), random.getrandbits(60))
        length = shortest + spent // 200
        estimate, plan = yield from cooling.run(kicked, _AFTER_KICK, by_effort(length), rearranges_from=0.5)
        spent += length
        if estimate < float(record.value) + 2 * tolerance:
            yield from cooling.run(plan, _REHEATS[1], by_effort(2 * length))
        if estimate < value + tolerance * random.expovariate(1):
            present, value = plan, estimate
