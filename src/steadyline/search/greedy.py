"""A quick first balance for a takt: fill one station after another with the largest task that fits."""

from bisect import bisect_right, insort
from collections import Counter

import numpy as np

from steadyline.native.kernel import Ints, ints
from steadyline.search.arrays import Lists, rows_of
from steadyline.search.problem import Problem
from steadyline.search.resources import Resources

# A station is closed once so many tasks in a row have lacked a resource there.
_MOST_TRIES = 100


def greedy_balance(problem: Problem, capacity: int) -> Ints:
    """Each task's station, from whichever end of the line needs fewer. A task above the capacity stands alone.

    There are as many stations as it takes, all like the problem's first, which must be able to hold any one task.
    """
    tasks, sizes = problem.tasks, np.minimum(problem.task_load, min(capacity, problem.total_work)).tolist()
    forward = _fill(tasks.before, tasks.after, sizes, capacity, _Station(tasks.resources))
    backward = _fill(tasks.after, tasks.before, sizes, capacity, _Station(tasks.resources))
    return forward if forward.max() <= backward.max() else backward.max() - backward


class _Station:
    """The resources of the station that is being filled."""

    def __init__(self, resources: Resources) -> None:
        self._takers_of, self._room = rows_of(resources.takers_of), resources.room[0].tolist()
        self._resource, self._amount = resources.resource.tolist(), resources.amount.tolist()
        self.clear()

    def clear(self) -> None:
        self._used: Counter[int] = Counter()
        self._takers: set[int] = set()

    def takes(self, task: int) -> bool:
        """Add the task, if there are the resources for it."""
        need: Counter[int] = Counter()
        for taker in set(self._takers_of[task]) - self._takers:
            need[self._resource[taker]] += self._amount[taker]
        if any(self._used[resource] + amount > self._room[resource] for resource, amount in need.items()):
            return False
        self._used.update(need)
        self._takers.update(self._takers_of[task])
        return True


def _fill(before: Lists, after: Lists, sizes: list[int], capacity: int, present: _Station) -> Ints:
    waiting, followers = np.diff(before.start).tolist(), rows_of(after)
    ready = sorted((task for task, count in enumerate(waiting) if not count), key=sizes.__getitem__)
    balance, station, room = ints(len(sizes)), 0, capacity
    while ready:
        fitting = range(bisect_right(ready, room, key=sizes.__getitem__))[::-1][:_MOST_TRIES]
        if (index := next((index for index in fitting if present.takes(ready[index])), None)) is None:
            station, room = station + 1, capacity
            present.clear()
            continue
        task = ready.pop(index)
        balance[task], room = station, room - sizes[task]
        for later in followers[task]:
            waiting[later] -= 1
            if not waiting[later]:
                insort(ready, later, key=sizes.__getitem__)
    return balance
