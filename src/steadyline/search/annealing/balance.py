"""The annealer's balance, and the moves that change it.

A move is a trail of shifts. Precedence and allowed stations always hold, because a shifted task pushes its
neighbours along. Resources and the limit on moved tasks may be exceeded, at a price.
"""

from typing import NamedTuple

import numpy as np

from steadyline.native.kernel import Ints, Scalars, SmallInts, inline, ints, scalars
from steadyline.native.random import Stream, below
from steadyline.search.arrays import NONE
from steadyline.search.problem import Problem, Tasks
from steadyline.search.resources import shortage_of, take, used_by, users_by

TRAIL_LENGTH = 96
_PROBES = 64
TASK, SOURCE, TARGET = range(3)


class Balance(NamedTuple):
    station: Ints  # [task]
    members: Ints  # the tasks, grouped by station
    slot: Ints  # [task]: its index in `members`
    first: Ints  # [station]: where its group starts
    work: SmallInts  # [stage, model]
    load: Ints  # [stage]
    used: Ints  # [station, resource]
    users: SmallInts  # [station, shared taker]
    trail: Ints  # [shift]: TASK, SOURCE, TARGET
    tally: Scalars


def balance_at(problem: Problem, station: Ints, time: SmallInts, fixed_work: SmallInts) -> Balance:
    resources = problem.tasks.resources
    members = station.argsort(kind="stable")
    first, work = np.searchsorted(station[members], np.arange(problem.stations + 1)), fixed_work.copy()
    busy = np.flatnonzero(np.diff(first))
    if len(busy):
        work[problem.stage_of[busy]] += np.add.reduceat(time[members], first[busy], dtype=time.dtype)
    used = used_by(resources, station)
    return Balance(
        station=station.copy(),
        members=members,
        slot=members.argsort(),
        first=first,
        work=work,
        load=work[:, : problem.models] @ problem.count,
        used=used,
        users=users_by(resources, station),
        trail=ints(TRAIL_LENGTH, 3),
        tally=scalars(shifts=0, shortage=shortage_of(resources, used), moved=problem.moves(station)),
    )


@inline
def propose(tasks: Tasks, balance: Balance, task: int, random: Stream) -> bool:
    """Shift the task or all that share a taker with it, and often something else in return. Only `station` changes."""
    balance.tally[0].shifts = 0
    with_kin = _shared_takers(tasks, task) > 0 and below(random, 4) == 0
    longest = TRAIL_LENGTH if with_kin or below(random, 32) == 0 else 2 + below(random, 4)
    source, target = balance.station[task], _pick_target(tasks, balance, task, random)
    if target == NONE:
        return False
    for returns_left in range(2, -1, -1):
        taker = pick_shared_taker(tasks, task, random) if with_kin else NONE
        if not shift_pushing(tasks, balance, task, target, taker, longest):
            retract(balance)
            return False
        if not returns_left or below(random, 4) > returns_left:
            break
        if returns_left == 2 or below(random, 2):
            source, target = target, source
        task = pick_member(tasks, balance, source, target, random)
        if task == NONE:
            break
    return True


@inline
def pick_task_in_need(tasks: Tasks, balance: Balance, stage_of: Ints, places: Ints, random: Stream) -> int:
    """Where moves count: by turns any task, one that has moved, and one of the fullest among some stations."""
    task, kind = below(random, len(balance.station)), below(random, 3)
    if kind == 1:
        for _ in range(_PROBES if balance.tally[0].moved else 0):
            if has_moved(tasks, balance, task):
                break
            task = below(random, len(balance.station))
    elif kind == 2:
        most = 0.0
        for _ in range(1 + below(random, min(len(stage_of), _PROBES))):
            station = below(random, len(stage_of))
            load, size = balance.load[stage_of[station]], balance.first[station + 1] - balance.first[station]
            if size and load > most * places[stage_of[station]]:
                most = load / places[stage_of[station]]
                task = balance.members[balance.first[station] + below(random, size)]
    return task


@inline
def has_moved(tasks: Tasks, balance: Balance, task: int) -> bool:
    entry = tasks.current.start[task]
    return bool(entry < tasks.current.start[task + 1] and tasks.current.items[entry] != balance.station[task])


@inline
def retract(balance: Balance) -> None:
    for shift in range(balance.tally[0].shifts - 1, -1, -1):
        balance.station[balance.trail[shift, TASK]] = balance.trail[shift, SOURCE]


@inline
def book_rules(tasks: Tasks, balance: Balance, undo: bool) -> None:
    tally = balance.tally[0]
    for index in range(tally.shifts):
        task, source, target = shift_at(balance, index, undo)
        for station, sign in ((source, -1), (target, 1)):
            tally.shortage += take(tasks.resources, station, balance.used[station], balance.users[station], task, sign)
        for entry in range(tasks.current.start[task], tasks.current.start[task + 1]):
            tally.moved += (source == tasks.current.items[entry]) - (target == tasks.current.items[entry])


@inline
def book_work(time: SmallInts, task_load: Ints, stage_of: Ints, balance: Balance, undo: bool) -> None:
    for index in range(balance.tally[0].shifts):
        task, source, target = shift_at(balance, index, undo)
        source, target = stage_of[source], stage_of[target]
        balance.load[source] -= task_load[task]
        balance.load[target] += task_load[task]
        times, lighter, heavier = time[task], balance.work[source], balance.work[target]
        for model in range(len(times)):
            lighter[model] -= times[model]
            heavier[model] += times[model]


