"""Lowers what a question ranks by, one thing after another, and keeps track of what is proven."""

from dataclasses import dataclass, field
from fractions import Fraction
from math import ceil

from steadyline.planning.people.asked import FIGURE, Asked
from steadyline.planning.people.crewing import Crewing
from steadyline.planning.rebalancing.front import caps_up_to
from steadyline.search.launching.incumbents import NOISE
from steadyline.search.people.pool import Counts, Timed
from steadyline.search.people.portfolio import CrewSearch

# Of what is left of the budget. Most ties take no time to break, or cannot be broken with a proof at all.
_SHARE_TO_SET_OUT, _SHARE_FOR_A_TIE, _SHARE_FOR_A_POINT = 0.35, 0.3, 0.15
# The final estimate is another, and its whole interval must keep the takt.
_MARGIN_OF_A_CYCLE_TIME, _MARGIN_OF_AN_OVERLOAD = 1 + 3 * NOISE, 1.1
_FURTHER_PLACES, _MOST_EFFORT_FOR_A_TIE = 2, 10**9


@dataclass
class Ranking:
    """`most` and `figure` narrow with each step. `bounded` are the counts within which the figure was lowered."""

    crewing: Crewing
    asked: Asked
    search: CrewSearch
    target: Fraction | None = None  # a figure that is good enough, in ticks
    most: Counts = field(init=False)
    bounded: Counts = field(init=False)
    figure: Fraction = field(init=False)
    at_least: dict[str, int] = field(default_factory=dict)

    def __post_init__(self) -> None:
        pool, study = self.crewing.pool, self.crewing.study
        self.most = self.bounded = pool.most
        self.takt = study.target / self.crewing.tick if self.asked.keeps_takt else None
        margin = _MARGIN_OF_AN_OVERLOAD if study.flow.is_paced else _MARGIN_OF_A_CYCLE_TIME
        self.figure = pool.ceiling if self.takt is None else self.takt / Fraction(margin if pool.force.is_random else 1)
        self._kept = self.figure

    @property
    def best(self) -> Timed | None:
        def rank(entry: Timed) -> tuple[object, ...]:
            return *(getattr(entry.counts, name) for name in self.asked.ranking if name != FIGURE), entry.value

        return min(self.crewing.pool.within(self.most, self.figure), key=rank, default=None)

    @property
    def is_refuted(self) -> bool:
        """Whether it is proven that no plan answers the question."""
        pool = self.crewing.pool
        return pool.is_refuted(pool.most, pool.ceiling - 1 if self.takt is None else min(self.takt, pool.ceiling - 1))

    def is_proven(self, *names: str) -> bool:
        best, pool = self.best, self.crewing.pool
        counted = (best and self.at_least.get(name) == getattr(best.counts, name) for name in names if name != FIGURE)
        return best is not None and all(counted) and (FIGURE not in names or pool.is_proven_for(self.bounded))

    def widen(self) -> None:
        """After the best plan has proven too slow, the next best may have any counts."""
        if self.best is None:
            self.most, self.figure = self.crewing.pool.most, self._kept
        self.bounded = self.crewing.pool.most

    def run(self, has_trade_off: bool = False) -> None:
        search, ranking = self.search, self.asked.ranking
        if not search.begin():
            return
        if self.asked.latitude.counts_moves:
            search.set_out(self.most, _SHARE_TO_SET_OUT)
        if self.takt is not None:
            self._reach_takt()
        for name in ranking:
            if name == FIGURE:
                self._lower_figure()
            elif self.best:
                self._lower_count(name)
        if has_trade_off and self.best:
            self._explore(self.best)
            for point in self.trade_off():
                search.send_people_home(point)

    def _reach_takt(self) -> None:
        """From the fewest places that the bound allows, in growing steps."""
        pool, most, search = self.crewing.pool, self.most, self.search
        places = search.fewest_places(most, self.takt or Fraction(0))
        for step in (1, 2, 4, 8) if "places" in self.asked.ranking else ():
            if places >= most.places or any(pool.within(most._replace(places=places), self.figure)):
                break
            search.lower_figure(most._replace(places=places), 0.05, self.figure)
            places += ceil(step * places / 30) * (not any(pool.within(most._replace(places=places), self.figure)))
        search.lower_figure(most, 1.0, self.figure)

    def _lower_figure(self) -> None:
        pool, counts_moves = self.crewing.pool, self.asked.latitude.counts_moves
        if self.takt is not None and not self.best:
            return
        is_first = self.asked.ranking[0] == FIGURE
        share = (0.7 if is_first else 0.4) if counts_moves else 0.97
        self.search.lower_figure(self.most, share, self.target)
        if not pool.entries:
            self.search.lower_figure(self.most, 1.0, pool.ceiling)
        if fastest := pool.fastest(self.most):
            self.bounded, self.figure = self.most, min(self.figure, self.crewing.as_good_as(fastest))

    def _lower_count(self, name: str) -> None:
        pool, search, ranking = self.crewing.pool, self.search, self.asked.ranking
        is_a_tie = ranking.index(name) > ranking.index(FIGURE) and name != "moves"
        effort = search.budget.effort + _MOST_EFFORT_FOR_A_TIE if is_a_tie and name != "people_moved" else None
        if name == "moves":
            search.lower_count(name, self.most, self.figure, 0.15)
            if not pool.is_refuted(self._fewer(name), self.figure):
                search.send_home(self.most, self.figure, 0.7)
        if name == "people_moved" and self.best:
            search.send_people_home(self.best)
        if name != "places" or self.asked.chooses_places:
            search.lower_count(name, self.most, self.figure, _SHARE_FOR_A_TIE if is_a_tie else 0.5, effort)
        figure = self.figure if self.takt is None or ranking.index(name) > ranking.index(FIGURE) else self.takt
        count = getattr(self._fewer(name), name) + 1
        fewer = (n + 1 for n in range(count - 1, -1, -1) if pool.is_refuted(self.most._replace(**{name: n}), figure))
        self.at_least[name], self.most = next(fewer, 0), self.most._replace(**{name: count})

    def _fewer(self, name: str) -> Counts:
        least = min(getattr(entry.counts, name) for entry in self.crewing.pool.within(self.most, self.figure))
        return self.most._replace(**{name: least - 1})

    def _explore(self, best: Timed) -> None:
        """For the trade-off: the least figure with fewer moves, or for a takt the fewest moves on more places."""
        pool, search = self.crewing.pool, self.search
        if self.takt is None:
            is_few = best.counts.moves <= 12
            for moves in range(best.counts.moves) if is_few else caps_up_to(best.counts.moves):
                search.lower_figure(pool.most._replace(moves=moves), _SHARE_FOR_A_POINT)
            return
        for places in range(best.counts.places + 1, min(best.counts.places + _FURTHER_PLACES, pool.most.places) + 1):
            most = pool.most._replace(places=places)
            search.set_out(most, 2 * _SHARE_FOR_A_POINT)
            search.lower_count("moves", most, self._kept, _SHARE_FOR_A_POINT)

    def trade_off(self) -> list[Timed]:
        """By rising moves: the plans that no other beats in places, moves and figure."""
        pool, best, points = self.crewing.pool, self.best, list[Timed]()
        most = pool.most._replace(places=best.counts.places + _FURTHER_PLACES) if best and self.takt else pool.most
        others = sorted(pool.within(most, self._kept), key=lambda each: (each.counts.moves, each[:2]))
        for entry in [best, *others] if best else ():
            # Places that nobody asked to save are no trade-off.
            rivals = (each for each in points if each.counts.places <= entry.counts.places or self.takt is None)
            figure = self.crewing.as_good_as(entry)
            if not any(each.counts.moves <= entry.counts.moves and each.value <= figure for each in rivals):
                points.append(entry)
        return sorted(points, key=lambda each: (each.counts.moves, each.counts.places))
