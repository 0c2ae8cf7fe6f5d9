"""What a move does to the overload or the makespan.

Each piece keeps the state in which it leaves the line, and what it adds to the time. A run is timed anew only until
the state is again what it was there, since from then on all is as before. A conveyor's stations do not affect each
other, so it has several parts, each a vector of stations with the same k.
"""

from typing import Any, NamedTuple

import numpy as np

from steadyline.native.kernel import Ints, Scalars, SmallInts, by_type, copy, implements, inline, ints, scalars
from steadyline.native.vector import WIDTH, all_of, are_equal, larger, load, minus, plus, store, total, vectors
from steadyline.search.sequencing.day import Day
from steadyline.search.sequencing.splice import RUNS, Splice, run_of
from steadyline.search.sequencing.unpaced import UnpacedLine, launch, run_empty, unpaced_line

# So that the overloads of a vector add up within 32 bits. Finer times are rounded for the walk.
_MOST_REACH = 2**26


class PacedStates(NamedTuple):
    excess: SmallInts  # [kind * parts + part]
    reach: SmallInts  # [part]
    first_row: Ints  # [part], and one more: a part has a row for each place, the next in turn first
    late: SmallInts  # [slot * rows + row]


class UnpacedStates(NamedTuple):
    line: UnpacedLine
    states: Ints  # [slot]; the last is spare


class Retimer(NamedTuple):
    """Of n pieces, piece p has slot p, and slot n + p for the move that is tried. Slot 2n is the empty line."""

    states: Any
    added: Ints  # [slot, part]
    tried: Ints  # [part, entry]: the pieces that the move has timed anew
    entries: Ints  # [part]
    state: Scalars


def retimer_for(day: Day, is_timed: bool) -> Retimer:
    """One that is not timed has no parts."""
    pieces = len(day.given)
    states: Any
    if is_timed and not day.takt:
        line = unpaced_line(day)
        states, parts = UnpacedStates(line, np.tile(line.empty, (2 * pieces + 2, 1))), 1
        per_step = 15 + len(line.empty) * (2 if day.is_serial else 3)
    else:
        states = _paced_states(day, _parts_of(day) if is_timed else [])
        parts, per_step = len(states.reach), 10 + 4 * int(np.diff(states.first_row).max(initial=0))
    state = scalars(steps=0, effort_per_step=per_step, to_empty=0, tried_to_empty=0)
    return Retimer(states, ints(2 * pieces, parts), ints(parts, pieces), ints(parts), state)


def typical_change(timer: Retimer) -> float:
    """About how much one piece in place of another changes the time, in the timer's own ticks."""
    times = timer.states.excess if isinstance(timer.states, PacedStates) else timer.states.line.work[:-1]
    return float(times.std(axis=0).max()) if times.size else 0.0


def _parts_of(day: Day) -> list[Ints]:
    """A station where nobody is ever late has the same overload in any order. Alike stations forget alike."""
    load = day.excess[day.given].mean(axis=0) / np.maximum(day.reach, 1)
    stations = np.argsort(np.abs(load), kind="stable")
    stations = stations[day.excess.max(axis=0)[stations] > 0]
    by_k = (stations[day.places[stations] == k] for k in np.unique(day.places[stations]))
    return [alike[first : first + WIDTH] for alike in by_k for first in range(0, len(alike), WIDTH)]


