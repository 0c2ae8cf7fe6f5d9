"""Random task times. Each task's time on each piece is gamma distributed on its own, and transfers are fixed."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from steadyline.line import Line, Plan
from steadyline.line.first_come import cv_of
from steadyline.line.options import at_mean_options
from steadyline.line.people import as_worked


class TaskTimes(NamedTuple):
    """An entry for each task of one model."""

    station: NDArray[np.int64]
    mean: NDArray[np.float64]
    cv: NDArray[np.float64]


def task_times(line: Line, assignment: Mapping[str, str]) -> dict[str, TaskTimes]:
    """By model. Where the line gives `station_times`, each of those counts as one task."""
    line = at_mean_options(as_worked(line, assignment))
    position = {station.name: s for s, station in enumerate(line.stations)}
    given = line.station_times or {}
    rows = {
        model: [(s, float(time), float(cv_of(line))) for s, time in enumerate(given.get(model, ()))]
        for model in line.models
    }
    for task in line.tasks:
        station, cv = position[assignment[task.id]], float(cv_of(line, task))
        for model, time in task.time.items():
            rows[model].append((station, float(time), cv))
    tables = {model: np.array(own, np.float64).reshape(-1, 3).T for model, own in rows.items()}
    return {model: TaskTimes(table[0].astype(np.int64), table[1], table[2]) for model, table in tables.items()}


class RandomWork:
    """Draws a part set's work, by row and station."""

    def __init__(self, line: Line, plan: Plan, seed: int) -> None:
        of_model = task_times(line, plan.assignment)
        rows = [of_model[model] for model in plan.sequence]
        self._shape = len(rows), len(line.stations)
        cells = np.concatenate([n * len(line.stations) + row.station for n, row in enumerate(rows)])
        means, cvs = np.concatenate([row.mean for row in rows]), np.concatenate([row.cv for row in rows])
        varies = cvs > 0
        self._cells, self._scales = cells[varies], means[varies] * cvs[varies] ** 2
        self._gamma_shapes = cvs[varies] ** -2
        transfers = np.array([station.transfer for station in line.stations], dtype=np.float64)
        self._steady = self._by_cell(cells[~varies], means[~varies]) + transfers
        self._random = np.random.default_rng(seed)
        self.draws = len(self._cells)

    def __call__(self) -> list[list[float]]:
        times = self._random.standard_gamma(self._gamma_shapes) * self._scales
        return (self._by_cell(self._cells, times) + self._steady).tolist()

    def _by_cell(self, cells: NDArray[np.int64], times: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.bincount(cells, times, self._shape[0] * self._shape[1]).reshape(self._shape).astype(np.float64)
