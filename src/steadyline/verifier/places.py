"""The places that a schedule names, and their rotation from cycle to cycle."""

from collections.abc import Iterator, Sequence

import numpy as np

from steadyline.line import Line, Solution
from steadyline.line.solution import flow_of
from steadyline.verifier import Violation
from steadyline.verifier.timetable import Ranks, StatedTimes, entry_boundaries, moment


def check_place_numbers(line: Line, solution: Solution) -> Iterator[Violation]:
    for station, k, rotation in zip(line.stations, line.places, solution.rotation or (), strict=False):
        if len(rotation) != k or sorted(rotation) != list(range(1, k + 1)):
            yield Violation("rotation", f"that of station {station.name} must name each of its {k} places once")
    if solution.schedule[0].place is not None:
        place = np.array([row.place for row in solution.schedule])
        for row, s in np.argwhere((place < 1) | (place > np.array(line.places))):
            yield Violation(
                "place",
                f"piece {row + 1} uses place {place[row, s]} of station {line.stations[s].name}, "
                f"which has {line.places[s]}",
            )


def check_places(table: StatedTimes, solution: Solution) -> Iterator[Violation]:
    """No two pieces share a place. Without a rotation, only pieces of one part set can be compared."""
    if solution.schedule[0].place is None:
        return
    place = np.array([row.place for row in solution.schedule]).T - 1
    line, pieces = table.line, len(table.pieces)
    for s, (station, k, b) in enumerate(zip(line.stations, line.places, entry_boundaries(line), strict=False)):
        if solution.rotation is None:
            before, after, cycles = _followers_in_one_cycle(place[s], table.rank[b])
        else:
            before, after, cycles = _followers(place[s], table.rank[b], solution.rotation[s])
        if not flow_of(solution).has_ranks:
            for i in np.flatnonzero(after + cycles * pieces - before != k)[:1]:
                yield Violation(
                    "place",
                    f"at station {station.name}, the place of {table.pieces[before[i]]} "
                    f"must pass to the piece that comes {k} later",
                )
            if solution.rotation is None and (place[s, k:] != place[s, :-k]).any():
                yield Violation("place", f"at station {station.name}, pieces that come {k} apart must share a place")
        elif found := table.first_too_early(table.enter[s], after, cycles, table.leave[s, before]):
            i, who, when = found
            yield Violation(
                "place",
                f"{who} enters place {place[s, before[i]] + 1} of station {station.name} at {when}, "
                f"and {table.pieces[before[i]]} is there until {moment(table.leave[s, before[i]])}",
            )


def _followers_in_one_cycle(place: Ranks, rank: Ranks) -> tuple[Ranks, Ranks, Ranks]:
    order = np.lexsort((rank, place))
    same = place[order[:-1]] == place[order[1:]]
    return order[:-1][same], order[1:][same], np.zeros(same.sum(), dtype=np.int64)


def _followers(place: Ranks, rank: Ranks, rotation: Sequence[int]) -> tuple[Ranks, Ranks, Ranks]:
    """Each row, the row that enters its place next, and how many cycles later that is.

    The places of one loop of the rotation all see the same pieces, so it is enough to watch the loop's first place.
    """
    pieces = len(place)
    loop, steps, length = (values[place] for values in _loops(rotation))
    # The one cycle, in every `length`, in which each row comes to that first place.
    turn = (rank - steps * pieces) % (length * pieces)
    cycle = (turn - rank) // pieces
    before = np.lexsort((turn, loop))
    starts = np.flatnonzero(np.diff(loop[before], prepend=-1))
    ends = np.append(starts[1:], pieces) - 1
    after = np.roll(before, -1)
    after[ends] = before[starts]
    cycles = cycle[after] - cycle[before]
    cycles[ends] += length[before[ends]]
    return before, after, cycles


def _loops(rotation: Sequence[int]) -> tuple[Ranks, Ranks, Ranks]:
    """For each place: the first place of its loop, the steps from there to it, and the loop's length."""
    loop, steps, length = np.full((3, len(rotation)), -1, dtype=np.int64)
    for first in range(len(rotation)):
        if loop[first] < 0:
            members = [first]
            while (following := rotation[members[-1]] - 1) != first:
                members.append(following)
            loop[members], steps[members], length[members] = first, range(len(members)), len(members)
    return loop, steps, length
