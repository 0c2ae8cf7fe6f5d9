"""One pass along the line, which keeps the cheapest sets of tasks that fill the first stations.

A set costs its idle time and its tasks' penalties. A pass that never has to drop a set is a complete search. One that
does still proves how much idle time the first stations must have. Where the trial has extras, a station is filled
once for each number of places that it may have.
"""

from typing import NamedTuple

import numpy as np

from steadyline.native.kernel import Flags, Floats, Ints, Scalars, SmallInts, inline, ints, kernel, scalars
from steadyline.search.arrays import NONE
from steadyline.search.proof.stations.bits import Bits, bit, flags_of, lowest, without_lowest, words_for
from steadyline.search.proof.stations.loads import Filler, begin_loads, filler_for, least_times, move_to, next_load
from steadyline.search.proof.stations.reductions import Reduced

PAUSED, SOLVED, ENDED = range(3)
# More idle time than any line has.
ENDLESS = 2**61

_IDLE, _EXTRAS, _PARENT, _TRAIL, _BUCKET, _NEXT_IN_BUCKET = range(6)
_PREVIOUS, _PLACEMENT = range(2)
_BYTES = 128 << 20
_EFFORT_PER_STEP = 10
# About what the first load takes, which every parent is granted.
_STEPS_PER_CANDIDATE = 4
_MIXER = np.uint64(0x9E3779B97F4A7C15)


class Beam(NamedTuple):
    """Nodes lie in two layers: those that fill the stations before the present one, and their children."""

    trial: Reduced
    filler: Filler
    most_idle: Ints  # [station]: up to and including it
    least_idle: Ints  # [count]: what this pass proves for so many first stations
    done: Bits  # [node]
    cost: Floats  # [node]
    links: Ints  # [node]
    parents: Ints  # cheapest first
    children: Ints  # a heap with the dearest on top; its unused entries are the layer's free nodes
    buckets: SmallInts
    trail: SmallInts  # a tree of placements, each `station * tasks + task`
    solution: Ints  # [task]
    state: Scalars


def widest(tasks: int) -> int:
    return _BYTES // (8 * tasks + 16 * words_for(tasks) + 128)


def beam_for(trial: Reduced, penalty: Floats, most_idle: Ints, width: int, steps_per_station: int) -> Beam:
    tasks, nodes = len(trial.weight), 2 * (width + 1)
    beam = Beam(
        trial=trial,
        filler=filler_for(trial, penalty),
        most_idle=most_idle,
        least_idle=ints(len(most_idle) + 1),
        done=np.zeros((nodes, words_for(tasks)), np.uint64),
        cost=np.zeros(nodes),
        links=ints(nodes, 6),
        parents=ints(width),
        children=np.arange(width + 1, nodes),
        buckets=np.full(2 << width.bit_length(), NONE, np.int32),
        # About one placement of each task for each node of a layer. A pass that needs twice that ends early.
        trail=np.empty((2 * width * tasks, 2), np.int32),
        solution=ints(tasks),
        state=scalars(
            station=0,
            parents=1,
            turn=0,
            extras=0,
            children=0,
            is_expanding=0,
            last_step=0,
            steps_per_station=steps_per_station,
            trail=0,
            least_idle_dropped=ENDLESS,
        ),
    )
    beam.links[0, _TRAIL] = NONE
    return beam


def rest_at_hand(beam: Beam) -> tuple[Flags, int]:
    """Of a pass that has paused: the tasks that its present parent leaves, and the first station for them."""
    state = beam.state[0]
    done = beam.done[beam.parents[min(state["turn"], state["parents"] - 1)]]
    return ~flags_of(done, len(beam.solution)), int(state["station"])


def forget_done_tasks(beam: Beam) -> None:
    """With negative penalties, loads are cut off sooner if only the open tasks count for what they might save."""
    trial, filler, is_left = beam.trial, beam.filler, rest_at_hand(beam)[0]
    capacity = int(trial.capacity.max())
    filler.least_time[:] = least_times(trial.weight[is_left], filler.penalty[is_left], capacity, filler.shift)


