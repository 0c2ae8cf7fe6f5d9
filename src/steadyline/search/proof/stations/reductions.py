"""What can be said about a trial before any search: windows and dominance."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from steadyline.native.kernel import Flags, Ints
from steadyline.search.problem import Lists, Problem, lists_from, rows_of
from steadyline.search.proof.bounds import windows
from steadyline.search.proof.stations.bits import Bits, bits_of
from steadyline.search.proof.stations.measures import Measures


class Trial(NamedTuple):
    weight: Ints  # [task]
    before: Lists
    after: Lists
    yields_to: Flags  # [task, other]: where both could end a load, the other is at least as good a choice
    capacity: Ints  # [station]
    allowed: Flags  # [station, task]
    latest: Ints  # [task]
    due: Bits  # [station]: the tasks that can be no later
    measure: Ints  # [task, function]
    measure_capacity: Ints  # [function]


@dataclass(frozen=True)
class Direction:
    """The line from one of its ends, with the tasks renumbered by their last allowed station, heaviest first."""

    is_backward: bool
    original: Ints  # [task]: its number in the problem
    weight: Ints
    before: Lists
    after: Lists
    allowed: Flags  # [task, station]
    yields_to: Flags
    head: Ints  # [task]: its weight with that of all that come before it
    tail: Ints

    def trial(self, capacity: Ints, measures: Measures) -> Trial | None:
        """None where a task has no station left. Fewer capacities than stations suit only stations that are alike."""
        capacity = capacity[::-1].copy() if self.is_backward else capacity
        allowed = (
            self.allowed.T[: len(capacity)]
            & (self.weight <= capacity[:, None])
            & (self.head <= capacity.cumsum()[:, None])
            & (self.tail <= capacity[::-1].cumsum()[::-1, None])
        )
        if not allowed.any(axis=0).all():
            return None
        latest = len(capacity) - 1 - allowed[::-1].argmax(axis=0)
        return Trial(
            weight=self.weight,
            before=self.before,
            after=self.after,
            yields_to=self.yields_to,
            capacity=capacity,
            allowed=np.ascontiguousarray(allowed),
            latest=latest,
            due=bits_of(latest <= np.arange(len(capacity))[:, None]),
            measure=np.ascontiguousarray(measures.size[self.original]),
            measure_capacity=measures.capacity,
        )

    def balance(self, station: Ints, stations: int) -> Ints:
        return (stations - 1 - station if self.is_backward else station)[self.original.argsort()]


def direction_of(problem: Problem, is_backward: bool) -> Direction:
    tasks = problem.tasks
    first, last = windows(problem)
    original = np.lexsort((-problem.task_load, -first if is_backward else last))
    number = original.argsort().tolist()
    before, after = (
        [sorted((number[other] for other in rows[task]), reverse=True) for task in original]
        for rows in map(rows_of, (tasks.after, tasks.before) if is_backward else (tasks.before, tasks.after))
    )
    weight, allowed = problem.task_load[original], tasks.allowed[original, :: -1 if is_backward else 1]
    follows = np.zeros((len(weight), len(weight)), bool)
    for task in number if is_backward else reversed(number):
        follows[task] = follows[after[task]].any(axis=0)
        follows[task, after[task]] = True
    return Direction(
        is_backward=is_backward,
        original=original,
        weight=weight,
        before=lists_from(before),
        after=lists_from(after),
        allowed=allowed,
        yields_to=_dominance(weight, after, follows, allowed),
        head=weight + weight @ follows,
        tail=weight + weight @ follows.T,
    )


def _dominance(weight: Ints, after: list[list[int]], follows: Flags, allowed: Flags) -> Flags:
    """Jackson's rule: the other is no lighter, has all of the task's followers, and may go only where the task may."""
    precedes = follows.T.copy()
    is_covered = np.stack([precedes[later].all(axis=0) for later in after])
    if not allowed.all():
        is_covered &= ~allowed @ allowed.T.astype(np.float32) == 0
    at_most = is_covered & (weight[:, None] <= weight)
    number = np.arange(len(weight))
    return np.ascontiguousarray(at_most & (~at_most.T | (number[:, None] > number)))
