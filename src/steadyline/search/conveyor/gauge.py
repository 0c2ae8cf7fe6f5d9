"""What the annealer minimises on a conveyor: the overload per piece.

Stations do not affect each other, and a walk meets the same sets of tasks again and again. So each station's overload
is remembered under a signature, which is the sum of a random number for each of its tasks.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from steadyline.native.kernel import Floats, Ints, SmallInts, implements, inline, kernel, routine
from steadyline.search.annealing.arrangement import Arrangement
from steadyline.search.annealing.balance import Balance
from steadyline.search.annealing.cost import measure
from steadyline.search.conveyor.chain import Lateness, expected_overload
from steadyline.search.conveyor.pacing import station_overload
from steadyline.search.launching.orders import Rules, breach

SIGNATURES = 2
_ODD = np.uint64(0x2545F4914F6CDD1D)


class ConveyorGauge(NamedTuple):
    """A station's work has each model's mean, the two halves of its signature, and then what `Lateness` takes."""

    places: Ints
    takt: float
    length: Floats
    per_load: float  # the work per piece that one unit of the balance's load is
    rules: Rules
    is_random: bool
    any_order: Ints  # the one group, where the order is random, and otherwise empty
    chain: Lateness
    effort_per_station: int
    keys: Ints  # what is remembered in each slot
    overloads: Floats
    unknown: Ints  # the stations that are still to be measured


@implements(measure, ConveyorGauge)
def _measure(
    gauge: ConveyorGauge, balance: Balance, arrangement: Arrangement, ceiling: float
) -> tuple[float, float, int]:
    order = gauge.any_order if len(gauge.any_order) else arrangement.sequence
    effort = 150 + 3 * len(order) + 4 * len(gauge.places) + balance.work.shape[1] // 2
    if not balance.tally[0].shifts and breach(gauge.rules, arrangement.sequence, len(arrangement.sequence)):
        return inf, inf, effort
    of_order, total, unknown = np.uint64(1), 0.0, 0
    for model in order:
        of_order = (of_order + np.uint64(model)) * _ODD
        of_order ^= of_order >> np.uint64(32)
    for station in range(len(gauge.places)):
        key, slot = _key(gauge, balance.work, station, of_order)
        if gauge.keys[slot] == key:
            total += gauge.overloads[slot]
        else:
            total += _excess_load(gauge, balance, station)
            gauge.unknown[unknown] = station
            unknown += 1
    for station in gauge.unknown[:unknown]:
        if total > ceiling:
            return inf, inf, effort
        key, slot = _key(gauge, balance.work, station, of_order)
        gauge.keys[slot], gauge.overloads[slot] = key, _overload_at(gauge, balance.work, order, station)
        total += gauge.overloads[slot] - _excess_load(gauge, balance, station)
        effort += gauge.effort_per_station
    return max(total, 0.0), max(total, 0.0), effort


@inline
def _key(gauge: ConveyorGauge, work: SmallInts, station: int, of_order: np.uint64) -> tuple[np.int64, np.int64]:
    """With its slot. The numbers wrap around."""
    models = len(gauge.rules.pieces)
    signature = (np.uint64(work[station, models]) << np.uint64(32)) + np.uint64(work[station, models + 1])
    key = np.int64((signature + of_order) * _ODD)
    return key, key >> 40 & len(gauge.keys) - 1


@inline
def _excess_load(gauge: ConveyorGauge, balance: Balance, station: int) -> float:
    return max(balance.load[station] * gauge.per_load - gauge.places[station] * gauge.takt, 0.0)


@routine
def _overload_at(gauge: ConveyorGauge, work: SmallInts, order: Ints, station: int) -> float:
    own, k = work[station, len(gauge.rules.pieces) + SIGNATURES :], gauge.places[station]
    if gauge.is_random:
        return expected_overload(gauge.chain, own, order, k, gauge.takt, gauge.length[station]) / len(order)
    return station_overload(own, order, k, gauge.takt, gauge.length[station]) / len(order)


@kernel
def gauged_overload(gauge: ConveyorGauge, work: SmallInts, order: Ints) -> float:
    total = 0.0
    for station in range(len(work)):
        total += _overload_at(gauge, work, gauge.any_order if len(gauge.any_order) else order, station)
    return total
