"""Sets the compiled walk up for a first-come line whose launch order has a given number of part sets."""

from fractions import Fraction
from functools import cached_property
from math import ceil

import numpy as np

from steadyline.line.options import options_vary
from steadyline.native.kernel import scalars
from steadyline.native.vector import WIDTH
from steadyline.search.first_come.gauge import MOST_STEPS, FirstComeGauge, sampled_pace
from steadyline.search.first_come.rows import rows_for
from steadyline.search.first_come.streams import PAIRS, Noise, noise_for, streams_for
from steadyline.search.goal import PlanArrays
from steadyline.search.launching.annealer import LaunchAnnealer
from steadyline.search.launching.incumbents import NOISE
from steadyline.search.launching.kinds import Kinds, kinds_of
from steadyline.search.problem import Problem

# The rows of a sample, when a run is hot and when it is cold.
_SAMPLE_ROWS = 40, 1000
_LOAD_SHARE = 0.15
# Where pieces differ much, every station has a say in the pace, so one move changes it little.
_HEATS_WITH_OPTIONS, _COLD_WITH_OPTIONS = (0.04, 0.015, 0.09), 0.002
# Looking sixteen kinds up takes as long as picking from so many blocks of models.
_BLOCKS_PER_GATHER = 6


def chance_of(problem: Problem, seed: int) -> tuple[Kinds, Noise]:
    """What the annealers of one solve share."""
    line, kinds = problem.line, kinds_of(problem, seed)
    return kinds, noise_for(kinds, line.random_order, bool(line.orders) or options_vary(line), seed)


class FirstComeAnnealer(LaunchAnnealer):
    """Values are per part set. A stage's work has each model's mean, then its variance, and then any kinds' times."""

    heats, cold = (0.25, 0.07, 0.6), 0.007

    def __init__(self, problem: Problem, part_sets: int, kinds: Kinds, noise: Noise) -> None:
        super().__init__(problem, part_sets)
        self._noise, self.draws_kinds, unit = noise, noise.draws_kinds, float(self._unit)
        if self.draws_kinds:
            self.heats, self.cold = _HEATS_WITH_OPTIONS, _COLD_WITH_OPTIONS
        blocks = _BLOCKS_PER_GATHER if self.draws_kinds else -(-problem.models // WIDTH)
        per_crossing = (1.5 * blocks + 1 if self.is_random else 1) + 2 * problem.places
        self.effort_per_row = float(per_crossing.sum() + 8)
        self._filling = int(problem.places.sum()) + problem.stages // 2
        of_model = (kinds.model[:, None] == np.arange(problem.models)) * kinds.share[:, None]
        of_model /= np.maximum(of_model.sum(axis=0), 1e-300)
        self._variance_unit = self._book(kinds.variance @ of_model, kinds.fixed_variance @ of_model) / unit**2
        self._kind_unit = self._book(kinds.time, kinds.fixed) / unit if self.draws_kinds else 1.0
        self._unit /= Fraction(part_sets)
        self._judge = self.gauge()

    @cached_property
    def effort_per_move(self) -> int:
        return int(self.effort_per_row * (2 * self._filling + self.goal.problem.pieces)) + 300

    def gauge(self) -> FirstComeGauge:
        problem = self.goal.problem
        return FirstComeGauge(
            places=problem.places,
            spread=np.zeros(problem.stages),
            rules=self.rules._replace(scratch=self.rules.scratch.copy()),
            is_random=self.is_random,
            rows=rows_for(problem.places),
            streams=streams_for(self._noise, problem.places, problem.models, self._variance_unit, self._kind_unit),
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

    def set_up(self, gauge: FirstComeGauge, sample: int, way: float) -> None:
        fewest, most = _SAMPLE_ROWS
        self.set_sample(gauge, sample, fewest * (most / fewest) ** way)
        gauge.setting["load_share"] = 0.0 if self.is_random else _LOAD_SHARE
        gauge.setting["price_of_lumps"] = NOISE * self.is_random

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
