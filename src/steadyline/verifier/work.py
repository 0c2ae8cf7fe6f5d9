"""Each model's work at each station, summed here a second time so that a slip in the first shows."""

from collections.abc import Mapping
from decimal import Decimal

from steadyline.line import Line
from steadyline.line.amounts import decimals
from steadyline.line.options import NOT, at_mean_options, options_vary


def work_in_ticks(line: Line, assignment: Mapping[str, str]) -> tuple[dict[str, list[int]], int]:
    """In whole units of its finest decimal, and how many of those make 1. Transfer is included.

    It is the mean where the pieces of a model differ in their options.
    """
    if line.orders or options_vary(line):
        line = at_mean_options(line)
    work = {model: {station.name: Decimal(station.transfer) for station in line.stations} for model in line.models}
    for model, times in (line.station_times or {}).items():
        for station, time in zip(line.stations, times, strict=True):
            work[model][station.name] += time
    for task in line.tasks:
        for model, time in task.time.items():
            if not task.when or all(_is_certain(line, word, model) for word in task.when):
                work[model][assignment[task.id]] += time
    scale = 10 ** max(map(decimals, {time for times in work.values() for time in times.values()}))
    return {model: [int(time * scale) for time in times.values()] for model, times in work.items()}, scale


def _is_certain(line: Line, condition: str, model: str) -> bool:
    rate = line.options[condition.removeprefix(NOT)].get(model, 0)
    return rate == (0 if condition.startswith(NOT) else 1)


def largest_load(line: Line, ticks: Mapping[str, list[int]]) -> float:
    """Of one part set on one place."""
    pieces = line.part_set.items()
    return max(sum(ticks[model][s] * count for model, count in pieces) / k for s, k in enumerate(line.places))
