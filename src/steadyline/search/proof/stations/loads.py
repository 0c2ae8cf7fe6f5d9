"""The maximal, undominated loads of one station, one after another.

The candidates are listed depth first along the arcs, so that leaving one out skips the run of its followers. A table
of the sums that each rest of the list can make then cuts off most choices that would leave the station too idle.
"""

from typing import NamedTuple

import numpy as np

from steadyline.native.kernel import Flags, Floats, Ints, Scalars, SmallInts, inline, ints, scalars
from steadyline.search.proof.stations.bits import Bits, bit, bits_of, lowest, without_lowest, words_for
from steadyline.search.proof.stations.reductions import Reduced
from steadyline.search.resources import take

# Larger capacities get a table of sums in coarser units.
_BITS_OF_SUMS, _BITS_OF_SAVINGS = 14, 10
_WORDS_PER_STEP = 16


class Filler(NamedTuple):
    penalty: Floats  # [task]: a load costs its idle time and its tasks' penalties
    least_time: Ints  # [saving]: in which tasks lower a load's cost by so much. Empty if no penalty is negative.
    done: Bits  # the tasks of the earlier stations
    ready: Bits  # open tasks whose predecessors are all done
    waiting: Ints  # [task]: predecessors that are neither done nor in the load
    measure_left: Ints  # [function]: of the open tasks, with what is lacking
    used: Ints  # [resource]: by the load
    users: SmallInts  # [shared taker]: in the load
    chain: Ints  # [task]: the heaviest chain of open tasks that leads to it, or 0
    stack: Ints
    candidates: Ints
    run_end: Ints  # [index]: all candidates from the next one up to there follow this one
    is_due: Flags  # [index]: this station is its last
    weight_from: Ints  # [index]: of the candidates from there on
    sums_from: Bits  # [index]: the weights that the candidates from there on might add up to
    shift: int  # weights lose so many bits in `sums_from`
    rounding: int  # and a load's sum loses at most so many of those units
    chosen: Ints  # [depth]: an index into `candidates`
    idle_allowed: Ints  # [depth]
    left_out: Ints  # ready tasks that the load has passed over
    left_out_count: Ints  # [depth]
    state: Scalars


def filler_for(trial: Reduced, penalty: Floats) -> Filler:
    tasks, waiting = len(trial.weight), np.diff(trial.before.start)
    capacity = int(trial.capacity.max())
    shift = max(capacity.bit_length() - _BITS_OF_SUMS, 0)
    most_tasks = int((np.sort(trial.weight).cumsum() <= capacity).sum())
    return Filler(
        penalty=penalty,
        least_time=least_times(trial.weight, penalty, capacity, shift) if penalty.min() < 0 else ints(0),
        done=bits_of(np.zeros(tasks, bool)),
        ready=bits_of(waiting == 0),
        waiting=waiting,
        measure_left=trial.measure.sum(axis=0) + trial.measure_lacking,
        used=ints(len(trial.resources.weight)),
        users=np.zeros(trial.resources.shared, np.int32),
        chain=ints(tasks),
        stack=ints(tasks),
        candidates=ints(tasks),
        run_end=ints(tasks),
        is_due=np.zeros(tasks, bool),
        weight_from=ints(tasks + 1),
        sums_from=np.empty((tasks + 1, words_for(capacity >> shift)), np.uint64),
        shift=shift,
        rounding=most_tasks if shift else 0,
        chosen=ints(tasks),
        idle_allowed=ints(tasks + 1),
        left_out=ints(tasks),
        left_out_count=ints(tasks + 1),
        state=scalars(
            tasks_left=tasks,
            station=0,
            has_ended=0,
            count=0,
            depth=0,
            index=0,
            room=0,
            steps=0,
            penalty=0.0,
            least_idle_cut=0,
        ),
    )


def least_times(weight: Ints, penalty: Floats, capacity: int, shift: int) -> Ints:
    """By a knapsack table. It only steers: whatever it cuts off is counted in `least_idle_cut`."""
    coarse = max(capacity.bit_length() - _BITS_OF_SAVINGS, 0)
    saving = np.zeros((capacity >> coarse) + 1)
    for size, own in zip((weight >> coarse).tolist(), (weight - penalty).tolist(), strict=True):
        if size < len(saving):
            np.maximum(saving[size:], saving[: len(saving) - size] + own, out=saving[size:])
    return saving.searchsorted(np.arange((2 * capacity >> shift) + 1) << shift) << coarse


@inline
def move_to(trial: Reduced, filler: Filler, done: Bits) -> None:
    """Make these the tasks of the earlier stations. It takes only as long as they differ from the last ones."""
    state = filler.state[0]
    for index in filler.chosen[: state.depth]:
        _book(trial, filler, filler.candidates[index], -1)
    state.depth = 0
    for word in range(len(done)):
        differing = done[word] ^ filler.done[word]
        while differing:
            task, differing = lowest(word, differing), without_lowest(differing)
            sign = 1 if done[word] & bit(task) else -1
            filler.done[word] ^= bit(task)
            state.tasks_left -= sign
            state.steps += 2
            for function in range(len(filler.measure_left)):
                filler.measure_left[function] -= sign * trial.measure[task, function]
            _mark_if_ready(filler, task)
            for arc in range(trial.after.start[task], trial.after.start[task + 1]):
                filler.waiting[trial.after.items[arc]] -= sign
                _mark_if_ready(filler, trial.after.items[arc])


