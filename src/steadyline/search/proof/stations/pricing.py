"""Lowers the tasks' weights until no load weighs more than a capacity, and lists the loads that did.

A load here is any set of tasks that one station could hold: it fits the room and the resources, and has every task
that lies between two of its own. Loads are built in the order of the tasks, which is one of precedence. A knapsack
table, which knows neither arcs nor resources, cuts off those that cannot get too heavy.
"""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from steadyline.native.kernel import Flags, Ints, Scalars, SmallInts, inline, ints, kernel, scalars
from steadyline.search.arrays import Lists, rows_of
from steadyline.search.budget import SLICE
from steadyline.search.problem import Tasks
from steadyline.search.proof.stations.bits import Bits, bit, bits_of, lowest, words_for
from steadyline.search.proof.stations.master import GivenUpError
from steadyline.search.resources import Resources, take

# Of a place. Weights are rounded down to whole numbers, which loses little of it.
CAPACITY = 10**6

_PAUSED, _DONE, _TOO_MANY = range(3)
_MOST_STEPS_PER_FIRST_TASK = 300_000

# Larger rooms get a table in coarser units: so many bits at least, at most, and together with the tasks' bits.
_FEWEST_BITS, _MOST_BITS, _BITS_OF_TABLE = 10, 13, 21
# Sums in the table stop here, which is far above any capacity.
_HEAVIEST = 2**30
_CELLS_PER_STEP, _EFFORT_PER_STEP, _EFFORT_PER_CALL = 24, 6, 40_000
_LISTED_PER_TASK, _TASKS_PER_LOAD = 16, 4


class Pricer(NamedTuple):
    time: Ints  # [task]
    room: int
    shift: int  # times lose so many bits in `table` and `fitting`
    before: Lists
    followers: Bits  # [task]
    fitting: Bits  # [room]: the tasks that are no longer
    resources: Resources  # of one station, which has as much of each as any
    weight: Ints  # [task]
    table: SmallInts  # [task, room]: the tasks from there on weigh no more in that room
    used: Ints  # [resource]: by the load
    users: SmallInts  # [shared taker]: in the load
    chosen: Ints  # [depth]
    is_chosen: Flags  # [task]
    behind: Bits  # [depth]: the followers of the tasks up to there
    heaviest: Ints  # [depth]
    listed: Lists  # the loads that were too heavy
    state: Scalars


def pricer_for(tasks: Tasks, time: Ints, room: int, pricers: int = 1) -> Pricer:
    """One of so many, which share the memory."""
    count = len(time)
    shift = max(
        room.bit_length() - min(max(_BITS_OF_TABLE - (count * pricers).bit_length(), _FEWEST_BITS), _MOST_BITS), 0
    )
    followers = np.zeros((count, words_for(count)), np.uint64)
    for task, later in reversed(list(enumerate(rows_of(tasks.after)))):
        for other in later:
            followers[task] |= followers[other]
            followers[task, other >> 6] |= np.uint64(1 << (other & 63))
    return Pricer(
        time=np.minimum(time, room + 1),
        room=room,
        shift=shift,
        before=tasks.before,
        followers=followers,
        fitting=bits_of((time >> shift <= np.arange((room >> shift) + 1)[:, None]) & (time <= room)),
        resources=tasks.resources._replace(room=tasks.resources.room.max(axis=0, keepdims=True)),
        weight=ints(count),
        table=np.zeros((count + 1, (room >> shift) + 1), np.int32),
        used=ints(len(tasks.resources.weight)),
        users=np.zeros(tasks.resources.shared, np.int32),
        chosen=ints(count),
        is_chosen=np.zeros(count, bool),
        behind=np.zeros((count + 1, words_for(count)), np.uint64),
        heaviest=ints(count),
        listed=Lists(ints(_LISTED_PER_TASK * count + 1), ints(_TASKS_PER_LOAD * _LISTED_PER_TASK * count)),
        state=scalars(first=0, listed=0, size=0, steps=0, steps_at_table=0, is_stale=0),
    )


def lightened(pricer: Pricer, weights: Ints, capacity: int) -> Generator[int, None, tuple[Ints, list[tuple[int, ...]]]]:
    """Weights under which no load is above the capacity, and the loads that were. Raises GivenUpError."""
    pricer.weight[:], pricer.state[0], outcome = weights, (len(weights) - 1, 0, 0, 0, 0, 0), _PAUSED
    while outcome == _PAUSED:
        outcome, effort = _lighten(pricer, capacity, SLICE, _MOST_STEPS_PER_FIRST_TASK)
        yield effort + _EFFORT_PER_CALL
    if outcome == _TOO_MANY:
        raise GivenUpError
    start = pricer.listed.start[: pricer.state[0]["listed"] + 1]
    return pricer.weight.copy(), list(map(tuple, rows_of(Lists(start, pricer.listed.items[: start[-1]]))))


