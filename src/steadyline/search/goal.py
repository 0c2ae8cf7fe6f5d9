"""What a search decides, and what it is asked to minimise."""

from dataclasses import dataclass
from enum import Enum, auto
from fractions import Fraction
from functools import cached_property
from math import ceil, gcd

import numpy as np

from steadyline.native.kernel import Ints
from steadyline.search.problem import Problem


class Objective(Enum):
    """The cycle time under one of four rules of flow, or one of the two baselines' objectives."""

    ORDERED = auto()
    FIFO = auto()
    FREE = auto()
    DEDICATED = auto()
    MAKESPAN = auto()
    LOAD = auto()


@dataclass(frozen=True)
class PlanArrays:
    """A balance, and an arrangement of the pieces: their sequence, with ranks or lanes where the rule has them."""

    station: Ints  # [task]
    sequence: Ints  # [piece]: its model
    rank: Ints | None = None  # [boundary, piece] under FREE; None where no piece overtakes
    lane_ends: Ints | None = None  # under DEDICATED, where each lane's part of `sequence` ends; None for one lane
    crew: Ints | None = None  # where people differ: the one at each place, and then those who are left over


@dataclass(frozen=True)
class Lanes:
    """A line that falls apart into serial lines: its cycle time is the slowest one's times `scale`."""

    positions: Ints  # the sequence's positions, lane after lane
    ends: Ints | None  # None where the search chooses how many pieces each lane makes
    count: int
    scale: Fraction


class Grid:
    """The values that an objective could take: the multiples of any of its steps."""

    @property
    def _steps(self) -> list[Fraction]:
        raise NotImplementedError

    def at_least(self, number: Fraction) -> Fraction:
        return min(ceil(number / step) * step for step in self._steps)

    def above(self, number: Fraction) -> Fraction:
        return min((number // step + 1) * step for step in self._steps)

    def below(self, number: Fraction) -> Fraction:
        return max((ceil(number / step) - 1) * step for step in self._steps)


class Parts(Grid):
    """Whole numbers divided by 1 to `most`."""

    def __init__(self, most: int) -> None:
        self._most = most

    @cached_property
    def _steps(self) -> list[Fraction]:
        return [Fraction(1, parts) for parts in range(self._most // 2 + 1, self._most + 1)]


@dataclass(frozen=True)
class Goal(Grid):
    """A problem with the objective to minimise on it. Values are in ticks."""

    problem: Problem
    objective: Objective
    replications: int = 1

    @cached_property
    def lanes(self) -> Lanes | None:
        """Under ORDERED with one k, position i hands its place to i + k: that makes gcd(k, N) closed classes."""
        pieces, places = self.problem.pieces, self.problem.common_places
        if places is None:
            return None
        if self.objective is Objective.DEDICATED:
            return Lanes(np.arange(pieces), None, min(places, pieces), Fraction(1))
        if self.objective is not Objective.ORDERED:
            return None
        classes = gcd(places, pieces)
        size = pieces // classes
        positions = (np.arange(classes)[:, None] + places * np.arange(size)) % pieces
        return Lanes(positions.ravel(), size * np.arange(1, classes + 1), classes, Fraction(classes, places))

    @cached_property
    def _steps(self) -> list[Fraction]:
        places = self.problem.places
        if self.lanes:
            return [self.lanes.scale]
        if self.objective is Objective.MAKESPAN:
            return [Fraction(1)]
        if self.objective is Objective.LOAD:
            return [Fraction(1, k) for k in set(places.tolist())]
        # A simple cycle of the constraint graph spans at most this many part sets, and each smaller count divides
        # one in the upper half.
        most = int(places.sum()) + 1
        return [Fraction(1, part_sets) for part_sets in range(most // 2 + 1, most + 1)]
