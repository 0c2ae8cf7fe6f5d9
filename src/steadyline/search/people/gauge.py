"""What the annealer minimises on a line whose people differ. Figures are per launch order."""

from math import gcd, inf, sqrt
from typing import NamedTuple

from steadyline.native.kernel import Flags, Floats, Ints, Scalars, SmallInts, implements, inline
from steadyline.search.annealing.arrangement import Arrangement
from steadyline.search.annealing.balance import Balance
from steadyline.search.annealing.cost import measure
from steadyline.search.arrays import NONE
from steadyline.search.conveyor.chain import Lateness, expected_overload
from steadyline.search.conveyor.pacing import station_overload
from steadyline.search.first_come.rows import Rows, steady_laps
from steadyline.search.launching.orders import Rules, breach
from steadyline.search.people.ledger import Ledger, first_column, follow
from steadyline.search.people.sample import CrewStreams, sampled_lap
from steadyline.search.people.timing import list_turns
from steadyline.search.timing import serial

# How a plan is timed.
BY_LOADS, IN_SERIES, BY_ROWS, BY_SAMPLE, BY_OVERLOAD = range(5)
# The part of the cost that is the figure itself. The rest is smooth, so that a gain away from the bottleneck counts.
_SHARE_IN_SERIES, _SHARE_OF_A_RUN, _SHARE_OF_A_SAMPLE = 0.1, 0.6, 0.97
# A person's move weighs less than a task's, since it ranks after them.
_WEIGHT_OF_A_PERSON = 0.3


class Conveyance(NamedTuple):
    takt: float
    length: Floats  # [station]
    is_random: bool
    any_order: Ints  # the one group, where the order is random, and otherwise empty
    chain: Lateness
    overload: Floats  # [place]: as last measured
    order: Ints  # with which it was
    turns: Ints


class CrewGauge(NamedTuple):
    places: Ints  # [stage]
    ledger: Ledger
    home: Ints  # [person]: today's station, one past the last if that is not there, or NONE
    is_pinned: Flags
    rules: Rules
    spread: Floats  # [stage]: what its load, or its longest cycle, asks of the cycle time
    departures: SmallInts
    rows: Rows
    streams: CrewStreams
    conveyance: Conveyance
    setting: Scalars  # what the annealer sets between slices: see `CrewAnnealer.gauge`


@implements(measure, CrewGauge)
def _measure(gauge: CrewGauge, balance: Balance, arrangement: Arrangement, ceiling: float) -> tuple[float, float, int]:
    """With a figure to keep, which is `slowest`, the objective is the moves, or else the unevenness."""
    order, setting, ledger = arrangement.sequence, gauge.setting[0], gauge.ledger
    effort = 200 + 5 * len(gauge.places) + 2 * follow(ledger, balance, arrangement.crew)
    if not balance.tally[0].shifts and breach(gauge.rules, order, len(order)):
        return inf, inf, effort
    moves = 0.0
    if setting.price_of_a_move:
        moves = setting.price_of_a_move * (balance.tally[0].moved + _WEIGHT_OF_A_PERSON * _astray(gauge))
    fine = moves + setting.price_of_inability * ledger.tally[0].unable
    largest, smooth = _spread_loads(gauge)
    is_holding = setting.slowest >= 0
    mess = moves if setting.price_of_a_move else smooth
    if is_holding:
        fine += mess - moves
        highest = setting.slowest + (ceiling - fine) / setting.price_of_time
    else:
        highest = ceiling - fine
    if setting.method != BY_OVERLOAD and (largest if is_holding else min(smooth, largest)) > highest:
        return inf, inf, effort
    value, cost, took = _timed(gauge, order, largest, smooth, highest if is_holding else inf, highest)
    if not is_holding:
        return inf if ledger.tally[0].unable else value, cost + fine, effort + took
    delay = max(value - setting.slowest, 0.0)
    if setting.method in (BY_LOADS, IN_SERIES):
        delay = 0.0
        for each in gauge.spread:
            delay += max(each - setting.slowest, 0.0)
    return inf if delay or ledger.tally[0].unable else mess, fine + setting.price_of_time * delay, effort + took