@inline
def _mark_if_ready(filler: Filler, task: int) -> None:
    filler.ready[task >> 6] &= ~bit(task)
    if not filler.waiting[task]:
        filler.ready[task >> 6] |= bit(task) & ~filler.done[task >> 6]


@inline
def _release(trial: Reduced, filler: Filler, task: int, sign: int) -> None:
    for arc in range(trial.after.start[task], trial.after.start[task + 1]):
        filler.waiting[trial.after.items[arc]] -= sign


@inline
def begin_loads(trial: Reduced, filler: Filler, station: int, capacity: int, most_idle: int) -> None:
    """There will be no load if a task that is due here is no candidate."""
    state = filler.state[0]
    state.index = state.has_ended = 0
    state.station, state.room, state.penalty, state.least_idle_cut = station, capacity, 0.0, most_idle + 1
    _list_candidates(trial, filler, station)
    due, next_due = 0, state.count
    filler.weight_from[state.count] = 0
    for index in range(state.count - 1, -1, -1):
        task = filler.candidates[index]
        _release(trial, filler, task, -1)
        for arc in range(trial.after.start[task], trial.after.start[task + 1]):
            filler.chain[trial.after.items[arc]] = 0
        filler.weight_from[index] = filler.weight_from[index + 1] + trial.weight[task]
        filler.is_due[index] = trial.latest[task] == station
        # Skipping a run must not pass over a task that is due.
        filler.run_end[index] = min(filler.run_end[index], next_due)
        if filler.is_due[index]:
            due, next_due = due + 1, index
    for word in range(len(filler.done)):
        open_and_due = trial.due[station, word] & ~filler.done[word]
        while open_and_due:
            due, open_and_due = due - 1, without_lowest(open_and_due)
    filler.idle_allowed[0], filler.left_out_count[0] = -1 if due else most_idle, 0
    state.steps += 2 * state.count
    if not due:
        _table_sums(trial, filler)


@inline
def _list_candidates(trial: Reduced, filler: Filler, station: int) -> None:
    """The open tasks that might fit, with their open predecessors. It leaves `waiting` and `chain` to be put back."""
    state, count = filler.state[0], 0
    for word in range(len(filler.ready)):
        roots = filler.ready[word]
        while roots:
            filler.stack[0], height, roots = lowest(word, roots), 1, without_lowest(roots)
            while height:
                height -= 1
                task = filler.stack[height]
                if task < 0:
                    filler.run_end[~task] = count
                    continue
                chain = filler.chain[task] + trial.weight[task]
                if chain > state.room or not trial.allowed[station, task]:
                    continue
                # Below its followers, a mark that ends its run.
                filler.candidates[count], filler.stack[height] = task, ~count
                count += 1
                height += 1
                for arc in range(trial.after.start[task], trial.after.start[task + 1]):
                    later = trial.after.items[arc]
                    filler.waiting[later] -= 1
                    filler.chain[later] = max(filler.chain[later], chain)
                    if not filler.waiting[later]:
                        filler.stack[height] = later
                        height += 1
    state.count = count


