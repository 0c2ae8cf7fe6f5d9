"""What can be said about a trial before any search: windows and dominance."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from steadyline.native.kernel import Flags, Ints, ints
from steadyline.search.arrays import Lists, array_of, lists_from, rows_of
from steadyline.search.problem import Problem
from steadyline.search.proof.bounds import windows
from steadyline.search.proof.stations.bits import Bits, bits_of
from steadyline.search.proof.stations.measures import Measures
from steadyline.search.resources import Resources

_RESOURCES_MEASURED = 3


class Extras(NamedTuple):
    """Where the search also chooses the places: those that a station has beyond its fewest are extras."""

    least: Ints  # [station]: its capacity with none
    place: int  # the capacity that each adds
    most: int  # in all
    capacity: int  # of the whole line
    places: int  # of the whole line


class Reduced(NamedTuple):
    weight: Ints  # [task]
    before: Lists
    after: Lists
    yields_to: Flags  # [task, other]: where both could end a load, the other is at least as good a choice
    capacity: Ints  # [station], with as many extras as it may have
    extras: Extras
    resources: Resources
    allowed: Flags  # [station, task]
    latest: Ints  # [task]
    due: Bits  # [station]: the tasks that can be no later
    measure: Ints  # [task, function]
    measure_capacity: Ints  # [function]
    measure_of_extra: Ints  # [function]: the capacity that an extra adds
    measure_lacking: Ints  # [function]: of all that capacity, since not all stations and extras can be had at once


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
    chain: Ints  # [task]: the weight of the heaviest chain that starts with it, in ticks
    resources: Resources
    resource_measures: Measures  # by the problem's numbers of the tasks

    def scaled(self, factor: int) -> Self:
        return replace(self, weight=self.weight * factor, head=self.head * factor, tail=self.tail * factor)

    def trial(
        self, capacity: Ints, measures: Measures, extras: Extras | None = None, by_place: Measures | None = None
    ) -> Reduced | None:
        """None where the tasks plainly do not fit. Fewer capacities than stations suit only stations that are alike.

        `by_place` holds for each place, where a station has one without extras.
        """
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
        measures = measures.joined(self.resource_measures)
        size, of_station, of_extra = measures.size[self.original], measures.capacity, ints(len(measures.capacity))
        if extras is None:
            extras = Extras(capacity, 1, 0, int(capacity.sum()), len(capacity))
        else:
            extras = extras._replace(least=extras.least[:: -1 if self.is_backward else 1].copy())
            # A long task needs extras for what even its roomiest station lacks. Own tasks may have widened that one.
            roomiest = np.maximum((allowed * extras.least[:, None]).max(axis=0), extras.place)
            size = np.column_stack((size, -(np.minimum(roomiest - self.weight, 0) // extras.place)))
            of_station, of_extra = np.append(of_station, 0), np.append(of_extra, 1)
        lacking = ints(len(of_station))
        if by_place is not None:
            size = np.column_stack((size, by_place.size[self.original]))
            of_station, of_extra = np.append(of_station, by_place.capacity), np.append(of_extra, by_place.capacity)
            lacking = np.append(lacking, (len(capacity) + extras.most - extras.places) * by_place.capacity)
        if (size.sum(axis=0) + lacking > len(capacity) * of_station.astype(object) + extras.most * of_extra).any():
            return None
        return Reduced(
            weight=self.weight,
            before=self.before,
            after=self.after,
            yields_to=self.yields_to,
            capacity=capacity,
            extras=extras,
            resources=self.resources,
            allowed=np.ascontiguousarray(allowed),
            latest=latest,
            due=bits_of(latest <= np.arange(len(capacity))[:, None]),
            measure=np.ascontiguousarray(size),
            measure_capacity=of_station,
            measure_of_extra=of_extra,
            measure_lacking=lacking,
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
    follows, chain = np.zeros((len(weight), len(weight)), bool), weight.tolist()
    for task in number if is_backward else reversed(number):
        follows[task] = follows[after[task]].any(axis=0)
        follows[task, after[task]] = True
        chain[task] += max((chain[later] for later in after[task]), default=0)
    resources, takers = tasks.resources, rows_of(tasks.resources.takers_of)
    return Direction(
        is_backward=is_backward,
        original=original,
        weight=weight,
        before=lists_from(before),
        after=lists_from(after),
        allowed=allowed,
        yields_to=_dominance(weight, after, follows, allowed, _kinds(resources, takers)[original]),
        head=weight + weight @ follows,
        tail=weight + weight @ follows.T,
        chain=array_of(chain),
        resources=resources._replace(
            room=resources.room[:: -1 if is_backward else 1].copy(),
            tasks_of=resources.tasks_of._replace(items=original.argsort()[resources.tasks_of.items]),
            takers_of=lists_from([takers[task] for task in original]),
        ),
        resource_measures=_measures_of(resources),
    )


def _kinds(resources: Resources, takers: list[list[int]]) -> Ints:
    """[task]: two tasks of one kind can change stations without any change in what these use."""
    pairs = zip(resources.resource.tolist(), resources.amount.tolist(), strict=True)
    mark = [taker if taker < resources.shared else pair for taker, pair in enumerate(pairs)]
    kinds: dict[tuple[object, ...], int] = {}
    return array_of(kinds.setdefault(tuple(mark[taker] for taker in own), len(kinds)) for own in takers)


def _measures_of(resources: Resources) -> Measures:
    """What tasks take for themselves adds up as their times do. These resources would fill the most stations."""
    own = slice(resources.shared, None)
    task, resource, amount = (
        resources.tasks_of.items[resources.tasks_of.start[own][:-1]],
        resources.resource[own],
        resources.amount[own],
    )
    room = np.maximum(resources.room.max(axis=0), 1)
    scarcest = np.argsort(-np.bincount(resource, amount, len(room)) / room, kind="stable")[:_RESOURCES_MEASURED]
    size = ints(len(resources.takers_of.start) - 1, len(scarcest))
    np.add.at(size, task, amount[:, None] * (resource[:, None] == scarcest))
    return Measures(size, room[scarcest])


def _dominance(weight: Ints, after: list[list[int]], follows: Flags, allowed: Flags, kind: Ints) -> Flags:
    """Jackson's rule: the other is of its kind and no lighter, has all its followers, and may go only where it may."""
    precedes = follows.T.copy()
    is_covered = np.stack([precedes[later].all(axis=0) for later in after])
    if kind.any():
        is_covered &= kind[:, None] == kind
    if not allowed.all():
        is_covered &= ~allowed @ allowed.T.astype(np.float32) == 0
    at_most = is_covered & (weight[:, None] <= weight)
    number = np.arange(len(weight))
    return np.ascontiguousarray(at_most & (~at_most.T | (number[:, None] > number)))
