"""Sets the compiled walk up for a goal, and translates between its arrays and plans."""

from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from steadyline.native.kernel import Ints, SmallInts
from steadyline.native.random import stream
from steadyline.search.annealing.arrangement import Arrangement
from steadyline.search.annealing.balance import balance_at
from steadyline.search.annealing.cost import gauge_for
from steadyline.search.annealing.journal import Journal, journal_for
from steadyline.search.annealing.tidiness import UNWANTED
from steadyline.search.annealing.walk import Terrain, Walker, fresh_state, walk
from steadyline.search.arrays import owners
from steadyline.search.goal import Goal, Objective, PlanArrays
from steadyline.search.problem import Problem
from steadyline.search.timing.timetable import unchanging_ranks

_WORK_BITS = 29


class Annealer:
    def __init__(self, goal: Goal) -> None:
        self.goal = goal
        problem = goal.problem
        self._lanes = goal.lanes
        # Only lines with very fine times lose bits here, and every plan is timed again exactly.
        shift = max(0, (problem.total_work * goal.replications).bit_length() - _WORK_BITS)
        self._unit = 2**shift * (self._lanes.scale if self._lanes else Fraction(1))
        self.fixed_work = (problem.fixed_work >> shift).astype(np.int32)
        time = (problem.time >> shift).astype(np.int32)
        self.terrain = Terrain(
            tasks=problem.tasks,
            time=time,
            task_load=time @ problem.count,
            stage_of=problem.stage_of,
            is_tight=problem.is_tight,
            counts_moves=problem.limits_moves,
            tidiness=UNWANTED,
            arrangement_share=_arrangement_share(goal),
            keeps_sequence=problem.sequence is not None,
            changes_lanes=goal.objective is Objective.DEDICATED,
            overtakes=goal.objective is Objective.FREE,
        )
        self.open_tasks = int((problem.tasks.allowed.sum(axis=1) > 1).sum())
        arranged = problem.pieces * (problem.models + problem.stages * self.terrain.overtakes)
        self.decisions = self.open_tasks + (arranged if self.terrain.arrangement_share else 0)

    @cached_property
    def effort_per_move(self) -> int:
        return gauge_for(self.goal).effort

    def gauge(self) -> Any:
        return gauge_for(self.goal)

    def work_of(self, plan: PlanArrays) -> SmallInts:
        """[stage, model], in the walk's coarse unit."""
        return balance_at(self.goal.problem, plan.station, self.terrain.time, self.fixed_work).work

    def typical_change(self, plan: PlanArrays) -> float:
        """About how much one move changes the cost: the unit of temperature."""
        problem = self.goal.problem
        if problem.is_balanced:
            change = self.work_of(plan)[:, : problem.models].std(axis=1).max()
        else:
            change = self.terrain.time[:, : problem.models].max(axis=1).mean()
        per_place = self._lanes or self.goal.objective is Objective.MAKESPAN
        return max(float(change), 1.0) / (1.0 if per_place else float(problem.places.mean()))

    def walker_at(self, plan: PlanArrays, journal: Journal, *seeds: int) -> Walker:
        return Walker(
            balance=balance_at(self.goal.problem, plan.station, self.terrain.time, self.fixed_work),
            arrangement=self._arrangement_of(plan),
            accepted=self._arrangement_of(plan),
            best_station=plan.station.copy(),
            best_arrangement=self._arrangement_of(plan),
            gauge=self.gauge(),
            random=stream(*seeds),
            journal=journal,
            state=fresh_state(),
        )

    def advance(
        self, walker: Walker, hot: float, cold: float, effort: int, floor: Fraction, rearranges: bool = True
    ) -> int:
        terrain = self.terrain if rearranges else self.terrain._replace(arrangement_share=0.0)
        return walk(terrain, walker, hot, cold, effort, float(floor / self._unit))

    def kicked(self, plan: PlanArrays, moves: int, *seeds: int) -> PlanArrays:
        """The plan after a few random changes of arrangement, whatever they cost."""
        walker, terrain = self.walker_at(plan, journal_for(1), *seeds), self.terrain._replace(arrangement_share=1.0)
        for _ in range(20 * moves):
            if walker.state["accepted"][0] <= moves:
                walk(terrain, walker, 1e30, 1e30, 1, -1.0)
        return self._plan_of(plan.station, walker.arrangement)

    def estimate(self, walker: Walker) -> float:
        """The objective of the walker's best feasible plan, in ticks."""
        return self.in_ticks(float(walker.state["best"][0]))

    def in_ticks(self, cost: float) -> float:
        return cost * float(self._unit)

    def best_plan(self, walker: Walker) -> PlanArrays:
        return self._plan_of(walker.best_station.copy(), walker.best_arrangement)

    def _plan_of(self, station: Ints, arrangement: Arrangement) -> PlanArrays:
        if self.goal.objective is Objective.FREE:
            order = arrangement.rank[0].argsort()
            return PlanArrays(
                station, arrangement.sequence[order], rank=np.ascontiguousarray(arrangement.rank[:, order])
            )
        if self.goal.objective is Objective.DEDICATED:
            return PlanArrays(station, arrangement.sequence.copy(), lane_ends=arrangement.lane_ends.copy())
        sequence = arrangement.sequence[self._lanes.positions.argsort()] if self._lanes else arrangement.sequence.copy()
        return PlanArrays(station, sequence)

    def _arrangement_of(self, plan: PlanArrays) -> Arrangement:
        problem, lanes = self.goal.problem, self._lanes
        rank = unchanging_ranks(problem.stages, problem.pieces) if plan.rank is None else plan.rank.copy()
        if lanes is None:
            return Arrangement(plan.sequence.copy(), np.array([problem.pieces]), rank)
        even = problem.pieces * np.arange(1, lanes.count + 1) // lanes.count
        ends = even if plan.lane_ends is None else plan.lane_ends.copy()
        return Arrangement(plan.sequence[lanes.positions], ends, rank)


