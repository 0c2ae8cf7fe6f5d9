"""A quick first balance: fill one station after another with the largest task that fits."""

from bisect import bisect_right, insort
from collections import Counter

import numpy as np

from steadyline.native.kernel import Ints, ints
from steadyline.search.annealing.annealer import first_plan
from steadyline.search.arrays import Lists, rows_of
from steadyline.search.budget import Search
from steadyline.search.goal import PlanArrays
from steadyline.search.problem import Problem
from steadyline.search.record import Record
from steadyline.search.resources import Resources

# A station is closed once so many tasks in a row have lacked a resource there.
_MOST_TRIES = 100
_PRECISION, _EFFORT_PER_TASK = 100, 30_000


def greedy_balance(problem: Problem, capacity: int) -> Ints:
    """Each task's station, from whichever end of the line needs fewer. A task above the capacity stands alone.

    There are as many stations as it takes, all like the problem's first, which must be able to hold any one task.
    """
    tasks, sizes = problem.tasks, np.minimum(problem.task_load, min(capacity, problem.total_work)).tolist()
    forward = _fill(tasks.before, tasks.after, sizes, capacity, _Filling(tasks.resources))
    backward = _fill(tasks.after, tasks.before, sizes, capacity, _Filling(tasks.resources))
    return forward if forward.max() <= backward.max() else backward.max() - backward


def fill_greedily(record: Record) -> Search:
    """For the objective LOAD: the least capacity at which the greedy balance has stations enough, by halving.

    Annealing is slow to keep the rules on a line that is too long for the beams. It ends at once unless the stations
    are alike.
    """
    problem, room = record.goal.problem, record.goal.problem.tasks.resources.room
    if problem.common_places is None or not problem.tasks.allowed.all() or (room != room[0]).any():
        return
    low, high = max(int(problem.task_load.max()), int(problem.task_load.sum()) // problem.stations), problem.total_work
    while low <= high:
        capacity = min((low + high) // 2, 2 * low)
        if (balance := greedy_balance(problem, capacity)).max() < problem.stations:
            record.offer(PlanArrays(balance, first_plan(problem).sequence))
            high = capacity - 1 - capacity // _PRECISION
        else:
            low = capacity + 1 + capacity // _PRECISION
        yield _EFFORT_PER_TASK * len(balance)


class _Filling:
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


def _fill(before: Lists, after: Lists, sizes: list[int], capacity: int, present: _Filling) -> Ints:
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
