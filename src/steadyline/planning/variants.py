"""Lines derived from a line, for asking what one decision is worth."""

from collections.abc import Mapping
from dataclasses import replace

from steadyline.formulations.formulation import Formulation, Supports
from steadyline.line import Line
from steadyline.line.first_come import is_random
from steadyline.line.rules import without_rules
from steadyline.line.work import station_work


def with_balance(line: Line, assignment: Mapping[str, str], formulation: Formulation) -> Line:
    """The line with its tasks fixed at these stations, so that only sequence and schedule are left to choose."""
    line = without_rules(line)
    if Supports.RUNNING in formulation.supports and is_random(line) and line.tasks:
        # Several tasks vary less than one of their summed time would, and each has its own options: they stay tasks.
        return replace(line, tasks=tuple(replace(task, stations=(assignment[task.id],)) for task in line.tasks))
    times = {
        model: tuple(time - station.transfer for time, station in zip(work, line.stations, strict=True))
        for model, work in station_work(line, assignment).items()
    }
    return replace(line, tasks=(), station_times=times)
