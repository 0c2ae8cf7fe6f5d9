"""A plan's exact value, and the times, ranks and places of its steady state."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from steadyline.native.kernel import Ints, ints
from steadyline.search.goal import Goal, Objective, PlanArrays
from steadyline.search.problem import Problem
from steadyline.search.timing import cycle_ratio, transient


@dataclass(frozen=True)
class Timetable:
    """One part set of an endless schedule. Times are in 1 / `denominator` ticks."""

    period: int
    denominator: int
    sequence: Ints  # [piece]
    time: Ints  # [boundary, piece]
    rank: Ints  # [boundary, piece]
    lane: Ints | None = None  # [piece], under DEDICATED

    @property
    def cycle_time(self) -> Fraction:
        return Fraction(self.period, self.denominator)


def value_of(goal: Goal, plan: PlanArrays) -> Fraction:
    problem = goal.problem
    if goal.objective is Objective.LOAD:
        return largest_load(problem.work(plan.station) @ problem.count, problem.places)
    if goal.objective is Objective.MAKESPAN:
        return Fraction(int(departures_from_empty(goal, plan).max()))
    return timetable_of(problem, goal.objective, plan).cycle_time


def departures_from_empty(goal: Goal, plan: PlanArrays) -> Ints:
    """[replication, piece]: when it leaves the last station."""
    problem = goal.problem
    crossing = ints(goal.replications * problem.pieces, problem.stages + 1)
    transient.makespan(problem.work(plan.station), problem.places, plan.sequence, crossing)
    return crossing[:, -1].reshape(goal.replications, -1)


def timetable_of(problem: Problem, rule: Objective, plan: PlanArrays) -> Timetable:
    work = problem.work(plan.station)
    if rule is Objective.DEDICATED:
        return _dedicated(work, plan)
    floor = largest_load(work @ problem.count, problem.places)
    in_order = rule in (Objective.FIFO, Objective.FREE)
    return _earliest(work, problem.places, plan.sequence, plan.rank, in_order, floor)


def unchanging_ranks(stages: int, pieces: int) -> Ints:
    return np.tile(np.arange(pieces), (stages + 1, 1))


def by_time(table: Timetable) -> Timetable:
    """The same schedule with its pieces in order of entry, and each boundary's crossings ranked in time order.

    Ties go to the lower position in the endless sequence. That is sound where a piece only ever takes the place
    of a lower position, as it does under ORDERED and DEDICATED.
    """
    pieces = len(table.sequence)
    if not table.period:
        return table
    cycle, phase = np.divmod(table.time, table.period)
    position = np.arange(pieces) - cycle * pieces
    rank = np.lexsort((position, phase)).argsort(axis=1) + cycle * pieces
    # Crossings are counted so that as many pieces have left each stage as have entered it.
    rank -= ((rank.sum(axis=1) - rank[0].sum()) // pieces)[:, None]
    order = (rank[0] % pieces).argsort()
    return Timetable(
        period=table.period,
        denominator=table.denominator,
        sequence=table.sequence[order],
        time=(table.time - cycle[0] * table.period)[:, order],
        rank=np.ascontiguousarray((rank - cycle[0] * pieces)[:, order]),
        lane=None if table.lane is None else table.lane[order],
    )


def places_used(table: Timetable, stage: int, places: int) -> tuple[list[int], list[int]]:
    """Each piece's place at a stage, from 0, and the place that follows each place in the next cycle."""
    pieces = len(table.sequence)
    if table.lane is not None:
        return table.lane.tolist(), list(range(places))
    entry, departure = table.rank[stage].tolist(), table.rank[stage + 1].tolist()
    # The piece that enters with rank r + k takes the place of the piece that left with rank r.
    stay = {rank % pieces: left - rank + places for rank, left in zip(entry, departure, strict=True)}
    # Each place's first entry from rank 0 on follows a piece that entered before rank 0.
    firsts = sorted(rank + step - pieces * back for rank, step in stay.items() for back in _backs(rank + step, pieces))
    place_of: dict[int, int] = {}
    rotation = [0] * places
    for place, first in enumerate(firsts):
        rank = first
        while rank < pieces:
            place_of[rank] = place
            rank += stay[rank]
        rotation[firsts.index(rank - pieces)] = place
    used = []
    for rank in entry:
        cycles, place = rank // pieces, place_of[rank % pieces]
        for _ in range(abs(cycles)):
            place = rotation[place] if cycles > 0 else rotation.index(place)
        used.append(place)
    return used, rotation


def _backs(next_entry: int, pieces: int) -> range:
    """How many cycles a piece can be moved back while the piece that takes its place still has a rank from 0 on."""
    return range(1, next_entry // pieces + 1)


def largest_load(load: Ints, places: Ints) -> Fraction:
    return max(Fraction(int(load[places == k].max()), k) for k in set(places.tolist()))


def _earliest(
    work: Ints, places: Ints, sequence: Ints, rank: Ints | None, in_order: bool, floor: Fraction
) -> Timetable:
    """The earliest schedule at the least cycle time that is not below `floor`."""
    stages, pieces = len(places), len(sequence)
    rank = unchanging_ranks(stages, pieces) if rank is None else rank
    graph = cycle_ratio.graph_for(stages, pieces)
    period, denominator = cycle_ratio.cycle_time(
        graph, work, places, sequence, rank, in_order, floor.numerator, floor.denominator
    )
    skew = np.concatenate(([0], np.cumsum(places - 1)))[:, None]
    cycle, row = np.divmod(rank + skew, pieces)
    time = graph.time[row * (stages + 1) + np.arange(stages + 1)[:, None]] + cycle * period
    return Timetable(period, denominator, sequence, time, rank)


def _dedicated(work: Ints, plan: PlanArrays) -> Timetable:
    lanes = [lane for lane in np.split(plan.sequence, [] if plan.lane_ends is None else plan.lane_ends) if len(lane)]
    serial = ints(len(work), fill=1)
    slowest = max(_earliest(work, serial, lane, None, False, Fraction(0)).cycle_time for lane in lanes)
    # A serial line's cycle time is a whole number of ticks, so every lane keeps the denominator 1.
    time = np.hstack([_earliest(work, serial, lane, None, False, slowest).time for lane in lanes])
    lane_of = np.repeat(np.arange(len(lanes)), [len(lane) for lane in lanes])
    return Timetable(int(slowest), 1, plan.sequence, time, unchanging_ranks(len(work), len(plan.sequence)), lane_of)
