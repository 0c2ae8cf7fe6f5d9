"""The bin-packing bounds for one capacity, which trials with any number of stations can share."""

from steadyline.native.kernel import Ints
from steadyline.search.budget import Search
from steadyline.search.proof.stations.measures import rounding_measures
from steadyline.search.proof.stations.packing_lp import lp_measure


class Packing:
    """The tasks as items for bins of one size. `refinement` adds the LP's measure to those that cost nothing."""

    def __init__(self, weight: Ints, capacity: int) -> None:
        self.weight, self.capacity = weight, max(capacity, 1)
        self.measures = rounding_measures(weight, self.capacity)
        self.stations_needed = self.measures.stations_needed
        self.refinement = self._refine()

    def _refine(self) -> Search:
        measure = yield from lp_measure(self.weight, self.capacity)
        if measure is not None:
            self.measures = measure.joined(self.measures)
            self.stations_needed = self.measures.stations_needed
        yield 0
