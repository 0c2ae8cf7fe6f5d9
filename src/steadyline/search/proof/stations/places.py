"""Chooses each station's places with the balance, by loads alone."""

from collections.abc import Callable, Generator
from fractions import Fraction
from functools import cached_property, lru_cache, partial
from heapq import heapify, heappop, heappush
from math import ceil
from typing import NamedTuple

import numpy as np

from steadyline.native.kernel import Ints
from steadyline.search.annealing.annealer import first_plan
from steadyline.search.budget import Search
from steadyline.search.goal import Grid, Parts
from steadyline.search.problem import Problem
from steadyline.search.proof.stations.fitting import Fitting
from steadyline.search.proof.stations.gap import narrow_gap
from steadyline.search.proof.stations.packing import Packing
from steadyline.search.proof.stations.reductions import Direction, Extras, direction_of
from steadyline.search.proof.stations.trials import MOST_TASKS
from steadyline.search.record import fits

# Trials with one load and different places share a packing.
_PACKINGS_KEPT = 2


class Staffed(NamedTuple):
    station: Ints  # [task]
    places: Ints  # [station]
    load: Fraction  # the largest per place, in ticks


Attempt = Generator[int, None, Staffed | None]


class Least:
    """The search for the least of one figure, from `bound` up to `most`. Once `bound` is above `aim`, it is proven."""

    def __init__(
        self,
        grid: Grid,
        bound: Fraction | int,
        most: Fraction | int,
        attempt: Callable[[Fraction], Attempt],
        figure: Callable[[Staffed], Fraction | int],
    ) -> None:
        self.best: Staffed | None = None
        self.bound, self.aim = grid.at_least(Fraction(bound)), grid.below(grid.above(Fraction(most)))
        self._grid, self._attempt, self._figure = grid, attempt, figure
        self.search = narrow_gap(self, grid, self._try)

    @property
    def is_proven(self) -> bool:
        return self.bound > self.aim

    def offer(self, staffed: Staffed) -> None:
        if (figure := Fraction(self._figure(staffed))) <= self.aim:
            self.best, self.aim = staffed, self._grid.below(figure)

    def _try(self, limit: Fraction) -> Search:
        if (found := (yield from self._attempt(limit))) is None:
            self.bound = self._grid.above(limit)
        else:
            self.offer(found)


def spread(loads: Ints, places: Ints, widest: Ints, more: int) -> Ints:
    """So many more places, each given to the station that has the most load on a place, while any can take one.

    From one place at each station, no other way leaves the fullest place less.
    """
    own, places = loads.tolist(), places.copy()
    heap = [(Fraction(-own[s], int(places[s])), s) for s in np.flatnonzero((places > 0) & (places < widest)).tolist()]
    heapify(heap)
    for _ in range(min(more, int((widest - places)[places > 0].sum()))):
        places[s := heappop(heap)[1]] += 1
        if places[s] < widest[s]:
            heappush(heap, (Fraction(-own[s], int(places[s])), s))
    return places


def largest_load(loads: Ints, places: Ints) -> Fraction:
    """Per place, of the stations that have any."""
    return max(map(Fraction, loads[places > 0].tolist(), places[places > 0].tolist()))


