"""A quick first balance for a takt: fill one station after another with the largest task that fits."""

from bisect import bisect_right, insort
from collections.abc import Mapping, Sequence
from fractions import Fraction

from steadyline.line import Task


def greedy_balance(tasks: Sequence[Task], loads: Mapping[str, Fraction], capacity: Fraction) -> list[list[str]]:
    """The tasks of each station, from whichever end of the line needs fewer. A task above the capacity stands alone."""
    before = {task.id: list(task.after) for task in tasks}
    after: dict[str, list[str]] = {task.id: [] for task in tasks}
    for task in tasks:
        for earlier in task.after:
            after[earlier].append(task.id)
    sizes = {name: min(load, capacity) for name, load in loads.items()}
    return min(_fill(before, after, sizes, capacity), _fill(after, before, sizes, capacity)[::-1], key=len)


def _fill(
    before: Mapping[str, list[str]], after: Mapping[str, list[str]], sizes: Mapping[str, Fraction], capacity: Fraction
) -> list[list[str]]:
    waiting = {name: len(earlier) for name, earlier in before.items()}
    ready = sorted((name for name, count in waiting.items() if not count), key=sizes.__getitem__)
    stations: list[list[str]] = [[]]
    room = capacity
    while ready:
        fitting = bisect_right(ready, room, key=sizes.__getitem__)
        if not fitting:
            stations.append([])
            room = capacity
            continue
        name = ready.pop(fitting - 1)
        stations[-1].append(name)
        room -= sizes[name]
        for later in after[name]:
            waiting[later] -= 1
            if not waiting[later]:
                insort(ready, later, key=sizes.__getitem__)
    return stations
