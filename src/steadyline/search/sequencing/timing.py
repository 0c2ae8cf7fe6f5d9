"""An order's exact figures, from its first piece on, and the best of all orders of a short list."""

from typing import NamedTuple

from steadyline.native.kernel import Ints, Scalars, copy, inline, ints, kernel, routine
from steadyline.search.sequencing.day import Day
from steadyline.search.sequencing.unpaced import UnpacedLine, launch, run_empty, unpaced_line


class DayTimer(NamedTuple):
    """The last three are filled in for the order that was timed last."""

    line: UnpacedLine
    takt: int
    places: Ints
    lengths: Ints
    counted: Ints
    at_most: Ints
    window: Ints
    states: Ints
    late: Ints  # [position, station]: by how much the place starts its next piece late
    overload: Ints  # [position, station]
    launches: Ints  # [position]
    breaches: Ints  # [rule]


def timer_for(day: Day) -> DayTimer:
    line, shape = unpaced_line(day), (len(day.given), len(day.lengths))
    rules = day.counted, day.at_most, day.window
    results = ints(*shape), ints(*shape), ints(len(day.given)), ints(len(day.window))
    return DayTimer(line, day.takt, day.places, day.lengths, *rules, ints(2, len(line.empty)), *results)


def effort_of_timing(day: Day) -> int:
    seats = int((day.places * (1 + day.buffers)).sum())
    to_run_empty = 0 if day.takt else (seats - len(day.places)) * seats
    return 2 * len(day.given) * (seats + len(day.window) + 2) + to_run_empty


@kernel
def time_order(timer: DayTimer, order: Ints) -> tuple[int, int]:
    """The breaches, and the overload or the makespan."""
    return _count_breaches(timer, order), _time(timer, order)


@kernel
def try_orders(timer: DayTimer, order: Ints, frozen: int, count: int, best_order: Ints, best: Scalars) -> bool:
    """Time so many orders, in lexicographic order from this one. Returns whether any is left."""
    for _ in range(count):
        breaches = _count_breaches(timer, order)
        if breaches <= best[0].breaches:
            time = _time(timer, order)
            if breaches < best[0].breaches or time < best[0].time:
                best[0].breaches, best[0].time = breaches, time
                copy(order, best_order)
        if not _next_order(order[frozen:]):
            return False
    return True


@routine
def _count_breaches(timer: DayTimer, order: Ints) -> int:
    in_all = 0
    for rule in range(len(timer.window)):
        counted, window, inside, breaches = timer.counted[rule], timer.window[rule], 0, 0
        for position in range(len(order)):
            inside += counted[order[position]]
            if position >= window - 1:
                breaches += max(inside - timer.at_most[rule], 0)
                inside -= counted[order[position - window + 1]]
        timer.breaches[rule] = breaches
        in_all += breaches
    return in_all


@routine
def _time(timer: DayTimer, order: Ints) -> int:
    if not len(timer.places):
        return 0
    return _overload(timer, order) if timer.takt else _makespan(timer, order)


@inline
def _overload(timer: DayTimer, order: Ints) -> int:
    in_all = 0
    for position in range(len(order)):
        timer.launches[position] = position * timer.takt
        for station in range(len(timer.places)):
            k, length = timer.places[station], timer.lengths[station]
            end = timer.line.work[order[position], station]
            end += timer.late[position - k, station] if position >= k else 0
            timer.late[position, station] = max(min(end, length) - k * timer.takt, 0)
            timer.overload[position, station] = max(end - length, 0)
            in_all += max(end - length, 0)
    return in_all


@inline
def _makespan(timer: DayTimer, order: Ints) -> int:
    before, after, now = timer.states[0], timer.states[1], 0
    copy(timer.line.empty, before)
    for position in range(len(order)):
        timer.launches[position] = now
        now += launch(timer.line, before, order[position], after)
        before, after = after, before
    return now + run_empty(timer.line, before)


@inline
def _next_order(order: Ints) -> bool:
    pivot = len(order) - 2
    while pivot >= 0 and order[pivot] >= order[pivot + 1]:
        pivot -= 1
    if pivot < 0:
        return False
    larger = len(order) - 1
    while order[larger] <= order[pivot]:
        larger -= 1
    order[pivot], order[larger] = order[larger], order[pivot]
    for step in range(1, (len(order) - pivot + 1) // 2):
        order[pivot + step], order[-step] = order[-step], order[pivot + step]
    return True
