"""Loads that count how much a station's pieces differ, for lines on which the mean loads do not decide.

A station holds its neighbours up by about its mean work and a share of the spread. Each task is charged its part of
the spread at today's station, which is its covariance with that station's work over the standard deviation.
"""

from dataclasses import replace

import numpy as np

from steadyline.native.kernel import ints
from steadyline.search.launching.kinds import kinds_of
from steadyline.search.rebalancing.sites import Sites

PARTS_OF_A_TICK = 16
_SHARE_OF_THE_SPREAD = 0.4


def strained(sites: Sites, seed: int) -> Sites:
    """The same sites with one model, whose times are those loads in parts of a tick. They bound nothing."""
    problem, today = sites.problem, sites.todays
    kinds = kinds_of(problem, seed)
    deviation = kinds.time - (kinds.time @ kinds.share)[:, None]
    of_site = np.zeros((len(sites), len(kinds.share)))
    np.add.at(of_site, today, deviation)
    covariance = (deviation * of_site[today] + kinds.variance) @ kinds.share
    spread = np.sqrt(np.maximum(np.bincount(today, covariance, len(sites)), 1e-12))
    strain = _SHARE_OF_THE_SPREAD * problem.pieces * np.maximum(covariance, 0) / spread[today]
    time = problem.task_load * PARTS_OF_A_TICK + np.rint(strain * PARTS_OF_A_TICK).astype(np.int64)
    fixed = problem.fixed_work @ problem.count * PARTS_OF_A_TICK
    single = replace(problem, time=time[:, None], fixed_work=fixed[:, None], count=ints(1, fill=1), sequence=None)
    return replace(sites, problem=replace(single, tick=problem.tick / PARTS_OF_A_TICK))
