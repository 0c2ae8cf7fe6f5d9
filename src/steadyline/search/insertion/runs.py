"""Runs of the insertion chain from hot to cold, one chain per thread."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import cycle, repeat

import numpy as np

from steadyline.native.random import stream
from steadyline.search.annealing.annealer import Annealer
from steadyline.search.annealing.cooling import EFFORT_PER_CALL, Slices, by_effort
from steadyline.search.budget import Budget, Search
from steadyline.search.goal import Goal, Objective, PlanArrays
from steadyline.search.insertion.chain import chain_for, reinsert
from steadyline.search.record import Record

_FEWEST_PIECES = 16
# A scan keeps a vector for each piece and stage, and cannot pause.
_MOST_CELLS = 200_000
# In typical changes of the cost. Short runs take turns at forgetting more and less of the best plan.
_USUAL_HEAT, _COLD = 0.17, 0.07
_HEATS_OF_SHORT_RUNS = (_USUAL_HEAT, 0.12, 0.3)
# A sweep tries about as many blocks as there are pieces.
_FIRST_SWEEPS, _GROWTH, _MOST_SWEEPS = 20, 1.5, 400_000


def suits(goal: Goal) -> bool:
    """Only one long lane with a given balance. Where tasks move or pieces change lanes, the walk does better."""
    problem = goal.problem
    if goal.objective is Objective.MAKESPAN:
        is_one_lane = goal.replications == 1 and problem.common_places == 1
    else:
        is_one_lane = goal.lanes is not None and goal.lanes.count == 1
    is_open = problem.sequence is None and problem.models > 1
    is_long = _FEWEST_PIECES <= problem.pieces <= _MOST_CELLS // problem.stages
    return is_one_lane and is_open and is_long and problem.is_balanced


@dataclass
class Insertion:
    annealer: Annealer  # for its units
    record: Record
    budget: Budget
    pool: ThreadPoolExecutor
    runs: int = 0

    @property
    def longest(self) -> int:
        """The effort beyond which another run gains more than a longer one."""
        return _MOST_SWEEPS * self._effort_per_sweep

    @property
    def _effort_per_sweep(self) -> int:
        problem = self.record.goal.problem
        return problem.pieces**2 * problem.stages // 4

    def short_runs(self, start: PlanArrays) -> Search:
        length = _FIRST_SWEEPS * self._effort_per_sweep
        for heat in cycle(_HEATS_OF_SHORT_RUNS):
            yield from self.run(self.record.plan or start, by_effort(length), heat)
            length = min(int(length * _GROWTH), self.longest)

    def run(self, start: PlanArrays, slices: Slices, heat: float = _USUAL_HEAT) -> Search:
        annealer, record, lanes = self.annealer, self.record, self.record.goal.lanes
        positions = lanes.positions if lanes else np.arange(len(start.sequence))
        work, lane, unit = annealer.work_of(start), start.sequence[positions], annealer.typical_change(start)
        self.runs += 1
        streams = [stream(self.budget.seed, self.runs, thread) for thread in range(self.budget.threads)]
        chains = [chain_for(work, lane, lanes is not None, random) for random in streams]
        spread: Callable[..., Iterator[int]] = self.pool.map if len(chains) > 1 else map
        offered = float(record.value)
        for begin, end, effort in slices:
            temperature = unit * heat * (_COLD / heat) ** ((begin + end) / 2)
            spent = max(spread(reinsert, chains, repeat(temperature), repeat(effort)))
            leader = min(chains, key=lambda chain: chain.state["best"][0])
            if (estimate := annealer.in_ticks(leader.state["best"][0])) < offered:
                offered = estimate
                record.offer(PlanArrays(start.station, leader.best_sequence[positions.argsort()]))
                spent += 3 * EFFORT_PER_CALL
            yield spent + EFFORT_PER_CALL
