"""Runs the walk for few moves on whole lines and on stretches, changes the layout between runs, and keeps the best."""

from collections.abc import Generator
from fractions import Fraction
from itertools import count
from typing import NamedTuple

import numpy as np

from steadyline.native.kernel import Floats, Ints, with_state
from steadyline.native.random import stream
from steadyline.search.budget import SLICE, Search, take_turns
from steadyline.search.goal import Parts
from steadyline.search.proof.stations.places import largest_load
from steadyline.search.rebalancing.bound import MovesBound
from steadyline.search.rebalancing.layouts import by_flow, filled
from steadyline.search.rebalancing.mending import EFFORT_PER_TRY, mend, mending_at
from steadyline.search.rebalancing.sites import Limit, Sites

# In moves: where a run starts, at the median, and where it ends.
_HOT, _SPREAD_OF_HEAT, _COLD = 0.4, 0.3, 0.15
# For each task: a first run's tries, those of later ones, and the most while no run has mended the line.
_FIRST_TRIES, _TRIES, _MOST_TRIES = 100, 400, 10_000
_FEWEST_RUNS = 2  # on the whole line, however little the patience
_SHARES_OF_PATIENCE, _FIRST_SLACK = (1 / 256, 1 / 64, 1 / 16, 1 / 4, 1), Fraction(11, 10)
# Against the runs on stretches, once there is a balance to take them from.
_WEIGHT_OF_WHOLE_RUNS = 0.25
_NOISES_OF_LAYOUTS = 0.0, 0.4, 0.15, 0.5, 0.3
# A stretch's stations, and how often its layout changes.
_SHORTEST, _LONGEST, _SHARE_OF_RELAYING = 3, 14, 0.65
_SHARE_OF_FALLING_PRICES = 0.85
_EFFORT_PER_RUN, _EFFORT_PER_CELL = 600_000, 1_000


class Mended(NamedTuple):
    """A balance that keeps every rule, on the sites that it needs."""

    station: Ints
    layout: Ints
    size: int
    moves: int
    load: Fraction  # the largest per place


