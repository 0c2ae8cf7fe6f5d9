"""The best position for each of WIDTH blocks of pieces, in one pass up and one pass down the sequence.

A head is when the pieces before a position leave each stage, and a tail is how long the rest takes from then on.
A block between the two costs one step per piece and stage. Each element of a vector has another block taken out.
"""

from typing import Any, NamedTuple

import numpy as np

from steadyline.native.kernel import Ints, SmallInts, inline
from steadyline.native.vector import WIDTH, all_of, if_less, larger, load, plus, store, vectors

LONGEST_BLOCK = 12
# The rows of `Scan.blocks`.
START, TARGET, VALUE, PRESENT = range(4)
# A tail is a head of the mirrored line, which has the stages and the pieces in reverse.
FORWARD, MIRRORED = range(2)
_WORST = 2**31 - 1


class Scan(NamedTuple):
    """Heads and tails have a 0 after their last stage, since nothing blocks that one."""

    work: SmallInts  # [direction, model, stage]
    ends: SmallInts  # [direction, stage]: the head before the first piece, and the tail after the last
    blocks: SmallInts  # where each starts, its best other position, and the length of the longest path there and here
    block_work: SmallInts  # [piece of the block * stages + stage]
    tails: SmallInts  # [position * (stages + 1) + stage]
    head: SmallInts
    head_with_block: SmallInts


def scan_for(work: SmallInts, pieces: int) -> Scan:
    """`work` is [stage, model]. The ends are those of an empty line."""
    stages = len(work)
    return Scan(
        work=np.ascontiguousarray([work.T, work[::-1].T]),
        ends=np.zeros((2, stages + 1), np.int32),
        blocks=vectors(4, np.int32),
        block_work=vectors(LONGEST_BLOCK * stages, np.int32),
        tails=vectors((pieces + 1) * (stages + 1), np.int32),
        head=vectors(stages + 1, np.int32),
        head_with_block=vectors(stages + 1, np.int32),
    )


@inline
def find_positions(scan: Scan, sequence: Ints, size: int) -> None:
    """Fill in `scan.blocks` for the blocks of this size at its starts. A position counts the pieces before it."""
    stages, rest = scan.work.shape[2], len(sequence) - size
    _gather_blocks(scan, sequence, size)
    for stage in range(stages):
        store(scan.head, stage, all_of(scan.ends[FORWARD, stage]))
        store(scan.tails, rest * (stages + 1) + stage, all_of(scan.ends[MIRRORED, stage]))
    for position in range(rest - 1, -1, -1):
        row = position * (stages + 1)
        _pass_piece(scan, MIRRORED, sequence, position, size, scan.tails, row + stages + 1, row)

    start, worst = load(scan.blocks, START), all_of(np.int32(_WORST))
    best, target, present = worst, start, worst
    for position in range(rest + 1):
        here, value = all_of(np.int32(position)), _value_at(scan, position, size)
        present = if_less(start, here, present, value)
        elsewhere = if_less(start, here, value, if_less(here, start, value, worst))
        target = if_less(elsewhere, best, here, target)
        best = if_less(elsewhere, best, elsewhere, best)
        if position < rest:
            _pass_piece(scan, FORWARD, sequence, position, size, scan.head, 0, 0)
    store(scan.blocks, TARGET, target)
    store(scan.blocks, VALUE, best)
    store(scan.blocks, PRESENT, present)


@inline
def _gather_blocks(scan: Scan, sequence: Ints, size: int) -> None:
    stages = scan.work.shape[2]
    for block in range(WIDTH):
        for piece in range(size):
            times = scan.work[FORWARD, sequence[scan.blocks[START, block] + piece]]
            for stage in range(stages):
                scan.block_work[np.uint64(piece * stages + stage), block] = times[stage]


@inline
def _pass_piece(
    scan: Scan, direction: int, sequence: Ints, position: int, size: int, rows: SmallInts, source: int, target: int
) -> None:
    """From one head to the next, over the piece that is at this position once the block is out."""
    before, after = scan.work[direction, sequence[position]], scan.work[direction, sequence[position + size]]
    here, start = all_of(np.int32(position)), load(scan.blocks, START)
    departure = load(rows, source)
    for stage in range(len(before)):
        work = if_less(here, start, all_of(before[stage]), all_of(after[stage]))
        departure = larger(plus(departure, work), load(rows, source + stage + 1))
        store(rows, target + stage, departure)


@inline
def _value_at(scan: Scan, position: int, size: int) -> Any:
    stages, head = scan.work.shape[2], scan.head
    for piece in range(size - 1):
        departure = load(head, 0)
        for stage in range(stages):
            departure = larger(plus(departure, load(scan.block_work, piece * stages + stage)), load(head, stage + 1))
            store(scan.head_with_block, stage, departure)
        head = scan.head_with_block
    # The block's last piece meets the tail as it goes.
    last_piece, first_stage = (size - 1) * stages, position * (stages + 1) + stages - 1
    departure, longest = load(head, 0), all_of(np.int32(0))
    for stage in range(stages):
        departure = larger(plus(departure, load(scan.block_work, last_piece + stage)), load(head, stage + 1))
        longest = larger(longest, plus(departure, load(scan.tails, first_stage - stage)))
    return longest
