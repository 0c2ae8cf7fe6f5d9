"""What a foreman minds in a balance, once its cycle time is settled."""

from typing import NamedTuple

from steadyline.native.kernel import Ints, inline, ints
from steadyline.search.annealing.balance import Balance

# In the walk's cost, an empty station weighs as much as so many machines.
_WEIGHT_OF_EMPTY = 3.0
# More machines than any line has.
_RANK_OF_EMPTY = 2.0**22


class Tidiness(NamedTuple):
    is_wanted: bool
    slowest: float  # the cycle time to keep
    price_of_time: float  # beyond it
    places: Ints  # [station]
    fixed_load: Ints  # [station]: without any task
    counts_machines: bool  # as the last resource
    counts_moves: bool = False  # and nothing else


UNWANTED = Tidiness(False, 0.0, 1.0, ints(0), ints(0), False)


@inline
def untidiness(tidiness: Tidiness, stage_of: Ints, balance: Balance) -> tuple[float, float]:
    """The balance's rank, by empty stations, then machines, then uneven loads; and a gentler cost for the walk."""
    if tidiness.counts_moves:
        return float(balance.tally[0].moved), float(balance.tally[0].moved)
    empty = machines = places = 0
    total = squares = 0.0
    for station, stage in enumerate(stage_of):
        load, k = balance.load[stage], tidiness.places[station]
        empty += load == tidiness.fixed_load[station]
        machines += k * balance.used[station, -1] if tidiness.counts_machines else 0
        places, total, squares = places + k, total + load, squares + float(load) * load / k
    unevenness = 1 - total * total / (places * squares) if squares else 0.0
    return _RANK_OF_EMPTY * empty + machines + unevenness, _WEIGHT_OF_EMPTY * empty + machines + unevenness
