"""The annealer's arrangement of the pieces, and the moves that change it."""

from typing import NamedTuple

from steadyline.native.kernel import Ints, copy, inline, ints
from steadyline.native.random import Stream, below


class Arrangement(NamedTuple):
    sequence: Ints  # [piece]: its model; lane after lane, where the line falls apart into lanes
    lane_ends: Ints
    rank: Ints  # [boundary, piece]
    crew: Ints = ints(0)  # where people differ: the one at each place, and then those who are left over


@inline
def copy_arrangement(source: Arrangement, target: Arrangement, with_ranks: bool) -> None:
    copy(source.sequence, target.sequence)
    copy(source.lane_ends, target.lane_ends)
    copy(source.crew, target.crew)
    if with_ranks:
        copy(source.rank, target.rank)


@inline
def resequence(arrangement: Arrangement, random: Stream) -> bool:
    """Swap two pieces, or move or reverse a run of them. False if that changed nothing."""
    sequence = arrangement.sequence
    first, last = below(random, len(sequence)), below(random, len(sequence))
    first, last = min(first, last), max(first, last)
    if first == last:
        return False
    kind = below(random, 8)
    if kind < 3:
        sequence[first], sequence[last] = sequence[last], sequence[first]
        return bool(sequence[first] != sequence[last])
    if kind == 3:
        _reverse(sequence, first, last)
    elif kind < 7:
        rotate(sequence, first, first + 1 if below(random, 2) else last, last)
    else:
        rotate(sequence, first, first + 1 + below(random, last - first), last)
    return True


@inline
def change_lane(arrangement: Arrangement, random: Stream) -> bool:
    """Put a piece anywhere in another lane."""
    sequence, ends = arrangement.sequence, arrangement.lane_ends
    piece, lane = below(random, len(sequence)), below(random, len(ends))
    begin, end = ends[lane - 1] if lane else 0, ends[lane]
    if begin <= piece < end:
        return False
    gap = begin + below(random, end - begin + 1)
    if piece < begin:
        rotate(sequence, piece, piece + 1, gap - 1)
        for other in range(lane):
            ends[other] -= ends[other] > piece
    else:
        rotate(sequence, gap, piece, piece)
        for other in range(lane, len(ends)):
            ends[other] += ends[other] <= piece
    return True


@inline
def overtake(arrangement: Arrangement, places: Ints, keep_entry: bool, random: Stream) -> bool:
    """Swap the ranks of two pieces that are close together, over a run of boundaries."""
    rank = arrangement.rank
    boundaries, pieces = rank.shape
    first, last = below(random, boundaries), below(random, boundaries)
    first, last = min(first, last), max(first, last)
    if keep_entry and first == 0:
        return False
    piece, at = below(random, pieces), first if below(random, 2) else last
    wanted = rank[at, piece] + 1 + (below(random, 3) if below(random, 3) == 0 else 0)
    other = 0
    while (wanted - rank[at, other]) % pieces:
        other += 1
    offset = wanted - rank[at, other]
    if other == piece:
        return False
    for boundary in range(first, last + 1):
        rank[boundary, piece], rank[boundary, other] = rank[boundary, other] + offset, rank[boundary, piece] - offset
    for changed in (piece, other):
        for stage in (first - 1, last):
            if 0 <= stage < len(places) and rank[stage + 1, changed] <= rank[stage, changed] - places[stage]:
                return False
        # A row stands for a piece of any part set: keep the one whose entry rank is in 0..N-1.
        drift = rank[0, changed] - rank[0, changed] % pieces
        for boundary in range(boundaries):
            rank[boundary, changed] -= drift
    return True


@inline
def _reverse(sequence: Ints, first: int, last: int) -> None:
    while first < last:
        sequence[first], sequence[last] = sequence[last], sequence[first]
        first, last = first + 1, last - 1


@inline
def rotate(sequence: Ints, first: int, middle: int, last: int) -> None:
    """Exchange the runs first..middle-1 and middle..last."""
    _reverse(sequence, first, middle - 1)
    _reverse(sequence, middle, last)
    _reverse(sequence, first, last)
