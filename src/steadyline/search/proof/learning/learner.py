"""The compiled learning search, as an object that takes plans and limits."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from math import floor

import numpy as np

from steadyline.native.kernel import Ints, with_state
from steadyline.search.budget import SLICE
from steadyline.search.goal import Goal, Objective, PlanArrays
from steadyline.search.proof.learning import solver as loop
from steadyline.search.proof.learning.conflicts import lesson_for
from steadyline.search.proof.learning.distances import distances_for, set_trial
from steadyline.search.proof.learning.encoding import encode
from steadyline.search.proof.learning.frame import NO_FRAME, Frame, ranked
from steadyline.search.proof.network import lanes_of

_EFFORT_PER_CALL = 40_000


class Learner:
    """What it learns holds for the limit of the moment and for lower ones, so the limit must never rise."""

    def __init__(self, goal: Goal, frame: Frame = NO_FRAME) -> None:
        self.goal, self._frame = goal, frame
        self.is_refuted = self.refutes_all = False
        self._encoding = encode(goal, frame.wraps)
        self._lesson, self._progress = lesson_for(self._encoding), loop.fresh_progress()
        self._solver: loop.Learning | None = None
        self._lane_ends: list[int] = []
        self._limit: Fraction | None = None

    @property
    def depth(self) -> int:
        """The decisions that stand at the moment."""
        return int(self._encoding.clauses.state["level"][0])

    def balances(self, plan: PlanArrays, limit: Callable[[], Fraction]) -> Iterator[int | PlanArrays]:
        """The plan with a balance that is within the limit, until the limit is too low for any; and the effort.

        The caller may leave at any step, so `is_refuted` and `refutes_all` are up to date at each.
        """
        # After a conflict at level 0, the solver's state is no longer one that it can search from.
        self.is_refuted = self.refutes_all
        sequence, lane_ends = lanes_of(self.goal, plan)
        solver, entry = self._solver_for(lane_ends), loop.REARRANGED
        while not self.is_refuted:
            if limit() != self._limit:
                self._set_limit(solver, limit())
                entry = max(entry, loop.TIGHTENED)
            outcome, effort = self._search(sequence, entry, SLICE // 4)
            entry = loop.GO_ON
            self.refutes_all = outcome == loop.REFUTED_FOR_ALL
            self.is_refuted = self.refutes_all or outcome == loop.REFUTED
            if outcome == loop.SATISFIED:
                found = replace(plan, station=self._encoding.workload.low.copy())
                yield ranked(found, solver.distances) if self.goal.objective is Objective.FREE else found
            yield effort * 3 // 2 + _EFFORT_PER_CALL

    def _solver_for(self, lane_ends: Ints) -> loop.Learning:
        if self._solver is None or lane_ends.tolist() != self._lane_ends:
            self._lane_ends, self._limit = lane_ends.tolist(), None
            distances = distances_for(self.goal, lane_ends, self._frame.anchor)
            self._solver = loop.Learning(self._encoding, distances, self._lesson, self._progress)
            self._search = with_state(loop.search, self._solver)
        return self._solver

    def _set_limit(self, solver: loop.Learning, limit: Fraction) -> None:
        goal, problem = self.goal, self.goal.problem
        self._limit = limit
        if goal.lanes:
            limit = Fraction(limit // goal.lanes.scale)
        places = [goal.lanes.count] * problem.stations if goal.lanes else problem.places[problem.stage_of].tolist()
        # No station can hold more than all the work, and the cap keeps the sums in range.
        loads = (min(floor(limit * k / goal.replications), problem.total_work) for k in places)
        edges = np.cumsum([0, *loads])
        self._encoding.workload.load_limit[:] = edges[1:] - edges[:-1, None]
        set_trial(solver.distances, limit)
