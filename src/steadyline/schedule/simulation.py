"""What a simulation gives, and how its figures are taken from a run."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from steadyline.line import Line

BATCHES = 20
STUDENT_95 = 2.093  # two-sided, at BATCHES - 1 degrees of freedom


@dataclass(frozen=True, kw_only=True)
class StationShares:
    """Shares of the time of a station's places. They sum to 1. On a conveyor, its `overload` is per piece."""

    name: str
    working: float
    blocked: float
    starved: float
    overload: float | None = None


@dataclass(frozen=True, kw_only=True)
class Simulation:
    """`cycle_time` is the measured time per complete part set, and `throughput` is in pieces per unit of time.

    Of the `cycles` part sets that were made, the first `warm_up` are not measured. `period` is the number of part sets
    after which the output repeats, and is None, like `cycle_time_exact`, where it was not seen to.
    The intervals are at 95%. `first_come` says that nobody steered the pieces. A conveyor's `overload` is per piece.
    """

    cycle_time: float
    cycle_time_exact: str | None = None
    cycle_time_interval: tuple[float, float] | None = None
    throughput: float | None
    throughput_interval: tuple[float, float] | None = None
    cycles: int
    warm_up: int
    warm_up_time: float
    period: int | None = None
    hold_back: int = 0
    cv: float = 0.0
    seed: int | None = None
    first_come: bool = False
    overload: float | None = None
    overload_exact: str | None = None
    overload_interval: tuple[float, float] | None = None
    stations: tuple[StationShares, ...]


def batch_means(
    marks: Sequence[float], part_sets: int, pieces: int, at_entry: float, least: float = 0.0
) -> dict[str, Any]:
    """Cycle time and throughput with their intervals, from the times at which batches of `part_sets` ended.

    Part sets that follow each other are not independent, and long batches of them nearly are. But while buffers
    still fill, all batches are too slow alike. Pieces then enter faster than they will in the long run, and leave
    slower. So the interval reaches down to the cycle time `at_entry`, though for that reason never below `least`.
    """
    batches = [(later - earlier) / part_sets for earlier, later in pairwise(marks)]
    cycle_time = max(statistics.fmean(batches), least)
    error = STUDENT_95 * statistics.stdev(batches) / len(batches) ** 0.5
    low = max(min(cycle_time - error, max(at_entry - error, least)), 0.0)
    figures = {"cycle_time": cycle_time, "cycle_time_interval": (low, cycle_time + error)}
    if not cycle_time:
        return figures | {"throughput": None}
    throughput = pieces / cycle_time
    interval = throughput * max(1 - error / cycle_time, 0.0), throughput * (2 - low / cycle_time)
    return figures | {"throughput": throughput, "throughput_interval": interval}


def shares_of(
    line: Line, worked: Sequence[float], blocked: Sequence[float], duration: float
) -> tuple[StationShares, ...]:
    shares = []
    for station, k, working, waiting in zip(line.stations, line.places, worked, blocked, strict=True):
        # A stay counts whole, so one may reach beyond the measured time.
        whole = max(k * duration, working + waiting) or 1
        starved = max((whole - working - waiting) / whole, 0.0)
        shares.append(
            StationShares(name=station.name, working=working / whole, blocked=waiting / whole, starved=starved)
        )
    return tuple(shares)
