"""The solves of a rebalancing, each on one lineup of stations, and what they prove together."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from math import inf
from typing import NamedTuple

import numpy as np

from steadyline.formulations.trial import Trial
from steadyline.line import Line, Solution, StationSize, Status
from steadyline.line.errors import counted
from steadyline.line.first_come import is_random
from steadyline.line.fit import with_layout
from steadyline.line.line import new_station_names
from steadyline.line.plan import layout_of, moves_of
from steadyline.line.verdicts import with_bound
from steadyline.native.kernel import Ints
from steadyline.planning.rebalancing.front import Entrant, Front
from steadyline.planning.study import Study, meets
from steadyline.planning.variants import with_balance
from steadyline.search.arrays import NONE
from steadyline.search.rebalancing.bound import Lineup, MovesBound
from steadyline.search.rebalancing.sites import Limit, Sites

# Units of work: for the sequence of a given balance, for a lineup's first solve, and what that takes in all.
_WORK_PER_CROSSING, _FIRST_WORK, _WORK_PER_LINEUP = 2e-5, 0.004, 0.008
_MOST_LINEUPS = 5_000


class Query(NamedTuple):
    """Is there a plan within all three?"""

    size: int
    moves: int
    figure: Fraction

    def is_within(self, other: "Query") -> bool:
        return self.size <= other.size and self.moves <= other.moves and self.figure <= other.figure


class Attempts:
    """`line` has today's stations. Every plan that a solve finds enters the `front`."""

    def __init__(self, study: Study, line: Line, sites: Sites) -> None:
        self.study, self.line, self.sites, self.front = study, line, sites, Front()
        self.most_moves = min(sites.movable, sites.movable if line.max_moves is None else line.max_moves)
        self.last_whole: Solution | None = None  # of the last solve that could make all the moves
        self._bounds: dict[Lineup, list[tuple[int, Fraction | float]]] = defaultdict(list)
        self._timed: dict[tuple[Lineup, bytes], Entrant | None] = {}

    @property
    def beyond_all(self) -> Fraction:
        """No plan's figure is as large."""
        return (self.sites.problem.total_work + 1) * self.sites.problem.tick

    def limit_of(self, figure: Fraction) -> Limit:
        """What the loads of a plan with that figure keep."""
        study, tick = self.study, self.sites.problem.tick
        if not study.flow.is_paced:
            return Limit(figure / tick)
        return Limit(Fraction(self.line.takt or 0) * study.pieces / tick, figure * study.pieces / tick)

    def line_of(self, lineup: Lineup) -> Line:
        if not self.sites.new_choices:
            return self.line
        own, names = layout_of(self.line), new_station_names(self.line)
        sizes = [
            StationSize(name=next(names), parallel=k) if s == NONE else replace(own[s], parallel=k) for s, k in lineup
        ]
        return with_layout(self.line, sizes)

    def lineup_of(self, layout: Ints) -> Lineup:
        today = np.where(self.sites.is_new, NONE, (~self.sites.is_new).cumsum() - 1)
        return tuple(zip(today[layout > 0].tolist(), layout[layout > 0].tolist(), strict=True))

    def enter(self, solution: Solution, lineup: Lineup) -> Entrant | None:
        if not solution.has_plan or (moves := len(moves_of(self.line, solution.assignment))) > self.most_moves:
            return None
        # What its own solve proved holds only for that lineup, and perhaps for that balance.
        found = Entrant(with_bound(solution, None, False), lineup, sum(self.sites.size_of(k) for _, k in lineup), moves)
        self.front.entries.append(found)
        return found

    def time(self, station: Ints, layout: Ints) -> Entrant | None:
        """A balance on the sites, which keeps every rule, with the best sequence that a short solve finds for it."""
        return self.time_on(self.lineup_of(layout), (layout > 0).cumsum()[station] - 1)

    def time_on(self, lineup: Lineup, station: Ints) -> Entrant | None:
        if (key := (lineup, station.tobytes())) not in self._timed:
            study, line = self.study, self.line_of(lineup)
            at = replace(self.sites.problem, line=line).assignment_of(station)
            fastest = min(self.front.entries, key=lambda each: each.figure, default=None)
            trial = Trial(at, fastest.solution.sequence if fastest else ())
            work = min(_WORK_PER_CROSSING * study.pieces * line.stages, study.work_left / 50) + _FIRST_WORK
            solution = study.solve_within(
                with_balance(line, at, study.formulation), work, _in_words(lineup), None, trial
            )
            self._timed[key] = self.enter(replace(solution, assignment=at), lineup)
        return self._timed[key]

    def balance_of(self, found: Entrant) -> Ints:
        """By the positions in its lineup."""
        return replace(self.sites.problem, line=self.line_of(found.lineup)).balance_of(found.solution.assignment)

    def solve(
        self, lineup: Lineup, moves: int, work: float, target: Fraction | None = None, start: Solution | None = None
    ) -> Entrant | None:
        """It starts from the best plan on that lineup within the moves, or else from `start`."""
        study, line = self.study, self.line_of(lineup)
        names = {station.name for station in line.stations}
        if any(task.stations and names.isdisjoint(task.stations) for task in line.tasks):
            self._bounds[lineup].append((self.sites.movable, inf))
            return None
        line = replace(line, max_moves=moves if moves < self.sites.movable else None)
        own = (each for each in self.front.entries if each.lineup == lineup and each.moves <= moves)
        start = best.solution if (best := min(own, key=lambda each: each.figure, default=None)) else start
        trial = Trial(start.assignment, start.sequence) if start else Trial()
        # Or a further solve from the same start would only repeat the first.
        trial.seed = study.seed + len(self._bounds[lineup])
        doing = _in_words(lineup) + f" with {counted(moves, 'move')}" * (line.max_moves is not None)
        solution = study.solve_for(line, work, doing, target, trial)
        if solution.status == Status.INFEASIBLE or study.formulation.proves_its_figure:
            self._bounds[lineup].append((moves, inf if solution.status == Status.INFEASIBLE else trial.bound))
        self.last_whole = solution if moves >= self.most_moves else self.last_whole
        return self.enter(solution, lineup)

    def bound(self, lineup: Lineup, moves: int) -> Fraction | float:
        """On the figure of its plans with at most so many moves."""
        return max((bound for cap, bound in self._bounds[lineup] if cap >= moves), default=Fraction(0))

    def refute(self, asked: Callable[[], Query], work: float) -> bool:
        """Whether it is shown that no plan answers the query. One that does makes the query a harder one."""
        study = self.study
        last = study.work_left - work
        while True:
            size, moves, figure = query = asked()
            if size < 1 or moves < 0 or figure < 0:
                return True
            most = min(int((study.work_left - last) / _WORK_PER_LINEUP), _MOST_LINEUPS)
            lineups = MovesBound(self.sites, self.limit_of(figure), size).lineups(size, moves, most)
            if lineups is None:
                return False
            each = _FIRST_WORK
            while asked() == query:
                if not (lineups := [lineup for lineup in lineups if self.bound(lineup, moves) <= figure]):
                    return True
                # With random times a solve proves no more than the loads do, however long it runs.
                if each > _FIRST_WORK and (is_random(self.line) or each > work):
                    return False
                for lineup in lineups:
                    if study.spent or study.work_left <= last:
                        return False
                    found = self.solve(lineup, moves, min(each, study.work_left - last), figure)
                    if found and meets(found.solution, figure):
                        self.solve(lineup, found.moves, each)
                        break
                each *= 3


def _in_words(lineup: Lineup) -> str:
    return f"{counted(sum(k for _, k in lineup), 'place')} at {counted(len(lineup), 'station')}"