@inline
def _table_sums(trial: Reduced, filler: Filler) -> None:
    state, sums = filler.state[0], filler.sums_from
    words = sums.shape[1]
    for word in range(words):
        sums[state.count, word] = word == 0
    for index in range(state.count - 1, -1, -1):
        whole, part = divmod(trial.weight[filler.candidates[index]] >> filler.shift, 64)
        row, without, rest = sums[index], sums[filler.run_end[index]], sums[index + 1]
        for word in range(whole + 1):
            row[word] = without[word]
        row[whole] |= rest[0] << np.uint64(part)
        # Views that start at 0 spare the loop its checks for negative indices, so that it is vectorised.
        row, without, above = row[whole + 1 :], without[whole + 1 :], rest[1:]
        for word in range(len(row)):
            carried = rest[word] >> np.uint64(1) >> np.uint64(63 - part)
            row[word] = without[word] | above[word] << np.uint64(part) | carried
    state.steps += state.count * (1 + words // _WORDS_PER_STEP)


@inline
def _can_fill(filler: Filler, index: int, room: int, most_idle: int) -> bool:
    """Whether the candidates from there on might take up that room."""
    least = room - most_idle
    if most_idle < 0 or room < 0 or least > filler.weight_from[index]:
        return False
    if least <= 0:
        return True
    least = max((least >> filler.shift) - min(filler.rounding, filler.state[0].count - index), 0)
    most = room >> filler.shift
    word = least >> 6
    sums = filler.sums_from[index, word] & ~(bit(least) - np.uint64(1))
    while not sums and word < most >> 6:
        word += 1
        sums = filler.sums_from[index, word]
    return sums != 0 and lowest(word, sums) <= most


@inline
def next_load(trial: Reduced, filler: Filler, most_cost: float, last_step: int) -> bool:
    """Leave the next load in `chosen[:depth]`. False once it `has_ended`, or `steps` has reached the last.

    A load that is skipped for its cost alone has at least the idle time `least_idle_cut`.
    """
    state = filler.state[0]
    while state.steps < last_step:
        state.steps += 1
        index, depth = state.index, state.depth
        idle_allowed = _affordable(filler, filler.idle_allowed[depth], state.room, most_cost - state.penalty)
        if index > state.count or not _can_fill(filler, index, state.room, idle_allowed):
            if depth == 0:
                state.has_ended = 1
                return False
            state.depth -= 1
            index = filler.chosen[depth - 1]
            _book(trial, filler, filler.candidates[index], -1)
        elif index == state.count:
            state.index += 1
            if not len(filler.used) or _is_maximal(trial, filler):
                return True
            continue
        elif _take(trial, filler, index, most_cost):
            continue
        _leave_out(trial, filler, index)
    return False


@inline
def _affordable(filler: Filler, idle: int, room: int, most_cost: float) -> int:
    if idle <= most_cost or idle < 0:
        return idle
    if len(filler.least_time):
        saving = min(int(max(room - most_cost, 0.0)) >> filler.shift, len(filler.least_time) - 1)
        most_cost = min(room - filler.least_time[saving], idle)
    idle = int(max(most_cost + 1, 0.0)) - 1
    filler.state[0].least_idle_cut = min(filler.state[0].least_idle_cut, idle + 1)
    return idle


@inline
def _take(trial: Reduced, filler: Filler, index: int, most_cost: float) -> bool:
    """A load is dominated if its idle time lets a task be swapped for a better one that was left out."""
    state, task = filler.state[0], filler.candidates[index]
    depth, weight = state.depth, trial.weight[task]
    if filler.waiting[task] or weight > state.room or (len(filler.used) and not _has_room(trial, filler, task)):
        return False
    idle_allowed = filler.idle_allowed[depth]
    affordable = _affordable(
        filler, idle_allowed, state.room - weight, most_cost - state.penalty - filler.penalty[task]
    )
    if not _can_fill(filler, index + 1, state.room - weight, affordable):
        return False
    for other in filler.left_out[: filler.left_out_count[depth]]:
        if trial.yields_to[task, other]:
            idle_allowed = min(idle_allowed, trial.weight[other] - weight - 1)
    state.steps += 1 + filler.left_out_count[depth] // 8
    filler.chosen[depth] = index
    filler.idle_allowed[depth + 1], filler.left_out_count[depth + 1] = idle_allowed, filler.left_out_count[depth]
    state.depth, state.index = depth + 1, index + 1
    _book(trial, filler, task, 1)
    return True


@inline
def _leave_out(trial: Reduced, filler: Filler, index: int) -> None:
    """A load that leaves out a ready task must have no room for it, not even in place of a worse one."""
    state, task = filler.state[0], filler.candidates[index]
    depth, weight = state.depth, trial.weight[task]
    state.index = filler.run_end[index]
    if filler.is_due[index]:
        filler.idle_allowed[depth] = -1
    elif not filler.waiting[task]:
        idle_allowed = filler.idle_allowed[depth]
        if not len(filler.used) or _takes_nothing(trial, filler, task):
            idle_allowed = min(idle_allowed, weight - 1)
        for level in range(depth):
            other = filler.candidates[filler.chosen[level]]
            if trial.yields_to[other, task]:
                idle_allowed = min(idle_allowed, weight - trial.weight[other] - 1)
        state.steps += depth // 8
        filler.idle_allowed[depth] = idle_allowed
        filler.left_out[filler.left_out_count[depth]] = task
        filler.left_out_count[depth] += 1


@inline
def _takes_nothing(trial: Reduced, filler: Filler, task: int) -> bool:
    """Whether the load has all of the task's takers, so that no resource can ever keep it out."""
    takers = trial.resources.takers_of
    for index in range(takers.start[task], takers.start[task + 1]):
        if takers.items[index] >= len(filler.users) or not filler.users[takers.items[index]]:
            return False
    return True


@inline
def _is_maximal(trial: Reduced, filler: Filler) -> bool:
    """Only the whole load shows whether a task that was left out has the resources that it needs."""
    state = filler.state[0]
    for task in filler.left_out[: filler.left_out_count[state.depth]]:
        if trial.weight[task] <= state.room and _has_room(trial, filler, task):
            return False
    return True


@inline
def _has_room(trial: Reduced, filler: Filler, task: int) -> bool:
    station = filler.state[0].station
    filler.state[0].steps += 1
    shortage = take(trial.resources, station, filler.used, filler.users, task, 1)
    take(trial.resources, station, filler.used, filler.users, task, -1)
    return shortage == 0


@inline
def _book(trial: Reduced, filler: Filler, task: int, sign: int) -> None:
    filler.state[0].room -= sign * trial.weight[task]
    filler.state[0].penalty += sign * filler.penalty[task]
    _release(trial, filler, task, sign)
    if len(filler.used):
        take(trial.resources, filler.state[0].station, filler.used, filler.users, task, sign)
