"""The walk for few moves, on one layout.

Its cost is the moves, and a price for each site's faults: load beyond its capacity, and any lack of a resource. A
site's price rises while it has a fault and falls otherwise, which pushes an overload along the line to where there is
room. Most tries start from a task at a faulty site, or from one that has moved already.
"""

from math import exp, log
from typing import NamedTuple

import numpy as np

from steadyline.native.kernel import Floats, Ints, Scalars, copy, inline, ints, kernel, scalars
from steadyline.native.random import Stream, below, uniform
from steadyline.search.annealing.balance import (
    TRAIL_LENGTH,
    Balance,
    balance_at,
    has_moved,
    pick_member,
    pick_shared_taker,
    regroup,
    retract,
    shift_at,
    shift_pushing,
    window_of,
)
from steadyline.search.arrays import NONE
from steadyline.search.problem import Tasks
from steadyline.search.rebalancing.sites import Limit, Sites
from steadyline.search.resources import UNIT_OF_SHORTAGE, take

EFFORT_PER_TRY = 190
# A price is in moves for one average task too many. Any fault at all counts as this share of such a task.
_LEAST_PRICE, _RISE, _FALL, _LEAST_FAULT = 0.5, 1.08, 0.985, 0.15
_FEWEST_TRIES_PER_ROUND = 48


class Mending(NamedTuple):
    """Loads are in parts of a tick, and each task has one more, so that a closed site holds no task at all."""

    tasks: Tasks
    task_load: Ints
    per_load: float  # the fault that one unit of overload is
    balance: Balance
    overload: Ints  # [site]: negative where it has room
    shortage: Ints  # [site]
    price: Floats  # [site]
    open_sites: Ints  # those of the stretch that the walk may change
    rank: Ints  # [site]: how many of them come before it
    in_need: Ints  # tasks
    best_station: Ints
    random: Stream
    state: Scalars


def mending_at(sites: Sites, limit: Limit, station: Ints, layout: Ints, stretch: range, random: Stream) -> Mending:
    problem, resources = sites.problem, sites.problem.tasks.resources
    parts, tasks = len(station) + 1, len(station)
    no_work = np.zeros((tasks, problem.models), np.int32), np.zeros((problem.stages, problem.models), np.int32)
    balance = balance_at(problem, station, *no_work)
    held = {k: min(limit.of(k), problem.total_work) for k in set(layout.tolist())}
    room = np.array([held[k] for k in layout.tolist()]) - sites.problem.fixed_load
    task_load = problem.task_load * parts + 1
    overload = np.where(layout > 0, -(room * parts + tasks), 0)
    np.add.at(overload, station, task_load)
    shortage = np.ceil(np.maximum(balance.used - resources.room, 0) * resources.weight).sum(axis=1).astype(np.int64)
    open_sites = stretch.start + np.flatnonzero(layout[stretch.start : stretch.stop])
    return Mending(
        tasks=problem.tasks,
        task_load=task_load,
        per_load=1 / float(task_load.mean()),
        balance=balance,
        overload=overload,
        shortage=shortage,
        price=np.ones(len(sites)),
        open_sites=open_sites,
        rank=np.searchsorted(open_sites, np.arange(len(sites) + 1)),
        in_need=ints(tasks),
        best_station=station.copy(),
        random=random,
        state=scalars(
            first=stretch.start,
            end=stretch.stop,
            faulty=int(((overload > 0) | (shortage > 0)).sum()),
            best=sites.movable + 1,
            needy=0,
            prices_fall=1,
        ),
    )


@kernel
def mend(mending: Mending, hot: float, cold: float, tries: int, enough: int) -> int:
    """Anneal from one temperature to the other, or until a faultless balance has only `enough` moves.

    Returns the tries that it took.
    """
    state, balance = mending.state[0], mending.balance
    done = 0
    while done < tries:
        _note(mending, state.best + 1)
        first, count = balance.first[state.first], balance.first[state.end] - balance.first[state.first]
        if state.best <= enough or not count or not len(mending.open_sites):
            break
        _take_stock(mending)
        temperature, length = hot * exp(log(cold / hot) * done / tries), max(count, _FEWEST_TRIES_PER_ROUND)
        for _ in range(length):
            if state.needy and below(mending.random, 4):
                task = mending.in_need[below(mending.random, state.needy)]
            else:
                task = balance.members[first + below(mending.random, count)]
            if not _propose(mending, task):
                retract(balance)
                continue
            change = _book(mending, False)
            if change <= 0 or change < -temperature * log(uniform(mending.random)):
                regroup(balance)
                _note(mending, state.best)
            else:
                _book(mending, True)
                retract(balance)
        done += length
    return done


