"""Lines derived from a line, for asking what one decision is worth."""

from collections.abc import Mapping
from dataclasses import replace

from steadyline.line import Line
from steadyline.schedule.work import station_work


def with_balance(line: Line, assignment: Mapping[str, str]) -> Line:
    """The line with its tasks fixed at these stations, so that only sequence and schedule are left to choose."""
    times = {
        model: tuple(time - station.transfer for time, station in zip(work, line.stations, strict=True))
        for model, work in station_work(line, assignment).items()
    }
    return replace(line, tasks=(), tools={}, max_moves=None, station_times=times)
