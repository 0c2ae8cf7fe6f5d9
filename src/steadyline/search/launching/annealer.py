"""Sets the compiled walk up for a balance and a launch order of a given number of part sets."""

from typing import Any

import numpy as np

from steadyline.line.first_come import is_random
from steadyline.native.kernel import Floats
from steadyline.search.annealing.annealer import Annealer
from steadyline.search.goal import Goal, Objective
from steadyline.search.launching.orders import rules_for
from steadyline.search.problem import Problem

_ARRANGEMENT_SHARE = 0.15
_COLUMN_BITS = 30
_TASKS_PER_MOVE = 2


class LaunchAnnealer(Annealer):
    """A flow gives it a gauge, and books whatever else that needs of a stage as if it were more models' time."""

    # Where runs start and end, in typical changes of the cost. They forget more and less of the best plan in turn.
    heats: tuple[float, ...]
    cold: float

    def __init__(self, problem: Problem, part_sets: int) -> None:
        line, repeated = problem.line, problem.repeated(part_sets)
        self.is_random = is_random(line)
        self.rules = rules_for(line, repeated.count, line.launch_spacing, is_levelled=True)
        # FIFO has the same moves: one sequence, with no lanes and no ranks. Only the gauge differs.
        super().__init__(Goal(repeated, Objective.FIFO))
        share = 0.0 if line.random_order else self.terrain.arrangement_share
        self.terrain = self.terrain._replace(arrangement_share=_ARRANGEMENT_SHARE if 0 < share < 1 else share)
        # Under a low cap on the moves, the walk keeps to the few tasks that can matter.
        tasks = min(self.open_tasks, _TASKS_PER_MOVE * (problem.tasks.max_moves + 1))
        self.decisions = tasks + (repeated.pieces if share else 0)

    @property
    def effort_per_sweep(self) -> int:
        """Of one move for each decision."""
        return max(self.decisions, 1) * self.effort_per_move

    def set_up(self, gauge: Any, sample: int, way: float) -> None:
        """Before each slice of a run, which has come that share of the way from hot to cold."""

    def _book(self, of_tasks: Floats, of_stages: Floats, unit: float | None = None) -> float:
        """Adds these columns to the work. Returns their unit, by default the finest in which any sum fits."""
        unit = unit or float((of_tasks.sum(axis=0) + of_stages.sum(axis=0)).max(initial=0) / 2**_COLUMN_BITS or 1)
        time, fixed = (np.rint(columns / unit).astype(np.int32) for columns in (of_tasks, of_stages))
        self.terrain = self.terrain._replace(time=np.hstack((self.terrain.time, time)))
        self.fixed_work = np.hstack((self.fixed_work, fixed))
        return unit
