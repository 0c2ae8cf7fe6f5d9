"""A solution as a graph: a node for each piece at each boundary, and an arc for each rule that ties two of them."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from steadyline.line import Line, Solution
from steadyline.line.fit import as_solved
from steadyline.line.solution import flow_of
from steadyline.line.workplaces import workplaces
from steadyline.verifier.lanes import find_lanes, named_lanes
from steadyline.verifier.timetable import Ranks, StatedTimes, entry_boundaries, holders, ranks_of


class Arc(NamedTuple):
    """The target, `cycles` part sets later, comes at least `work` after the source. `stage` starts at that boundary."""

    source: int
    target: int
    work: float
    cycles: int
    rule: Literal["work", "place", "order"]
    stage: int


class Motion:
    """A verified solution with a schedule, on its line. Node `piece * boundaries + b` is that piece at boundary b."""

    def __init__(self, line: Line, solution: Solution) -> None:
        self.line = as_solved(line, solution)
        self.solution = solution
        self.cycle_time = float(solution.cycle_time or 0)
        self.pieces = sum(self.line.part_set.values())
        # Such a line has no arcs: which piece waits for which depends on the times.
        self.flow = flow_of(solution)
        self.is_first_come = not self.flow.is_steered
        *self.entries, last = entry_boundaries(self.line)
        self.boundaries = last + 1
        self.workplaces = workplaces(self.line, solution.assignment)
        self.work = {model: [float(at.time[model]) for at in self.workplaces] for model in self.line.models}

    @cached_property
    def lanes(self) -> list[list[int]]:
        """Under `dedicated`, the pieces of each serial line."""
        return named_lanes(self.solution) or find_lanes(StatedTimes.of(self.line, self.solution, self.cycle_time)) or []

    @cached_property
    def arcs(self) -> list[Arc]:
        """In the order of their targets, which is the order of cause and effect where pieces keep their turn."""
        station_at = {b: s for s, b in enumerate(self.entries)}
        arcs = []
        for piece, row in enumerate(self.solution.schedule):
            for b in range(self.boundaries - 1):
                node = piece * self.boundaries + b
                arcs.append(
                    Arc(node, node + 1, self.work[row.model][station_at[b]] if b in station_at else 0, 0, "work", b)
                )
        places = [
            k
            for station, k in zip(self.line.stations, self.line.places, strict=True)
            for _ in range(1 + station.buffer)
        ]
        if self.flow.has_lanes:
            for lane in self.lanes:
                ranks = np.tile(np.arange(len(lane)), (self.boundaries, 1))
                arcs += self._turns(lane, ranks, [1] * len(places), in_order=False)
        else:
            arcs += self._turns(range(self.pieces), ranks_of(self.line, self.solution), places, self.flow.keeps_turn)
        return sorted(arcs, key=lambda arc: arc.target)

    def _turns(self, pieces: Sequence[int], ranks: Ranks, places: Sequence[int], in_order: bool) -> Iterator[Arc]:
        """Rank r + k enters a stage once rank r has left it and, if `in_order`, crosses a boundary after r + k - 1."""

        def to_later(b: int, stage: int, later: int, rule: Literal["place", "order"]) -> Iterator[Arc]:
            rows, cycles = holders(ranks[stage], ranks[b] + later)
            for piece, row, cycle in zip(pieces, rows.tolist(), cycles.tolist(), strict=True):
                yield Arc(piece * self.boundaries + b, pieces[row] * self.boundaries + stage, 0, cycle, rule, stage)

        for b in range(self.boundaries):
            if b:
                yield from to_later(b, b - 1, places[b - 1], "place")
            if in_order:
                yield from to_later(b, b, 1, "order")

    @cached_property
    def times(self) -> list[float]:
        """Each node's time. A schedule omits the steps inside a buffer, so those are taken as early as they can be."""
        stations = self.line.stations
        times = []
        for row in self.solution.schedule:
            for station, enter, leave in zip(stations, row.enter, row.leave, strict=True):
                times += [enter] + [leave] * station.buffer
            times.append(row.leave[-1])
        stated = {*self.entries, *(b + 1 for b in self.entries)}
        inside = [arc for arc in self.arcs if arc.target % self.boundaries not in stated]
        moved = True
        while moved:
            moved = False
            for source, target, _, cycles, _, _ in inside:
                if (time := times[source] - cycles * self.cycle_time) > times[target] + self.cycle_time * 1e-15:
                    times[target], moved = time, True
        return times