@inline
def _note(mending: Mending, to_beat: int) -> None:
    state, moved = mending.state[0], mending.balance.tally[0].moved
    if not state.faulty and moved < to_beat:
        state.best = moved
        copy(mending.balance.station, mending.best_station)


@inline
def _take_stock(mending: Mending) -> None:
    """Adjust the prices, and list the tasks in need."""
    state, balance = mending.state[0], mending.balance
    state.needy = 0
    for site in range(state.first, state.end):
        is_faulty = _fault(mending, site) > 0
        price = mending.price[site] * (_RISE if is_faulty else _FALL if state.prices_fall else 1.0)
        mending.price[site] = min(max(price, _LEAST_PRICE), 1e9)
        for index in range(balance.first[site], balance.first[site + 1]):
            if is_faulty or has_moved(mending.tasks, balance, balance.members[index]):
                mending.in_need[state.needy] = balance.members[index]
                state.needy += 1


@inline
def _fault(mending: Mending, site: int) -> float:
    fault = max(mending.overload[site], 0) * mending.per_load + mending.shortage[site] / UNIT_OF_SHORTAGE
    return fault + _LEAST_FAULT if fault else 0.0


@inline
def _propose(mending: Mending, task: int) -> bool:
    """Shift the task, and often one or two more: back in return, on to a further site, or into the room it left."""
    tasks, balance, random = mending.tasks, mending.balance, mending.random
    balance.tally[0].shifts = 0
    longest = TRAIL_LENGTH if below(random, 32) == 0 else 6
    target = _pick_target(mending, task)
    for _ in range(3):
        if target == NONE or not tasks.allowed[task, target]:
            return False
        source = balance.station[task]
        taker = pick_shared_taker(tasks, task, random) if below(random, 4) == 0 else NONE
        if not shift_pushing(tasks, balance, task, target, taker, longest):
            return False
        kind = below(random, 8)
        if kind < 3:
            break
        if kind < 6 and mending.rank[source] < mending.rank[source + 1]:
            task, target = pick_member(tasks, balance, target, source, random), source
        else:
            at = target if kind == 6 else source
            task = pick_member(tasks, balance, at, at, random)
            target = NONE if task == NONE else _pick_target(mending, task)
        if task == NONE:
            break
    return True


@inline
def _pick_target(mending: Mending, task: int) -> int:
    """An open site: the task's own, one that it reaches without pushing another task, or the next one."""
    tasks, rank, random = mending.tasks, mending.rank, mending.random
    source, kind = mending.balance.station[task], below(random, 4)
    if kind == 0 and has_moved(tasks, mending.balance, task):
        home = tasks.current.items[tasks.current.start[task]]
        if home < len(mending.price) and rank[home] < rank[home + 1]:
            return home
    if kind == 1:
        index = rank[source + 1] if below(random, 2) else rank[source] - 1
        return mending.open_sites[index] if 0 <= index < len(mending.open_sites) else NONE
    low, high = window_of(tasks, mending.balance, task)
    is_open = rank[source + 1] - rank[source]
    others = rank[high + 1] - rank[low] - is_open
    if others <= 0:
        return NONE
    index = rank[low] + below(random, others)
    return mending.open_sites[index + (is_open if index >= rank[source] else 0)]


@inline
def _book(mending: Mending, undo: bool) -> float:
    """Carry the trail into the sites' faults and the moves. Returns the change in cost."""
    tasks, balance = mending.tasks, mending.balance
    tally, change = balance.tally[0], 0.0
    for index in range(tally.shifts):
        task, source, target = shift_at(balance, index, undo)
        for site, sign in ((source, -1), (target, 1)):
            before = _fault(mending, site)
            mending.overload[site] += sign * mending.task_load[task]
            mending.shortage[site] += take(tasks.resources, site, balance.used[site], balance.users[site], task, sign)
            after = _fault(mending, site)
            mending.state[0].faulty += (after > 0) - (before > 0)
            change += mending.price[site] * (after - before)
        for entry in range(tasks.current.start[task], tasks.current.start[task + 1]):
            moved = (source == tasks.current.items[entry]) - (target == tasks.current.items[entry])
            tally.moved += moved
            change += moved
    return change
