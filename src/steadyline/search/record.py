"""The best plan and the best bound so far, which all searches on a goal share."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from steadyline.search.arrays import owners
from steadyline.search.goal import Goal, PlanArrays
from steadyline.search.problem import Problem
from steadyline.search.resources import used_by
from steadyline.search.timing.timetable import value_of


class Record:
    """With a `target`, the question is only whether some plan reaches it."""

    def __init__(self, goal: Goal, target: Fraction | None = None) -> None:
        self.goal = goal
        self.target = target
        self.plan: PlanArrays | None = None
        # No plan takes longer than all the work, done piece by piece.
        self._ceiling = goal.above(Fraction(goal.problem.total_work * goal.replications))
        self.value = self._ceiling
        self.bound = Fraction(0)
        self.aim = self._next_aim()
        self.listeners: list[Callable[[], None]] = []

    @property
    def is_proven(self) -> bool:
        """The plan is optimal, or there is none and the line is infeasible."""
        return self.bound >= self.value

    @property
    def is_settled(self) -> bool:
        if self.is_proven or self.target is None:
            return self.is_proven
        return self.bound > self.target or (self.plan is not None and self.value <= self.target)

    @property
    def gap(self) -> float:
        return float(1 - self.bound / self.value) if self.value else 0.0

    def offer(self, plan: PlanArrays) -> bool:
        """Time the plan exactly, and keep it if it is feasible and better."""
        value = value_of(self.goal, plan)
        if value >= self.value or not fits(self.goal.problem, plan):
            return False
        if value < self.bound:
            raise AssertionError(f"a plan of {value} ticks refutes the lower bound of {self.bound}")
        self.plan, self.value = plan, value
        self.aim = self._next_aim()
        self._announce()
        return True

    def raise_bound(self, bound: Fraction) -> None:
        """Take note that every plan better than the present one has at least this value."""
        bound = min(self.goal.at_least(bound), self.value) if bound > self.bound else self.bound
        if bound > self.bound:
            self.bound = bound
            self._announce()

    def rule_out(self, limit: Fraction) -> None:
        """Take note that no plan better than the present one is within `limit`."""
        self.raise_bound(self.goal.above(limit))

    def declare_infeasible(self) -> None:
        if self.plan is not None:
            raise AssertionError("a line with a feasible plan was found infeasible")
        self.raise_bound(self._ceiling)

    def _next_aim(self) -> Fraction:
        """The largest value that is worth looking for."""
        better = self.goal.below(self.value)
        return better if self.target is None else min(better, self.goal.below(self.goal.above(self.target)))

    def _announce(self) -> None:
        for listener in self.listeners:
            listener()


def fits(problem: Problem, plan: PlanArrays) -> bool:
    """Whether the balance keeps every rule. A MILP's tolerances can let one through that does not."""
    tasks, station = problem.tasks, plan.station
    later = station[owners(tasks.before)]
    if not tasks.allowed[np.arange(len(station)), station].all() or (station[tasks.before.items] > later).any():
        return False
    if not problem.is_tight:
        return True
    return bool((used_by(tasks.resources, station) <= tasks.resources.room).all()) and (
        problem.moves(station) <= tasks.max_moves
    )
