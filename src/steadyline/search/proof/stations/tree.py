"""Cyclic best-first search over stations, which remembers every set of tasks that it has reached.

It takes the best open node of each station in turn, so it dives for a solution and still exhausts the tree. A node
first yields only its loads with little idle time, and goes back into its queue for the rest.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from steadyline.native.kernel import Ints, Scalars, SmallInts, inline, ints, kernel, scalars
from steadyline.search.problem import NONE
from steadyline.search.proof.stations.loads import Filler, begin_loads, filler_for, next_load
from steadyline.search.proof.stations.reductions import Trial

PAUSED, SOLVED, REFUTED, GAVE_UP = range(4)
PARENT, STATION, ATTEMPT, LEFT, RIGHT, NEXT_IN_BUCKET = range(6)

_BYTES = 48 << 20
_BUCKETS = 1 << 18
_FIRST_STEPS = 4_000
_MOST_STEPS = 1 << 25  # one expansion cannot pause, so it must stay well under a second
_MOST_ATTEMPTS = 7


class Tree(NamedTuple):
    trial: Trial
    filler: Filler
    done: NDArray[np.uint64]  # [node]: a bit for each task of the stations before its own
    links: SmallInts  # [node]
    priority: NDArray[np.float64]  # [node]: lower first
    queues: Ints  # [station]: the root of a skew heap
    buckets: SmallInts
    measure_left: Ints
    solution: Ints  # [task]
    state: Scalars


def tree_for(trial: Trial) -> Tree:
    tasks = len(trial.weight)
    words = tasks // 64 + 1
    size = _BYTES // (8 * words + 32)
    tree = Tree(
        trial=trial,
        filler=filler_for(tasks),
        done=np.empty((size, words), np.uint64),
        links=np.empty((size, 6), np.int32),
        priority=np.empty(size),
        queues=ints(len(trial.capacity), fill=NONE),
        # Node 0, the root, is in no bucket: so 0 can mean an empty one, and untouched pages cost nothing.
        buckets=np.zeros(_BUCKETS, np.int32),
        measure_left=np.zeros_like(trial.measure_capacity),
        solution=ints(tasks),
        state=scalars(nodes=1, open_nodes=1, station=0, is_incomplete=0),
    )
    tree.done[0], tree.links[0], tree.priority[0], tree.queues[0] = 0, (NONE, 0, 0, NONE, NONE, 0), 0.0, 0
    return tree


@kernel
def advance(tree: Tree, effort: int) -> tuple[int, int]:
    state, spent = tree.state[0], 0
    while state.open_nodes:
        if spent >= effort:
            return PAUSED, spent
        while tree.queues[state.station] == NONE:
            state.station = (state.station + 1) % len(tree.queues)
        node = tree.queues[state.station]
        tree.queues[state.station] = _meld(tree, tree.links[node, LEFT], tree.links[node, RIGHT])
        state.open_nodes -= 1
        outcome = _expand(tree, node)
        spent += 300 + 12 * len(tree.solution) + 6 * tree.filler.state[0].steps
        if outcome != PAUSED:
            return outcome, spent
        state.station = (state.station + 1) % len(tree.queues)
    return GAVE_UP if state.is_incomplete else REFUTED, spent


@inline
def _expand(tree: Tree, node: int) -> int:
    trial, filler = tree.trial, tree.filler
    station, attempt = tree.links[node, STATION], tree.links[node, ATTEMPT]
    weight_left, tasks_left = _unpack(tree, node)
    spare, stations_left = trial.capacity[station:].sum() - weight_left, len(trial.capacity) - station
    most_idle = spare if attempt >= 3 else min(spare, (spare // stations_left + 1) * 4**attempt)
    most_steps = min((_FIRST_STEPS + 4 * tasks_left) * 4**attempt, _MOST_STEPS)
    if not begin_loads(trial, filler, station, most_idle):
        return PAUSED
    while next_load(trial, filler, station, most_steps):
        load = filler.state[0]
        if load.depth == tasks_left:
            _trace_solution(tree, node)
            return SOLVED
        if tree.state[0].nodes == len(tree.priority):
            return GAVE_UP
        if stations_left > 1 and _passes_measures(tree, stations_left - 1):
            # The least idle time first; then the fewest tasks, which keeps the small ones for the end.
            _add_child(tree, node, load.room - spare - (tasks_left - load.depth) / len(tree.solution))
    if most_idle < spare or filler.state[0].steps >= most_steps:
        if attempt == _MOST_ATTEMPTS:
            tree.state[0].is_incomplete = 1
        else:
            tree.links[node, ATTEMPT] += 1
            tree.priority[node] += most_idle + 1
            _enqueue(tree, node)
    return PAUSED


@inline
def _has(tree: Tree, node: int, task: int) -> bool:
    return bool((tree.done[node, task >> 6] >> np.uint64(task & 63)) & np.uint64(1))


@inline
def _unpack(tree: Tree, node: int) -> tuple[int, int]:
    weight_left = tasks_left = 0
    for function in range(len(tree.measure_left)):
        tree.measure_left[function] = 0
    for task, weight in enumerate(tree.trial.weight):
        tree.filler.is_done[task] = _has(tree, node, task)
        if not tree.filler.is_done[task]:
            weight_left += weight
            tasks_left += 1
            for function in range(len(tree.measure_left)):
                tree.measure_left[function] += tree.trial.measure[task, function]
    return weight_left, tasks_left


@inline
def _passes_measures(tree: Tree, stations_left: int) -> bool:
    filler = tree.filler
    for function, left in enumerate(tree.measure_left):
        for index in filler.chosen[: filler.state[0].depth]:
            left -= tree.trial.measure[filler.candidates[index], function]
        if left > stations_left * tree.trial.measure_capacity[function]:
            return False
    return True


@inline
def _add_child(tree: Tree, parent: int, priority: float) -> None:
    filler, node, station = tree.filler, tree.state[0].nodes, tree.links[parent, STATION] + 1
    filler.state[0].steps += 20
    done = tree.done[node]
    for word in range(len(done)):
        done[word] = tree.done[parent, word]
    for index in filler.chosen[: filler.state[0].depth]:
        done[filler.candidates[index] >> 6] |= np.uint64(1) << np.uint64(filler.candidates[index] & 63)
    mixed = np.uint64(station)
    for bits in done:
        mixed = (mixed ^ bits ^ (mixed >> np.uint64(29))) * np.uint64(0x9E3779B97F4A7C15)
    bucket = np.int64(mixed >> np.uint64(40)) % _BUCKETS
    other = tree.buckets[bucket]
    while other:
        is_same = tree.links[other, STATION] == station
        for word in range(len(done)):
            is_same &= tree.done[other, word] == done[word]
        if is_same:
            return
        other = tree.links[other, NEXT_IN_BUCKET]
    links = tree.links[node]
    links[PARENT], links[STATION], links[ATTEMPT], links[NEXT_IN_BUCKET] = parent, station, 0, tree.buckets[bucket]
    tree.buckets[bucket], tree.priority[node] = node, priority
    tree.state[0].nodes += 1
    _enqueue(tree, node)


@inline
def _enqueue(tree: Tree, node: int) -> None:
    station = tree.links[node, STATION]
    tree.links[node, LEFT] = tree.links[node, RIGHT] = NONE
    tree.queues[station] = _meld(tree, tree.queues[station], node)
    tree.state[0].open_nodes += 1


@inline
def _meld(tree: Tree, one: int, other: int) -> int:
    root = tail = NONE
    while one != NONE or other != NONE:
        if one == NONE or (other != NONE and tree.priority[other] < tree.priority[one]):
            one, other = other, one
        if tail == NONE:
            root = one
        else:
            tree.links[tail, LEFT] = one
        if other == NONE:
            break
        tail, one = one, tree.links[one, RIGHT]
        tree.links[tail, RIGHT] = tree.links[tail, LEFT]
    return root


@inline
def _trace_solution(tree: Tree, node: int) -> None:
    while node != NONE:
        for task in range(len(tree.solution)):
            if not _has(tree, node, task):
                tree.solution[task] = max(tree.solution[task], tree.links[node, STATION])
        node = tree.links[node, PARENT]