class Staffer:
    """With `is_recounted`, the problem's stations are alike, and any number of them may be used.

    The problem's own places and its limit on moves are not looked at. A line that is too large for the beams has only
    the bounds that its searches start from.
    """

    def __init__(self, problem: Problem, most_parallel: int, is_recounted: bool) -> None:
        self.problem, self._is_recounted, allowed = problem, is_recounted, problem.tasks.allowed
        self.widest = np.array([station.max_parallel or most_parallel for station in problem.line.stations])
        self._most_parallel, has_stations = int(self.widest.max()), bool(allowed.any(axis=1).all())
        self.can_search = has_stations and (0 < len(problem.bundles) <= MOST_TASKS or self.is_given)
        self._fixed = problem.fixed_load
        self._loads = Parts(self._most_parallel)
        self._packing = lru_cache(_PACKINGS_KEPT)(partial(Packing.of_places, problem, widest=self._most_parallel))
        # A station's own load is that of the tasks which can be nowhere else.
        self._own = self._fixed + (problem.task_load * (allowed.sum(axis=1) == 1)) @ allowed * (not is_recounted)
        # Where stations are given, any balance is a start, and one that is given is the only one.
        first = None if is_recounted or not has_stations else first_plan(problem)
        self._first = first.station if first and fits(problem, first) else None
        self._longest = max(int(problem.task_load.max(initial=0)), int(self._fixed.max()))

    @property
    def is_given(self) -> bool:
        return self.problem.is_balanced and not self._is_recounted

    def least_load(self, places: int, stations: int | None = None) -> Least:
        """With at most so many places in all. `stations` fixes their number on a line that is recounted."""
        total = self.problem.total_work
        bound = max(
            Fraction(total, places),
            Fraction(self._longest, self._most_parallel),
            Fraction(1, self._most_parallel) * bool(total),
        )
        if not self._is_recounted:
            bound = max(bound, largest_load(self._own, self.spread(self._own, places)))
        least = Least(
            self._loads, bound, total, lambda load: self._fit(load, places, stations), lambda found: found.load
        )
        if self._first is not None:
            loads = self.problem.loads_of(self._first)
            least.offer(self.staffed(self._first, largest_load(loads, self.spread(loads, places)) or Fraction(1)))
        return least

    def spread(self, loads: Ints, places: int) -> Ints:
        """Over the given stations."""
        return spread(loads, np.ones_like(loads), self.widest, places - len(loads))

    def fewest_places(self, load: Fraction, most: int) -> Least:
        load = self._loads.below(self._loads.above(min(load, Fraction(self.problem.total_work))))
        bound = ceil(self.problem.total_work / load) if load else most + 1 if self.problem.total_work else 1
        if load and not self._is_recounted:
            needed = _places_for(self._own, load)
            bound = max(bound, int(needed.sum()) if (needed <= self.widest).all() else most + 1)
        bound = max(bound, 1 if self._is_recounted else self.problem.stations)
        least = Least(
            Parts(1),
            bound,
            most,
            lambda places: self._fit(load, int(places), None),
            lambda found: int(found.places.sum()),
        )
        if (
            load
            and self._first is not None
            and ((first := self.staffed(self._first, load)).places <= self.widest).all()
        ):
            least.offer(first)
        return least

    def fewest_extras(self, found: Staffed) -> Least:
        """As many stations as there can be, at the same load and on as many places."""
        places = int(found.places.sum())
        extras = places - len(found.places)
        return Least(
            Parts(1),
            max(places - self.problem.stations, 0) if self._is_recounted else extras,
            extras,
            lambda most: self._fit(found.load, places, places - int(most)),
            lambda other: int(other.places.sum()) - len(other.places),
        )

    @cached_property
    def _directions(self) -> list[Direction]:
        return [direction_of(self.problem, is_backward) for is_backward in (False, True)]

    def _fit(self, load: Fraction, places: int, stations: int | None) -> Attempt:
        """Weights are scaled by the load's denominator, so that every place holds a whole number."""
        place, scale = max(load.numerator, 1), load.denominator
        is_counted = stations is not None or not self._is_recounted
        fixed = self._fixed[: stations or (min(places, len(self._fixed)) if self._is_recounted else None)] * scale
        widest, own = self.widest[: len(fixed)], self._own[: len(fixed)] * scale
        fewest = np.maximum(-(-own // place), 1)
        least, spare = fewest * place - fixed, places - int(fewest.sum())
        yield 100_000 + 3_000 * len(self.problem.bundles)
        if spare < 0 or (fewest > widest).any():
            return None
        extras = Extras(least, place, spare if is_counted else places, places * place - int(fixed.sum()), places)
        capacity = np.minimum(widest * place - fixed, least + extras.most * place)
        directions = [direction.scaled(scale) for direction in self._directions]
        packing = self._packing(load) if self._is_recounted else Packing(self.problem, int(capacity.max()), scale)
        fitting = Fitting(directions, packing, capacity, 0, extras)
        yield from fitting.search()
        return None if fitting.balance is None else self.staffed(fitting.balance, Fraction(place, scale))

    def staffed(self, balance: Ints, load: Fraction) -> Staffed:
        """The balance on the fewest places that keep the load."""
        if self._is_recounted:
            balance = np.unique(balance, return_inverse=True)[1]
        loads = self.problem.loads_of(balance)[: balance.max() + 1 if self._is_recounted else None]
        return Staffed(balance, places := _places_for(loads, load), largest_load(loads, places))


def _places_for(loads: Ints, load: Fraction) -> Ints:
    return np.maximum(-(-loads * load.denominator // load.numerator), 1)
