"""Refutes one arrangement after another, in rounds of growing effort, or improves the plan on the way."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass
from fractions import Fraction

from steadyline.search.annealing.annealer import first_plan
from steadyline.search.budget import Search
from steadyline.search.goal import Objective, PlanArrays
from steadyline.search.proof.bounds import settled_work
from steadyline.search.proof.learning.learner import Learner
from steadyline.search.proof.relaxation import Relaxation
from steadyline.search.proof.sequence_tree import arrangements
from steadyline.search.record import Record

_FIRST_ALLOWANCE = 2_000_000
_GROWTH = 4
# A probe is at this part of the gap. So many that succeed have closed about half of it, and the rest may follow.
_PARTS_OF_GAP, _PROBES_OF_PROMISE = 6, 4
_EFFORT_PER_CHOICE = 3_000
# A search that has spent this much since it last made good headway is unlikely to finish.
_PATIENCE = 5 * 10**8
_MOST_RELAXING = 3 * 10**9
# An LP cannot pause, so it must be short.
_LONGEST_RELAXATION = 3 * 10**8


@dataclass(eq=False)
class Survivor:
    """An arrangement that is not refuted yet, with a bound on every balance for it."""

    plan: PlanArrays
    bound: Fraction


def improve(record: Record, learner: Learner, plan: PlanArrays, limit: Fraction) -> Search:
    """Offer ever better balances for the plan's arrangement, until none is within the limit and the record's aim."""
    for step in learner.balances(plan, lambda: min(limit, record.aim)):
        if isinstance(step, int):
            yield step
        elif not record.offer(step):
            raise AssertionError("the learning search found a plan that is no better")


class Prover:
    def __init__(self, record: Record, relaxes: bool = True) -> None:
        self.record = record
        self.survivors: list[Survivor] = []
        self.has_bounds = self._has_all_survivors = False
        self._relaxes = relaxes
        self._allowance = _FIRST_ALLOWANCE
        self._wasted = 0.0
        self.probes_done = 0

    @property
    def is_promising(self) -> bool:
        return not self.has_stalled or self.probes_done >= _PROBES_OF_PROMISE

    @property
    def has_stalled(self) -> bool:
        return self._wasted > _PATIENCE

    def search(self) -> Search:
        record, goal = self.record, self.record.goal
        learner = Learner(goal)
        yield _EFFORT_PER_CHOICE * goal.problem.tasks.allowed.size
        if goal.objective is Objective.LOAD:
            yield from self._attempt(learner, first_plan(goal.problem), None)
        else:
            yield from self._first_round(learner)
            if self._relaxes and self.survivors and not learner.refutes_all:
                yield from self._relax()
            while self.survivors and not learner.refutes_all:
                yield from self._next_round(learner)
        record.rule_out(record.aim)

    def probes(self) -> Search:
        """Raise the bound by refuting every arrangement at limits far below the aim, which takes little search."""
        record, goal = self.record, self.record.goal
        while record.bound <= (limit := self._limit_of_probe()) < record.aim:
            learner = Learner(goal)
            yield _EFFORT_PER_CHOICE * goal.problem.tasks.allowed.size
            hopeful = [survivor.plan for survivor in self.survivors if survivor.bound <= limit]
            for step in hopeful if self._has_all_survivors else self._arrangements(limit):
                yield from (step,) if isinstance(step, int) else improve(record, learner, step, limit)
                if learner.refutes_all:
                    break
            record.rule_out(min(limit, record.aim))
            self.probes_done += 1

    def _limit_of_probe(self) -> Fraction:
        record = self.record
        return record.goal.at_least(record.bound + (record.aim - record.bound) // _PARTS_OF_GAP)

    def _arrangements(self, limit: Fraction) -> Iterator[int | PlanArrays]:
        record, problem = self.record, self.record.goal.problem
        return arrangements(record.goal, settled_work(problem), problem.stage_of[:0], lambda: min(limit, record.aim))

    def _first_round(self, learner: Learner) -> Search:
        for step in self._arrangements(self.record.aim):
            if isinstance(step, int):
                yield step
            elif not (yield from self._attempt(learner, step, self._allowance)):
                self.survivors.append(Survivor(step, self.record.bound))
            elif learner.refutes_all:
                return
        self._has_all_survivors = True

    def _relax(self) -> Search:
        relaxation = Relaxation(self.record.goal)
        if relaxation.effort > _LONGEST_RELAXATION or relaxation.effort * len(self.survivors) > _MOST_RELAXING:
            return
        for survivor in self.survivors:
            survivor.bound = max(survivor.bound, relaxation.bound(survivor.plan))
            yield relaxation.effort
        self.survivors.sort(key=lambda survivor: survivor.bound)
        self.has_bounds = True

    def _next_round(self, learner: Learner) -> Search:
        self._allowance *= _GROWTH
        for survivor in self.survivors.copy():
            aim = self.record.aim
            # Whatever has been struck off is above the aim.
            self.record.raise_bound(min(self.survivors[0].bound, self.record.goal.above(aim)))
            if survivor.bound > aim or (yield from self._attempt(learner, survivor.plan, self._allowance)):
                self.survivors.remove(survivor)
            if learner.refutes_all:
                return

    def _attempt(self, learner: Learner, plan: PlanArrays, allowance: int | None) -> Generator[int, None, bool]:
        """Whether the arrangement was refuted within the allowance."""
        spent = 0
        for step in learner.balances(plan, lambda: self.record.aim):
            if allowance is not None and spent > allowance and isinstance(step, int) and not learner.is_refuted:
                self._wasted += spent
                yield step
                return False
            if isinstance(step, int):
                spent += step
                yield step
            elif not self.record.offer(step):
                raise AssertionError("the learning search found a plan that is no better")
        self._wasted = max(self._wasted - 3 * (allowance or 0), 0)
        return True
