"""Chooses each station's places with the balance, by loads alone."""

from collections.abc import Callable, Generator
from fractions import Fraction
from functools import cached_property
from math import ceil
from typing import NamedTuple

import numpy as np

from steadyline.native.kernel import Ints
from steadyline.search.budget import Search
from steadyline.search.goal import Grid
from steadyline.search.problem import Problem
from steadyline.search.proof.stations.fitting import Fitting
from steadyline.search.proof.stations.gap import narrow_gap
from steadyline.search.proof.stations.packing import Packing
from steadyline.search.proof.stations.reductions import Direction, Extras, direction_of
from steadyline.search.proof.stations.trials import MOST_TASKS


class Staffed(NamedTuple):
    station: Ints  # [task]
    places: Ints  # [station]
    load: Fraction  # the largest per place, in ticks


Attempt = Generator[int, None, Staffed | None]


class _Parts(Grid):
    """Whole numbers divided by 1 to `most`."""

    def __init__(self, most: int) -> None:
        self._most = most

    @cached_property
    def _steps(self) -> list[Fraction]:
        return [Fraction(1, parts) for parts in range(self._most // 2 + 1, self._most + 1)]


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


class Staffer:
    """With `is_recounted`, the problem's stations are alike, and any number of them may be used.

    The problem's own places and its limit on moves are not looked at. A line that is too large for the beams has only
    the bounds that its searches start from.
    """

    def __init__(self, problem: Problem, most_parallel: int, is_recounted: bool) -> None:
        self.problem, self._most_parallel, self._is_recounted = problem, most_parallel, is_recounted
        self.can_search = 0 < len(problem.bundles) <= MOST_TASKS and bool(problem.tasks.allowed.any(axis=1).all())
        self._fixed = (problem.fixed_work @ problem.count)[problem.stage_of]
        self._loads = _Parts(most_parallel)
        self._longest = max(int(problem.task_load.max(initial=0)), int(self._fixed.max()))

    def least_load(self, places: int, stations: int | None = None) -> Least:
        """With at most so many places in all. `stations` fixes their number on a line that is recounted."""
        total = self.problem.total_work
        bound = max(
            Fraction(total, places),
            Fraction(self._longest, self._most_parallel),
            Fraction(1, self._most_parallel) * bool(total),
        )
        return Least(
            self._loads, bound, total, lambda load: self._fit(load, places, stations), lambda found: found.load
        )

    def fewest_places(self, load: Fraction, most: int) -> Least:
        load = self._loads.below(self._loads.above(min(load, Fraction(self.problem.total_work))))
        bound = ceil(self.problem.total_work / load) if load else most + 1 if self.problem.total_work else 1
        bound = max(bound, 1 if self._is_recounted else self.problem.stations)
        return Least(
            _Parts(1),
            bound,
            most,
            lambda places: self._fit(load, int(places), None),
            lambda found: int(found.places.sum()),
        )

    def fewest_extras(self, found: Staffed) -> Least:
        """As many stations as there can be, at the same load and on as many places."""
        places = int(found.places.sum())
        extras = places - len(found.places)
        return Least(
            _Parts(1),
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
        fewest = np.maximum(-(-fixed // place), 1)
        least, spare = fewest * place - fixed, places - int(fewest.sum())
        yield 100_000 + 3_000 * len(self.problem.bundles)
        if spare < 0 or fewest.max() > self._most_parallel:
            return None
        extras = Extras(least, place, spare if is_counted else places, places * place - int(fixed.sum()))
        capacity = np.minimum(self._most_parallel * place - fixed, least + extras.most * place)
        directions = [direction.scaled(scale) for direction in self._directions]
        fitting = Fitting(directions, Packing(self.problem.task_load * scale, int(capacity.max())), capacity, 0, extras)
        yield from fitting.search()
        return None if fitting.balance is None else self.staffed(fitting.balance, Fraction(place, scale))

    def staffed(self, balance: Ints, load: Fraction) -> Staffed:
        """The balance on the fewest places that keep the load."""
        if self._is_recounted:
            balance = np.unique(balance, return_inverse=True)[1]
        work = self._fixed[: balance.max() + 1 if self._is_recounted else None].copy()
        np.add.at(work, balance, self.problem.task_load)
        places = np.maximum(-(-work * load.denominator // load.numerator), 1)
        return Staffed(balance, places, max(map(Fraction, work.tolist(), places.tolist())))
