"""The beam's states: the first stations of a line, level by level. Each level keeps those with the lowest scores."""

from typing import NamedTuple

import numpy as np

from steadyline.native.kernel import Floats, Ints, Scalars, inline, ints, scalars
from steadyline.search.arrays import NONE

# A state has these fields, and then a bit for each task that is done and for each person who has a place.
# NEXT is the first of the line's own stations that is not passed yet. Tasks and people that stay are at today's.
PARENT, SITE, CREW, NEXT, PLACES, TASKS_STAYING, PEOPLE_STAYING, BITS = range(8)
_ODD = np.uint64(0x9E3779B97F4A7C15)


class Fronts(NamedTuple):
    states: Ints  # [level, slot]
    child: Ints  # the state that is being made
    score: Floats  # [slot] of the level that is being filled
    heap: Ints  # its slots, with the worst first
    queue: Ints  # the slots of the level before, with the best first
    seen: Ints  # by a hash of its bits, a state's slot
    tally: Scalars


def fronts_for(levels: int, width: int, bits: int) -> Fronts:
    fields = BITS + -(-bits // 64)
    states, seen = np.empty((levels + 1, width, fields), np.int64), ints(4 << width.bit_length(), fill=NONE)
    states[0, 0] = 0
    tally = scalars(level=0, queued=1, filled=0, is_whole=1)
    return Fronts(states, ints(fields), np.zeros(width), ints(width), ints(width), seen, tally)


@inline
def has(state: Ints, bit: int) -> bool:
    return bool(state[BITS + (bit >> 6)] >> (bit & 63) & 1)


@inline
def flip(state: Ints, bit: int) -> None:
    state[BITS + (bit >> 6)] ^= 1 << (bit & 63)


@inline
def score_to_beat(fronts: Fronts) -> float:
    """Once a level is full, some state may be lost."""
    if fronts.tally[0].filled < len(fronts.heap):
        return np.inf
    fronts.tally[0].is_whole = 0
    return fronts.score[fronts.heap[0]]


@inline
def keep(fronts: Fronts, score: float, merges: bool) -> None:
    """Enter the child. It `merges` with a state that has the same bits, and can go on in every way that it can."""
    tally, child, key = fronts.tally[0], fronts.child, np.uint64(0)
    level = fronts.states[tally.level + 1]
    for word in child[BITS:]:
        key = (key ^ np.uint64(word)) * _ODD
        key ^= key >> np.uint64(29)
    entry = np.int64(key * _ODD >> np.uint64(32)) & len(fronts.seen) - 1
    if merges and 0 <= fronts.seen[entry] < tally.filled and _outdoes(level[fronts.seen[entry]], child):
        return
    if score >= score_to_beat(fronts):
        return
    if tally.filled < len(fronts.heap):
        slot = position = tally.filled
        tally.filled += 1
        while position and fronts.score[fronts.heap[(position - 1) // 2]] < score:
            fronts.heap[position], position = fronts.heap[(position - 1) // 2], (position - 1) // 2
        fronts.heap[position], fronts.score[slot] = slot, score
    else:
        slot = fronts.heap[0]
        fronts.score[slot] = score
        _sink(fronts, slot, tally.filled)
    fronts.seen[entry] = slot
    for field in range(len(child)):
        level[slot, field] = child[field]


@inline
def next_level(fronts: Fronts) -> None:
    tally = fronts.tally[0]
    for size in range(tally.filled - 1, -1, -1):
        fronts.queue[size] = fronts.heap[0]
        _sink(fronts, fronts.heap[size], size)
    tally.level, tally.queued, tally.filled = tally.level + 1, tally.filled, 0


@inline
def _outdoes(state: Ints, other: Ints) -> bool:
    for field in range(BITS, len(state)):
        if state[field] != other[field]:
            return False
    stays = state[TASKS_STAYING] >= other[TASKS_STAYING] and state[PEOPLE_STAYING] >= other[PEOPLE_STAYING]
    return bool(stays and state[NEXT] <= other[NEXT])


@inline
def _sink(fronts: Fronts, slot: int, size: int) -> None:
    """The slot takes the heap's top, and goes down to where it belongs."""
    heap, score, position = fronts.heap, fronts.score, 0
    while 2 * position + 1 < size:
        below = 2 * position + 1
        below += below + 1 < size and score[heap[below + 1]] > score[heap[below]]
        if score[heap[below]] <= score[slot]:
            break
        heap[position], position = heap[below], below
    heap[position] = slot
