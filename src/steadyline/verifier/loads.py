"""Whether any load weighs more than a certificate allows, by trying all that might.

A load is a set of tasks that one station could hold: it fits the room, keeps the rules on sharing, and has every task
that lies between two of its own in the order of precedence.
"""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from graphlib import TopologicalSorter
from itertools import chain
from typing import NamedTuple

import numpy as np

from steadyline.line import Line, Task, limits
from steadyline.line.rules import limited_names, limits_at, machine_of, max_machines_at
from steadyline.native.kernel import Flags, Ints, inline, ints, kernel

_NONE_IS, _TOO_MANY = 0, -1
_COLUMNS, _CELLS = 1_024, 4_200_000


class TooMuchWorkError(Exception):
    """The loads are too many to try."""


class _Need(NamedTuple):
    """A station pays for it once, however many of its tasks need it."""

    rule: object
    of: object
    amount: Decimal


class _Groups(NamedTuple):
    """Tasks that must share a station are one group, and each group comes after those that precede it."""

    time: Ints
    coarse_time: Ints
    weight: Ints
    precedes: Flags  # [group, later group], also by way of others
    first_before: Ints  # [group]: where its predecessors begin in `before`
    before: Ints
    first_need: Ints  # [group]: where its needs begin in `need`
    need: Ints
    rule: Ints  # [need]
    amount: Ints  # [need]
    heaviest: Ints  # [group, coarse room]: no set of the groups from there on weighs more


class _OpenLoad(NamedTuple):
    groups: Ints
    has: Flags  # [group]
    users: Ints  # [need]
    left: Ints  # [rule]


