"""What the loads alone say of a rebalancing: bounds, and balances with few moves for the solves to start from."""

from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from math import gcd, inf

import numpy as np

from steadyline.formulations.formulation import Supports
from steadyline.line.first_come import work_varies
from steadyline.line.line import Station
from steadyline.planning.rebalancing.attempts import Attempts
from steadyline.planning.rebalancing.front import Entrant
from steadyline.search.budget import Search
from steadyline.search.goal import PlanArrays
from steadyline.search.problem import Problem, problem_from
from steadyline.search.proof.stations.places import Least, Staffer, largest_load
from steadyline.search.rebalancing.bound import MovesBound, least_load
from steadyline.search.rebalancing.layouts import aligned, filled
from steadyline.search.rebalancing.mender import Mended, Mender
from steadyline.search.rebalancing.strain import strained
from steadyline.search.record import fits

# The effort after which a search that has gained nothing ends, for the square of the tasks.
_PATIENCE = 200_000
# Where the loads do not decide, they are evened out to within this share.
_ROUGHLY = 0.005
_BEYOND_THE_MEAN_STRAIN = Fraction(21, 20)


class LoadSearch:
    """With one piece and fixed times the loads are `decisive`: the cycle time is the largest load per place."""

    def __init__(self, attempts: Attempts, most_size: int) -> None:
        self._attempts, self._study, self._sites, self._most_size = attempts, attempts.study, attempts.sites, most_size
        study, formulation = attempts.study, attempts.study.formulation
        is_steady = study.pieces == 1 and not work_varies(attempts.line) and not study.flow.is_paced
        is_ours = Supports.STAFFING | Supports.TIDYING in formulation.supports
        self.is_decisive = is_steady and is_ours and bool(attempts.line.tasks)
        self.is_of_use = self.is_decisive or bool(self._sites.new_choices)
        self._patience = _PATIENCE * len(self._sites.problem.bundles) ** 2
        self._floors: dict[int, Fraction] = {}  # on the load within each size, whatever the moves

    @property
    def on_plain_stations(self) -> Problem:
        return self._staffer.problem

    def least_size(self, target: Fraction, most: int, work: float) -> int:
        """No smaller layout keeps the target. It is above `most` if none does."""
        limit, moves = self._attempts.limit_of(target), self._attempts.most_moves
        bound = MovesBound(self._sites, limit, most)
        size = next((size for size in range(bound.least_size, most + 1) if bound.moves(size) <= moves), most + 1)
        if size > most or not self._staffer.can_search:
            return size
        step = self._sites.size_of(self._unit)
        least = self._staffer.fewest_places((limit.load * self._unit + limit.spare) / self._scale, most // step)
        self._pursue(least, work, "looking for the fewest places")
        return max(size, int(least.bound) * step)

    def bound_load(self, size: int, work: float) -> None:
        """By a search on stations that are all alike, which also gives a start."""
        if self._sites.new_choices and self._staffer.can_search and (units := size // self._sites.size_of(self._unit)):
            self._pursue(least := self._staffer.least_load(units), work, f"spreading {size} places")
            self._floors[size] = min(least.bound, Fraction(self._staffer.problem.total_work)) / self._unit * self._scale

    def least_figure(self, size: int, moves: int) -> Fraction | float:
        """A lower bound, which is infinite where there is no plan."""
        if (load := self._least_load(size, moves)) is None:
            return inf
        study, problem = self._study, self._sites.problem
        places = size * (self._sites.widest if self._sites.freedom.counts_stations else 1)
        in_all = study.least_figure(int(problem.task_load.sum()) * problem.tick / places, places)
        return max(study.least_figure(load * problem.tick), in_all)

    def least_moves(self, size: int, target: Fraction) -> float:
        return MovesBound(self._sites, self._attempts.limit_of(target), size).moves(size)

    def fewest_moves(self, size: int, load: Fraction, enough: int, work: float) -> Entrant | None:
        """The plan with the fewest moves that has no more than that load on a place, as the mender counts loads."""
        size, patience = min(size, self._most_size), self._patience / (1 if self.is_decisive else 16)
        self._spend(self._mender.fewest_moves(load, size, enough, patience), work, "moving the fewest tasks")
        return self._timed(self._mender.best(load, size), size)

    def lightest(self, size: int, moves: int, work: float) -> Entrant | None:
        """The plan with the most even loads."""
        return self._timed(self._lighten(size, moves, work), min(size, self._most_size))

    def loads_to_try(self, size: int, target: Fraction, work: float) -> tuple[Fraction, Fraction, Fraction] | None:
        """For the mender: the least that it reaches, a first one to try for the target, and the most."""
        if (lightest := self._lighten(size, self._sites.movable, work)) is None:
            return None
        sites, own, limit = self._sites, self._mender.sites, self._attempts.limit_of(target).load
        today = np.where(sites.is_new, 0, sites.problem.line.places)
        high = largest_load(own.problem.loads_of(own.todays), today)
        if largest_load(sites.problem.loads_of(sites.todays), today) <= limit:
            return lightest.load, max(high, lightest.load), max(high, lightest.load)
        high = max(limit * own.problem.total_work / max(sites.problem.total_work, 1), lightest.load)
        return lightest.load, (lightest.load + high) / 2, high * _BEYOND_THE_MEAN_STRAIN

    def _lighten(self, size: int, moves: int, work: float) -> Mended | None:
        size, patience = min(size, self._most_size), self._patience / (4 if self.is_decisive else 64)
        floor = self._least_load(size, moves) if self.is_decisive else least_load(self._mender.sites, size, moves)
        if floor is None:
            return None
        search = self._mender.lighten(size, moves, floor, 0 if self.is_decisive else _ROUGHLY, patience)
        self._spend(search, work, "evening the loads out")
        return self._mender.lightest(size, moves)

    def renamed(self, found: Entrant) -> Entrant | None:
        """The same balance on the stations where the most tasks stay, if that saves a move and breaks no rule."""
        sites, balance = self._sites, self._attempts.balance_of(found)
        places = np.array([k for _, k in found.lineup])
        if not sites.new_choices or (start := aligned(sites, balance, places)) is None:
            return None
        station, layout = start
        self._mender.starts.append(start)
        is_sound = (
            layout[station].all()
            and layout[sites.must_stay].all()
            and fits(sites.problem, PlanArrays(station, station))
        )
        is_gain = sites.problem.moves(station) < found.moves and sites.size_of_all(layout) <= found.size
        return self._attempts.time(station, layout) if is_sound and is_gain else None

    def _least_load(self, size: int, moves: int) -> Fraction | None:
        floors = [floor for most, floor in self._floors.items() if most >= size]
        load = least_load(self._sites, size, moves)
        return None if load is None else max([load, *floors])

    def _timed(self, mended: Mended | None, size: int) -> Entrant | None:
        """Where the loads do not decide, further places are of use even without a task."""
        if mended is None or mended.moves > self._attempts.most_moves:
            return None
        size = mended.size if self.is_decisive else min(size, 2 * mended.size + 1)
        return self._attempts.time(mended.station, filled(self._mender.sites, mended.station, mended.layout, size))

    @cached_property
    def _mender(self) -> Mender:
        return Mender(self._sites if self.is_decisive else strained(self._sites, self._study.seed), self._study.seed)

    @cached_property
    def _unit(self) -> int:
        """The places that the search on like stations takes as one."""
        sites = self._sites
        return sites.widest if sites.freedom.counts_stations else gcd(*(k for each in set(sites.choices) for k in each))

    @cached_property
    def _scale(self) -> Fraction:
        """Its tick, in those of the sites. It is larger where transfer times were finer than the tasks'."""
        return self._staffer.problem.tick / self._sites.problem.tick

    @cached_property
    def _staffer(self) -> Staffer:
        """On stations that are all alike and take any task, so that whatever it rules out is ruled out."""
        line = self._attempts.line
        tasks = tuple(replace(task, stations=None, pinned=False) for task in line.tasks)
        if any(station.max_machines is not None or station.limits for station in line.stations):
            line = replace(line, max_machines=None, limits={})
        stations = tuple(Station(name=str(n)) for n in range(min(len(tasks), self._study.most_stations)))
        problem = problem_from(replace(line, tasks=tasks, stations=stations, max_moves=None))
        return Staffer(problem, self._sites.widest // self._unit, is_recounted=True)

    def _pursue(self, least: Least, work: float, doing: str) -> None:
        self._spend(least.search, work, doing)
        if least.best and (start := aligned(self._sites, least.best.station, least.best.places * self._unit)):
            self._mender.starts.append(start)

    def _spend(self, search: Search, work: float, doing: str) -> None:
        budget = self._study.budget(self._study.share_of(work), doing)
        budget.spend_on(search, until=lambda: False)
        self._study.give_back(budget)
