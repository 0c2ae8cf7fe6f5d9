"""The compiled event loop: make the earliest move, and of several at one instant the one furthest down the line.

Move 0 launches a piece, and move s + 1 takes a piece out of stage s.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from steadyline.native.kernel import Floats, Ints, Scalars, inline, ints, kernel, scalars
from steadyline.schedule.draws import Draws, next_sort, work_on

BUFFER = -1
ENTER, DONE, LEAVE = range(3)


class Stages(NamedTuple):
    """What stays the same during a run."""

    first_seat: Ints  # [stage], and one more: the stage's places are the seats up to the next entry
    station: Ints  # [stage], or BUFFER
    draws: Draws
    has_crews: bool  # then the draws have a station for each place


class Seats(NamedTuple):
    """Each stage's pieces, in the order in which they finish. Of two that finish together, the first in is first.

    With crews, the seats that are not taken have the free places, with the one that has been free longest first.
    """

    taken: Ints  # [stage]
    piece: Ints  # [seat]: its number in the order of launch
    sort: Ints
    done: Floats
    place: Ints  # among all stations' places


class State(NamedTuple):
    """Times count from `clock.origin`. Fixed times are whole ticks, and stay small enough for a float to be exact."""

    seats: Seats
    kept: Seats  # as they were at an earlier start of the launch order
    due: Floats  # a tournament over the moves: a node has the earlier of its children's times
    move: Ints  # and the move that is due then
    worked: Floats  # [station]
    blocked: Floats
    stays: Floats  # [piece, station]: ENTER, DONE and LEAVE of the first pieces
    sorts: Ints  # [piece]: of the same pieces
    clock: Scalars


def empty_line(layout: Stages, traced: int) -> State:
    stages, seats, stations = len(layout.station), int(layout.first_seat[-1]), int(layout.station.max()) + 1
    is_place = np.repeat(layout.station != BUFFER, np.diff(layout.first_seat))
    place = np.where(is_place & layout.has_crews, is_place.cumsum() - 1, 0)
    leaves = 1 << stages.bit_length()
    due, move = np.full(2 * leaves, inf), np.arange(-leaves, leaves)
    launch = leaves >> np.arange(leaves.bit_length())
    due[launch], move[launch] = 0.0, 0
    return State(
        seats=Seats(ints(stages), ints(seats), ints(seats), np.zeros(seats), place),
        kept=Seats(ints(stages, fill=-1), ints(seats), ints(seats), np.zeros(seats), ints(seats)),
        due=due,
        move=move,
        worked=np.zeros(stations),
        blocked=np.zeros(stations),
        stays=np.full((traced, stations, 3), np.nan),
        sorts=ints(traced),
        clock=scalars(now=0.0, origin=0, launched=0, completed=0, kept_origin=0, kept_launched=0),
    )


@kernel
def run(layout: Stages, state: State, random: np.random.Generator, completed: int, until_repeat: bool) -> bool:
    """Run until so many pieces are complete. With `until_repeat`, stop at a start of the launch order that finds the
    line as it was at the one that is kept, and say so. The kept one is renewed whenever the run has doubled.
    """
    clock = state.clock[0]
    while clock.completed < completed:
        move, clock.now = state.move[1], state.due[1]
        if move:
            _pass_on(layout, state, random, move - 1)
            continue
        if until_repeat and not clock.launched % len(layout.draws.launches) and clock.launched > clock.kept_launched:
            _restart_clock(state)
            if _is_as_kept(layout, state):
                return True
            if clock.launched >= 2 * clock.kept_launched:
                _keep(state)
        sort = next_sort(layout.draws, random, clock.launched)
        if clock.launched < len(state.sorts):
            state.sorts[clock.launched] = sort
        _enter(layout, state, random, 0, clock.launched, sort)
        clock.launched += 1
        _schedule(layout, state, 0)
    return False


@inline
def _pass_on(layout: Stages, state: State, random: np.random.Generator, stage: int) -> None:
    seats, clock = state.seats, state.clock[0]
    first, station = layout.first_seat[stage], layout.station[stage]
    piece, sort = seats.piece[first], seats.sort[first]
    if station != BUFFER:
        state.blocked[station] += clock.now - seats.done[first]
        if piece < len(state.stays):
            state.stays[piece, station, LEAVE] = clock.now
    seats.taken[stage] -= 1
    for seat in range(first, first + seats.taken[stage]):
        _shift(seats, seat + 1, seat)
    if layout.has_crews:
        _carry_place(seats, first, layout.first_seat[stage + 1] - 1)
    if stage + 1 < len(layout.station):
        _enter(layout, state, random, stage + 1, piece, sort)
    else:
        clock.completed += 1
    _schedule(layout, state, stage + 1)
    _schedule(layout, state, stage)


@inline
def _enter(layout: Stages, state: State, random: np.random.Generator, stage: int, piece: int, sort: int) -> None:
    seats, station, now = state.seats, layout.station[stage], state.clock[0].now
    done, first = now, layout.first_seat[stage]
    seat = first + seats.taken[stage]
    if station != BUFFER:
        work = work_on(layout.draws, random, piece, sort, seats.place[seat] if layout.has_crews else station)
        done += work
        state.worked[station] += work
        if piece < len(state.stays):
            state.stays[piece, station, ENTER], state.stays[piece, station, DONE] = now, done
    while seat > first and seats.done[seat - 1] > done:
        _shift(seats, seat - 1, seat)
        seat -= 1
    seats.piece[seat], seats.sort[seat], seats.done[seat] = piece, sort, done
    if layout.has_crews:
        _carry_place(seats, first + seats.taken[stage], seat)
    seats.taken[stage] += 1
    if seat == first:
        _schedule(layout, state, stage + 1)


@inline
def _shift(seats: Seats, source: int, target: int) -> None:
    seats.piece[target], seats.sort[target] = seats.piece[source], seats.sort[source]
    seats.done[target] = seats.done[source]


@inline
def _carry_place(seats: Seats, source: int, target: int) -> None:
    """The places in between close up."""
    step = 1 if source < target else -1
    for seat in range(source, target, step):
        seats.place[seat], seats.place[seat + step] = seats.place[seat + step], seats.place[seat]


@inline
def _schedule(layout: Stages, state: State, move: int) -> None:
    """Work out when the move can be made: once there is a finished piece behind it and a free place ahead."""
    seats, due = state.seats, state.clock[0].now
    if move < len(layout.station) and seats.taken[move] == layout.first_seat[move + 1] - layout.first_seat[move]:
        due = inf
    elif move:
        due = max(due, seats.done[layout.first_seat[move - 1]]) if seats.taken[move - 1] else inf
    # Unsigned, so that no index is checked for counting from the end.
    node, one = np.uint64(len(state.due) // 2 + move), np.uint64(1)
    if state.due[node] == due:
        return
    state.due[node] = due
    while node > one:
        right = node | one
        winner = right - np.uint64(state.due[right] > state.due[right - one])
        node >>= one
        state.due[node], state.move[node] = state.due[winner], state.move[winner]


@inline
def _restart_clock(state: State) -> None:
    clock = state.clock[0]
    for times in (state.seats.done, state.due):
        for index in range(len(times)):
            times[index] -= clock.now
    clock.origin += int(clock.now)
    clock.now = 0.0


@inline
def _is_as_kept(layout: Stages, state: State) -> bool:
    """How long ago a waiting piece finished changes nothing: its seat already says when its turn is."""
    seats, kept = state.seats, state.kept
    for stage in range(len(layout.station)):
        if seats.taken[stage] != kept.taken[stage]:
            return False
        for seat in range(layout.first_seat[stage], layout.first_seat[stage] + seats.taken[stage]):
            if seats.sort[seat] != kept.sort[seat] or max(seats.done[seat], 0.0) != max(kept.done[seat], 0.0):
                return False
    is_same = True
    for seat in range(len(seats.place) if layout.has_crews else 0):
        is_same &= seats.place[seat] == kept.place[seat]
    return is_same


@inline
def _keep(state: State) -> None:
    seats, kept, clock = state.seats, state.kept, state.clock[0]
    for stage in range(len(seats.taken)):
        kept.taken[stage] = seats.taken[stage]
    for seat in range(len(seats.sort)):
        kept.sort[seat], kept.done[seat], kept.place[seat] = seats.sort[seat], seats.done[seat], seats.place[seat]
    clock.kept_origin, clock.kept_launched = clock.origin, clock.launched
