"""A measure gives each task another size, such that tasks which fit into a station still do."""

from typing import NamedTuple, Self

import numpy as np

from steadyline.native.kernel import Ints

_MEASURES_KEPT = 4
_MOST_PARTS = 12
_MOST_THRESHOLDS = 24


class Measures(NamedTuple):
    size: Ints  # [task, function]
    capacity: Ints  # [function]

    @property
    def stations_needed(self) -> int:
        return int((-(-self.size.sum(axis=0) // self.capacity)).max())

    @property
    def strongest(self) -> int:
        return int((-(-self.size.sum(axis=0) // self.capacity)).argmax())

    def joined(self, other: Self) -> "Measures":
        return Measures(np.hstack((self.size, other.size)), np.append(self.capacity, other.capacity))


def rounding_measures(weight: Ints, capacity: int) -> Measures:
    """The strongest of the dual feasible functions of Fekete and Schepers."""
    small = np.unique(np.minimum(weight, capacity + 1 - weight))
    small = small[2 * small <= capacity]
    threshold = np.append(small[:: len(small) // _MOST_THRESHOLDS + 1], 0)[:, None]
    rounded = np.where(weight > capacity - threshold, capacity, np.where(weight < threshold, 0, weight))
    parts = np.arange(1, _MOST_PARTS + 1)[:, None, None]
    whole, rest = np.divmod((parts + 1) * rounded, capacity)
    sizes = np.concatenate((rounded[None], whole * np.where(rest == 0, parts, parts + 1)))
    capacities = np.append(capacity, parts * (parts + 1))
    # The best threshold of each function, and then the best functions.
    sizes = sizes[np.arange(len(sizes)), sizes.sum(axis=2).argmax(axis=1)]
    best = np.argsort(-sizes.sum(axis=1) / capacities, kind="stable")[:_MEASURES_KEPT]
    return Measures(sizes[best].T.copy(), capacities[best])
