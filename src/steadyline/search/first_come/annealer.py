"""Sets the compiled walk up for a first-come line whose launch order has a given number of part sets."""

from fractions import Fraction
from functools import cached_property
from math import ceil

import numpy as np

from steadyline.line.first_come import cv_of, is_random
from steadyline.native.kernel import Floats, scalars
from steadyline.native.vector import WIDTH
from steadyline.search.annealing.annealer import Annealer
from steadyline.search.first_come.gauge import MOST_STEPS, FirstComeGauge, sampled_pace
from steadyline.search.first_come.orders import rules_for
from steadyline.search.first_come.rows import rows_for
from steadyline.search.first_come.streams import PAIRS, Noise, streams_for
from steadyline.search.goal import Goal, Objective, PlanArrays
from steadyline.search.problem import Problem

_ARRANGEMENT_SHARE = 0.15
_VARIANCE_BITS = 30


class FirstComeAnnealer(Annealer):
    """Values are per part set. The walk books each model's variance as if it were the time of one more model."""

    def __init__(self, problem: Problem, part_sets: int, noise: Noise) -> None:
        line = problem.line
        self.is_random, self._noise = is_random(line), noise
        repeated = problem.repeated(part_sets)
        self.rules = rules_for(line, repeated.count, line.launch_spacing, is_levelled=True)
        blocks = -(-problem.models // WIDTH)
        per_crossing = (1.5 * blocks + 1 if self.is_random else 1) + 2 * problem.places
        self.effort_per_row = float(per_crossing.sum() + 8)
        self._filling = int(problem.places.sum()) + problem.stages // 2
        # FIFO has the same moves: one sequence, with no lanes and no ranks. Only the gauge differs.
        super().__init__(Goal(repeated, Objective.FIFO))
        task_variance, fixed_variance = (variance / float(self._unit) ** 2 for variance in _variances(problem))
        most = (task_variance.sum(axis=0) + fixed_variance.sum(axis=0)).max()
        self._variance_unit = float(most / 2**_VARIANCE_BITS or 1)
        self._unit /= Fraction(part_sets)
        self.fixed_work = np.hstack((self.fixed_work, (fixed_variance / self._variance_unit).astype(np.int32)))
        share = 0.0 if line.random_order else self.terrain.arrangement_share
        self.terrain = self.terrain._replace(
            time=np.hstack((self.terrain.time, (task_variance / self._variance_unit).astype(np.int32))),
            arrangement_share=_ARRANGEMENT_SHARE if 0 < share < 1 else share,
        )
        self.decisions = self.open_tasks + (repeated.pieces if share else 0)
        self._judge = self.gauge()

    @cached_property
    def effort_per_move(self) -> int:
        return int(self.effort_per_row * (2 * self._filling + self.goal.problem.pieces)) + 300

    @property
    def effort_per_sweep(self) -> int:
        """Of one move for each decision."""
        return max(self.decisions, 1) * self.effort_per_move

    def gauge(self) -> FirstComeGauge:
        problem = self.goal.problem
        return FirstComeGauge(
            places=problem.places,
            spread=np.zeros(problem.stages),
            rules=self.rules._replace(scratch=self.rules.scratch.copy()),
            is_random=self.is_random,
            rows=rows_for(problem.places),
            streams=streams_for(self._noise, problem.places, problem.models),
            variance_unit=self._variance_unit,
            effort_per_row=self.effort_per_row,
            paces=np.zeros((MOST_STEPS, PAIRS)),
            accepted_paces=np.zeros((MOST_STEPS, PAIRS)),
            setting=scalars(
                sample=0,  # which random numbers every candidate meets
                warm_up=0,  # in rows
                laps=2,  # of the first step; with fixed times, the most to wait for a repeat
                steps=1,
                accepted_pace=0.0,
                load_share=0.0,  # of the cost, so that a gain away from the bottleneck also counts
                price_of_lumps=0.0,  # the share of the cost that each doubling of the lumpiness adds
            ),
        )

    def set_sample(self, gauge: FirstComeGauge, sample: int, rows: float) -> None:
        """Measure each candidate on about so many rows, after a warm-up."""
        setting, pieces = gauge.setting[0], self.goal.problem.pieces
        laps = max(rows, self._filling) / pieces
        if not self.is_random:
            setting["laps"] = 2 ** ceil(np.log2(max(laps, 8 * self._filling / pieces, 4)))
            return
        shortest = ceil(self._filling / (2 * pieces))
        steps = min(1 + max(int(np.log2(laps / shortest)), 0), MOST_STEPS)
        setting["sample"], setting["steps"], setting["laps"] = sample, steps, ceil(laps / 2 ** (steps - 1))
        setting["warm_up"] = max(self._filling * 1.5, rows / 16)

    def expected_value(self, plan: PlanArrays, sample: int, rows: float) -> float:
        """The plan's cycle time in ticks, on a sample of about so many rows."""
        self.set_sample(self._judge, sample, rows)
        return self.in_ticks(sampled_pace(self._judge, self.work_of(plan), plan.sequence))


def _variances(problem: Problem) -> tuple[Floats, Floats]:
    """[task, model], and [stage, model] for the given station times, in square ticks."""
    line = problem.line
    fixed = np.zeros(problem.fixed_work.shape)
    for model, name in enumerate(line.models if line.station_times else ()):
        times = np.array((line.station_times or {})[name], np.float64) / float(problem.tick)
        fixed[problem.stage_of, model] = (times * float(cv_of(line))) ** 2
    varying = np.zeros(problem.time.shape)
    for row, bundle in zip(varying, problem.bundles, strict=True):
        for task in bundle:
            if cv := float(cv_of(line, task)) / float(problem.tick):
                row += np.array([task.time.get(name, 0) for name in line.models], np.float64) ** 2 * cv**2
    return varying, fixed
