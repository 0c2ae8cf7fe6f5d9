"""A move cuts the order into runs and joins them anew. Whatever it changes starts at a joint."""

from typing import NamedTuple

from steadyline.native.kernel import Ints, inline
from steadyline.native.random import Stream, below, uniform

# Those of the new order. Run 0 is all before the move, and the last is all after it. Any may be empty.
RUNS = 5


class Splice(NamedTuple):
    """The pieces from `first` to `gap` and those from `gap_end` to `end` change places, or else all are reversed."""

    first: int
    gap: int
    gap_end: int
    end: int
    is_reversal: bool


class SpliceMix(NamedTuple):
    """The shares of the moves, of which the rest are shifts, and how far they go."""

    swaps: float
    reversals: float
    near: float
    nearby: int
    longest_reversal: int
    farthest_shift: int
    chance_to_grow: float  # of a block, by one more piece


@inline
def draw_splice(mix: SpliceMix, random: Stream, here: int, lowest: int, highest: int) -> Splice:
    """One that moves the piece `here`, and none outside those two positions, which differ."""
    sort, is_near = uniform(random), uniform(random) < mix.near
    is_swap, is_reversal = sort < mix.swaps, sort > 1 - mix.reversals
    farthest = highest if is_swap else mix.longest_reversal if is_reversal else mix.farthest_shift
    farthest = min(farthest, mix.nearby) if is_near else farthest
    lowest = max(here - farthest, lowest)
    there = lowest + below(random, min(here + farthest, highest) - lowest)
    there += there >= here
    first, end = min(here, there), max(here, there) + 1
    if is_reversal:
        return Splice(first, end, end, end, True)
    size = 1
    while 2 * size + 2 <= end - first and uniform(random) < mix.chance_to_grow:
        size += 1
    if is_swap:
        return Splice(first, first + size, end - size, end, False)
    gap = first + size if here < there else end - size
    return Splice(first, gap, gap, end, False)


@inline
def run_of(splice: Splice, run: int, pieces: int) -> tuple[int, int, int]:
    """The old position of its first piece, the step to the next, and its length."""
    if run == 1:
        return splice.gap_end, 1, splice.end - splice.gap_end
    if run == 2:
        return splice.gap, 1, splice.gap_end - splice.gap
    if run == 3:
        start, step = (splice.gap - 1, -1) if splice.is_reversal else (splice.first, 1)
        return start, step, splice.gap - splice.first
    return splice.end, 1, pieces - splice.end


@inline
def source_of(splice: Splice, position: int) -> int:
    """The old position of the piece that comes to this one, which is not before the move."""
    if position >= splice.end:
        return position
    if splice.is_reversal:
        return splice.first + splice.end - 1 - position
    if position < splice.first + splice.end - splice.gap_end:
        return position + splice.gap_end - splice.first
    if position < splice.first + splice.end - splice.gap:
        return position + splice.gap + splice.gap_end - splice.first - splice.end
    return position + splice.gap - splice.end


@inline
def rearrange(values: Ints, spare: Ints, splice: Splice, offset: int) -> None:
    """Move the values as the pieces move. With an `offset` of 1 they belong to the cuts before the pieces."""
    first, gap, gap_end, end = splice.first, splice.gap, splice.gap_end, splice.end
    if splice.is_reversal:
        run = values[first + offset : end]
        for step in range(len(run) // 2):
            run[step], run[-1 - step] = run[-1 - step], run[step]
    elif gap - first == end - gap_end:
        for step in range(gap - first):
            values[first + step], values[gap_end + step] = values[gap_end + step], values[first + step]
    else:
        _transfer(values[gap:end], spare)
        _transfer(values[first:gap], spare[end - gap :])
        _transfer(spare[: end - first], values[first:])


@inline
def _transfer(source: Ints, target: Ints) -> None:
    for index in range(len(source)):
        target[index] = source[index]
