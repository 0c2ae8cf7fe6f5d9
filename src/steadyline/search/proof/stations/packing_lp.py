"""The measure that the bin-packing LP of Gilmore and Gomory gives, by the simplex method with column generation.

Floats only propose the tasks' sizes. The station's size is the best load under them, found in integers, so the measure
holds whatever they are.
"""

from collections.abc import Generator

import numpy as np

from steadyline.native.kernel import Floats, Ints, SmallInts, ints, kernel
from steadyline.search.budget import SLICE
from steadyline.search.proof.stations.measures import Measures

# Larger capacities are scaled down to this one, with the weights rounded down.
_FINEST = 1_024
_PRICE_UNIT = 2**20
_TOLERANCE = 1e-7
_CLOSE_ENOUGH = _UNEVENNESS = 1e-4
_MOST_PIVOTS_PER_ROW = 30
_EFFORT_PER_PIVOT = 60_000


def lp_measure(weight: Ints, capacity: int) -> Generator[int, None, Measures | None]:
    """None where the LP is no stronger than the load."""
    room = min(capacity, _FINEST)
    scaled = weight * room // capacity
    sizes, counts = np.unique(scaled[scaled > 0], return_counts=True)
    if not len(sizes):
        return None
    copies = np.minimum(counts, room // sizes)
    row_of_item = np.repeat(np.arange(len(sizes)), copies)
    item_size, table = sizes[row_of_item], np.zeros((len(row_of_item) + 1, room + 1), np.int32)
    # Slightly uneven demands keep the simplex from stalling.
    basis = _Basis(counts + _UNEVENNESS * np.sin(np.arange(len(sizes))) ** 2, copies)
    best, best_bound, effort = None, weight.sum() / capacity, 0
    for _ in range(_MOST_PIVOTS_PER_ROW * len(sizes)):
        if basis.prices @ counts <= best_bound * (1 + _CLOSE_ENOUGH):
            break
        effort += _EFFORT_PER_PIVOT
        if basis.prices.min() < -_TOLERANCE:
            # A size is covered more often than it is needed.
            effort += basis.enter(basis.prices.argmin(axis=0, keepdims=True), -1, 0)
            continue
        price, taken = (basis.prices.clip(0, 1) * _PRICE_UNIT).astype(np.int64), ints(len(item_size))
        most = best_load(item_size, price[row_of_item], table, taken)
        if most and price @ counts / most > best_bound:
            best, best_bound = (price, most), price @ counts / most
        if most <= _PRICE_UNIT:
            break
        effort += table.size // 6 + basis.enter(row_of_item[taken > 0], 1, 1)
        if effort >= SLICE // 8:
            yield effort
            effort = 0
    yield effort
    if best is None:
        return None
    return Measures(np.where(scaled > 0, best[0][sizes.searchsorted(scaled)], 0)[:, None], np.array([best[1]]))


class _Basis:
    """It starts with a load of each size alone."""

    def __init__(self, demand: Floats, copies: Ints) -> None:
        self.inverse = np.diag(1 / copies)
        self.amounts = demand / copies
        self.prices = 1 / copies

    def enter(self, rows: Ints, sign: int, cost: int) -> int:
        """Pivot on the column that has `sign` once for each of these rows. Returns the effort."""
        column = sign * self.inverse[:, rows].sum(axis=1)
        touched = np.flatnonzero(np.abs(column) > _TOLERANCE)
        rising = touched[column[touched] > 0]
        if not len(rising):
            return 0
        leaving = rising[(self.amounts[rising] / column[rising]).argmin()]
        pivot_row, amount = self.inverse[leaving] / column[leaving], self.amounts[leaving] / column[leaving]
        self.prices += (cost - sign * self.prices[rows].sum()) * pivot_row
        used = np.flatnonzero(np.abs(pivot_row) > _TOLERANCE**2)
        self.inverse[np.ix_(touched, used)] -= np.outer(column[touched], pivot_row[used])
        self.amounts -= amount * column
        self.inverse[leaving], self.amounts[leaving] = pivot_row, amount
        return 6 * len(touched) * len(used)


@kernel
def best_load(size: Ints, price: Ints, table: SmallInts, taken: Ints) -> int:
    """The knapsack problem. `table[items, room]` is the best price of the first items in that room."""
    for item in range(len(size)):
        without, row = table[item], table[item + 1]
        for room in range(size[item]):
            row[room] = without[room]
        # Views that start at 0 spare the loop its checks for negative indices, so that it is vectorised.
        larger, row, gain = without[size[item] :], row[size[item] :], np.int32(price[item])
        for room in range(len(row)):
            row[room] = max(larger[room], np.int32(without[room] + gain))
    room = table.shape[1] - 1
    for item in range(len(size) - 1, -1, -1):
        taken[item] = table[item + 1, room] != table[item, room]
        room -= taken[item] * size[item]
    return int(table[-1, -1])