def _arrangement_share(goal: Goal) -> float:
    problem = goal.problem
    settled = problem.models == 1 or (problem.sequence is not None and goal.objective is not Objective.FREE)
    if problem.is_balanced:
        return 0.0 if settled or goal.objective is Objective.LOAD else 1.0
    if settled or goal.objective is Objective.LOAD:
        return 0.0
    return 0.3 if goal.objective is Objective.FREE else 0.05


def first_plan(problem: Problem) -> PlanArrays:
    """The problem's start, or else tasks in order, cut into loads in proportion to the places; models spread evenly.

    It may be short of a resource.
    """
    if problem.sequence is not None:
        return PlanArrays(_first_balance(problem), problem.sequence)
    if problem.start and np.array_equal(np.bincount(problem.start.sequence), problem.count):
        return PlanArrays(_first_balance(problem), problem.start.sequence)
    due = np.concatenate([(np.arange(count) + 0.5) / count for count in problem.count])
    models = np.repeat(np.arange(problem.models), problem.count)
    return PlanArrays(_first_balance(problem), models[due.argsort(kind="stable")])


def _first_balance(problem: Problem) -> Ints:
    tasks, places = problem.tasks, problem.places[problem.stage_of]
    middle = (problem.task_load.cumsum() - problem.task_load / 2) / max(problem.task_load.sum(), 1)
    wanted = np.searchsorted(places.cumsum()[:-1] / places.sum(), middle)
    if problem.start and problem.moves(problem.start.station) <= tasks.max_moves:
        wanted = problem.start.station
    else:
        wanted[owners(tasks.current)] = tasks.current.items
    is_in_order = (wanted[tasks.before.items] <= wanted[owners(tasks.before)]).all()
    if tasks.allowed.all() and is_in_order and wanted.max(initial=0) < problem.stations:
        return wanted.copy()
    return problem.nearest_balance(wanted)
