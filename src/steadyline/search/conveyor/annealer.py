"""Sets the compiled walk up for a conveyor whose launch order has a given number of part sets."""

from fractions import Fraction
from functools import cached_property
from math import sqrt

import numpy as np

from steadyline.native.kernel import ints
from steadyline.search.conveyor.chain import lateness_for
from steadyline.search.conveyor.gauge import SIGNATURES, ConveyorGauge, gauged_overload
from steadyline.search.conveyor.pacing import Pacing
from steadyline.search.goal import PlanArrays
from steadyline.search.launching.annealer import LaunchAnnealer
from steadyline.search.launching.kinds import Kinds
from steadyline.search.problem import Problem

# Remembered overloads for each task and station, and at most.
_SLOTS_PER_CHOICE, _MOST_SLOTS = 512, 2**17
# As a share of a task's time: a station with less overload is annealed as if it had this.
_LEAST_OVERLOAD = 1e-5


class ConveyorAnnealer(LaunchAnnealer):
    """Values are per piece."""

    heats, cold = (0.2, 0.06, 0.5), 0.004

    def __init__(self, problem: Problem, part_sets: int, pacing: Pacing, kinds: Kinds) -> None:
        super().__init__(problem, part_sets)
        self._pacing, self._kinds, load_unit = pacing, kinds, float(self._unit)
        random = np.random.default_rng(0)
        of_tasks, of_stages = (
            random.integers(-(2**31), 2**31, (len(each), SIGNATURES)).astype(np.float64)
            for each in (kinds.time, kinds.fixed)
        )
        self._book(of_tasks, of_stages, unit=1)
        self._unit = Fraction(unit := self._book(kinds.time, kinds.fixed))
        varies = kinds.variance.any() or kinds.fixed_variance.any()
        self._variance_unit = self._book(kinds.variance, kinds.fixed_variance) / unit**2 if varies else 0.0
        self._per_load = load_unit / unit / self.goal.problem.pieces
        groups, pieces = (1, 1) if problem.line.random_order else (problem.models, self.goal.problem.pieces)
        by_chance = 400 * groups + len(kinds.model) * (5 + 10 * varies) + 50 * max(2 * pieces, 12)
        self.effort_per_station = int(by_chance if self.is_random else 40 + 8 * pieces)
        self._judge = self.gauge()

    @cached_property
    def effort_per_move(self) -> int:
        changed = 1 + self.terrain.arrangement_share * self.goal.problem.stations / 2
        return int(300 + 4 * self.goal.problem.stations + changed * self.effort_per_station)

    def gauge(self) -> ConveyorGauge:
        problem, pacing, kinds = self.goal.problem, self._pacing, self._kinds
        group = kinds.model * (not problem.line.random_order)
        first_kind = np.searchsorted(group, np.arange(group.max() + 2))
        share = kinds.share / np.bincount(group, kinds.share)[group]
        step = float(1 / (pacing.steps_per_tick * self._unit))
        slots = min(1 << (_SLOTS_PER_CHOICE * (self.decisions + problem.stations)).bit_length(), _MOST_SLOTS)
        return ConveyorGauge(
            places=problem.places,
            takt=pacing.takt * step,
            length=pacing.length.astype(np.float64) * step,
            per_load=self._per_load,
            rules=self.rules._replace(scratch=self.rules.scratch.copy()),
            is_random=self.is_random,
            any_order=ints(int(problem.line.random_order)),
            chain=lateness_for(first_kind, share, self._variance_unit),
            effort_per_station=self.effort_per_station,
            keys=ints(slots),
            overloads=np.zeros(slots),
            unknown=ints(problem.stations),
        )

    def typical_change(self, plan: PlanArrays) -> float:
        """A move changes the work by about a task's time, and the overload by less, the less there is of it.

        Where no task can move, it changes one piece of the order by the difference between the models.
        """
        problem = self.goal.problem
        if problem.is_balanced:
            work = problem.work(plan.station).std(axis=1).max() / problem.pieces
        else:
            work = problem.time.max(axis=1).mean()
        per_station = max(self.expected_value(plan) / problem.stations, _LEAST_OVERLOAD * work)
        return max(sqrt(work * per_station) / self._unit, 1.0)

    def expected_value(self, plan: PlanArrays) -> float:
        """In ticks."""
        return self.in_ticks(gauged_overload(self._judge, self.work_of(plan), plan.sequence))
