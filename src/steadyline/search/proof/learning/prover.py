"""The learning search as a search on a record: it refutes one arrangement after another, or improves the plan."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from math import floor

import numpy as np

from steadyline.search.budget import SLICE, Search
from steadyline.search.native.kernel import Ints
from steadyline.search.plan import Goal, Objective, Plan
from steadyline.search.proof.bounds import settled_work
from steadyline.search.proof.learning import solver as loop
from steadyline.search.proof.learning.conflicts import lesson_for
from steadyline.search.proof.learning.distances import distances_for, set_trial
from steadyline.search.proof.learning.encoding import encode
from steadyline.search.proof.sequence_tree import arrangements
from steadyline.search.record import Record

STATS = {}


class Learner:
    """What it learns holds for the limit of the moment and for lower ones, so the limit must never rise."""

    def __init__(self, goal: Goal) -> None:
        self.goal = goal
        self.refutes_all = False
        self._encoding = encode(goal)
        self._lesson, self._progress = lesson_for(self._encoding), loop.fresh_progress()
        self._solver: loop.Solver | None = None
        self._lane_ends: list[int] = []
        self._limit: Fraction | None = None

    def balances(self, plan: Plan, limit: Callable[[], Fraction]) -> Iterator[int | Plan]:
        """The plan with a balance that is within the limit, until the limit is too low for any; and the effort."""
        lanes = self.goal.lanes
        sequence = plan.sequence[lanes.positions] if lanes else plan.sequence
        solver, entry = self._solver_for(plan), loop.REARRANGED
        while True:
            if limit() != self._limit:
                self._set_limit(solver, limit())
                entry = max(entry, loop.TIGHTENED)
            outcome, effort = loop.search(solver, sequence, entry, SLICE)
            entry = loop.GO_ON
            yield effort + 40_000
            STATS["conflicts"] = int(self._progress["conflicts"][0])
            if outcome == loop.SATISFIED:
                yield replace(plan, station=self._encoding.workload.low.copy())
            elif outcome != loop.PAUSED:
                self.refutes_all = outcome == loop.REFUTED_FOR_ALL
                return

    def _solver_for(self, plan: Plan) -> loop.Solver:
        lanes = self.goal.lanes
        ends = plan.lane_ends if plan.lane_ends is not None else lanes.ends if lanes else None
        lane_ends: Ints = np.array([len(plan.sequence)]) if ends is None else ends
        if self._solver is None or lane_ends.tolist() != self._lane_ends:
            self._lane_ends, self._limit = lane_ends.tolist(), None
            self._solver = loop.Solver(self._encoding, distances_for(self.goal, lane_ends), self._lesson, self._progress)
        return self._solver

    def _set_limit(self, solver: loop.Solver, limit: Fraction) -> None:
        goal, problem = self.goal, self.goal.problem
        self._limit = limit
        if goal.lanes:
            limit = Fraction(limit // goal.lanes.scale)
        places = [goal.lanes.count] * problem.stations if goal.lanes else problem.places[problem.stage_of].tolist()
        edges = np.cumsum([0, *(floor(limit * k / goal.replications) for k in places)])
        self._encoding.workload.load_limit[:] = edges[1:] - edges[:-1, None]
        set_trial(solver.distances, limit)


def learn_and_prove(record: Record) -> Search:
    goal = record.goal
    learner = Learner(goal)
    yield 3_000 * goal.problem.tasks.allowed.size
    for step in arrangements(goal, settled_work(goal.problem), goal.problem.stage_of[:0], lambda: record.aim):
        if isinstance(step, int):
            yield step
            continue
        STATS["seqs"] = STATS.get("seqs", 0) + 1
        for found in learner.balances(step, lambda: record.aim):
            if isinstance(found, int):
                yield found
            elif not record.offer(found):
                raise AssertionError("the learning search found a plan that is no better")
        if learner.refutes_all or goal.objective is Objective.LOAD:
            break
    record.rule_out(record.aim)
