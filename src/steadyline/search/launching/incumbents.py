"""The best plans and bounds so far, for each number of part sets in the launch order."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from steadyline.line.first_come import is_random
from steadyline.native.kernel import Ints
from steadyline.search.goal import PlanArrays
from steadyline.search.launching.annealer import LaunchAnnealer
from steadyline.search.launching.first_order import Conflict
from steadyline.search.launching.orders import judge_order
from steadyline.search.problem import Problem
from steadyline.search.record import fits

# Two estimates that differ by less than this share count as equal.
NOISE = 0.001

_Annealer = TypeVar("_Annealer", bound=LaunchAnnealer)


class Incumbent(NamedTuple):
    """Entries sort by merit. `value` is in ticks."""

    value: Fraction
    part_sets: int
    lumpiness: float
    is_estimate: bool
    plan: PlanArrays

    def beats(self, other: "Incumbent | None") -> bool:
        return other is None or self[:4] < other[:4]


class Incumbents(Generic[_Annealer]):
    """What `Record` is to the other searches. With a `target`, the question is only whether some plan reaches it."""

    # The final estimate is another, and its whole interval must be within the target.
    margin_of_an_estimate = 1 + 3 * NOISE

    def __init__(self, problem: Problem, annealers: Mapping[int, _Annealer], target: Fraction | None) -> None:
        self.problem, self.annealers, self.target = problem, annealers, target
        self.is_random = is_random(problem.line)
        self.orders: dict[int, Ints] = {}  # an allowed one
        self.conflicts: dict[int, Conflict] = {}  # why none is allowed
        self.leaders: dict[int, Incumbent] = {}
        self.has_balance = True
        self.listeners: list[Callable[[], None]] = []
        self._bounds = dict.fromkeys(annealers, Fraction(0))
        self._closed: set[int] = set()
        self._contenders: list[Incumbent] = []
        self._effort = 0

    @property
    def best(self) -> Incumbent | None:
        """The plan to answer with. Of those that cannot be told from the fastest, the shortest and most level."""
        return min(self._contenders, key=lambda entry: (entry.part_sets, entry.lumpiness, entry.value), default=None)

    @property
    def plan(self) -> PlanArrays | None:
        return best.plan if (best := self.best) else None

    @property
    def value(self) -> Fraction:
        """The least of all plans. No plan takes longer than all the work, done piece by piece."""
        return min((entry.value for entry in self._contenders), default=Fraction(self.problem.total_work + 1))

    @property
    def bound(self) -> Fraction:
        bounds = (bound for length, bound in self._bounds.items() if length not in self.conflicts)
        return min([self.value, *bounds])

    @property
    def is_infeasible(self) -> bool:
        return not self.has_balance or len(self.conflicts) == len(self._bounds)

    @property
    def is_proven(self) -> bool:
        return self.is_infeasible or ((best := self.best) is not None and not best.is_estimate and self._is_at_bound)

    @property
    def is_settled(self) -> bool:
        if self.is_infeasible or not any(map(self.is_open, self._bounds)):
            return True
        if self.target is None:
            return False
        margin = self.margin_of_an_estimate if (best := self.best) and best.is_estimate else 1
        return self.bound > self.target or (best is not None and best.value * margin <= self.target)

    @property
    def _is_at_bound(self) -> bool:
        return self.bound >= self.value

    def wants_tie(self, length: int) -> bool:
        return (best := self.best) is not None and length < best.part_sets

    def is_open(self, length: int) -> bool:
        """Whether a launch order of this length may yet be faster than the best, or as fast and shorter."""
        if length in self.conflicts or length in self._closed:
            return False
        return self._bounds[length] < self.value or (self._bounds[length] == self.value and self.wants_tie(length))

    def raise_bound(self, bound: Fraction, length: int | None = None) -> None:
        """A bound for one length also holds for those that divide it, whose orders are among its own."""
        before = self.bound
        for own in self._bounds:
            if length is None or length % own == 0:
                self._bounds[own] = max(self._bounds[own], bound)
        if self.bound > before:
            self._announce()

    def close(self, length: int) -> None:
        """Take note that no launch order of this length beats the best plan."""
        self.raise_bound(self.value, length)
        self._closed.add(length)

    def take_effort(self) -> int:
        """What the offers since the last call took."""
        effort, self._effort = self._effort, 0
        return effort

    def offer(self, plan: PlanArrays) -> Incumbent | None:
        """Time the plan and enter it, unless it breaks a rule."""
        problem = self.problem
        self._effort += 150_000 + 5 * problem.time.size
        order = plan.sequence if problem.sequence is not None else shortest_lap(plan.sequence, problem.pieces)
        length = len(order) // problem.pieces
        is_allowed, lumpiness = judge_order(self.annealers[length].rules, order)
        if not is_allowed or not fits(problem, plan):
            return None
        plan = PlanArrays(plan.station, order)
        value, is_estimate = self._time(plan, length)
        if value < self._bounds[length]:
            if not is_estimate:
                raise AssertionError(f"a plan of {value} ticks refutes the lower bound of {self._bounds[length]}")
            value = self._bounds[length]
        entry = Incumbent(value, length, lumpiness, is_estimate, plan)
        if entry.beats(self.leaders.get(length)):
            self.leaders[length] = entry
        self._enter(entry)
        return entry

    def _time(self, plan: PlanArrays, length: int) -> tuple[Fraction, bool]:
        """The plan's value, and whether that is an estimate."""
        raise NotImplementedError

    def _enter(self, entry: Incumbent) -> None:
        before = self.best
        if self.is_random:
            limit = min(entry.value, self.value) * Fraction(1 + NOISE)
            entries = sorted([*self._contenders, entry], key=lambda other: other[:3])
            # An entry that is no simpler than a faster one can never be the answer.
            self._contenders = entries[:1]
            for other in entries[1:]:
                if other.value <= limit and other[1:3] < self._contenders[-1][1:3]:
                    self._contenders.append(other)
        elif entry.beats(before):
            self._contenders = [entry]
        if self.best is not before:
            self._announce()

    def _announce(self) -> None:
        for listener in self.listeners:
            listener()


def shortest_lap(order: Ints, pieces: int) -> Ints:
    """The order without its repeats."""
    sizes = (size for size in range(pieces, len(order) + 1, pieces) if len(order) % size == 0)
    return next(order[:size] for size in sizes if (order == np.resize(order[:size], len(order))).all()).copy()