def too_heavy(
    line: Line, times: Mapping[str, int], room: int, weights: Mapping[str, int], capacity: int, most_steps: int
) -> list[str] | None:
    """Such a load of the tasks that have `times`. Each rule is as loose as at any of the line's stations."""
    if len(line.tasks) > limits.MAX_CERTIFIED_TASKS or capacity > limits.MAX_CERTIFIED_CAPACITY:
        raise TooMuchWorkError
    groups, precedes = _grouped(line)
    room, number = min(room, sum(times.values())), {task.id: n for n, group in enumerate(groups) for task in group}
    # Times that are rounded down to a coarser unit still fit wherever they did.
    columns = min(room, _COLUMNS * max(_CELLS // (_COLUMNS * len(groups)), 1), 4 * _COLUMNS)
    time = [min(sum(times.get(task.id, room + 1) for task in group), room + 1) for group in groups]
    coarse = [each * columns // max(room, 1) for each in time]
    weight = [min(sum(weights.get(task.id, 0) for task in group), capacity + 1) for group in groups]
    heaviest = ints(len(groups) + 1, columns + 1)
    for n in reversed(range(len(groups))):
        heaviest[n] = heaviest[n + 1]
        if time[n] <= room:
            with_it = heaviest[n + 1, : columns + 1 - coarse[n]] + weight[n]
            np.maximum(heaviest[n, coarse[n] :], with_it, out=heaviest[n, coarse[n] :])
    if heaviest[0, -1] <= capacity:
        return None
    most = _most_by_rule(line)
    needs_of = _needs(line)
    needs = [{need for task in group for need in needs_of[task.id] if need.rule in most} for group in groups]
    needed, rules = {need: n for n, need in enumerate(set(chain(*needs)))}, {rule: n for n, rule in enumerate(most)}
    first_before, before = _end_to_end([{number[name] for task in group for name in task.after} for group in groups])
    first_need, need = _end_to_end([{needed[need] for need in own} for own in needs])
    arrays = _Groups(
        time=_array(time),
        coarse_time=_array(coarse),
        weight=_array(weight),
        precedes=precedes,
        first_before=first_before,
        before=before,
        first_need=first_need,
        need=need,
        rule=_array([rules[each.rule] for each in needed]),
        amount=_array([_whole(each.amount) for each in needed]),
        heaviest=heaviest,
    )
    left = _array([_whole(amount) for amount in most.values()])
    station = _OpenLoad(ints(len(groups)), np.zeros(len(groups), bool), ints(len(needed)), left)
    if (count := _find(arrays, station, room, capacity, most_steps)) == _TOO_MANY:
        raise TooMuchWorkError
    return [task.id for n in station.groups[:count] for task in groups[n]] or None


def _grouped(line: Line) -> tuple[list[list[Task]], Flags]:
    """Tasks share a station if each can be no later than the other."""
    number = {task.id: n for n, task in enumerate(line.tasks)}
    arcs = [(number[name], number[task.id]) for task in line.tasks for name in task.after]
    arcs += [(number[group[n - 1]], number[name]) for group in line.together for n, name in enumerate(group)]
    later: list[list[int]] = [[] for _ in number]
    for earlier, task in arcs:
        later[earlier].append(task)
    in_order = TopologicalSorter({task.id: task.after for task in line.tasks}).static_order()
    no_later, grown = [1 << n for n in number.values()], dict.fromkeys(number[name] for name in in_order)
    while grown:
        del grown[task := next(iter(grown))]
        for other in later[task]:
            if no_later[task] & ~no_later[other]:
                no_later[other] |= no_later[task]
                grown[other] = None
    alike: dict[int, list[Task]] = {}
    for n in sorted(number.values(), key=lambda n: no_later[n].bit_count()):
        alike.setdefault(no_later[n], []).append(line.tasks[n])
    packed = np.frombuffer(b"".join(own.to_bytes(len(number) // 8 + 1, "little") for own in alike), np.uint8)
    follows = np.unpackbits(packed.reshape(len(alike), -1), axis=1, bitorder="little").astype(bool)
    return list(alike.values()), follows[:, [number[group[0].id] for group in alike.values()]].T.copy()


def _most_by_rule(line: Line) -> dict[object, Decimal]:
    by_station: dict[object, Sequence[Decimal | int | None]] = {
        "space": [station.space for station in line.stations],
        "machines": [max_machines_at(line, station) for station in line.stations],
        **{("limit", name): [limits_at(line, s).get(name) for s in line.stations] for name in limited_names(line)},
        **{("apart", n): [1] for n in range(len(line.apart))},
    }
    return {rule: Decimal(max(filter(None, own), default=0)) for rule, own in by_station.items() if None not in own}


def _needs(line: Line) -> dict[str, list[_Need]]:
    def own(task: Task) -> Iterator[_Need]:
        yield _Need("space", task.id, task.space)
        if task.tool is not None:
            yield _Need("space", ("tool", task.tool), line.tools[task.tool])
        if (machine := machine_of(task)) is not None:
            yield _Need("machines", machine, Decimal(1))
        yield from (_Need(("limit", name), task.id, amount) for name, amount in task.uses.items())

    needs = {task.id: list(own(task)) for task in line.tasks}
    for n, group in enumerate(line.apart):
        for name in group:
            needs[name].append(_Need(("apart", n), name, Decimal(1)))
    return needs


def _whole(amount: Decimal) -> int:
    return int(amount * 10**limits.MAX_DECIMALS)


def _array(values: Sequence[int]) -> Ints:
    return np.array(values, np.int64)


def _end_to_end(rows: Sequence[set[int]]) -> tuple[Ints, Ints]:
    return _array([0, *map(len, rows)]).cumsum(), _array(list(chain(*rows)))


@kernel
def _find(groups: _Groups, station: _OpenLoad, room: int, capacity: int, most_steps: int) -> int:
    """How many groups the station has once they are too heavy. Each is added after those with lower numbers."""
    count = weight = group = 0
    coarse_room = groups.heaviest.shape[1] - 1
    for _ in range(most_steps):
        if weight + groups.heaviest[group, coarse_room] <= capacity:
            if not count:
                return _NONE_IS
            count -= 1
            group, sign = station.groups[count], -1
            _keeps_rules(groups, station, group, sign)
        elif groups.time[group] > room:
            group += 1
            continue
        else:
            rest = groups.heaviest[group + 1, coarse_room - groups.coarse_time[group]]
            sign = weight + groups.weight[group] + rest > capacity and _add(groups, station, count, group)
            count += sign
        weight += sign * groups.weight[group]
        room -= sign * groups.time[group]
        coarse_room -= sign * groups.coarse_time[group]
        if weight > capacity:
            return count
        group += 1
    return _TOO_MANY


@inline
def _add(groups: _Groups, station: _OpenLoad, count: int, group: int) -> bool:
    for earlier in groups.before[groups.first_before[group] : groups.first_before[group + 1]]:
        if earlier != group and not station.has[earlier]:
            for other in station.groups[:count]:
                if groups.precedes[other, earlier]:
                    return False
    if not _keeps_rules(groups, station, group, 1):
        _keeps_rules(groups, station, group, -1)
        return False
    station.groups[count] = group
    return True


@inline
def _keeps_rules(groups: _Groups, station: _OpenLoad, group: int, sign: int) -> bool:
    """Once the group is put at the station, or with a negative sign taken away."""
    station.has[group], is_kept = sign > 0, True
    for need in groups.need[groups.first_need[group] : groups.first_need[group + 1]]:
        was_needed = station.users[need] > 0
        station.users[need] += sign
        if was_needed != (station.users[need] > 0):
            station.left[groups.rule[need]] -= sign * groups.amount[need]
        is_kept &= station.left[groups.rule[need]] >= 0
    return is_kept
