"""The rules' resources as integer arrays, and how much of them a balance uses."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from math import ceil
from typing import NamedTuple

import numpy as np

from steadyline.line import InputError
from steadyline.line.errors import quoted
from steadyline.line.limits import MAX_TOTAL_TICKS
from steadyline.native.kernel import Flags, Floats, Ints, SmallInts, inline, ints
from steadyline.search.arrays import Lists, array_of, in_units, lists_from, owners, rows_of
from steadyline.search.scarcity.resource import Resource

# What it weighs to be short of as much as a resource's average taker takes.
UNIT_OF_SHORTAGE = 1024


class Resources(NamedTuple):
    """The takers with several tasks, such as tools and machines, are the first `shared` ones."""

    room: Ints  # [station, resource]; one without a limit has room for everything
    weight: Floats  # [resource]: of being one unit short
    resource: Ints  # [taker]
    amount: Ints  # [taker]
    tasks_of: Lists  # [taker]
    takers_of: Lists  # [task], in rising order
    shared: int


def resources_from(
    stated: Sequence[Resource], number_of: Mapping[str, int], stations: int, counted: Resource | None = None
) -> Resources:
    """Those that some station could run short of, and as the last the one that is `counted` in any case."""
    rooms: list[Ints] = []
    weights: list[float] = []
    takers: list[tuple[int, int, list[int]]] = []
    for resource in [*stated, *filter(None, [counted])]:
        taking = [taker for taker in resource.takers if taker.amount and taker.tasks]
        unit, units = in_units(taker.amount for taker in taking)
        everything = sum(units[taker.amount] for taker in taking)
        if everything > MAX_TOTAL_TICKS * 1000:
            raise InputError(f"the amounts of {quoted(resource.name)} are too large for their decimals: round them")
        whole = {most: min(everything, Fraction(most) // unit) for most in set(resource.room) if most is not None}
        if resource is counted or min(whole.values(), default=everything) < everything:
            takers += [(len(rooms), units[t.amount], sorted({number_of[name] for name in t.tasks})) for t in taking]
            rooms.append(array_of(everything if most is None else whole[most] for most in resource.room))
            weights.append(UNIT_OF_SHORTAGE * len(taking) / (everything or 1))
    takers.sort(key=lambda taker: len(taker[2]) == 1)
    takers_of: list[list[int]] = [[] for _ in range(max(number_of.values(), default=-1) + 1)]
    for taker, (_, _, tasks) in enumerate(takers):
        for task in tasks:
            takers_of[task].append(taker)
    return Resources(
        room=np.array(rooms, np.int64).reshape(-1, stations).T.copy(),
        weight=np.array(weights, np.float64),
        resource=array_of(resource for resource, _, _ in takers),
        amount=array_of(amount for _, amount, _ in takers),
        tasks_of=lists_from([tasks for _, _, tasks in takers]),
        takers_of=lists_from(takers_of),
        shared=sum(len(tasks) > 1 for _, _, tasks in takers),
    )


def fits_alone(resources: Resources) -> Flags:
    """[task, station]"""
    takers, count = resources.takers_of.items, len(resources.weight)
    fits = np.ones((len(resources.takers_of.start) - 1, len(resources.room)), bool)
    if count:
        pairs, pair = np.unique(owners(resources.takers_of) * count + resources.resource[takers], return_inverse=True)
        need = ints(len(pairs))
        np.add.at(need, pair, resources.amount[takers])
        task, resource = np.divmod(pairs, count)
        for index in np.flatnonzero(need > resources.room.min(axis=0)[resource]):
            fits[task[index]] &= need[index] <= resources.room[:, resource[index]]
    return fits


def is_short_in_all(resources: Resources) -> bool:
    """Whether all stations together lack the room for each taker once."""
    need = ints(len(resources.weight))
    np.add.at(need, resources.resource, resources.amount)
    return bool((need > resources.room.sum(axis=0)).any())


def scarcities(resources: Resources, allowed: Flags) -> Iterator[tuple[int, int, list[tuple[int, list[int]]]]]:
    """Wherever a resource may run short: the station, its room, and each taker's amount and tasks that may be there."""
    takers: list[list[tuple[int, list[int]]]] = [[] for _ in resources.weight]
    for taker, tasks in enumerate(rows_of(resources.tasks_of)):
        takers[resources.resource[taker]].append((int(resources.amount[taker]), tasks))
    for station, is_allowed in enumerate(allowed.T.tolist() if takers else ()):
        for own, room in zip(takers, resources.room[station].tolist(), strict=True):
            here = [(amount, found) for amount, tasks in own if (found := [t for t in tasks if is_allowed[t]])]
            if sum(amount for amount, _ in here) > room:
                yield station, room, here


def used_by(resources: Resources, station: Ints) -> Ints:
    """[station, resource]"""
    used, stations = np.zeros_like(resources.room), len(resources.room)
    taker, at = np.divmod(
        np.unique(owners(resources.tasks_of) * stations + station[resources.tasks_of.items]), stations
    )
    np.add.at(used, (at, resources.resource[taker]), resources.amount[taker])
    return used


def users_by(resources: Resources, station: Ints) -> SmallInts:
    """[station, shared taker]: its tasks that are there."""
    users, end = np.zeros((len(resources.room), resources.shared), np.int32), resources.tasks_of.start[resources.shared]
    np.add.at(users, (station[resources.tasks_of.items[:end]], owners(resources.tasks_of)[:end]), 1)
    return users


def shortage_of(resources: Resources, used: Ints) -> int:
    return int(np.ceil(np.maximum(used - resources.room, 0) * resources.weight).sum())


@inline
def take(resources: Resources, station: int, used: Ints, users: SmallInts, task: int, sign: int) -> int:
    """Add the task to what the station uses, or with a negative sign remove it. Returns the change in shortage."""
    change = 0
    for index in range(resources.takers_of.start[task], resources.takers_of.start[task + 1]):
        taker = resources.takers_of.items[index]
        if taker < resources.shared:
            users[taker] += sign
            if users[taker] != (sign > 0):
                continue
        resource, amount = resources.resource[taker], sign * resources.amount[taker]
        over, weight = used[resource] - resources.room[station, resource], resources.weight[resource]
        used[resource] += amount
        if max(over, over + amount) > 0:
            change += ceil(max(over + amount, 0) * weight) - ceil(max(over, 0) * weight)
    return change
