"""One part set's times as arrays, read as the endless schedule that they stand for."""

import math
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Self

import numpy as np
from numpy.typing import NDArray

from steadyline.line import Line, Solution
from steadyline.line.solution import flow_of

Times = NDArray[np.float64]
Ranks = NDArray[np.int64]

# Each time is an exact value rounded once, and a comparison rounds up to three times more.
ULPS = 4


def entry_boundaries(line: Line) -> list[int]:
    """The boundary by which each station is entered, then the line's last boundary."""
    return [0, *accumulate(1 + station.buffer for station in line.stations)]


def ranks_of(line: Line, solution: Solution) -> Ranks:
    """`[b][row]`, with the first row entering at rank 0. Where pieces keep their turn, a rank is the row's index."""
    if flow_of(solution).has_ranks:
        ranks = np.array([row.rank for row in solution.schedule], dtype=np.int64).T
        return ranks - ranks[0, 0]
    pieces = len(solution.schedule)
    return np.broadcast_to(np.arange(pieces), (entry_boundaries(line)[-1] + 1, pieces))


def holders(ranks: Ranks, wanted: Ranks) -> tuple[Ranks, Ranks]:
    """The rows that cross a boundary at the wanted ranks, and how many cycles after the schedule's own they do."""
    pieces = len(ranks)
    row_at = np.empty(pieces, dtype=np.int64)
    row_at[ranks % pieces] = np.arange(pieces)
    rows = row_at[wanted % pieces]
    return rows, (wanted - ranks[rows]) // pieces


@dataclass(frozen=True)
class StatedTimes:
    """`enter` and `leave` are indexed by station and row, and `rank` by boundary and row."""

    line: Line
    pieces: list[str]
    enter: Times
    leave: Times
    rank: Ranks
    cycle_time: float
    tolerance: float

    @classmethod
    def of(cls, line: Line, solution: Solution, cycle_time: float) -> Self:
        enter = np.array([row.enter for row in solution.schedule], dtype=np.float64).T
        leave = np.array([row.leave for row in solution.schedule], dtype=np.float64).T
        largest = max(np.abs(enter).max(), np.abs(leave).max())
        pieces = [f"piece {n} ({row.model})" for n, row in enumerate(solution.schedule, 1)]
        return cls(line, pieces, enter, leave, ranks_of(line, solution), cycle_time, ULPS * math.ulp(largest))

    def serial_line(self, rows: list[int]) -> Self:
        """These rows alone, keeping their turn on a line with one place at each station."""
        stations = tuple(replace(station, parallel=1) for station in self.line.stations)
        return replace(
            self,
            line=replace(self.line, stations=stations),
            pieces=[self.pieces[row] for row in rows],
            enter=self.enter[:, rows],
            leave=self.leave[:, rows],
            rank=np.broadcast_to(np.arange(len(rows)), (len(self.rank), len(rows))),
        )

    def first_too_early(self, times: Times, rows: Ranks, cycles: Ranks, limits: Times) -> tuple[int, str, str] | None:
        """The first i at which `times[rows[i]]`, `cycles[i]` cycles on, is before `limits[i]`: i, who and when."""
        moments = times[rows] + cycles * self.cycle_time
        early = np.flatnonzero(moments < limits - self.tolerance)
        if not len(early):
            return None
        i = int(early[0])
        cycle = f" of cycle {cycles[i]:+d}" if cycles[i] else ""
        return i, self.pieces[rows[i]] + cycle, moment(moments[i])


def moment(time: float) -> str:
    return f"{time:.15g}"
