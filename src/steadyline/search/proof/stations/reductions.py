"""What can be said about a trial before any search: windows, dominance and bin-packing bounds."""

from dataclasses import dataclass
from heapq import heapify, heappop, heappush
from typing import NamedTuple

import numpy as np

from steadyline.native.kernel import Flags, Ints
from steadyline.search.problem import Lists, Problem, lists_from, rows_of

_MEASURES_KEPT = 4
_MOST_PARTS = 12
_MOST_THRESHOLDS = 24


class Trial(NamedTuple):
    weight: Ints  # [task]
    before: Lists
    after: Lists
    dominates: Flags  # [task, other]: where both could end a load, the first is at least as good a choice
    capacity: Ints  # [station]
    allowed: Flags  # [station, task]
    latest: Ints  # [task]
    measure: Ints  # [task, function]: its size under a dual feasible function
    measure_capacity: Ints  # [function]


@dataclass(frozen=True)
class Direction:
    """The line from one of its ends, with the tasks renumbered so that heavy ones come early."""

    is_backward: bool
    original: Ints  # [task]: its number in the problem
    weight: Ints
    before: Lists
    after: Lists
    allowed: Flags  # [task, station]
    follows: Flags  # [task, other]: the other comes after it, directly or not
    dominates: Flags
    head: Ints  # [task]: its weight with that of all that come before it
    tail: Ints

    def trial(self, capacity: Ints) -> Trial | None:
        """None where the bounds refute the capacities."""
        capacity = capacity[::-1].copy() if self.is_backward else capacity
        if capacity.min() < 0 or capacity.sum() < self.weight.sum():
            return None
        allowed = (
            self.allowed
            & (self.weight[:, None] <= capacity)
            & (self.head[:, None] <= capacity.cumsum())
            & (self.tail[:, None] <= capacity[::-1].cumsum()[::-1])
        )
        if not allowed.any(axis=1).all():
            return None
        measure, measure_capacity = _strongest_measures(self.weight, max(int(capacity.max()), 1))
        if (measure.sum(axis=0) > measure_capacity * len(capacity)).any():
            return None
        latest = len(capacity) - 1 - allowed[:, ::-1].argmax(axis=1)
        return Trial(
            self.weight,
            self.before,
            self.after,
            self.dominates,
            capacity,
            allowed.T.copy(),
            latest,
            measure,
            measure_capacity,
        )

    def balance(self, station: Ints) -> Ints:
        return (self.allowed.shape[1] - 1 - station if self.is_backward else station)[self.original.argsort()]


def direction_of(problem: Problem, is_backward: bool) -> Direction:
    tasks = problem.tasks
    before, after = rows_of(tasks.before), rows_of(tasks.after)
    if is_backward:
        before, after = after, before
    original = _heaviest_first(problem.task_load.tolist(), before, after)
    number = original.argsort().tolist()
    before, after = ([[number[other] for other in rows[task]] for task in original] for rows in (before, after))
    weight, allowed = problem.task_load[original], tasks.allowed[original, :: -1 if is_backward else 1]
    follows = np.zeros((len(weight), len(weight)), bool)
    for task in reversed(range(len(weight))):
        follows[task] = follows[after[task]].any(axis=0)
        follows[task, after[task]] = True
    return Direction(
        is_backward=is_backward,
        original=original,
        weight=weight,
        before=lists_from(before),
        after=lists_from(after),
        allowed=allowed,
        follows=follows,
        dominates=_dominance(weight, after, follows, allowed),
        head=weight + weight @ follows,
        tail=weight + weight @ follows.T,
    )


def _heaviest_first(weight: list[int], before: list[list[int]], after: list[list[int]]) -> Ints:
    waiting = [len(earlier) for earlier in before]
    ready = [(-weight[task], task) for task, count in enumerate(waiting) if not count]
    heapify(ready)
    order = []
    while ready:
        order.append(heappop(ready)[1])
        for later in after[order[-1]]:
            waiting[later] -= 1
            if not waiting[later]:
                heappush(ready, (-weight[later], later))
    return np.array(order, np.int64)


def _dominance(weight: Ints, after: list[list[int]], follows: Flags, allowed: Flags) -> Flags:
    """Jackson's rule: no lighter, with all of the other's followers, and the other may go wherever it may."""
    precedes = follows.T.copy()
    covers = np.stack([precedes[later].all(axis=0) for later in after], axis=1)
    if not allowed.all():
        covers &= allowed.astype(np.float32) @ ~allowed.T == 0
    at_least = covers & (weight[:, None] >= weight)
    number = np.arange(len(weight))
    return np.ascontiguousarray(at_least & (~at_least.T | (number[:, None] < number)))


def _strongest_measures(weight: Ints, capacity: int) -> tuple[Ints, Ints]:
    """Dual feasible functions of Fekete and Schepers: tasks that fit into a station still fit under each of them."""
    small = np.unique(np.minimum(weight, capacity + 1 - weight))
    small = small[2 * small <= capacity]
    threshold = np.append(small[:: len(small) // _MOST_THRESHOLDS + 1], 0)[:, None]
    rounded = np.where(weight > capacity - threshold, capacity, np.where(weight < threshold, 0, weight))
    parts = np.arange(1, _MOST_PARTS + 1)[:, None, None]
    whole, rest = np.divmod((parts + 1) * rounded, capacity)
    sizes = np.concatenate((rounded[None], whole * np.where(rest == 0, parts, parts + 1)))
    capacities = np.append(capacity, parts * (parts + 1))
    # The best threshold of each function, and then the best functions.
    sizes = sizes[np.arange(len(sizes)), sizes.sum(axis=2).argmax(axis=1)]
    best = np.argsort(-sizes.sum(axis=1) / capacities, kind="stable")[:_MEASURES_KEPT]
    return sizes[best].T.copy(), capacities[best]
