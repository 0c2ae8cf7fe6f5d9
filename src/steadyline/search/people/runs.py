"""Annealing a line with people: single runs, and the series of them that lower its figure or its moves."""

from collections.abc import Callable, Generator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from itertools import count
from math import inf, log
from random import Random

import numpy as np

from steadyline.search.annealing.cooling import EFFORT_PER_CALL, advance_together
from steadyline.search.annealing.walk import Walker
from steadyline.search.budget import SLICE, Budget, Search
from steadyline.search.launching.orders import judge_order, rules_for
from steadyline.search.people import lineups
from steadyline.search.people.annealer import CrewAnnealer
from steadyline.search.people.gauge import BY_OVERLOAD, BY_ROWS, BY_SAMPLE
from steadyline.search.people.pool import Counts, Pool, Timed
from steadyline.search.people.workforce import Roster

# In typical moves. Runs take turns at forgetting more and less of the best plan.
_HEATS, _COLD = (0.8, 0.3, 1.5, 0.15), 0.025
# Where measuring is slow, a rough gauge takes this share of a run, and the true one starts no hotter than this.
_ROUGH_SHARE, _FINE_HEAT = 0.3, 0.06
_FIRST_EFFORT_PER_DECISION, _GROWTH, _MOST_EFFORT_PER_DECISION = 50_000, 1.5, 3 * 10**8
_SAMPLE_ROWS = 60, 800
_EFFORT_PER_RUN, _SLICES_PER_OFFER = 1_500_000, 25
# After each slice a price rises if the walk breaks its rule, and falls if not. So it keeps near that border.
_RISE, _FALL = 1.25, 1.1
# In moves: the temperatures on the way home, and the first price of being one task too slow.
_HOME_HOT, _HOME_COLD, _FIRST_PRICE = 0.6, 0.15, 30.0
# On the way out, in typical moves: what the first move must gain, and the last.
_FIRST_GAIN, _LAST_GAIN = 3.0, 0.004

# Sets a walker up for a slice, which has come that share of the way. Returns the temperature.
_Tuning = Callable[[CrewAnnealer, Walker, float], float]


