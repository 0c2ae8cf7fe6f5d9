"""Subset sum in several dimensions, by meeting in the middle among the likeliest subsets."""

import numpy as np
from numpy.random import Generator as Random
from numpy.typing import NDArray

from steadyline.native.kernel import Floats, Ints

_SUMS_PER_HALF = 1 << 17
_MOST_VECTORS = 120
_EFFORT_PER_SUM = 60
# Do not search where fewer subsets than 2 to the power of this are expected to meet the total.
_HOPELESS_BITS = -3


def subset_with_sum(vectors: Ints, total: Ints, random: Random) -> tuple[Ints, int]:
    """The indices of rows that add up to the total, or else of a random subset that comes near; and the effort."""
    vectors = vectors[:_MOST_VECTORS]
    odds, expected_bits = _tilt(vectors, total)
    near = np.flatnonzero(random.logistic(size=len(odds)) < odds)
    if expected_bits < _HOPELESS_BITS:
        return near, 0
    # Start from the likeliest subset, so that every departure from it has a price.
    likely = odds > 0
    weights = random.integers(2**63, size=len(total), dtype=np.uint64)
    keys = np.where(likely[:, None], -vectors, vectors).astype(np.uint64) @ weights
    missing = (total - vectors[likely].sum(axis=0))[None].astype(np.uint64) @ weights
    order = np.abs(odds).argsort()
    halves = order[::2], order[1::2]
    (left, left_sets), (right, right_sets) = (_cheapest_sums(keys[half], np.abs(odds[half])) for half in halves)
    right = missing - right
    effort = _EFFORT_PER_SUM * (len(left) + len(right))
    in_order, wanted = np.sort(left), np.sort(right)
    shared = wanted[in_order.take(np.searchsorted(in_order, wanted), mode="clip") == wanted]
    if not len(shared):
        return near, effort
    for half, sums, sets in zip(halves, (left, right), (left_sets, right_sets), strict=True):
        likely[half] ^= (sets[(sums == shared[0]).argmax()] >> np.arange(len(half)) & 1).astype(bool)
    return np.flatnonzero(likely), effort


def _tilt(vectors: Ints, total: Ints) -> tuple[Floats, float]:
    """Log odds for each vector under which the expected sum is the total, by Newton's method.

    Also the base-2 logarithm of the number of subsets that should meet it, by the normal approximation.
    """
    slope = np.zeros(len(total))
    for _ in range(25):
        odds = np.clip(vectors @ slope, -30, 30)
        chance = 1 / (1 + np.exp(-odds))
        spread = (vectors.T * (chance * (1 - chance))) @ vectors + np.eye(len(total)) / (2 * np.pi)
        step = np.linalg.solve(spread, total - chance @ vectors)
        slope += step / max(1.0, np.abs(vectors @ step).max(initial=0))
    subsets = np.logaddexp(0, vectors @ slope).sum() - total @ slope
    return odds, float(subsets - np.linalg.slogdet(2 * np.pi * spread)[1] / 2) / np.log(2)


def _cheapest_sums(keys: NDArray[np.uint64], prices: Floats) -> tuple[NDArray[np.uint64], Ints]:
    """The sums of the cheapest subsets, and each subset as bits. The keys are a linear hash of the vectors."""
    sums, sets, cost = np.zeros(1, np.uint64), np.zeros(1, np.int64), np.zeros(1)
    ceiling = _ceiling(prices)
    for index in reversed(range(len(keys))):
        grows = np.flatnonzero(cost <= ceiling - prices[index])[: max(2 * _SUMS_PER_HALF - len(sums), 0)]
        sums = np.concatenate((sums, sums[grows] + keys[index]))
        sets = np.concatenate((sets, sets[grows] | 1 << index))
        cost = np.concatenate((cost, cost[grows] + prices[index]))
    return sums, sets


def _ceiling(prices: Floats) -> float:
    """About the price below which there are as many subsets as a half may have."""
    step = max(float(prices.sum()), 1e-9) / 2000
    subsets = np.zeros(2200)
    subsets[0] = 1
    for steps in np.rint(prices / step).astype(int):
        subsets[steps:] += subsets[: len(subsets) - steps].copy()
    return float(np.searchsorted(subsets.cumsum(), _SUMS_PER_HALF)) * step
