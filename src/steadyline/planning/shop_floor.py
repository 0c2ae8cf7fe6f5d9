"""The plan that goes to the shop floor."""

import os

from steadyline.formats import shop_workbook
from steadyline.line import InputError, Line, Solution
from steadyline.verifier.verify import verify


def write_plan(line: Line, solution: Solution, path: str | os.PathLike[str]) -> None:
    """Write a workbook with the tasks per station, the times per model, the launch order and the summary."""
    if not (verdict := verify(line, solution)):
        raise InputError(f"the solution does not fit the line: {verdict.violations[0]}")
    shop_workbook.write(line, solution, path)
