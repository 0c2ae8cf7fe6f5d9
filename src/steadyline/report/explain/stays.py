"""Who is where, and when: the stays of pieces in places and buffers over several part sets."""

from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from math import ceil, floor, inf, lcm
from typing import NamedTuple

from steadyline.report.explain.motion import Motion


class Stay(NamedTuple):
    """A piece of the schedule, `cycle` part sets later, in a place of a station or of its buffer. All count from 0.

    Its work there is over at `done`.
    """

    enter: float
    leave: float
    cycle: int
    piece: int
    station: int
    waiting: bool
    place: int
    model: str
    done: float


def steady_stays(motion: Motion, end: float) -> list[Stay]:
    """Every stay that reaches into the time from 0 to `end`, on a line that has been running for ever."""
    period = motion.cycle_time
    stays = []
    for piece, row in enumerate(motion.solution.schedule):
        for station, waiting, enter, leave in stops(row.enter, row.leave):
            # One more at the start shows whether the first stay in view begins a part set.
            for cycle in range(floor(-leave / period), ceil((end - enter) / period)) if period else [0]:
                shift = cycle * period
                stays.append(_planned(motion, enter + shift, leave + shift, cycle, piece, station, waiting))
    return seated(motion, stays)


def startup_stays(motion: Motion, part_sets: Sequence[Sequence[float]]) -> list[Stay]:
    """The stays of the first part sets, from the time of each node in each."""
    stays = []
    for cycle, times in enumerate(part_sets):
        for piece in range(motion.pieces):
            nodes = [piece * motion.boundaries + b for b in motion.entries]
            for station, waiting, enter, leave in stops([times[n] for n in nodes], [times[n + 1] for n in nodes]):
                stays.append(_planned(motion, enter, leave, cycle, piece, station, waiting))
    return seated(motion, stays)


def rotation_period(motion: Motion) -> int:
    """After how many part sets every piece is back in the place where it started."""
    return lcm(*(len(orbit) for s in range(len(motion.entries)) for orbit in _orbits(motion, s) or ()))


def _planned(motion: Motion, enter: float, leave: float, cycle: int, piece: int, station: int, waiting: bool) -> Stay:
    model = motion.solution.sequence[piece]
    done = leave if waiting else enter + motion.work[model][station]
    return Stay(enter, leave, cycle, piece, station, waiting, 0, model, done)


def stops(enter: Sequence[float], leave: Sequence[float]) -> Iterator[tuple[int, bool, float, float]]:
    for station, (arrival, departure) in enumerate(zip(enter, leave, strict=True)):
        yield station, False, arrival, departure
        if station + 1 < len(enter) and enter[station + 1] > departure:
            yield station, True, departure, enter[station + 1]


def _orbits(motion: Motion, station: int) -> list[list[int]] | None:
    """For each piece, its place in one part set after another. None where the solution leaves that open."""
    solution, k = motion.solution, motion.line.places[station]
    if solution.rotation and (places := [row.place[station] - 1 for row in solution.schedule if row.place]):
        following = [place - 1 for place in solution.rotation[station]]
    elif motion.flow.has_lanes:
        lane_of = {piece: lane for lane, pieces in enumerate(motion.lanes) for piece in pieces}
        places, following = [lane_of[piece] for piece in range(motion.pieces)], list(range(k))
    elif motion.flow.has_ranks or motion.is_first_come:
        return None
    else:
        places, following = [piece % k for piece in range(motion.pieces)], [(p + motion.pieces) % k for p in range(k)]
    orbits = [[place] for place in range(k)]
    for orbit in orbits:
        while following[orbit[-1]] != orbit[0]:
            orbit.append(following[orbit[-1]])
    return [orbits[place] for place in places]


def seated(motion: Motion, stays: list[Stay]) -> list[Stay]:
    """In time order, each with its place: the solution's own, or else the first that is free."""
    orbits = [_orbits(motion, station) for station in range(len(motion.entries))]
    rooms: dict[tuple[int, bool], tuple[list[tuple[float, int]], list[int]]] = {}
    queues: dict[int, list[tuple[float, float, float, int]]] = {}
    placed = []
    for stay in sorted(stays):
        enter, leave, cycle, piece, station, waiting, *_ = stay
        if not waiting and (known := orbits[station]):
            place = known[piece][cycle % len(known[piece])]
        elif not waiting and motion.line.crews:
            # It takes the place that is free first. Of pieces that leave together, the first to finish goes first.
            turns = queues.setdefault(station, [(-inf, 0.0, 0.0, n) for n in range(motion.line.places[station])])
            place = heappop(turns)[-1]
            heappush(turns, (leave, stay.done, enter, place))
        else:
            taken, free = rooms.setdefault((station, waiting), ([], []))
            while taken and taken[0][0] <= enter + 1e-12 * (abs(enter) + motion.cycle_time):
                heappush(free, heappop(taken)[1])
            place = heappop(free) if free else len(taken)
            heappush(taken, (leave, place))
        placed.append(stay._replace(place=place))
    return placed