@kernel
def _lighten(pricer: Pricer, capacity: int, effort: int, most_steps: int) -> tuple[int, int]:
    """Go on with the loads of each first task in turn, from the last. Returns the outcome and the effort."""
    state = pricer.state[0]
    first_step, outcome = state.steps, _PAUSED
    while outcome == _PAUSED and (state.steps - first_step) * _EFFORT_PER_STEP < effort:
        if state.is_stale and state.steps - state.steps_at_table > pricer.table.size // _CELLS_PER_STEP:
            # Weights have fallen since, so a new table cuts off more.
            _tabulate(pricer, state.first + 1, len(pricer.time))
            state.steps_at_table, state.is_stale = state.steps, 0
        last_step = state.steps + most_steps
        weight = _heaviest_from(pricer, state.first, capacity, last_step)
        if state.size:
            _list_and_lighten(pricer, capacity, weight)
        elif state.steps > last_step:
            outcome = _TOO_MANY
        else:
            _tabulate(pricer, state.first, state.first + 1)
            state.first -= 1
            outcome = _DONE if state.first < 0 else _PAUSED
    return outcome, (state.steps - first_step) * _EFFORT_PER_STEP


@inline
def _tabulate(pricer: Pricer, first: int, end: int) -> None:
    for task in range(end - 1, first - 1, -1):
        without, row = pricer.table[task + 1], pricer.table[task]
        size = pricer.time[task] >> pricer.shift if pricer.time[task] <= pricer.room else len(row)
        for room in range(size):
            row[room] = without[room]
        # Views that start at 0 spare the loop its checks for negative indices, so that it is vectorised.
        larger, row, gain = without[size:], row[size:], np.int32(pricer.weight[task])
        for room in range(len(row)):
            row[room] = max(larger[room], min(np.int32(without[room] + gain), np.int32(_HEAVIEST)))
    pricer.state[0].steps += (end - first) * (1 + pricer.table.shape[1] // _CELLS_PER_STEP)


@inline
def _heaviest_from(pricer: Pricer, first: int, capacity: int, last_step: int) -> int:
    """The weight of the heaviest load with this first task, if it is above the capacity: see `heaviest[:size]`."""
    state, table, shift = pricer.state[0], pricer.table, pricer.shift
    best, state.size = capacity, 0
    depth, weight, room, task = 0, 0, pricer.room, first
    while depth or task == first:
        state.steps += 1
        if depth and (weight + table[task, room >> shift] <= best or state.steps > last_step):
            depth -= 1
            task = pricer.chosen[depth]
            _book(pricer, task, -1)
            weight, room = weight - pricer.weight[task], room + pricer.time[task]
        elif (
            pricer.time[task] <= room
            and weight + pricer.weight[task] + table[task + 1, (room - pricer.time[task]) >> shift] > best
            and _joins(pricer, task, depth)
        ):
            depth, weight, room = depth + 1, weight + pricer.weight[task], room - pricer.time[task]
            if weight > best:
                best, state.size = weight, depth
                for level in range(depth):
                    pricer.heaviest[level] = pricer.chosen[level]
        task = _next_fitting(pricer, task + 1, room)
    return best


@inline
def _next_fitting(pricer: Pricer, task: int, room: int) -> int:
    fitting, word = pricer.fitting[room >> pricer.shift], task >> 6
    tasks = fitting[word] & ~(bit(task) - np.uint64(1))
    while not tasks and word + 1 < len(fitting):
        word += 1
        tasks = fitting[word]
    return lowest(word, tasks) if tasks else len(pricer.time)


@inline
def _joins(pricer: Pricer, task: int, depth: int) -> bool:
    """Add the task to the load, unless that leaves a gap or takes too much of a resource."""
    behind = pricer.behind[depth]
    for arc in range(pricer.before.start[task], pricer.before.start[task + 1]):
        earlier = pricer.before.items[arc]
        if behind[earlier >> 6] & bit(earlier) and not pricer.is_chosen[earlier]:
            return False
    pricer.state[0].steps += 2
    if _book(pricer, task, 1):
        _book(pricer, task, -1)
        return False
    pricer.chosen[depth] = task
    for word in range(len(behind)):
        pricer.behind[depth + 1, word] = behind[word] | pricer.followers[task, word]
    return True


@inline
def _book(pricer: Pricer, task: int, sign: int) -> int:
    """Returns the change in shortage."""
    pricer.is_chosen[task] = sign > 0
    return take(pricer.resources, 0, pricer.used, pricer.users, task, sign) if len(pricer.used) else 0


@inline
def _list_and_lighten(pricer: Pricer, capacity: int, weight: int) -> None:
    state, listed = pricer.state[0], pricer.listed
    start = listed.start[state.listed]
    has_room = state.listed + 1 < len(listed.start) and start + state.size <= len(listed.items)
    for level in range(state.size):
        task = pricer.heaviest[level]
        pricer.weight[task] = pricer.weight[task] * capacity // weight
        if has_room:
            listed.items[start + level] = task
    if has_room:
        state.listed += 1
        listed.start[state.listed] = start + state.size
    state.is_stale = 1
