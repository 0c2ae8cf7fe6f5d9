"""The time that each model spends working at each station."""

from collections.abc import Mapping
from decimal import Decimal

from steadyline.line import Line

Work = dict[str, list[Decimal]]


def station_work(line: Line, assignment: Mapping[str, str]) -> Work:
    """Each model's work at each station, transfer included. The assignment must give every task a known station."""
    work = {model: [station.transfer for station in line.stations] for model in line.models}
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


def ticks_per_unit(work: Work) -> int:
    """The power of ten that makes all the work whole."""
    return 10 ** max([0, *(-int(time.as_tuple().exponent) for time in set().union(*work.values()))])


def plain_number(number: Decimal) -> str:
    """A decimal with no exponent and no trailing zero."""
    return f"{number.normalize():f}"
