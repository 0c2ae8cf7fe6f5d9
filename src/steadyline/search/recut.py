"""Closes the last ticks of a gap by hitting a target load exactly, one boundary at a time.

With many tasks to a station, the bound is often within reach, but only if every model's work is right to the tick at
every station at once: too rare for annealing to meet. Given such a work matrix, though, the boundaries are
independent subset-sum problems, and meeting in the middle tries billions of exchanges across one in milliseconds.
"""

from collections.abc import Callable, Generator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import count

import numpy as np
from numpy.random import Generator as Random

from steadyline.native.kernel import Ints
from steadyline.search.annealing.annealer import Annealer
from steadyline.search.annealing.journal import journal_for
from steadyline.search.arrays import owners
from steadyline.search.budget import SLICE, Search
from steadyline.search.goal import Goal, Objective, PlanArrays
from steadyline.search.problem import Problem
from steadyline.search.proof.learning.prover import Survivor
from steadyline.search.proof.relaxation import Relaxation
from steadyline.search.record import Record
from steadyline.search.subset_sum import subset_with_sum

_NEAR_PROOF = 0.003
_MOST_MODELS = 7
_FEWEST_TASKS_PER_STATION = 20
_MOST_TICKS = 10**6
_APPROACH_SLICES = 20
_TRIES_PER_BOUNDARY = 60
_EFFORT_PER_TARGET = 30_000_000


def suits(goal: Goal) -> bool:
    problem = goal.problem
    return (
        goal.objective is Objective.ORDERED
        and goal.lanes is not None
        and not problem.is_tight
        and problem.models <= _MOST_MODELS
        and problem.total_work <= _MOST_TICKS
        and len(problem.bundles) >= _FEWEST_TASKS_PER_STATION * problem.stations
    )


def is_due(record: Record) -> bool:
    return record.plan is not None and record.gap < _NEAR_PROOF


def recut(record: Record, survivors: Callable[[], Sequence[Survivor]], seed: int) -> Search:
    random = np.random.default_rng(seed % 2**64)
    relaxation = Relaxation(record.goal)
    for attempt in count():
        # Mostly go for the bound, and sometimes for any gain at all.
        limit = record.aim if attempt % 3 == 2 else record.bound
        hopeful = [survivor.plan for survivor in survivors() if survivor.bound <= limit]
        if record.plan is None or not hopeful:
            yield SLICE
            continue
        plan = replace(hopeful[random.integers(len(hopeful))], station=record.plan.station)
        plan = yield from _approach(record.goal, plan, random)
        record.offer(plan)
        work = relaxation.nearest_work(plan, limit)
        yield _EFFORT_PER_TARGET
        if (
            work is not None
            and (station := (yield from _hit(record.goal.problem, plan.station, work, random))) is not None
        ):
            record.offer(replace(plan, station=station))


def _approach(goal: Goal, plan: PlanArrays, random: Random) -> Generator[int, None, PlanArrays]:
    """Anneal the balance alone, for the plan's sequence."""
    annealer = Annealer(goal)
    walker = annealer.walker_at(plan, journal_for(1), int(random.integers(2**62)))
    for hot in annealer.typical_change(plan) * np.geomspace(0.3, 0.02, _APPROACH_SLICES):
        yield annealer.advance(walker, hot, hot, SLICE, Fraction(0), rearranges=False)
    return annealer.best_plan(walker)


def _hit(problem: Problem, station: Ints, work: Ints, random: Random) -> Generator[int, None, Ints | None]:
    wanted = (work - problem.fixed_work[problem.stage_of]).cumsum(axis=0)
    station = station.copy()
    for boundary in range(problem.stations - 1):
        # Each boundary that is met makes the others worth more tries.
        for _ in range(_TRIES_PER_BOUNDARY * (1 + 3 * boundary)):
            movable = _independent_moves(problem, station, boundary, random)
            change = problem.time[movable] * np.where(station[movable] > boundary, 1, -1)[:, None]
            missing = wanted[boundary] - problem.time[station <= boundary].sum(axis=0)
            chosen, effort = subset_with_sum(change, missing, random)
            yield SLICE // 3 + effort
            # A miss moves the cut too, which brings other tasks to its edge for the next try.
            station[movable[chosen]] = np.where(station[movable[chosen]] > boundary, boundary, boundary + 1)
            if (change[chosen].sum(axis=0) == missing).all():
                break
        else:
            return None
    return station


def _independent_moves(problem: Problem, station: Ints, boundary: int, random: Random) -> Ints:
    """Tasks that may each cross the boundary whatever the others do."""
    tasks = problem.tasks
    later = owners(tasks.before)
    earlier = tasks.before.items
    may_leave = (station == boundary) & tasks.allowed[:, boundary + 1]
    may_leave[earlier[station[later] <= boundary]] = False
    may_join = (station > boundary) & tasks.allowed[:, boundary]
    may_join[later[station[earlier] > boundary]] = False
    for arc in random.permutation(np.flatnonzero(may_leave[earlier] & may_join[later])):
        if may_leave[earlier[arc]] and may_join[later[arc]]:
            if random.integers(2):
                may_leave[earlier[arc]] = False
            else:
                may_join[later[arc]] = False
    return random.permutation(np.flatnonzero(may_leave | may_join))
