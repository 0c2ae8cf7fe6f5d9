"""The time that each model spends working at each station."""

from collections.abc import Mapping
from decimal import Decimal

from steadyline.line import Line
from steadyline.line.amounts import decimals

Work = dict[str, list[Decimal]]


def station_work(line: Line, assignment: Mapping[str, str]) -> Work:
    """Each model's work at each station, transfer included. The assignment must give every task a known station."""
    work = {model: [Decimal(station.transfer) for station in line.stations] for model in line.models}
    for model, times in (line.station_times or {}).items():
        if model in work:
            work[model] = [transfer + time for transfer, time in zip(work[model], times, strict=True)]
    position = {station.name: s for s, station in enumerate(line.stations)}
    for task in line.tasks:
        s = position[assignment[task.id]]
        for model, time in task.time.items():
            if model in work:
                work[model][s] += time
    return work


def in_ticks(work: Work) -> tuple[dict[str, list[int]], int]:
    """The work in whole units of its finest decimal, and how many of those make 1."""
    scale = 10 ** max(map(decimals, set().union(*work.values())))
    return {model: [int(time * scale) for time in times] for model, times in work.items()}, scale
