"""The line that a solution speaks of."""

from dataclasses import replace

from steadyline.line.errors import InputError
from steadyline.line.first_come import SETTINGS, with_settings
from steadyline.line.line import Line
from steadyline.line.solution import Solution
from steadyline.line.validate import check_settings


def as_solved(line: Line, solution: Solution) -> Line:
    """The line with the solution's k, station count, mix and settings. Raises InputError where it cannot take them."""
    line = with_settings(replace(line, parallel=solution.k), **{key: getattr(solution, key) for key in SETTINGS})
    check_settings(line)
    if solution.schedule:
        line = line.with_stations(len(solution.schedule[0].enter))
    if solution.mix is not None:
        if set(solution.mix) != set(line.models):
            theirs, ours = ", ".join(solution.mix), ", ".join(line.models)
            raise InputError(f"the solution's mix has the models {theirs}, and the line has {ours}")
        line = replace(line, models={model: solution.mix[model] for model in line.models})
    return line
