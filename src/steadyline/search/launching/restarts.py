"""Annealing a balance and a launch order: which runs to make, and when to stop."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from itertools import cycle
from math import inf
from random import Random
from typing import Any

import numpy as np

from steadyline.search.annealing.annealer import first_plan
from steadyline.search.annealing.cooling import EFFORT_PER_CALL, advance_together, walkers_at
from steadyline.search.budget import SLICE, Budget, Search
from steadyline.search.goal import PlanArrays
from steadyline.search.launching.incumbents import NOISE, Incumbents

# Runs grow from a share of the budget, within these moves per decision.
_FIRST_SHARE, _GROWTH, _FEWEST_MOVES, _USUAL_MOVES, _MOST_MOVES = 0.06, 1.2, 30, 1_000, 10_000
# A length of launch order is drawn with these weights: if it is the best plan's, within _NEAR of that, or behind.
_WEIGHTS, _NEAR = (4.0, 1.0, 0.3), 0.004
_SLICES_PER_OFFER = 20
# With random times the search ends after so many moves per decision without a gain, or as many again as it had taken.
_PATIENCE = 100_000


def anneal(incumbents: Incumbents[Any], budget: Budget) -> Search:
    """With random times it ends once it gains no more than noise."""
    first = next(iter(incumbents.annealers.values()))
    if not any(annealer.decisions for annealer in incumbents.annealers.values()):
        return
    sweep = first.effort_per_sweep
    moves = min(max(_FIRST_SHARE * budget.nominal_effort / sweep, _FEWEST_MOVES), _USUAL_MOVES)
    spent, spent_at_gain, to_beat = 0, 0, inf
    with ThreadPoolExecutor(budget.threads) as pool:
        runs = _Runs(incumbents, budget, pool, Random(budget.seed))
        for heat in cycle(first.heats):
            while (length := runs.next_length()) is None:
                yield SLICE
            # A short run could not mend what a hot start breaks.
            mild = max(heat * min(moves / _USUAL_MOVES, 1) ** 0.7, first.cold)
            for effort in runs.run(length, mild, moves * incumbents.annealers[length].effort_per_sweep):
                spent += effort
                yield effort
            moves = min(moves * _GROWTH, _MOST_MOVES)
            if incumbents.plan is None:
                continue
            if incumbents.value < to_beat:
                to_beat, spent_at_gain = float(incumbents.value) * (1 - NOISE / 2), spent
            if incumbents.is_random and spent - spent_at_gain > max(_PATIENCE * sweep, spent_at_gain):
                return


@dataclass
class _Runs:
    incumbents: Incumbents[Any]
    budget: Budget
    pool: ThreadPoolExecutor
    random: Random
    tried: set[int] = field(default_factory=set)

    def next_length(self) -> int | None:
        """Each length once, and then mostly those that do well."""
        incumbents = self.incumbents
        lengths = sorted(length for length in incumbents.orders if incumbents.is_open(length))
        if untried := [length for length in lengths if length not in self.tried]:
            self.tried.add(untried[0])
            return untried[0]

        def weight(length: int) -> float:
            own, best = incumbents.leaders.get(length), incumbents.best
            if best is None or length == best.part_sets:
                return _WEIGHTS[0]
            return _WEIGHTS[1] if own and own.value <= best.value * (1 + _NEAR) else _WEIGHTS[2]

        return self.random.choices(lengths, list(map(weight, lengths)))[0] if lengths else None

    def run(self, length: int, heat: float, effort: float) -> Search:
        """From hot to cold within this effort, or by the end of the budget. Each slice has a new sample."""
        incumbents, budget, annealer = self.incumbents, self.budget, self.incumbents.annealers[length]
        start = self._start(length)
        walkers = walkers_at(annealer, start, budget, self.random.getrandbits(60), is_one_walk=effort > 50 * SLICE)
        hot, cold = (annealer.typical_change(start) * share for share in (heat, annealer.cold))
        step = int(min(effort / 10, SLICE if budget.threads == 1 else 3 * SLICE, budget.nominal_effort / 100)) + 1
        spent, slices, way, begin = 0, 0, 0.0, budget.share_used
        while way < 1 and incumbents.is_open(length):
            temperature, sample = hot * (cold / hot) ** way, self.random.getrandbits(48)
            for walker in walkers:
                annealer.set_up(walker.gauge, sample, way)
                walker.state["cost"] = walker.state["best"] = inf
            advance = partial(annealer.advance, hot=temperature, cold=temperature, floor=Fraction(-1))
            took = advance_together(advance, walkers, step, self.pool) + EFFORT_PER_CALL
            spent, slices = spent + took, slices + 1
            way = max(spent / effort, (budget.share_used - begin) / max(0.98 - begin, 0.001))
            leader = min(walkers, key=annealer.estimate)
            if incumbents.is_random:
                is_due = way >= 1 or slices % _SLICES_PER_OFFER == 0
            else:
                rival = incumbents.leaders.get(length)
                is_due = rival is None or annealer.estimate(leader) < float(rival.value) * (1 - 1e-12)
            if is_due and annealer.estimate(leader) < inf:
                incumbents.offer(annealer.best_plan(leader))
            yield took + incumbents.take_effort()
        if (best := incumbents.best) and incumbents.orders:
            # The most level order may do as well on this balance.
            incumbents.offer(PlanArrays(best.plan.station, incumbents.orders[min(incumbents.orders)]))

    def _start(self, length: int) -> PlanArrays:
        """This length's own best plan, or now and then the best balance of all, with its order if that fits."""
        incumbents = self.incumbents
        own, best = incumbents.leaders.get(length), incumbents.best
        if best is None:
            return PlanArrays(first_plan(incumbents.problem).station, incumbents.orders[length])
        if own is not None and (own.value <= best.value or self.random.random() < 0.5):
            return own.plan
        if length % best.part_sets == 0:
            return PlanArrays(best.plan.station, np.tile(best.plan.sequence, length // best.part_sets))
        return PlanArrays(best.plan.station, incumbents.orders[length] if own is None else own.plan.sequence)
