"""The cycle time of a first-come line with fixed times: run it row by row until it repeats.

A stage's exit of rank r is the first to finish among its entries up to rank r + k - 1. So a stage always holds k - 1
pieces between rows, and each row brings one in and takes the first to finish out. The line starts full of pieces
without work, which leave at time 0 ahead of all others.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from steadyline.native.kernel import Ints, copy, inline, ints, kernel, routine
from steadyline.search.arrays import NONE


class Rows(NamedTuple):
    first_seat: Ints  # [stage], and one more: the k - 1 pieces of a stage sit in the order in which they finish
    exit: Ints  # [stage]: when its last piece left; and one more, which stays 0
    done: Ints  # [seat]
    model: Ints
    kept_exit: Ints  # the same, at the end of an earlier lap
    kept_done: Ints
    kept_model: Ints
    # Where people differ, a stage's work has so many columns for each place, and a seat's `model` is such a column.
    columns: int
    free: Ints  # [stage]: the first column of the place that has been free longest


def first_seats(places: Ints) -> Ints:
    return np.concatenate(([0], np.cumsum(places - 1)))


def rows_for(places: Ints, columns: int = 0) -> Rows:
    first_seat = first_seats(places)
    exits, done, model, *kept = (ints(size) for size in (len(places) + 1, first_seat[-1], first_seat[-1]) * 2)
    return Rows(first_seat, exits, done, model, kept[0], kept[1], kept[2], columns, ints(len(places)))


@routine
def steady_laps(rows: Rows, work: NDArray[Any], order: Ints, most_laps: int, slowest: float) -> tuple[int, int, int]:
    """The time of the laps after which the line repeats, their number, and how many were run. A lap is one `order`.

    It gives up after `most_laps`, a power of two, or once laps seem to take longer than `slowest`. Time and number are
    then those of the run's second half, and the number is negative.
    """
    for times in (rows.exit, rows.done, rows.free):
        for index in range(len(times)):
            times[index] = 0
    for seat in range(len(rows.model)):
        rows.model[seat] = NONE
    stages, laps, kept_laps, elapsed = len(rows.exit) - 1, 0, 0, 0
    while True:
        if rows.columns:
            for model in order:
                _row_by_place(rows, work, model)
        else:
            for model in order:
                _row(rows, work, model)
        laps += 1
        elapsed += _restart_clock(rows)
        if kept_laps and _is_as_kept(rows):
            return elapsed, laps - kept_laps, laps
        if laps >= 2 * kept_laps:
            if kept_laps * len(order) >= 2 * (stages + len(rows.model)) or laps >= most_laps:
                # The mean over all stages wavers less than the first stage alone, and by less than this piece's time.
                elapsed += (rows.exit.sum() - rows.kept_exit.sum()) // stages
                if laps >= most_laps or elapsed > slowest * (kept_laps + 0.5 / len(order)):
                    return elapsed, -kept_laps, laps
            copy(rows.exit, rows.kept_exit)
            copy(rows.done, rows.kept_done)
            copy(rows.model, rows.kept_model)
            kept_laps, elapsed = laps, 0


@kernel
def time_laps(rows: Rows, work: Ints, order: Ints, most_laps: int) -> tuple[int, int, int]:
    return steady_laps(rows, work, order, most_laps, np.inf)


@inline
def _row(rows: Rows, work: NDArray[Any], model: int) -> None:
    time, last = rows.exit[0], len(rows.exit) - 2
    for stage in range(last + 1):
        done = time + (work[stage, model] if model != NONE else 0)
        end, first = rows.first_seat[stage + 1], rows.first_seat[stage]
        if end > first:
            # The loop's own overhead is most of the cost at k = 2, so the last seat stands outside it.
            for seat in range(end - 1, first, -1):
                done, model = _meet(rows, np.uint64(seat), done, model)
            done, model = _meet(rows, np.uint64(first), done, model)
        time = max(done, rows.exit[stage + 1]) if stage < last else done
        rows.exit[stage] = time


@inline
def _row_by_place(rows: Rows, work: NDArray[Any], model: int) -> None:
    time, last = rows.exit[0], len(rows.exit) - 2
    for stage in range(last + 1):
        column = rows.free[stage] + model
        done = time + work[stage, column]
        for seat in range(rows.first_seat[stage + 1] - 1, rows.first_seat[stage] - 1, -1):
            done, column = _meet(rows, np.uint64(seat), done, column)
        if column == NONE:
            # The stage still fills, place by place.
            rows.free[stage] += rows.columns
            return
        model = column % rows.columns
        time = max(done, rows.exit[stage + 1]) if stage < last else done
        rows.free[stage], rows.exit[stage] = column - model, time


@inline
def _meet(rows: Rows, seat: np.uint64, done: int, model: int) -> tuple[int, int]:
    """Of this piece and the one in the seat, the later to finish takes the seat, and the other goes on."""
    other_done, other_model = rows.done[seat], rows.model[seat]
    passes = done < other_done
    rows.done[seat], rows.model[seat] = max(done, other_done), other_model if passes else model
    return min(done, other_done), model if passes else other_model


@inline
def _restart_clock(rows: Rows) -> int:
    """Count from the first stage's last exit. How long before its stage's last exit a piece finished is forgotten."""
    origin = rows.exit[0]
    for stage in range(len(rows.exit) - 1):
        for seat in range(rows.first_seat[stage], rows.first_seat[stage + 1]):
            rows.done[seat] = max(rows.done[seat], rows.exit[stage]) - origin
        rows.exit[stage] -= origin
    return int(origin)


@inline
def _is_as_kept(rows: Rows) -> bool:
    for stage in range(len(rows.exit)):
        if rows.exit[stage] != rows.kept_exit[stage]:
            return False
    for seat in range(len(rows.done)):
        if rows.done[seat] != rows.kept_done[seat] or rows.model[seat] != rows.kept_model[seat]:
            return False
    return True
