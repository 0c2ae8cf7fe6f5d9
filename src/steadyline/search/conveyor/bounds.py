"""Lower bounds on a part set's overload, in steps, whatever the launch order.

Each is convex in the work, so it holds for random work at its means too.
"""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from steadyline.native.kernel import Ints
from steadyline.search.conveyor.pacing import Pacing
from steadyline.search.problem import Problem
from steadyline.search.proof.bounds import confined_to_runs, load_bound

_MOST_RUNS_TIMES_MODELS = 4_000_000


class Workloads:
    """The mean times by model. Under an order list only their sum is true, so a part set counts as one piece."""

    def __init__(self, problem: Problem, pacing: Pacing) -> None:
        self.problem, self.count, stretch = problem, problem.count, 1
        self.time, self.fixed = (times * pacing.steps_per_tick for times in (problem.time, problem.fixed_work))
        if problem.line.orders or problem.stations**2 * problem.models > _MOST_RUNS_TIMES_MODELS:
            self.time, self.fixed = (self.time @ self.count)[:, None], (self.fixed @ self.count)[:, None]
            self.count, stretch = np.ones(1, np.int64), problem.pieces
        self.length, pace = pacing.length * stretch, pacing.places * pacing.takt * stretch
        self.capacity = np.minimum(self.length, pace) * self.count.sum()
        self._counts: list[int] = self.count.tolist()
        self._of_station = list(zip(self.length.tolist(), pace.tolist(), strict=True))
        self._from_station = list(zip(*(_to_the_end(each) for each in (self.length, self.capacity)), strict=True))

    def at_station(self, station: int, work: Sequence[int]) -> int:
        """What outlasts the length, or else all that is above the pace, less what short pieces can make up."""
        length, pace = self._of_station[station]
        shortest = min(2 * pace - length, length)
        too_long = above_pace = 0
        for count, time in zip(self._counts, work, strict=True):
            too_long += count * (time - length) if time > length else 0
            above_pace += count * ((time if time > shortest else shortest) - pace)
        return max(too_long, above_pace)

    def from_station(self, station: int, work: Sequence[int]) -> int:
        """With this work on that station and all after it, as if they were one."""
        length, capacity = self._from_station[station]
        total = done = 0
        for count, time in zip(self._counts, work, strict=True):
            total, done = total + count * time, done + count * min(time, length)
        return total - min(done, capacity)

    def by_runs(self) -> int:
        """`from_station` for the tasks that cannot leave a run of stations, summed over the best division into runs."""
        lengths, capacities = (_of_runs(each) for each in (self.length, self.capacity))
        total = done = np.zeros_like(lengths)
        for count, time, fixed in zip(self.count, self.time.T, self.fixed.T, strict=True):
            work = confined_to_runs(self.problem, time, fixed)
            total, done = total + count * work, done + count * np.minimum(work, lengths)
        overload, best = total - np.minimum(done, capacities), np.zeros(len(lengths) + 1, np.int64)
        for last in range(len(lengths)):
            best[last + 1] = (best[: last + 1] + overload[: last + 1, last]).max()
        return int(best[-1])

    def by_tasks(self) -> int:
        """What each task outlasts the longest station that it may be at."""
        longest = np.where(self.problem.tasks.allowed, self.length, 0).max(axis=1, initial=0)
        return int((np.maximum(self.time - longest[:, None], 0) @ self.count).sum())


def _to_the_end(amounts: Ints) -> list[int]:
    return [*amounts[::-1].cumsum()[::-1].tolist(), 0]


def _of_runs(amounts: Ints) -> Ints:
    """[first, last]"""
    edges = np.concatenate(([0], amounts.cumsum()))
    return np.maximum(edges[1:] - edges[:-1, None], 0)


def overload_from_load(problem: Problem, pacing: Pacing, load: Fraction) -> Fraction:
    """Per piece and in ticks, if some place has at least this load on a part set."""
    above_takt = load / problem.pieces - Fraction(pacing.takt, pacing.steps_per_tick)
    return max(above_takt * int(problem.places.min()), Fraction(0))


def overload_bound(problem: Problem, pacing: Pacing) -> Fraction:
    """Per piece and in ticks."""
    loads = Workloads(problem, pacing)
    by_work = Fraction(max(loads.by_runs(), loads.by_tasks()), pacing.steps_per_tick * problem.pieces)
    return max(by_work, overload_from_load(problem, pacing, load_bound(problem)))