@kernel
def advance(beam: Beam, effort: int) -> tuple[int, int]:
    state, load = beam.state[0], beam.filler.state[0]
    first_step, outcome = load.steps, PAUSED
    pause = first_step + effort // _EFFORT_PER_STEP + 1
    while outcome == PAUSED and load.steps < pause:
        outcome = _expand(beam, pause) if state.turn < state.parents else _next_station(beam)
    return outcome, (load.steps - first_step) * _EFFORT_PER_STEP


@inline
def _expand(beam: Beam, pause: int) -> int:
    """Go on with the children of the parent whose turn it is."""
    trial, filler, state, load = beam.trial, beam.filler, beam.state[0], beam.filler.state[0]
    node = beam.parents[state.turn]
    idle = beam.links[node, _IDLE]
    most_idle = beam.most_idle[state.station] - idle
    capacity = trial.extras.least[state.station] + state.extras * trial.extras.place
    if state.extras:
        # A load that leaves a whole place idle was among those with one place fewer.
        most_idle = min(most_idle, trial.extras.place - 1)
    if not state.is_expanding:
        if most_idle < 0 or _dearest(beam) < beam.cost[node]:
            _drop(beam, ENDLESS if most_idle < 0 else idle)
            state.turn, state.extras = state.turn + 1, 0
            return PAUSED
        move_to(trial, filler, beam.done[node])
        begin_loads(trial, filler, state.station, capacity, most_idle)
        state.is_expanding = 1
        state.last_step = load.steps + _STEPS_PER_CANDIDATE * load.count + state.steps_per_station // state.parents
    while next_load(trial, filler, _dearest(beam) - beam.cost[node], min(pause, state.last_step)):
        if load.depth == load.tasks_left:
            _trace_solution(beam, node)
            return SOLVED
        if _passes_measures(beam, beam.links[node, _EXTRAS] + state.extras):
            _add_child(beam, node)
    if not load.has_ended:
        if load.steps < state.last_step:
            return PAUSED
        _drop(beam, idle)
    elif load.least_idle_cut <= most_idle:
        _drop(beam, idle + load.least_idle_cut)
    state.is_expanding = 0
    if capacity < trial.capacity[state.station] and beam.links[node, _EXTRAS] + state.extras < trial.extras.most:
        state.extras += 1
    else:
        state.turn, state.extras = state.turn + 1, 0
    return PAUSED


@inline
def _dearest(beam: Beam) -> float:
    """The cost that a child must beat."""
    return beam.cost[beam.children[0]] if beam.state[0].children == len(beam.parents) else np.inf


@inline
def _drop(beam: Beam, idle: int) -> None:
    """Give up balances that have at least this idle time by the end of the present station."""
    beam.state[0].least_idle_dropped = min(beam.state[0].least_idle_dropped, idle)


@inline
def _passes_measures(beam: Beam, extras: int) -> bool:
    trial, filler = beam.trial, beam.filler
    stations_left = len(trial.capacity) - beam.state[0].station - 1
    filler.state[0].steps += 3
    for function in range(len(filler.measure_left)):
        left = filler.measure_left[function] - (trial.extras.most - extras) * trial.measure_of_extra[function]
        for level in range(filler.state[0].depth):
            left -= trial.measure[filler.candidates[filler.chosen[level]], function]
        if left > stations_left * trial.measure_capacity[function]:
            return False
    return stations_left > 0


@inline
def _add_child(beam: Beam, parent: int) -> None:
    filler, state, load, links = beam.filler, beam.state[0], beam.filler.state[0], beam.links
    node = beam.children[state.children]
    for word in range(len(filler.done)):
        beam.done[node, word] = filler.done[word]
    for level in range(load.depth):
        task = filler.candidates[filler.chosen[level]]
        beam.done[node, task >> 6] |= bit(task)
    load.steps += 4 + len(filler.done) // 2
    links[node, _IDLE] = links[parent, _IDLE] + load.room
    if not _remember(beam, node):
        return
    load.steps += 12
    beam.cost[node] = beam.cost[parent] + load.room + load.penalty
    links[node, _EXTRAS], links[node, _PARENT] = links[parent, _EXTRAS] + state.extras, parent
    place = state.children
    while place and beam.cost[beam.children[(place - 1) >> 1]] <= beam.cost[node]:
        beam.children[place] = beam.children[(place - 1) >> 1]
        place = (place - 1) >> 1
    beam.children[place] = node
    state.children += 1
    if state.children > len(beam.parents):
        dropped = _pop_dearest(beam)
        _drop(beam, links[dropped, _IDLE])
        _forget(beam, dropped)


