"""A station's expected overload, from a Markov chain on how late a place starts its piece.

The lateness takes WIDTH evenly spaced values, from none to the most. What falls between two of them is shared out to
both, which keeps its mean. Then all chances follow from the tail E[max(0, work - x)] at 2 * WIDTH evenly spaced x.
"""

from math import gcd, sqrt
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from steadyline.native.kernel import Ints, SmallInts, inline, routine
from steadyline.native.vector import WIDTH, all_of, larger, load, minus, plus, store, times, vectors

_LAST = WIDTH - 1
# A random time adds HEIGHT * (1 - |z| / REACH)^4 standard deviations to the tail, z of them from its mean. That has
# the right variance, and is within 0.004 of what a normal distribution adds.
_REACH = sqrt(10)
_HEIGHT = _REACH / 8
# The chain has settled once less than this chance moves in a lap. One that is slower has little overload by chance.
_SETTLED, _MOST_STEPS = 3e-4, 96
# Less room to be late than this share of the pace would be lost in rounding.
_LEAST_DRIFT = 1e-3


class Lateness(NamedTuple):
    """A group is the kinds that one position of the launch order may have: a model's, or in a random order all."""

    first_kind: Ints  # [group], and one more
    share: NDArray[np.float32]  # [kind]: of its group
    variance_unit: float  # 0 where task times are fixed
    steps: NDArray[np.float32]  # two vectors: from -WIDTH to WIDTH - 1
    tail: NDArray[np.float32]  # two vectors for each group
    moves: NDArray[np.float32]  # [group * WIDTH + lateness]: the chance of each next lateness
    chance: NDArray[np.float32]  # of each lateness: now, and a lap ago


def lateness_for(first_kind: Ints, share: NDArray[Any], variance_unit: float) -> Lateness:
    groups, steps = len(first_kind) - 1, vectors(2, np.float32)
    steps[:] = np.arange(-WIDTH, WIDTH).reshape(steps.shape)
    tail, moves, chance = (vectors(count, np.float32) for count in (2 * groups, WIDTH * groups, 2))
    return Lateness(first_kind, share.astype(np.float32), variance_unit, steps, tail, moves, chance)


@routine
def expected_overload(chain: Lateness, work: SmallInts, order: Ints, k: int, takt: float, length: float) -> float:
    """Of one launch order, which names groups. `work` has each kind's time, and then its variance if there is any."""
    pace, pieces = k * takt, len(order)
    spacing = (length - pace) / _LAST if length - pace > _LEAST_DRIFT * pace else 0.0
    for group in range(len(chain.first_kind) - 1):
        _find_tail(chain, work, group, pace if spacing else length, spacing)
    total = 0.0
    for group in order:
        total += chain.tail[2 * group + 1, 0]
    if not (spacing and total):
        return total
    for group in range(len(chain.first_kind) - 1):
        _find_moves(chain, group, spacing)
    total = 0.0
    for first in range(gcd(k, pieces)):
        total += _settled(chain, work, order, first, k, pace)
    return total


@inline
def _find_tail(chain: Lateness, work: SmallInts, group: int, middle: float, spacing: float) -> None:
    zero, spacings = all_of(np.float32(0)), all_of(np.float32(spacing))
    below, above = times(load(chain.steps, 0), spacings), times(load(chain.steps, 1), spacings)
    low = high = zero
    for kind in range(chain.first_kind[group], chain.first_kind[group + 1]):
        excess, share = all_of(np.float32(work[kind] - middle)), all_of(chain.share[kind])
        to_low, to_high = minus(excess, below), minus(excess, above)
        low, high = plus(low, times(share, larger(to_low, zero))), plus(high, times(share, larger(to_high, zero)))
        deviation = sqrt(work[len(chain.share) + kind] * chain.variance_unit) if chain.variance_unit else 0.0
        if deviation:
            height = all_of(np.float32(_HEIGHT * deviation * chain.share[kind]))
            slope = all_of(np.float32(1 / (_REACH * deviation)))
            low, high = plus(low, times(height, _bump(to_low, slope))), plus(high, times(height, _bump(to_high, slope)))
    store(chain.tail, 2 * group, low)
    store(chain.tail, 2 * group + 1, high)


@inline
def _bump(distance: Any, slope: Any) -> Any:
    zero = all_of(np.float32(0))
    near = larger(minus(all_of(np.float32(1)), times(larger(distance, minus(zero, distance)), slope)), zero)
    return times(times(near, near), times(near, near))


@inline
def _find_moves(chain: Lateness, group: int, spacing: float) -> None:
    tail, scale = chain.tail.flat, np.float32(1 / spacing)
    for late in range(WIDTH):
        here, moves = (2 * group + 1) * WIDTH - late, chain.moves[group * WIDTH + late]
        at_least = np.float32(1)
        for later in range(_LAST):
            beyond = (tail[here + later] - tail[here + later + 1]) * scale
            moves[later], at_least = at_least - beyond, beyond
        moves[_LAST] = at_least


@inline
def _settled(chain: Lateness, work: SmallInts, order: Ints, first: int, k: int, pace: float) -> float:
    """The overload of the round of pieces that a place meets from the `first` on."""
    pieces, rounds, chance = len(order), gcd(k, len(order)), chain.chance
    excess = 0.0
    for position in range(first, pieces, rounds):
        for kind in range(chain.first_kind[order[position]], chain.first_kind[order[position] + 1]):
            excess += chain.share[kind] * (work[kind] - pace)
    store(chance, 0, all_of(np.float32(0)))
    chance[0, _LAST if excess > 0 else 0] = 1
    total, position = 0.0, first
    for _ in range(max(_MOST_STEPS * rounds // pieces, 2)):
        store(chance, 1, load(chance, 0))
        total = moved = 0.0
        for _ in range(pieces // rounds):
            group, following = order[position], all_of(np.float32(0))
            for late in range(WIDTH):
                total += chance[0, late] * chain.tail[2 * group + 1, _LAST - late]
                following = plus(following, times(all_of(chance[0, late]), load(chain.moves, group * WIDTH + late)))
            store(chance, 0, following)
            position = (position + k) % pieces
        for late in range(WIDTH):
            moved += abs(chance[0, late] - chance[1, late])
        if moved < _SETTLED:
            break
    return max(total, excess)
