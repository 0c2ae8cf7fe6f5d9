"""What the annealer minimises on a first-come line: the time of one lap, which is one launch order."""

from math import inf, log2, sqrt
from typing import NamedTuple

from steadyline.native.kernel import Floats, Ints, Scalars, SmallInts, copy, implements, inline, kernel, routine
from steadyline.search.annealing.arrangement import Arrangement
from steadyline.search.annealing.balance import Balance
from steadyline.search.annealing.cost import largest_and_smooth, measure
from steadyline.search.first_come.rows import Rows, steady_laps
from steadyline.search.first_come.streams import PAIRS, Streams, advance, restart
from steadyline.search.launching.orders import Rules, breach, lumpiness

# A candidate is run in steps that double, and dropped after any step that leaves it this many standard errors worse
# than the walk would accept.
MOST_STEPS = 24
_DOUBT = 1.0


class FirstComeGauge(NamedTuple):
    places: Ints
    spread: Floats  # [stage]: its load per place
    rules: Rules
    is_random: bool
    rows: Rows
    streams: Streams
    effort_per_row: float
    paces: Floats  # [step, pair of streams]: the candidate's time per lap, up to the end of that step
    accepted_paces: Floats
    setting: Scalars  # what the annealer sets between slices: see `FirstComeAnnealer.gauge`


@implements(measure, FirstComeGauge)
def _measure(
    gauge: FirstComeGauge, balance: Balance, arrangement: Arrangement, ceiling: float
) -> tuple[float, float, int]:
    order, setting = arrangement.sequence, gauge.setting[0]
    for stage in range(len(gauge.places)):
        gauge.spread[stage] = balance.load[stage] / gauge.places[stage]
    largest, smooth = largest_and_smooth(gauge.spread)
    effort = 250 + 3 * len(order)
    if not balance.tally[0].shifts and breach(gauge.rules, order, len(order)):
        return inf, inf, effort
    price = 1 + setting.price_of_lumps * log2(max(lumpiness(gauge.rules, order), 0.5))
    highest = (ceiling / price - setting.load_share * smooth) / (1 - setting.load_share)
    if highest < largest:
        return inf, inf, effort
    if gauge.is_random:
        value, rows = _sample(gauge, balance.work, order, highest)
        effort += 2 * len(gauge.places) * gauge.streams.models
    else:
        time, laps, run = steady_laps(gauge.rows, balance.work, order, setting.laps, highest)
        value, rows = max(time / abs(laps), largest), run * len(order)
    cost = price * ((1 - setting.load_share) * value + setting.load_share * smooth)
    return price * value, cost, effort + int(rows * gauge.effort_per_row)


@routine
def _sample(gauge: FirstComeGauge, work: SmallInts, order: Ints, highest: float) -> tuple[float, int]:
    """The time per lap on the present sample, or infinity if it is above `highest`; and the rows that it took."""
    streams, setting = gauge.streams, gauge.setting[0]
    restart(streams, work)
    row = setting.warm_up
    advance(streams, work, order, setting.sample, 0, row)
    for stream in range(len(streams.elapsed)):
        streams.elapsed[stream] = 0.0
    pace = 0.0
    for step in range(setting.steps):
        laps = setting.laps << step
        advance(streams, work, order, setting.sample, row, setting.warm_up + laps * len(order))
        row, pace = setting.warm_up + laps * len(order), 0.0
        for pair in range(PAIRS):
            gauge.paces[step, pair] = (streams.elapsed[pair] + streams.elapsed[PAIRS + pair]) / (2 * laps)
            pace += gauge.paces[step, pair] / PAIRS
        if step + 1 < setting.steps and _least_loss(gauge, step) > highest - setting.accepted_pace:
            return inf, row
    if pace > highest:
        return inf, row
    copy(gauge.paces[: setting.steps], gauge.accepted_paces)
    setting.accepted_pace = pace
    return pace, row


@inline
def _least_loss(gauge: FirstComeGauge, step: int) -> float:
    """How much slower than the accepted plan the candidate is so far, less what chance could explain."""
    total = squares = 0.0
    for pair in range(PAIRS):
        loss = gauge.paces[step, pair] - gauge.accepted_paces[step, pair]
        total, squares = total + loss, squares + loss * loss
    mean = total / PAIRS
    return mean - _DOUBT * sqrt(max(squares / PAIRS - mean * mean, 0.0) / (PAIRS - 1))


@kernel
def sampled_pace(gauge: FirstComeGauge, work: SmallInts, order: Ints) -> float:
    return _sample(gauge, work, order, inf)[0]