@dataclass
class Annealing:
    pool: Pool
    budget: Budget
    threads: ThreadPoolExecutor
    start: Roster | None = None  # its places may be empty, and it may break rules
    random: Random = field(init=False)

    def __post_init__(self) -> None:
        self.random = Random(self.budget.seed)

    def speed_up(self, most: Counts, effort_left: Callable[[], float]) -> Search:
        """Runs of growing length from the best plan within the counts, or from one with other stations."""
        pool, force = self.pool, self.pool.force
        decisions = len(force.problem.bundles) + len(force.people)
        effort, has_choice = float(_FIRST_EFFORT_PER_DECISION * decisions), _has_choice_of_stations(pool)
        for turn in count():
            best = pool.fastest(most)
            start = self._start(most, best, is_changed=has_choice and turn % 3 > 0)
            if start is None:
                yield SLICE
                continue
            is_known = best is not None and start.places == best.roster.places
            length = effort if is_known or best is None else effort / 3
            # The last run takes all that is left, so that it ends cold.
            length = effort_left() if 2.2 * length > effort_left() > length / 4 else min(length, effort_left())
            heat = _HEATS[turn % len(_HEATS)] if best else max(_HEATS)
            yield from self._cool(start, most, heat, length)
            effort = min(effort * _GROWTH ** (0.3 if has_choice else 1), _MOST_EFFORT_PER_DECISION * decisions)

    def first_roster(self, places: int) -> Roster | None:
        force, orders, start = self.pool.force, self.pool.orders, self.start
        if start is None:
            return lineups.first_roster(force, places, orders[min(orders)])
        rules = rules_for(force.line, np.bincount(start.sequence), force.line.launch_spacing, is_levelled=True)
        is_allowed = len(start.sequence) // force.problem.pieces in orders and judge_order(rules, start.sequence)[0]
        if force.problem.sequence is not None or not is_allowed:
            start = start._replace(sequence=orders[min(orders)])
        return lineups.restaffed(force, start, places)

    def _start(self, most: Counts, best: Timed | None, is_changed: bool) -> Roster | None:
        pool, force = self.pool, self.pool.force
        length = self.random.choice([length for length in pool.orders if length <= most.part_sets] or [0])
        near = best or pool.fastest(most._replace(places=pool.most.places))
        if not length:
            return None
        if near is None:
            roster = self.first_roster(most.places)
        else:
            roster = lineups.resized(force, near.roster, most.places, self.random)
            if length % near.counts.part_sets == 0 and roster and self.random.random() < 0.5:
                roster = roster._replace(sequence=np.tile(roster.sequence, length // near.counts.part_sets))
        return lineups.changed(force, roster, most.places, self.random) if roster and is_changed else roster

    def _cool(self, start: Roster, most: Counts, heat: float, effort: float) -> Search:
        annealer = CrewAnnealer(self.pool.sheets, start, most.moves)
        is_slow = annealer.method in (BY_ROWS, BY_SAMPLE, BY_OVERLOAD)

        def tuning(method: int, hot: float, annealer: CrewAnnealer, walker: Walker, way: float) -> float:
            self._set_method(annealer, walker, method, way)
            return annealer.typical_move * hot * (_COLD / hot) ** way

        if is_slow and heat > min(_HEATS):
            rough = partial(tuning, annealer.rough_method, heat)
            start = yield from self._run(annealer, start, _ROUGH_SHARE * effort, rough, offers_early=False)
            heat, effort = heat if annealer.method == BY_OVERLOAD else _FINE_HEAT, (1 - _ROUGH_SHARE) * effort
        yield from self._run(annealer, start, effort, partial(tuning, annealer.method, heat))

    def hold(self, start: Roster, figure: Fraction, effort: float, counts_moves: bool) -> Search:
        """One run toward fewer moves, or else toward even loads, among the plans with that figure."""
        annealer = CrewAnnealer(self.pool.sheets, start, self.pool.most.moves)
        annealer.terrain = annealer.terrain._replace(is_tight=True, counts_moves=counts_moves)
        own, slowest = self.pool.offer(start), float(figure) / annealer.in_ticks(1)
        price = _FIRST_PRICE / annealer.sheets.typical_load if counts_moves else 10.0
        sample = self.random.getrandbits(48)
        if own and own.value:
            # The gauge is off by its rounding, or by its sample.
            slowest *= annealer.expected_value(start, sample, _SAMPLE_ROWS[1])[0] / own.value

        def tuning(annealer: CrewAnnealer, walker: Walker, way: float) -> float:
            setting = walker.gauge.setting[0]
            annealer.set_method(walker.gauge, annealer.method, sample, _SAMPLE_ROWS[1])
            if not way:
                setting["slowest"], setting["price_of_time"] = slowest * (1 + 1e-12), price
                setting["price_of_a_move"] = float(counts_moves)
            else:
                is_late = walker.state["best"][0] == inf
                setting["price_of_time"] = min(
                    setting["price_of_time"] * (_RISE if is_late else 1 / _FALL), 1e6 * price
                )
            if counts_moves:
                return float(_HOME_HOT * (_HOME_COLD / _HOME_HOT) ** way)
            return annealer.typical_move * _COLD

        yield from self._run(annealer, start, effort, tuning, wins_ties=not counts_moves)

    def set_out(self, start: Roster, effort: float) -> Search:
        """One run in which a move must gain ever less. So it meets good plans with few moves, and then with more."""
        annealer = CrewAnnealer(self.pool.sheets, start, self.pool.most.moves)
        annealer.terrain = annealer.terrain._replace(is_tight=True, counts_moves=True)
        is_slow = annealer.method in (BY_ROWS, BY_SAMPLE) and effort < 3e5 * len(start.sites) * annealer.decisions

        def tuning(annealer: CrewAnnealer, walker: Walker, way: float) -> float:
            self._set_method(annealer, walker, annealer.rough_method if is_slow else annealer.method, 0.5)
            price = annealer.typical_move * _FIRST_GAIN * (_LAST_GAIN / _FIRST_GAIN) ** way
            walker.gauge.setting["price_of_a_move"] = price
            return float(min(_HOME_COLD * price, annealer.typical_move * _HEATS[1]) + annealer.typical_move * _COLD / 2)

        yield from self._run(annealer, start, effort, tuning, offers_each=True)

    def _set_method(self, annealer: CrewAnnealer, walker: Walker, method: int, way: float) -> None:
        fewest, most = _SAMPLE_ROWS
        annealer.set_method(walker.gauge, method, self.random.getrandbits(48), fewest * (most / fewest) ** way)

    def _run(
        self,
        annealer: CrewAnnealer,
        start: Roster,
        effort: float,
        tuning: _Tuning,
        offers_early: bool = True,
        offers_each: bool = False,
        wins_ties: bool = False,
    ) -> Generator[int, None, Roster]:
        """Returns the best plan that it met, or else the one at which it ends."""
        pool, seed = self.pool, self.random.getrandbits(60)
        walkers = [annealer.walker_for(start, seed, thread) for thread in range(self.budget.threads)]
        step = int(min(effort / (100 if offers_each else 30), SLICE)) + 1
        spent, least, best, offered, is_noisy = 0, inf, None, None, pool.force.is_random
        for slices in count(1):
            way = spent / max(effort, 1)
            for walker in walkers:
                temperature = tuning(annealer, walker, way)
                _price_inability(walker, temperature, way)
                walker.state["cost"] = walker.state["best"] = inf
            advance = partial(annealer.advance, hot=temperature, cold=temperature, floor=Fraction(-1))
            took = advance_together(advance, walkers, step, self.threads) + 2 * EFFORT_PER_CALL
            spent, leader = spent + took, min(walkers, key=annealer.estimate)
            # Each slice may have its own sample, or its own price of a move.
            if annealer.estimate(leader) < (inf if is_noisy or offers_each else least):
                least, best = (
                    annealer.estimate(leader),
                    annealer.roster_of(leader.best_station, leader.best_arrangement),
                )
            is_due = offers_early and (not pool.entries or slices % (2 if offers_each else _SLICES_PER_OFFER) == 0)
            if best is not offered and best and (is_due or spent >= effort):
                pool.offer(offered := best, wins_ties)
            yield took + pool.take_effort() + _EFFORT_PER_RUN * (slices == 1)
            if spent >= effort:
                break
        return best or annealer.roster_of(leader.balance.station, leader.arrangement)


def _price_inability(walker: Walker, temperature: float, way: float) -> None:
    """While it is hot, the walk may give tasks to people who cannot do them, so that people can change places."""
    setting, is_broken = walker.gauge.setting[0], walker.state["best"][0] == inf and way > 0
    choices = log(2 + walker.gauge.ledger.able.size)
    price = setting["price_of_inability"] * (
        _RISE if is_broken and walker.gauge.ledger.tally["unable"][0] else 1 / _FALL
    )
    setting["price_of_inability"] = min(max(price, choices * temperature), 1e9 * temperature)


def _has_choice_of_stations(pool: Pool) -> bool:
    force = pool.force
    is_renamed = force.latitude.counts_moves or not force.are_sites_alike
    return any(len(choices) > 1 for choices in force.choices) or (force.latitude.opens_and_closes and is_renamed)
