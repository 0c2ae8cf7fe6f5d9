"""Reads the line that a command is given, and a solution with it."""

from pathlib import Path

from steadyline.cli.options import Given, taking
from steadyline.formats.files import naming
from steadyline.formats.options import ReadingOptions
from steadyline.line import Line, Plan, Solution

reads_a_line = taking("reading", ReadingOptions)
# For a command that means something of its own by the stations.
reads_but_for_stations = taking("reading", ReadingOptions, but=["stations"])


def read_line(file: Path, reading: Given, like: Solution | None = None) -> Line:
    from steadyline.formats.reading import read

    return read(file, like=like, **reading)


def read_both(file: Path, reading: Given, solution_file: Path) -> tuple[Line, Solution]:
    """The line is read as the solution records, unless an option says otherwise. A plan gains its figures."""
    from steadyline.formats.solution import load

    loaded = load(solution_file)
    line = read_line(file, reading, loaded if isinstance(loaded, Solution) else None)
    return line, solution_in(solution_file, line, loaded)


def solution_in(file: Path, line: Line, loaded: Plan | Solution) -> Solution:
    from steadyline.formulations.evaluate import solution_for

    with naming(file):
        return solution_for(line, loaded)
