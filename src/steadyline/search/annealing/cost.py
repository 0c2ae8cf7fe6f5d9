"""What the annealer minimises: the objective, smoothed so that a gain away from the bottleneck also counts."""

from math import inf, sqrt
from typing import Any, NamedTuple

import numpy as np

from steadyline.native.kernel import Floats, Ints, Scalars, SmallInts, by_type, implements, inline, ints, scalars
from steadyline.search.annealing.arrangement import Arrangement
from steadyline.search.annealing.balance import Balance
from steadyline.search.goal import Goal, Objective
from steadyline.search.timing import cycle_ratio, serial, transient

# How a plan is timed.
BY_LANES, BY_GRAPH, BY_GRAPH_IN_ORDER, BY_MAKESPAN, BY_LOAD = range(5)
# The part of the cost that is not the objective itself: smoothed cycles where they are known, or else smoothed loads.
_SMOOTH_SHARE = 0.7
_LOAD_SHARE = 0.3
_FRACTION = 256
_BELOW_LAST = 256


class Gauge(NamedTuple):
    method: int
    effort: int  # of one measurement, in about nanoseconds
    places: Ints
    spread: Floats  # a value per stage, or per stage of each lane, whose largest is or bounds the objective
    rows: SmallInts
    graph: cycle_ratio.Graph
    last: Scalars  # the last cycle time that the graph gave
    crossing: Ints


def gauge_for(goal: Goal) -> Gauge:
    problem, lanes = goal.problem, goal.lanes
    stages, pieces = problem.stages, problem.pieces
    if goal.objective is Objective.LOAD:
        method, effort = BY_LOAD, 2 * stages
    elif goal.objective is Objective.MAKESPAN:
        method, effort = BY_MAKESPAN, stages * pieces * goal.replications * 3 // 2
    elif lanes:
        width = min(stages, serial.WIDTH + 2 * min(serial.REACH, pieces))
        method, effort = BY_LANES, -(-stages // serial.WIDTH) * width * pieces * 3 // 4 + 4 * stages * lanes.count
    else:
        method = BY_GRAPH if goal.objective is Objective.ORDERED else BY_GRAPH_IN_ORDER
        effort = 25 * (stages + 1) * pieces
    return Gauge(
        method=method,
        effort=effort + 180,
        places=problem.places,
        spread=np.zeros(stages * (lanes.count if lanes else 1)),
        rows=serial.departure_rows(stages),
        graph=cycle_ratio.graph_for(stages, pieces if method in (BY_GRAPH, BY_GRAPH_IN_ORDER) else 0),
        last=scalars(value=0.0),
        crossing=ints(pieces * goal.replications if method == BY_MAKESPAN else 0, stages + 1),
    )


@by_type
def measure(gauge: Any, balance: Balance, arrangement: Arrangement, ceiling: float) -> tuple[float, float, int]:
    """The objective, the cost and the effort. The first two may be infinite when the cost is above `ceiling`."""
    raise NotImplementedError


@implements(measure, Gauge)
def _measure(gauge: Gauge, balance: Balance, arrangement: Arrangement, ceiling: float) -> tuple[float, float, int]:
    stages, sequence = len(gauge.places), arrangement.sequence
    if gauge.method == BY_LANES:
        begin = 0
        for lane, end in enumerate(arrangement.lane_ends):
            serial.diagonal(balance.work, sequence, begin, end, gauge.rows, gauge.spread[lane * stages :])
            begin = end
    else:
        for stage in range(stages):
            gauge.spread[stage] = balance.load[stage] / gauge.places[stage]
    largest, smooth = largest_and_smooth(gauge.spread)
    if gauge.method in (BY_LANES, BY_LOAD):
        return largest, largest + _SMOOTH_SHARE * (smooth - largest), gauge.effort

    highest = (ceiling - _LOAD_SHARE * smooth) / (1 - _LOAD_SHARE)
    if highest < largest:
        return inf, inf, gauge.effort
    if gauge.method == BY_MAKESPAN:
        value = float(transient.run_from_empty(balance.work, gauge.places, sequence, gauge.crossing))
    else:
        value = _cycle_time(gauge, balance, arrangement, largest, highest)
    return value, value + _LOAD_SHARE * (smooth - value), gauge.effort


@inline
def largest_and_smooth(values: Floats) -> tuple[float, float]:
    """The maximum, and a stand-in for it that every value has a say in."""
    largest = total = squares = 0.0
    for value in values:
        largest = max(largest, value)
        total += value
        squares += value * value
    mean = total / len(values)
    return largest, mean + sqrt(max(squares / len(values) - mean * mean, 0.0))


@inline
def _cycle_time(gauge: Gauge, balance: Balance, arrangement: Arrangement, lowest: float, highest: float) -> float:
    """Most moves leave the critical cycle as it was, so the search starts just below the last value and climbs."""
    graph, stages, pieces, last = gauge.graph, len(gauge.places), len(arrangement.sequence), gauge.last[0]
    in_order = gauge.method == BY_GRAPH_IN_ORDER
    cycle_ratio.connect(graph, balance.work, gauge.places, arrangement.sequence, arrangement.rank)
    floor = int(lowest * _FRACTION)
    top, value = max(int(min(last.value, highest) * _FRACTION) - _BELOW_LAST, floor), 0.0
    while True:
        work, wraps = cycle_ratio.longer_cycle_from_here(graph, stages, pieces, in_order, top, _FRACTION)
        if wraps:
            top, value = -(-work * _FRACTION // wraps), work / wraps
            if value > highest:
                return inf
        elif value or top == floor:
            last.value = max(value, lowest)
            return last.value
        else:
            top = floor
