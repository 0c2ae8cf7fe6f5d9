"""What a line states of random times, options and a random order."""

from dataclasses import replace
from decimal import Decimal

from steadyline.line.line import ZERO, Line, Task
from steadyline.line.options import at_mean_options, options_vary


def is_first_come(line: Line) -> bool:
    """Whether the line states anything that no steered formulation plans for."""
    stated = (line.cv, line.part_sets, line.level, *(task.cv for task in line.tasks))
    has_options = line.orders or any(task.when for task in line.tasks)
    shares_stations = line.people and max(line.places, default=line.parallel) > 1
    is_unsteered = line.random_order or line.launch_spacing or has_options or shares_stations
    return bool(is_unsteered) or any(value is not None for value in stated)


def cv_of(line: Line, task: Task | None = None) -> Decimal:
    """Without a task, that of the given `station_times`."""
    return (line.cv or ZERO) if task is None or task.cv is None else task.cv


def times_vary(line: Line) -> bool:
    return any(cv_of(line, task) for task in line.tasks or [None])


def work_varies(line: Line) -> bool:
    """Whether two pieces of one model can take a station different times."""
    return times_vary(line) or options_vary(line)


def is_random(line: Line) -> bool:
    return line.random_order or bool(line.orders) or work_varies(line)


def at_mean_times(line: Line) -> Line:
    line = at_mean_options(line)
    return (
        replace(line, cv=None, tasks=tuple(replace(task, cv=None) for task in line.tasks)) if times_vary(line) else line
    )