@inline
def regroup(balance: Balance) -> None:
    """Carry each shifted task through `members`, one group's edge at a time."""
    for index in range(balance.tally[0].shifts):
        task, station, target = shift_at(balance, index, False)
        while station != target:
            if station < target:
                station += 1
                balance.first[station] -= 1
                edge = balance.first[station]
            else:
                edge = balance.first[station]
                balance.first[station] += 1
                station -= 1
            other, slot = balance.members[edge], balance.slot[task]
            balance.members[slot], balance.slot[other] = other, slot
            balance.members[edge], balance.slot[task] = task, edge


@inline
def shift_at(balance: Balance, index: int, undo: bool) -> tuple[int, int, int]:
    if undo:
        shift = balance.trail[balance.tally[0].shifts - 1 - index]
        return shift[TASK], shift[TARGET], shift[SOURCE]
    return balance.trail[index, TASK], balance.trail[index, SOURCE], balance.trail[index, TARGET]


@inline
def window_of(tasks: Tasks, balance: Balance, task: int) -> tuple[int, int]:
    """The stations that the task can reach without pushing another."""
    low, high = 0, tasks.allowed.shape[1] - 1
    for arc in range(tasks.before.start[task], tasks.before.start[task + 1]):
        low = max(low, balance.station[tasks.before.items[arc]])
    for arc in range(tasks.after.start[task], tasks.after.start[task + 1]):
        high = min(high, balance.station[tasks.after.items[arc]])
    return low, high


@inline
def _pick_target(tasks: Tasks, balance: Balance, task: int, random: Stream) -> int:
    source = balance.station[task]
    # Where moves count, a task that has moved often tries its way back.
    if tasks.current.start[task] < tasks.current.start[task + 1]:
        home = tasks.current.items[tasks.current.start[task]]
        if home != source and home < tasks.allowed.shape[1] and tasks.allowed[task, home] and below(random, 2):
            return home
    if below(random, 2):
        low, high = window_of(tasks, balance, task)
        target = low + below(random, high - low)
        target += target >= source
        return target if low < high and tasks.allowed[task, target] else NONE
    step = 2 * below(random, 2) - 1
    return _next_allowed(tasks, task, source + step, step)


@inline
def pick_member(tasks: Tasks, balance: Balance, source: int, target: int, random: Stream) -> int:
    """A task at `source` that may go to `target`, by preference one that pushes no other."""
    size = balance.first[source + 1] - balance.first[source]
    found = NONE
    for _ in range(min(size, 6)):
        task = balance.members[balance.first[source] + below(random, size)]
        if balance.station[task] == source and tasks.allowed[task, target]:
            found = task
            low, high = window_of(tasks, balance, task)
            if low <= target <= high:
                break
    return found


@inline
def _shared_takers(tasks: Tasks, task: int) -> int:
    takers, count = tasks.resources.takers_of, 0
    for index in range(takers.start[task], takers.start[task + 1]):
        count += takers.items[index] < tasks.resources.shared
    return count


@inline
def pick_shared_taker(tasks: Tasks, task: int, random: Stream) -> int:
    takers, count = tasks.resources.takers_of, _shared_takers(tasks, task)
    return takers.items[takers.start[task] + (below(random, count) if count > 1 else 0)] if count else NONE


@inline
def _next_allowed(tasks: Tasks, task: int, station: int, step: int) -> int:
    while 0 <= station < tasks.allowed.shape[1]:
        if tasks.allowed[task, station]:
            return station
        station += step
    return NONE


@inline
def shift_pushing(tasks: Tasks, balance: Balance, task: int, target: int, taker: int, longest: int) -> bool:
    """Add the shift to the trail, with the taker's other tasks at that station, and all that they push.

    False when the trail would be longer than `longest`.
    """
    tally, kin = balance.tally[0], tasks.resources.tasks_of
    source, pushed = balance.station[task], tally.shifts
    fits = record_shift(balance, task, target, longest)
    if taker != NONE:
        for index in range(kin.start[taker], kin.start[taker + 1]):
            other = kin.items[index]
            if balance.station[other] == source and tasks.allowed[other, target]:
                fits = record_shift(balance, other, target, longest)
    step = 1 if target > source else -1
    ahead = tasks.after if step > 0 else tasks.before
    while fits and pushed < tally.shifts:
        task, target = balance.trail[pushed, TASK], balance.trail[pushed, TARGET]
        pushed += 1
        for arc in range(ahead.start[task], ahead.start[task + 1]):
            other = ahead.items[arc]
            if (target - balance.station[other]) * step > 0:
                fits = record_shift(balance, other, _next_allowed(tasks, other, target, step), longest)
    return fits


@inline
def record_shift(balance: Balance, task: int, target: int, longest: int) -> bool:
    tally = balance.tally[0]
    if tally.shifts >= longest:
        return False
    shift = balance.trail[tally.shifts]
    shift[TASK], shift[SOURCE], shift[TARGET] = task, balance.station[task], target
    balance.station[task] = target
    tally.shifts += 1
    return True
