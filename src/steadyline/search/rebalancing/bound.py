"""A lower bound on the moves, and the layouts that it leaves a chance.

Whatever else happens, a station can keep only as many of today's tasks as its places hold, the shortest first. A
dynamic programme spreads the places over the stations so that they keep the most. That holds under every flow.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from math import inf

import numpy as np

from steadyline.line import Station
from steadyline.native.kernel import Floats
from steadyline.search.arrays import NONE
from steadyline.search.goal import Parts
from steadyline.search.rebalancing.sites import Limit, Sites

# The open stations in order: each one's index among today's, or NONE for a new one, and its places.
Lineup = tuple[tuple[int, int], ...]

# Each is a level of recursion.
_LONGEST_LINEUP = 300
_STEPS_PER_LINEUP = 40


class MovesBound:
    """For plans whose loads keep the limit, and whose layouts have at most the size `most`."""

    def __init__(self, sites: Sites, limit: Limit, most: int) -> None:
        self._sites, self._limit, self._most = sites, limit, most
        self._today = np.flatnonzero(~sites.is_new).tolist()
        self._kept = [self._kept_at(site) for site in self._today]

    def moves(self, size: int) -> float:
        """Infinite where no layout of at most that size holds the load."""
        return self._sites.movable - float(self._most_kept[0, size]) if size >= self.least_size else inf

    @cached_property
    def least_size(self) -> int:
        """That holds the line's whole load. It is above `most` where none does."""
        sites, limit = self._sites, self._limit
        load = int(sites.problem.task_load.sum() + sites.problem.fixed_load[sites.must_stay].sum()) - limit.spare
        widest = sites.widest if sites.freedom.counts_stations else 1
        # Loads are whole ticks, so a place's fraction of one may be of no use.
        whole = max(Fraction(limit.of(k), k) for choices in set(sites.choices) for k in choices)
        each = min(limit.load, whole) * widest
        by_load = 1 if load <= 0 else -(-load // each) if each else self._most + 1
        return max(int(by_load), int(np.isinf(self._most_kept[0]).sum()))

    def lineups(self, size: int, moves: int, most: int) -> list[Lineup] | None:
        """All within that size and those moves that have no room for a further station, or None if they are more.

        An empty station at the end never slows a line, so the smaller ones need no look.
        """
        if self.moves(size) > moves:
            return []
        if size + len(self._today) > _LONGEST_LINEUP and self._sites.new_choices:
            return None
        if not self._sites.new_choices:
            return [tuple((s, min(kept)) for s, kept in enumerate(self._kept))]
        found: dict[Lineup, None] = {}
        for step, lineup in enumerate(self._extended((), 0, size, self._sites.movable - moves, None)):
            found |= {lineup: None} if lineup else {}
            if len(found) > most or step > most * _STEPS_PER_LINEUP:
                return None
        return list(found)

    def _extended(self, start: Lineup, s: int, size: int, to_keep: int, gap: bool | None) -> Iterator[Lineup | None]:
        """None marks a step. `gap` is true if a station has opened since the last of today's, and false if one closed
        that is just like a new one. Both at once are no better than leaving that one open.
        """
        sites = self._sites
        yield None
        if size < 0 or self._most_kept[s, size] < to_keep:
            return
        if s == len(self._today) and size < sites.size_of(sites.new_choices[0]) and self._holds_the_load(start):
            yield start
        for k, kept in self._kept[s].items() if s < len(self._today) else ():
            if k:
                yield from self._extended((*start, (s, k)), s + 1, size - sites.size_of(k), to_keep - kept, None)
            elif not (gap and self._is_plain[s]):
                yield from self._extended(start, s + 1, size, to_keep, False if self._is_plain[s] else gap)
        for k in () if gap is False else sites.new_choices:
            yield from self._extended((*start, (NONE, k)), s, size - sites.size_of(k), to_keep, True)

    def _holds_the_load(self, lineup: Lineup) -> bool:
        fixed = sum(int(self._sites.problem.fixed_load[self._today[s]]) for s, _ in lineup if s != NONE)
        return self._limit.of(sum(k for _, k in lineup)) >= fixed + int(self._sites.problem.task_load.sum())

    @cached_property
    def _is_plain(self) -> list[bool]:
        sites, stations = self._sites, self._sites.problem.line.stations
        return [stations[site] == Station(name=stations[site].name) for site in self._today if sites.new_choices]

    @cached_property
    def _most_kept(self) -> Floats:
        """[s, size]: by today's stations from s on, within that size."""
        table = np.full((len(self._today) + 1, self._most + 1), -inf, np.float32)
        table[-1] = 0
        for s in reversed(range(len(self._today))):
            for k, kept in self._kept[s].items():
                if (size := self._sites.size_of(k)) <= self._most:
                    np.maximum(table[s, size:], table[s + 1, : self._most + 1 - size] + kept, out=table[s, size:])
        return table  # type: ignore[return-value]

    def _kept_at(self, site: int) -> dict[int, int]:
        """By its places."""
        sites = self._sites
        kept = {} if sites.must_stay[site] else {0: 0}
        for k in sites.fitting(site, self._limit):
            room = min(self._limit.of(k) - int(sites.own_load[site]), sites.problem.total_work)
            kept[k] = int(sites.keepable[site].searchsorted(room, side="right"))
        return kept


def least_load(sites: Sites, size: int, moves: int) -> Fraction | None:
    """No plan within that size and those moves has a smaller load on its fullest place. None if there is no plan."""
    grid, low, high = Parts(sites.widest), Fraction(0), Fraction(sites.problem.total_work)
    if MovesBound(sites, Limit(high), size).moves(size) > moves:
        return None
    while low < high:
        middle = max(grid.below((low + high) / 2), low)
        if MovesBound(sites, Limit(middle), size).moves(size) > moves:
            low = grid.above(middle)
        else:
            high = middle
    return low