class Mender:
    """`found` has the balances that no other beats in size, moves and load. `starts` may break any rule of a site."""

    def __init__(self, sites: Sites, seed: int) -> None:
        self.sites = sites
        self.found: list[Mended] = []
        self.starts: list[tuple[Ints, Ints]] = []
        self._stream, self._random = stream(seed), np.random.default_rng(seed % 2**64)
        self._whole_runs = 0

    def best(self, load: Fraction, most: int) -> Mended | None:
        """The fewest moves within that load and size."""
        within = (each for each in self.found if each.load <= load and each.size <= most)
        return min(within, key=lambda each: (each.moves, each.load, each.size), default=None)

    def lightest(self, most: int, moves: int) -> Mended | None:
        within = (each for each in self.found if each.moves <= moves and each.size <= most)
        return min(within, key=lambda each: (each.load, each.moves, each.size), default=None)

    def fewest_moves(self, load: Fraction, most: int, enough: int, patience: float) -> Search:
        """Ends at `enough` moves, at the bound, or after so much effort without a gain."""
        floor = MovesBound(self.sites, Limit(load), most).moves(most)
        yield _EFFORT_PER_RUN + 40_000 * len(self.sites)
        if floor > self.sites.movable:
            return
        enough, best, since = max(enough, int(floor)), self.best(load, most), 0
        runs = self._runs(Limit(load), most, enough)
        first_run = self._whole_runs
        while (best is None or best.moves > enough) and (
            since < patience or self._whole_runs < first_run + _FEWEST_RUNS
        ):
            yield (effort := next(runs))
            since, now = since + effort, self.best(load, most)
            if now and (best is None or now.moves < best.moves):
                best, since = now, 0

    def lighten(self, most: int, moves: int, floor: Fraction, within: float, patience: float) -> Search:
        """Toward the least load with at most so many moves, by halves, in ever more patient rounds.

        It ends when the load is within that share of the `floor`, or after a round with the whole patience.
        """
        grid, whole = Parts(self.sites.widest), Fraction(self.sites.problem.total_work)
        for share in _SHARES_OF_PATIENCE:
            if self.lightest(most, moves) is None:
                yield from self.fewest_moves(grid.at_least(floor * _FIRST_SLACK), most, moves, patience * share)
            if self.lightest(most, moves) is None:
                yield from self.fewest_moves(whole, most, moves, patience * share)
            low = floor
            while (best := self.lightest(most, moves)) and best.load > low * (1 + within):
                middle = max(grid.below((low + best.load) / 2), low)
                yield from self.fewest_moves(middle, most, moves, patience * share)
                if self.lightest(most, moves) is best:
                    low = grid.above(middle)

    def _runs(self, limit: Limit, most: int, enough: int) -> Search:
        """Ever longer runs on the whole line until one mends it, and from then on mostly runs on stretches."""
        walked = self.best(limit.load, most)

        def follow(station: Ints, layout: Ints, stretch: range, tries: float) -> Search:
            nonlocal walked
            found = yield from self._run(limit, station, layout, stretch, tries, enough)
            if found and (walked is None or found.moves <= walked.moves):
                walked = found

        def whole() -> Search:
            for run in count():
                if start := (yield from self._start(limit, most, run)):
                    tries = min(_FIRST_TRIES * 1.5 ** min(run, 40), 2 * _TRIES if walked else _MOST_TRIES)
                    yield from follow(*start, range(len(self.sites)), tries)
                self._whole_runs += 1
                yield 0

        def stretches() -> Search:
            while walked:
                stretch, layout = self._stretch_of(walked, limit, most)
                yield from follow(walked.station, layout, stretch, _TRIES)

        return take_turns((whole(), lambda: _WEIGHT_OF_WHOLE_RUNS), (stretches(), lambda: float(walked is not None)))

    def _start(self, limit: Limit, most: int, run: int) -> Generator[int, None, tuple[Ints, Ints] | None]:
        """Today's balance under a layout by flow. While no run has succeeded, every other one starts elsewhere."""
        sites = self.sites
        others = [(station, layout) for station, layout in self.starts if sites.size_of_all(layout) <= most][-1:]
        if (near := self.lightest(most, sites.movable)) and near.size == most:
            others.append((near.station, near.layout))
        if run % 2 and others and self.best(limit.load, most) is None:
            other = others[run // 2 % len(others)]
            return other[0], filled(sites, *other, most)
        if not sites.new_choices:
            return sites.todays, np.array(sites.problem.line.places)
        noise = self._random.lognormal(0, _NOISES_OF_LAYOUTS[run % len(_NOISES_OF_LAYOUTS)], len(sites))
        layout, effort = by_flow(sites, limit, most, noise)
        yield effort
        if layout is None:
            return None
        for _ in range(most - sites.size_of_all(layout) if run % 4 == 2 else 0):
            self._add_place(layout, sites.todays, range(len(sites)), most)
        return sites.todays, layout

    def _run(
        self, limit: Limit, station: Ints, layout: Ints, stretch: range, tries: float, enough: int
    ) -> Generator[int, None, Mended | None]:
        """With so many tries for each task of the stretch. Near its end the prices only rise."""
        mending = mending_at(self.sites, limit, station, layout, stretch, self._stream)
        state, advance, first = mending.state, with_state(mend, mending), mending.balance.first
        tries *= int(first[stretch.stop] - first[stretch.start]) + 1
        slices = max(int(tries * EFFORT_PER_TRY / SLICE), 6)
        hot = _HOT * self._random.lognormal(0, _SPREAD_OF_HEAT)
        effort = _EFFORT_PER_RUN + _EFFORT_PER_CELL * (len(station) + len(layout))
        for way in range(slices):
            state["prices_fall"] = way < _SHARE_OF_FALLING_PRICES * (slices - 1)
            temperatures = (hot * (_COLD / hot) ** (end / slices) for end in (way, way + 1))
            effort += EFFORT_PER_TRY * advance(*temperatures, int(tries / slices) + 1, enough)
            if state["best"][0] <= enough:
                break
            yield effort
            effort = 10_000
        found = None
        if (moves := int(state["best"][0])) <= self.sites.movable:
            found = self._keep(mending.best_station, layout, moves, limit)
        yield effort
        return found

    def _keep(self, station: Ints, layout: Ints, moves: int, limit: Limit) -> Mended:
        """On the fewest places that keep the limit."""
        sites, loads = self.sites, self.sites.problem.loads_of(station)
        needed = np.zeros_like(layout)
        for site in np.flatnonzero((np.bincount(station, minlength=len(sites)) > 0) | sites.must_stay).tolist():
            needed[site] = next((k for k in sites.choices[site] if limit.of(k) >= loads[site]), layout[site])
        new = Mended(station, needed, sites.size_of_all(needed), moves, largest_load(loads, needed))
        if not any(_is_as_good(other, new) for other in self.found):
            self.found = [new, *(other for other in self.found if not _is_as_good(new, other))]
        return new

    def _stretch_of(self, walked: Mended, limit: Limit, most: int) -> tuple[range, Ints]:
        """Some stations around a task that has moved, and the layout, often with one of their places elsewhere."""
        sites, random, layout = self.sites, self._random, walked.layout.copy()
        moved = np.flatnonzero(walked.station != sites.todays)
        centre = walked.station[random.choice(moved) if len(moved) else 0]
        open_sites = np.flatnonzero(layout)
        width = int(_SHORTEST * (_LONGEST / _SHORTEST) ** random.random() * (3 if random.random() < 0.1 else 1))
        low = min(int(np.searchsorted(open_sites, centre)) - int(random.integers(width)), len(open_sites) - width)
        first = open_sites[low - 1] + 1 if low > 0 else 0
        end = open_sites[max(low, 0) + width] if max(low, 0) + width < len(open_sites) else len(sites)
        stretch = range(int(first), int(end))
        if random.random() < _SHARE_OF_RELAYING:
            if sites.size_of_all(layout) == most or random.random() < 0.5:
                self._drop_place(layout, walked.station, stretch, limit)
            self._add_place(layout, walked.station, stretch, most)
        return stretch, layout

    def _drop_place(self, layout: Ints, station: Ints, stretch: range, limit: Limit) -> None:
        """By preference where few tasks are at home."""
        sites, fewer = self.sites, {}
        for site in stretch:
            if layout[site] and layout[site] - 1 in sites.fitting(site, limit):
                fewer[site] = layout[site] - 1
            elif layout[site] and not sites.must_stay[site]:
                fewer[site] = 0
        if fewer:
            staying = np.bincount(station[station == sites.todays], minlength=len(sites))[list(fewer)]
            site = self._draw(list(fewer), 1 / (1 + staying))
            layout[site] = fewer[site]

    def _add_place(self, layout: Ints, station: Ints, stretch: range, most: int) -> None:
        """By preference at a station that has lost tasks."""
        sites, room, more = self.sites, most - self.sites.size_of_all(layout), {}
        for site in stretch:
            k = layout[site] + 1 if layout[site] else sites.choices[site][0]
            if k in sites.choices[site] and sites.size_of(k) - sites.size_of(layout[site]) <= room:
                more[site] = k
        if more:
            lost = np.bincount(sites.todays[station != sites.todays], minlength=len(sites))[list(more)]
            site = self._draw(list(more), 1.0 + lost.astype(np.float64))
            layout[site] = more[site]

    def _draw(self, choices: list[int], weights: Floats) -> int:
        return int(self._random.choice(choices, p=weights / weights.sum()))


def _is_as_good(one: Mended, other: Mended) -> bool:
    return one.size <= other.size and one.moves <= other.moves and one.load <= other.load