def _paced_states(day: Day, parts: list[Ints]) -> PacedStates:
    excess, reach = vectors(len(day.work) * len(parts), np.int32), vectors(len(parts), np.int32)
    if parts:
        unit = -(-int(day.reach[np.concatenate(parts)].max()) // _MOST_REACH)
        rounded = (day.excess + unit // 2) // unit
        for part, stations in enumerate(parts):
            excess[part :: len(parts), : len(stations)] = rounded[:, stations]
            reach[part, : len(stations)] = (day.reach[stations] + unit // 2) // unit
    first_row = np.cumsum([0, *(day.places[stations[0]] for stations in parts)], dtype=np.int64)
    return PacedStates(excess, reach, first_row, vectors((2 * len(day.given) + 1) * int(first_row[-1]), np.int32))


@inline
def time_all(timer: Retimer, pieces: Ints, kinds: Ints) -> None:
    for part in range(len(timer.entries)):
        slot = 2 * len(pieces)
        for position in range(len(pieces)):
            timer.added[pieces[position], part] = _step(timer.states, part, slot, kinds[position], pieces[position])
            slot = pieces[position]
        timer.state[0].to_empty = _time_to_empty(timer.states, slot)


@inline
def more_time(timer: Retimer, pieces: Ints, kinds: Ints, splice: Splice) -> int:
    count, state, more = len(pieces), timer.state[0], 0
    for part in range(len(timer.entries)):
        slot, entries = pieces[splice.first - 1] if splice.first else 2 * count, 0
        for run in range(1, RUNS):
            start, step, length = run_of(splice, run, count)
            for n in range(length):
                position = np.uint64(start + step * n)
                piece = pieces[position]
                added = _step(timer.states, part, slot, kinds[position], count + piece)
                slot = count + piece
                timer.added[np.uint64(slot), np.uint64(part)] = added
                more += added - timer.added[np.uint64(piece), np.uint64(part)]
                timer.tried[np.uint64(part), np.uint64(entries)] = piece
                entries += 1
                if step > 0 and _are_alike(timer.states, part, slot, piece):
                    slot = pieces[start + length - 1]
                    break
        timer.entries[part] = entries
        state.steps += entries
        state.tried_to_empty = state.to_empty if slot == pieces[count - 1] else _time_to_empty(timer.states, slot)
    return more + state.tried_to_empty - state.to_empty


@inline
def keep_times(timer: Retimer) -> None:
    """Those of the move that was tried last."""
    count = timer.tried.shape[1]
    for part in range(len(timer.entries)):
        for piece in timer.tried[part, : timer.entries[part]]:
            timer.added[piece, part] = timer.added[count + piece, part]
            _copy_state(timer.states, part, count + piece, piece)
    timer.state[0].to_empty = timer.state[0].tried_to_empty


@by_type
def _step(states: Any, part: int, before: int, kind: int, after: int) -> int:
    """Launch a piece, and return what it adds to the time."""
    raise NotImplementedError


@by_type
def _are_alike(states: Any, part: int, slot: int, other: int) -> bool:
    raise NotImplementedError


@by_type
def _copy_state(states: Any, part: int, source: int, target: int) -> None:
    raise NotImplementedError


@by_type
def _time_to_empty(states: Any, slot: int) -> int:
    raise NotImplementedError


@inline
def _rows(states: PacedStates, part: int, slot: int) -> tuple[int, int]:
    """The first and their number."""
    first = states.first_row[np.uint64(part)]
    return slot * states.first_row[len(states.reach)] + first, states.first_row[np.uint64(part + 1)] - first


@implements(_step, PacedStates)
def _step_paced(states: PacedStates, part: int, before: int, kind: int, after: int) -> int:
    (source, k), target, zero = _rows(states, part, before), _rows(states, part, after)[0], all_of(np.int32(0))
    late = plus(load(states.late, source), load(states.excess, kind * len(states.reach) + part))
    overload = larger(minus(late, load(states.reach, part)), zero)
    for place in range(k - 1):
        store(states.late, target + place, load(states.late, source + place + 1))
    store(states.late, target + k - 1, larger(minus(late, overload), zero))
    return total(overload)


@implements(_are_alike, PacedStates)
def _are_alike_paced(states: PacedStates, part: int, slot: int, other: int) -> bool:
    (ours, k), theirs, place = _rows(states, part, slot), _rows(states, part, other)[0], 0
    while are_equal(load(states.late, ours + place), load(states.late, theirs + place)):
        place += 1
        if place == k:
            return True
    return False


@implements(_copy_state, PacedStates)
def _copy_paced(states: PacedStates, part: int, source: int, target: int) -> None:
    (theirs, k), ours = _rows(states, part, source), _rows(states, part, target)[0]
    for place in range(k):
        store(states.late, ours + place, load(states.late, theirs + place))


@implements(_time_to_empty, PacedStates)
def _no_time_to_empty(states: PacedStates, slot: int) -> int:
    return 0


@implements(_step, UnpacedStates)
def _step_unpaced(states: UnpacedStates, part: int, before: int, kind: int, after: int) -> int:
    return launch(states.line, states.states[before], kind, states.states[after])


@implements(_are_alike, UnpacedStates)
def _are_alike_unpaced(states: UnpacedStates, part: int, slot: int, other: int) -> bool:
    ours, theirs, index = states.states[slot], states.states[other], len(states.line.empty) - 1
    # A change leaves the line at its end, so that is where states differ longest.
    while index >= 0 and ours[index] == theirs[index]:
        index -= 1
    return index < 0


@implements(_copy_state, UnpacedStates)
def _copy_unpaced(states: UnpacedStates, part: int, source: int, target: int) -> None:
    copy(states.states[source], states.states[target])


@implements(_time_to_empty, UnpacedStates)
def _time_to_empty_unpaced(states: UnpacedStates, slot: int) -> int:
    copy(states.states[slot], states.states[-1])
    return run_empty(states.line, states.states[-1])
