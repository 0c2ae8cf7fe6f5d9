"""The beam's series of passes: toward a lower load, a higher bound, or a proof."""

from collections.abc import Generator
from fractions import Fraction
from itertools import count, cycle
from math import ceil

from steadyline.search.budget import Search
from steadyline.search.people.filling import CrewFilling, SoughtPlan, Way
from steadyline.search.people.lineups import loads_of
from steadyline.search.people.pool import Counts
from steadyline.search.people.prices import figure_from_load, load_bound

# Prices suit people who are faster at everything, and mislead where each has their own strengths.
_SWAYS, _WIDEST_TO_CHOOSE = (0.0, 1.0), 40
_LEEWAY, _GROWTH, _WIDTH_OF_A_DOUBT = 0.1, 1.8, 16
# A trial lies so far below the best load: at first a share of the gap, and never less than a share of the load.
_FIRST_STEP, _LEAST_STEP = 0.3, 0.002
_FIRST_WIDTH_OF_A_PROOF = 256


class LoadTrials:
    """The least load within some counts is from `low` to `high`, which is past the ceiling until one is found."""

    def __init__(self, filling: CrewFilling, most: Counts, target: Fraction | None) -> None:
        self.filling, self.pool, self.most = filling, filling.pool, most
        self.low, self._high = load_bound(self.pool.force, filling.prices, most.places), int(self.pool.ceiling)
        is_met_by_load = target is not None and self.pool.force.is_judged_by_loads
        self._target = int(target or 0) if is_met_by_load else None

    @property
    def high(self) -> int:
        force, best = self.pool.force, self.pool.fastest(self.most)
        return min(self._high, ceil(best.value)) if best and not (force.is_paced or best.is_estimate) else self._high

    def lower(self) -> Search:
        """Plans with ever lower loads. The way that found the last one is tried first."""
        width, step, is_refuted, draws = 1, _FIRST_STEP, False, count()
        ways = [Way(is_reversed, sway, _LEEWAY) for sway in _SWAYS for is_reversed in (False, True)]
        while self.low < self.high and width <= self.filling.widest(self.most):
            for way in [each for each in ways if width < _WIDEST_TO_CHOOSE or each.sway == ways[0].sway]:
                before = self.low, self.high
                trial = self.high - 1 if is_refuted else self._below_high(step, width)
                if (yield from self._try(trial, width, way._replace(draw=next(draws)))):
                    # More width would not help, so only the loads that it passed over are left.
                    yield from self._try(trial, width, Way(way.is_reversed), only_proves=True)
                if (self.low, self.high) != before:
                    is_refuted = self.low > before[0]
                    ways.insert(0, ways.pop(ways.index(way)))
                    break
            else:
                width, step = int(_GROWTH * width) + 1, step / _GROWTH

    def _below_high(self, step: float, width: int) -> int:
        low, high = self.low, self.high
        if high == self.pool.ceiling:
            # Where nothing is found at first, it may be that there is no plan at all.
            return min(low * (1 + width), high - 1) if width < _WIDTH_OF_A_DOUBT else high - 1
        trial = max(high - max(int(max(step * (high - low), _LEAST_STEP * high)), 1), low)
        return trial if self._target is None or width < _WIDTH_OF_A_DOUBT else max(min(trial, self._target), low)

    def raise_low(self) -> Search:
        """Refutes loads from below, which takes far narrower passes than the last one would."""
        width, share = _FIRST_WIDTH_OF_A_PROOF, 0.25
        for is_reversed in cycle((False, True)):
            low = self.low
            if low >= self.high or width > self.filling.widest(self.most):
                return
            trial = low + int(share * min(self.high - low, low))
            yield from self._try(trial, width, Way(is_reversed), only_proves=True)
            if self.low == low and is_reversed:
                is_near = trial - low <= _LEAST_STEP * low
                width, share = (4 * width, 2 * share) if is_near else (width, share / 2)

    def _try(self, load: int, width: int, way: Way, only_proves: bool = False) -> Generator[int, None, bool]:
        """Whether the pass had room for all that its leeway let it meet, and still found nothing."""
        pool, force = self.pool, self.pool.force
        sought = SoughtPlan(self.most, Fraction(load))
        roster, is_whole = yield from self.filling.run(sought, width, way, only_proves)
        if roster:
            pool.offer(roster)
            self._high = min(
                self._high, load, ceil(loads_of(force, roster).max() + force.problem.fixed_load.max() - 1e-3)
            )
            yield pool.take_effort()
        elif is_whole and way.leeway is None:
            self.low = max(self.low, load + 1)
            # Where places share a station, a load need not be whole.
            bound = figure_from_load(force, load + (force.widest == 1))
            pool.raise_bound(self.most, pool.ceiling if load + 1 >= pool.ceiling else bound)
        return is_whole and way.leeway is not None


def prove(filling: CrewFilling, sought: SoughtPlan) -> Search:
    """Ends once it has found such a plan or shown that there is none, or if it can do neither."""
    pool, width = filling.pool, _FIRST_WIDTH_OF_A_PROOF
    if not sought.is_timed:
        sought = sought._replace(aim=Fraction(ceil(sought.aim) - 1 if sought.is_strict else int(sought.aim)))
    while width:
        roster, is_whole = yield from filling.run(sought, width)
        if is_whole:
            is_above = not (sought.is_strict and sought.is_timed)
            pool.raise_bound(sought.most, *((sought.aim, is_above) if sought.is_timed else (sought.aim + 1, False)))
        if roster:
            pool.offer(roster)
        widest = filling.widest(sought.most)
        width = 0 if roster or is_whole or width >= widest else min(8 * width, widest)
    yield pool.take_effort()
