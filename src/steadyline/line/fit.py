"""The line that a solution speaks of."""

from collections.abc import Sequence
from dataclasses import replace

from steadyline.line.errors import InputError, listed
from steadyline.line.first_come import SETTINGS, with_settings
from steadyline.line.line import Line
from steadyline.line.solution import Solution, StationSize
from steadyline.line.validate import check_settings, check_stations


def as_solved(line: Line, solution: Solution) -> Line:
    """The line with the solution's k, stations, mix and settings. Raises InputError where it cannot take them."""
    line = with_settings(replace(line, parallel=solution.k), **{key: getattr(solution, key) for key in SETTINGS})
    check_settings(line)
    if solution.schedule:
        line = line.with_stations(len(solution.schedule[0].enter))
    if solution.stations is not None:
        line = _with_sizes(line, solution.stations)
    if solution.mix is not None:
        if set(solution.mix) != set(line.models):
            theirs, ours = ", ".join(solution.mix), ", ".join(line.models)
            raise InputError(f"the solution's mix has the models {theirs}, and the line has {ours}")
        line = replace(line, models={model: solution.mix[model] for model in line.models})
    return line


def _with_sizes(line: Line, sizes: Sequence[StationSize]) -> Line:
    theirs, ours = [size.name for size in sizes], [station.name for station in line.stations]
    if theirs != ours:
        raise InputError(f"the solution's stations are {listed(theirs) or 'none'}, and the line's are {listed(ours)}")
    pairs = zip(line.stations, sizes, strict=True)
    line = replace(
        line, stations=tuple(replace(own, parallel=size.parallel, buffer=size.buffer) for own, size in pairs)
    )
    check_stations(line)
    return line
