"""Random task times."""

import numpy as np

from steadyline.line import Line, Solution


class RandomWork:
    """Draws a part set's work. Each task's time on each piece is gamma distributed on its own; transfers are fixed.

    Where the line gives `station_times`, each of those counts as one task.
    """

    def __init__(self, line: Line, solution: Solution, cv: float, seed: int) -> None:
        position = {station.name: s for s, station in enumerate(line.stations)}
        jobs = {model: list(enumerate((line.station_times or {}).get(model, ()))) for model in line.models}
        for task in line.tasks:
            for model, time in task.time.items():
                jobs[model].append((position[solution.assignment[task.id]], time))
        stations = {model: np.array([s for s, _ in jobs[model]], dtype=np.int64) for model in jobs}
        means = {model: np.array([time for _, time in jobs[model]], dtype=np.float64) for model in jobs}
        self._shape = len(solution.sequence), len(position)
        self._cells = np.concatenate(
            [row * len(position) + stations[model] for row, model in enumerate(solution.sequence)]
        )
        self._scales = np.concatenate([means[model] for model in solution.sequence]) * cv**2
        self._gamma_shape = cv**-2
        self._transfers = np.array([station.transfer for station in line.stations], dtype=np.float64)
        self._random = np.random.default_rng(seed)
        self.draws = len(self._cells)

    def __call__(self) -> list[list[float]]:
        times = self._random.standard_gamma(self._gamma_shape, self.draws) * self._scales
        work = np.bincount(self._cells, times, self._shape[0] * self._shape[1]).reshape(self._shape)
        return (work + self._transfers).tolist()
