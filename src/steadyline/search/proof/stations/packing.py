"""The bounds for one capacity, which trials with any number of stations can share."""

from collections import deque
from contextlib import suppress
from fractions import Fraction
from random import Random
from typing import Self

import numpy as np

from steadyline.native.kernel import Flags, Floats, Ints
from steadyline.search.budget import Search, while_
from steadyline.search.problem import Problem, Weighing
from steadyline.search.proof.stations.covering import Covering
from steadyline.search.proof.stations.master import GivenUpError
from steadyline.search.proof.stations.measures import Measures, rounding_measures
from steadyline.search.proof.stations.pricing import CAPACITY

# With more tasks at a station, some load fills almost any room, and the LP says no more than the total time.
MOST_TASKS_PER_STATION = 6
_MOST_CUTS, _MOST_RESTS, _MOST_PLACES = 32, 200, 8
_EFFORT_PER_TASK, _EFFORT_PER_REST = 2_000, 20_000


class Packing:
    """The tasks at stations of one capacity, in ticks times `scale`.

    `refinement` adds the covering LP's measure to those that cost nothing, and gives the tasks their `worth`. From then
    on it solves the LP for the rests that it is asked to `doubt`. One that needs too many stations gives a further
    measure, which cuts off many like it.

    With a `place`, a station holds so much for each of its places, and the LP counts those. Its measure is then
    `by_place`, and is all that it gives. Whatever shows more than the total time is left in the problem's weighings.
    """

    def __init__(self, problem: Problem, capacity: int, scale: int = 1, place: int | None = None) -> None:
        self._problem, self._scale = problem, scale
        self.weight, self.capacity = problem.task_load * scale, max(capacity, 1)
        self._place = place if place and 1 < self.capacity // place <= _MOST_PLACES else self.capacity
        self.stations_needed = -(-int(self.weight.sum()) // self.capacity)
        self.places_needed = -(-int(self.weight.sum()) // self._place)
        self.by_place: Measures | None = None
        self.worth: Floats | None = None
        self.has_bound = self.is_cutting = False
        self.rests: list[tuple[Flags, int]] = []
        self._random = Random(0)
        self._rounding = rounding_measures(self.weight, self.capacity)
        self._take(self._rounding)
        self.refinement = self._refine()

    @classmethod
    def of_places(cls, problem: Problem, load: Fraction, widest: int) -> Self:
        """With that load on each place, and up to so many at a station."""
        place = max(load.numerator, 1)
        return cls(problem, widest * place, load.denominator, place)

    @property
    def counts_places(self) -> bool:
        return self._place < self.capacity

    def is_worth_refining(self, places: int) -> bool:
        """With so many of what it counts. Without rules, tasks that fill less than half of them always fit."""
        is_tight = len(self._problem.tasks.resources.weight) > 0 or 2 * int(self.weight.sum()) > places * self._place
        return is_tight and len(self.weight) <= MOST_TASKS_PER_STATION * places

    def refute(self, places: int) -> Search:
        """Refines only until so many are shown to be too few, or the LP is solved."""
        is_of_use = self.is_worth_refining(places)
        return while_(lambda: is_of_use and self.places_needed <= places and not self.has_bound, self.refinement)

    def doubt(self, is_left: Flags, stations: int) -> None:
        """That these tasks fit on so many stations. Rests are taken up in random order."""
        self.rests.insert(self._random.randint(0, len(self.rests)), (is_left, stations))
        del self.rests[:-_MOST_RESTS]

    def _refine(self) -> Search:
        yield _EFFORT_PER_TASK * len(self.weight)
        covering = Covering(self._problem.tasks, self.weight, range(self._place, self.capacity + 1, self._place))
        with suppress(GivenUpError):
            for effort in covering.bound():
                if covering.weights.sum() > CAPACITY * self.places_needed:
                    self._take_weights([covering.weights])
                yield effort
            self._take_weights([covering.weights])
            self.has_bound = True
            yield 0
            if not self.counts_places:
                for effort in covering.guide():
                    self.worth = covering.worth
                    yield effort
                self.is_cutting = True
                yield from self._cut(covering)
        self.is_cutting = False

    def _cut(self, covering: Covering) -> Search:
        cuts: deque[Ints] = deque(maxlen=_MOST_CUTS)
        while True:
            yield _EFFORT_PER_REST
            if not self.rests:
                continue
            is_left, stations = self.rests.pop()
            if (is_left @ self.measures.size <= stations * self.measures.capacity).all():
                weights = yield from covering.weights_for(is_left)
                if weights @ is_left > stations * CAPACITY:
                    cuts.append(weights)
                    self._take_weights([covering.weights, *cuts])

    def _take_weights(self, weights: list[Ints]) -> None:
        measures = Measures(np.column_stack(weights), np.full(len(weights), CAPACITY))
        if not self.counts_places:
            self._take(measures.joined(self._rounding))
        elif (needed := measures.stations_needed) >= self.places_needed:
            self.by_place, self.places_needed = measures, needed
            self._note(measures, Fraction(self._place, self._scale), self.capacity // self._place)

    def _take(self, measures: Measures) -> None:
        self.measures = measures
        if measures.stations_needed > self.stations_needed:
            self.stations_needed = measures.stations_needed
            self.places_needed = max(self.places_needed, self.stations_needed)
            self._note(measures, Fraction(self.capacity // self._scale))

    def _note(self, measures: Measures, room: Fraction, widest: int | None = None) -> None:
        problem, best = self._problem, measures.strongest
        capacity, weights = int(measures.capacity[best]), measures.size[:, best]
        problem.note(
            Weighing(room * problem.tick / problem.pieces, measures.stations_needed, capacity, weights, widest)
        )
