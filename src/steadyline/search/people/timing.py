"""The exact figure of stations whose people differ, with fixed times.

A stage's work has a block of columns for each of its places. Figures are per launch order.
"""

from math import gcd
from typing import NamedTuple

from steadyline.native.kernel import Ints, inline, ints, kernel, routine
from steadyline.search.conveyor.pacing import station_overload
from steadyline.search.first_come.rows import Rows, rows_for, steady_laps

_NEVER = -(2**62)


class Clockwork(NamedTuple):
    """It has room for the longest line that it will time, whose first stages are in use."""

    places: Ints  # [stage]
    work: Ints
    takt: int  # 0 unless the line is a conveyor
    length: Ints  # [stage]
    multiple: int  # of every number of places
    most_laps: int
    rows: Rows
    turns: Ints  # the pieces that one place meets


def clockwork_for(stages: int, widest: int, models: int, takt: int, multiple: int, pieces: int, laps: int) -> Clockwork:
    places = ints(stages, fill=widest)
    work, rows = ints(stages, widest * models), rows_for(places, models)
    return Clockwork(places, work, takt, ints(stages), multiple, laps, rows, ints(pieces))


@routine
def figure_of(clock: Clockwork, stages: int, order: Ints) -> tuple[int, int]:
    """As a fraction. Its bottom is negative where the line was not seen to repeat, and then it is an estimate."""
    if clock.takt:
        return _overload(clock, stages, order), clock.multiple
    if is_serial(clock, stages):
        return _serial_cycle_time(clock.work, stages, order, clock.rows.exit), 1
    rows = clock.rows
    for stage in range(stages):
        rows.first_seat[stage + 1] = rows.first_seat[stage] + clock.places[stage] - 1
    seats = rows.first_seat[stages]
    in_use = Rows(
        rows.first_seat[: stages + 1],
        rows.exit[: stages + 1],
        rows.done[:seats],
        rows.model[:seats],
        rows.kept_exit[: stages + 1],
        rows.kept_done[:seats],
        rows.kept_model[:seats],
        rows.columns,
        rows.free,
    )
    time, laps, _ = steady_laps(in_use, clock.work, order, clock.most_laps, float("inf"))
    return time, laps


@kernel
def exact_figure(clock: Clockwork, order: Ints) -> tuple[int, int]:
    return figure_of(clock, len(clock.places), order)


@inline
def is_serial(clock: Clockwork, stages: int) -> bool:
    return bool(clock.places[:stages].sum() == stages)


@inline
def _serial_cycle_time(work: Ints, stages: int, order: Ints, departure: Ints) -> int:
    """The longest path from a stage's exit to the same one a launch order later, as in `timing/serial.py`."""
    longest = 0
    for own in range(stages):
        first, last = max(own - len(order), 0), min(own + len(order), stages - 1)
        departure[first : last + 2] = _NEVER
        departure[own] = 0
        for model in order:
            time = departure[first]
            for stage in range(first, last + 1):
                time = departure[stage] = max(time + work[stage, model], departure[stage + 1])
        longest = max(longest, departure[own])
    return longest


@inline
def _overload(clock: Clockwork, stages: int, order: Ints) -> int:
    total, models = 0, clock.rows.columns
    for stage in range(stages):
        k = clock.places[stage]
        for place in range(k):
            work, turns = clock.work[stage, place * models :], clock.turns[: list_turns(order, k, place, clock.turns)]
            overload = station_overload(work, turns, 1, k * clock.takt, clock.length[stage])
            total += overload * (clock.multiple // k * gcd(k, len(order)))
    return total


@inline
def list_turns(order: Ints, k: int, place: int, turns: Ints) -> int:
    """The models that a place of a conveyor meets until they repeat. Returns their number."""
    count = len(order) // gcd(k, len(order))
    for turn in range(count):
        turns[turn] = order[(place + k * turn) % len(order)]
    return count


@inline
def is_less(top: int, bottom: int, other_top: int, other_bottom: int) -> bool:
    """Of two fractions, without a product that could overflow."""
    (whole, rest), (other_whole, other_rest) = divmod(top, bottom), divmod(other_top, other_bottom)
    return whole < other_whole or (whole == other_whole and rest * other_bottom < other_rest * bottom)
