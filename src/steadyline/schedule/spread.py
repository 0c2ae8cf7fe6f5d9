"""How the work of each station varies from piece to piece."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from steadyline.line import Line
from steadyline.line.first_come import work_varies
from steadyline.line.people import as_worked
from steadyline.line.work import station_work
from steadyline.native.kernel import Floats
from steadyline.schedule.draws import draws_for, sample_of

_MOST_PIECES, _MOST_TIMES = 50_000, 1_000_000


class WorkSpread(NamedTuple):
    """By station, among so many `pieces`. A tenth of them take less than `low`, and a tenth more than `high`."""

    pieces: int
    least: Floats
    low: Floats
    mean: Floats
    high: Floats
    worst: Floats
    above: Floats  # the share that take a station's places longer than the limit


def spread_of(line: Line, assignment: Mapping[str, str], limit: float) -> WorkSpread:
    """The mean is exact. Where the work is random, the rest is of a sample."""
    line = as_worked(line, assignment)
    part_set = [model for model, count in line.part_set.items() for _ in range(count)]
    by_model = station_work(line, assignment)
    work = np.array([by_model[model] for model in part_set], np.float64)
    mean = work.mean(axis=0)
    if work_varies(line) or line.orders:
        pieces = min(_MOST_PIECES, _MOST_TIMES // len(line.stations))
        work = sample_of(draws_for(line, assignment, part_set), pieces, seed=0)[0]
    least, low, high, worst = np.quantile(work, (0, 0.1, 0.9, 1), axis=0, method="inverted_cdf")
    above = (work > limit * np.array(line.places) * (1 + 1e-12)).mean(axis=0)
    return WorkSpread(len(work), least, low, mean, high, worst, above)
