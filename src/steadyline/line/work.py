"""The work that a balance puts on each station. Only the verifier sums it again, for itself."""

from collections.abc import Mapping
from decimal import Decimal

from steadyline.line.amounts import decimals
from steadyline.line.line import ZERO, Line
from steadyline.line.options import at_mean_options
from steadyline.line.people import as_worked

# By model, and then by station.
Work = dict[str, list[Decimal]]


def station_work(line: Line, assignment: Mapping[str, str]) -> Work:
    """The mean, transfer included. The assignment must give every task a station of the line."""
    line = at_mean_options(as_worked(line, assignment))
    given = line.station_times or dict.fromkeys(line.models, (ZERO,) * len(line.stations))
    work = {
        model: [station.transfer + time for station, time in zip(line.stations, given[model], strict=True)]
        for model in line.models
    }
    position = {station.name: s for s, station in enumerate(line.stations)}
    for task in line.tasks:
        s = position[assignment[task.id]]
        for model, time in task.time.items():
            work[model][s] += time
    return work


def load_of(time: Mapping[str, Decimal], part_set: Mapping[str, int]) -> Decimal:
    """The work on one part set of a task or a station that takes each model this time."""
    return sum((each * part_set[model] for model, each in time.items()), ZERO)


def station_loads(work: Work, part_set: Mapping[str, int]) -> list[Decimal]:
    return [load_of(dict(zip(work, times, strict=True)), part_set) for times in zip(*work.values(), strict=True)]


def task_loads(line: Line) -> dict[str, Decimal]:
    """By id: the mean work on one part set."""
    pieces = line.part_set
    return {task.id: load_of(task.time, pieces) for task in at_mean_options(line, for_loads=True).tasks}


def mean_times(line: Line) -> dict[str, float]:
    """By id: the mean work per piece of the mix."""
    pieces = sum(line.part_set.values())
    return {task: float(load) / pieces for task, load in task_loads(line).items()}


def in_ticks(work: Work) -> tuple[dict[str, list[int]], int]:
    """The work in whole units of its finest decimal, and how many of those make 1."""
    scale = 10 ** max(map(decimals, set().union(*work.values())))
    return {model: [int(time * scale) for time in times] for model, times in work.items()}, scale