@inline
def _timed(
    gauge: CrewGauge, order: Ints, largest: float, smooth: float, slowest: float, dearest: float
) -> tuple[float, float, int]:
    """The figure, its cost and the effort. Past the `slowest` figure or the `dearest` cost, they need not be exact."""
    setting, work = gauge.setting[0], gauge.ledger.work
    if setting.method == BY_LOADS:
        return largest, smooth, 0
    if setting.method == IN_SERIES:
        serial.diagonal(work, order, 0, len(order), gauge.departures, gauge.spread)
        largest, smooth = _largest_and_smooth(gauge.spread)
        return largest, smooth + _SHARE_IN_SERIES * (largest - smooth), setting.effort
    if setting.method == BY_OVERLOAD:
        overload, measured = _overload(gauge, order)
        # Where nothing overloads, even loads leave the most room.
        return overload, overload + setting.share_of_loads * smooth, measured * setting.effort
    if setting.method == BY_SAMPLE:
        value = sampled_lap(gauge.streams, work, order, setting.sample, setting.warm_up, setting.laps)
        rows = setting.warm_up + setting.laps * len(order)
        return value, smooth + _SHARE_OF_A_SAMPLE * (value - smooth), rows * setting.effort
    slowest = slowest if slowest < inf else smooth + (dearest - smooth) / _SHARE_OF_A_RUN
    time, laps, run = steady_laps(gauge.rows, work, order, setting.laps, slowest)
    value = time / laps if laps > 0 else max(time / -laps, largest)
    return value, smooth + _SHARE_OF_A_RUN * (value - smooth), run * len(order) * setting.effort


@inline
def _spread_loads(gauge: CrewGauge) -> tuple[float, float]:
    """Several people share a station's pieces as their paces allow."""
    ledger = gauge.ledger
    if len(ledger.load) == len(gauge.spread) == len(ledger.stage_of):
        for place in range(len(ledger.load)):
            gauge.spread[place] = ledger.load[place]
        return _largest_and_smooth(gauge.spread)
    gauge.spread[:] = 0.0
    for station, stage in enumerate(ledger.stage_of):
        first, end, rate = ledger.first_place[station], ledger.first_place[station + 1], 0.0
        for place in range(first, end):
            rate += 1 / max(ledger.load[place], 1e-9)
        gauge.spread[stage] = ledger.load[first] if end == first + 1 else 1 / rate
    return _largest_and_smooth(gauge.spread)


@inline
def _largest_and_smooth(values: Floats) -> tuple[float, float]:
    """The mean of the eighth powers stands in for the largest. It also rewards less work, which people can save."""
    largest = total = 0.0
    for value in values:
        largest, square = max(largest, value), value * value
        total += (square * square) * (square * square)
    return largest, sqrt(sqrt(sqrt(total / len(values))))


@inline
def _astray(gauge: CrewGauge) -> int:
    ledger, count = gauge.ledger, 0
    for home in gauge.home:
        count += home != NONE
    for place in range(len(ledger.person)):
        count -= gauge.home[ledger.person[place]] == ledger.station_of[place]
    return count


@inline
def _overload(gauge: CrewGauge, sequence: Ints) -> tuple[float, int]:
    """With the number of places that it had to measure."""
    ledger, belt, total, measured, is_reordered = gauge.ledger, gauge.conveyance, 0.0, 0, False
    order = belt.any_order if len(belt.any_order) else sequence
    for position in range(len(order)):
        is_reordered |= belt.order[position] != order[position]
        belt.order[position] = order[position]
    for place, station in enumerate(ledger.station_of):
        if is_reordered or ledger.is_changed[place]:
            k, work = gauge.places[station], ledger.work[station, first_column(ledger, place) :]
            turns = belt.turns[: list_turns(order, k, place - ledger.first_place[station], belt.turns)]
            pace, length = k * belt.takt, belt.length[station]
            if belt.is_random:
                overload = expected_overload(belt.chain, work[gauge.streams.models :], turns, 1, pace, length)
            else:
                overload = station_overload(work, turns, 1, pace, length)
            belt.overload[place] = overload * gcd(k, len(order)) / k * len(sequence) / len(order)
            ledger.is_changed[place], measured = False, measured + 1
        total += belt.overload[place]
    return total, measured