@inline
def _remember(beam: Beam, node: int) -> bool:
    """False if another child has the same tasks on no more places."""
    mixed = np.uint64(0)
    for word in range(beam.done.shape[1]):
        mixed = (mixed ^ beam.done[node, word]) * _MIXER
        mixed ^= mixed >> np.uint64(32)
    bucket = np.int64((mixed * _MIXER) >> np.uint64(40)) & (len(beam.buckets) - 1)
    other = np.int64(beam.buckets[bucket])
    while other != NONE:
        differing = np.uint64(0)
        for word in range(beam.done.shape[1]):
            differing |= beam.done[other, word] ^ beam.done[node, word]
        if not differing and beam.links[other, _IDLE] <= beam.links[node, _IDLE]:
            return False
        other = beam.links[other, _NEXT_IN_BUCKET]
    beam.links[node, _BUCKET], beam.links[node, _NEXT_IN_BUCKET] = bucket, beam.buckets[bucket]
    beam.buckets[bucket] = node
    return True


@inline
def _forget(beam: Beam, node: int) -> None:
    links, bucket = beam.links, beam.links[node, _BUCKET]
    other = np.int64(beam.buckets[bucket])
    if other == node:
        beam.buckets[bucket] = links[node, _NEXT_IN_BUCKET]
        return
    while links[other, _NEXT_IN_BUCKET] != node:
        other = links[other, _NEXT_IN_BUCKET]
    links[other, _NEXT_IN_BUCKET] = links[node, _NEXT_IN_BUCKET]


@inline
def _pop_dearest(beam: Beam) -> int:
    heap, state = beam.children, beam.state[0]
    state.children -= 1
    dearest, sinking, place = heap[0], heap[state.children], 0
    while 2 * place + 1 < state.children:
        left = 2 * place + 1
        below = left + 1 if left + 1 < state.children and beam.cost[heap[left + 1]] > beam.cost[heap[left]] else left
        if beam.cost[heap[below]] <= beam.cost[sinking]:
            break
        heap[place], place = heap[below], below
    heap[place] = sinking
    heap[state.children] = dearest
    return dearest


@inline
def _next_station(beam: Beam) -> int:
    """The children become the parents."""
    state, links = beam.state[0], beam.links
    least_idle, state.parents, state.turn = state.least_idle_dropped, state.children, 0
    for turn in range(state.parents - 1, -1, -1):
        if state.trail + len(beam.solution) > len(beam.trail):
            return ENDED
        node = beam.parents[turn] = _pop_dearest(beam)
        least_idle = min(least_idle, links[node, _IDLE])
        beam.buckets[links[node, _BUCKET]] = NONE
        _extend_trail(beam, node)
    state.station += 1
    for count in range(state.station, state.station + 1 if state.parents else len(beam.least_idle)):
        beam.least_idle[count] = least_idle
    first_free = 0 if state.station & 1 else len(beam.children)
    for place in range(len(beam.children)):
        beam.children[place] = first_free + place
    beam.filler.state[0].steps += 12 * state.parents + len(beam.children) // 16
    return PAUSED if state.parents else ENDED


@inline
def _extend_trail(beam: Beam, node: int) -> None:
    state, parent = beam.state[0], beam.links[node, _PARENT]
    last = beam.links[parent, _TRAIL]
    for word in range(beam.done.shape[1]):
        added = beam.done[node, word] ^ beam.done[parent, word]
        while added:
            beam.trail[state.trail, _PREVIOUS] = last
            beam.trail[state.trail, _PLACEMENT] = state.station * len(beam.solution) + lowest(word, added)
            last, added = state.trail, without_lowest(added)
            state.trail += 1
    beam.links[node, _TRAIL] = last


@inline
def _trace_solution(beam: Beam, node: int) -> None:
    for task in range(len(beam.solution)):
        beam.solution[task] = beam.state[0].station
    last = beam.links[node, _TRAIL]
    while last != NONE:
        station, task = divmod(beam.trail[last, _PLACEMENT], len(beam.solution))
        beam.solution[task] = station
        last = beam.trail[last, _PREVIOUS]
