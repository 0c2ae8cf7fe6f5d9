"""Annealing on one lane's sequence, where a move puts a block of pieces at the best of all its other positions."""

from math import log
from typing import NamedTuple

import numpy as np

from steadyline.native.kernel import Floats, Ints, Scalars, SmallInts, copy, inline, kernel, scalars
from steadyline.native.random import Stream, below, uniform
from steadyline.native.vector import WIDTH
from steadyline.search.annealing.arrangement import rotate
from steadyline.search.insertion.scan import (
    FORWARD,
    LONGEST_BLOCK,
    MIRRORED,
    PRESENT,
    START,
    TARGET,
    VALUE,
    Scan,
    find_positions,
    scan_for,
)
from steadyline.search.timing import serial

# Of a block, by one more piece.
_CHANCE_TO_GROW = 0.45
_SCANS_PER_CUT = 32
_EFFORT_PER_SCAN = 100
_UNMEASURED = 2**62


class Chain(NamedTuple):
    scan: Scan
    is_cyclic: bool  # whether the value is the cycle time, or the makespan from an empty line
    work: SmallInts  # [stage, model]
    sequence: Ints
    best_sequence: Ints
    rows: SmallInts
    diagonal: Floats
    random: Stream
    state: Scalars


def chain_for(work: SmallInts, sequence: Ints, is_cyclic: bool, random: Stream) -> Chain:
    return Chain(
        scan=scan_for(work, len(sequence)),
        is_cyclic=is_cyclic,
        work=work,
        sequence=sequence.copy(),
        best_sequence=sequence.copy(),
        rows=serial.departure_rows(len(work)),
        diagonal=np.zeros(len(work)),
        random=random,
        state=scalars(value=_UNMEASURED, best=_UNMEASURED, scans=0),
    )


@kernel
def reinsert(chain: Chain, temperature: float, effort: int) -> int:
    """Returns the effort spent."""
    state, blocks, pieces = chain.state[0], chain.scan.blocks, len(chain.sequence)
    cells, spent = pieces * len(chain.work), 0
    while spent < effort:
        if chain.is_cyclic and state.scans % _SCANS_PER_CUT == 0:
            _cut_open(chain)
            spent += 3 * cells
        state.scans += 1
        size = 1
        while size < min(LONGEST_BLOCK, pieces // 2) and uniform(chain.random) < _CHANCE_TO_GROW:
            size += 1
        for block in range(WIDTH):
            blocks[START, block] = below(chain.random, pieces - size + 1)
        find_positions(chain.scan, chain.sequence, size)
        spent += cells * (4 + size) * 3 // 4 + _EFFORT_PER_SCAN
        allowance = -temperature * log(uniform(chain.random))
        for block in range(WIDTH):
            if blocks[VALUE, block] - blocks[PRESENT, block] <= allowance:
                spent += 2 * cells * chain.is_cyclic
                if _try_move(chain, block, size, allowance):
                    break
    return spent


@inline
def _try_move(chain: Chain, block: int, size: int, allowance: float) -> bool:
    state, blocks = chain.state[0], chain.scan.blocks
    start, target, value = blocks[START, block], blocks[TARGET, block], np.int64(blocks[VALUE, block])
    _move(chain.sequence, start, size, target)
    if chain.is_cyclic:
        value = np.int64(_cycle_time(chain))
        if value > state.value + allowance:
            _move(chain.sequence, target, size, start)
            return False
    state.value = value
    if value < state.best:
        state.best = value
        copy(chain.sequence, chain.best_sequence)
    return True


@inline
def _move(sequence: Ints, start: int, size: int, target: int) -> None:
    rotate(sequence, min(start, target), start if target < start else start + size, max(start, target) + size - 1)


@inline
def _cycle_time(chain: Chain) -> int:
    serial.diagonal(chain.work, chain.sequence, 0, len(chain.sequence), chain.rows, chain.diagonal)
    longest = 0.0
    for entry in chain.diagonal:
        longest = max(longest, entry)
    return int(longest)


@inline
def _cut_open(chain: Chain) -> None:
    """Begin the cycle anywhere, between the head and the tail of a lap before and after it.

    A line soon forgets how it started. So these ends hardly depend on a move, and the scan's change of the longest
    path is nearly always that of the cycle time.
    """
    sequence, pieces = chain.sequence, len(chain.sequence)
    rotate(sequence, 0, below(chain.random, pieces), pieces - 1)
    for direction in (FORWARD, MIRRORED):
        head = chain.scan.ends[direction]
        for stage in range(len(head)):
            head[stage] = 0
        for position in range(pieces):
            times = chain.scan.work[direction, sequence[position if direction == FORWARD else pieces - 1 - position]]
            departure = head[0]
            for stage in range(len(times)):
                head[stage] = departure = max(departure + times[stage], head[stage + 1])
