"""Writes a line, or a plan in a form that reads back as its line with the plan as today's."""

from pathlib import Path

from steadyline.formats.files import LINE_KINDS, StrPath, write_atomically
from steadyline.formats.yaml_line import dumps
from steadyline.line import Line, Solution
from steadyline.line.fit import carried_on


def write_line(line: Line, path: StrPath) -> None:
    if Path(path).suffix.lower() == ".parquet":
        from steadyline.formats import parquet

        parquet.write(line, path)
    else:
        write_atomically(path, dumps(line))


def write_plan(line: Line, solution: Solution, path: StrPath) -> None:
    """As the line itself if the path's ending says so, and otherwise as the workbook for the shop floor."""
    if Path(path).suffix.lower() in LINE_KINDS:
        write_line(carried_on(line, solution), path)
    else:
        from steadyline.formats.shop_workbook.writing import write

        write(line, solution, path)
