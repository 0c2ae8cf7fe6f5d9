"""`steadyline plot`."""

from pathlib import Path
from typing import Annotated

import typer

from steadyline.cli.options import File, Given, SolutionFile
from steadyline.cli.outputs import check_output
from steadyline.cli.reading import read_both, reads_a_line, solution_in
from steadyline.cli.terminal import tell
from steadyline.formats.files import naming
from steadyline.line import Line, Solution
from steadyline.report.plot import Chart, drawable
from steadyline.report.plot import plot as draw


@reads_a_line
def plot(
    file: File,
    solution_file: SolutionFile,
    *,
    output: Annotated[
        Path,
        typer.Option("-o", "--output", metavar="OUT", help="One chart as .svg, .png or .pdf, or all of them as .html."),
    ],
    chart: Annotated[
        Chart | None,
        typer.Option("--chart", help="The chart to draw.  [default: gantt, drift or day; startup with --beside]"),
    ] = None,
    beside: Annotated[
        Path | None,
        typer.Option(
            "--beside", metavar="SOLUTION", help="Another solution, to start beside this one on an empty line."
        ),
    ] = None,
    title: Annotated[bool, typer.Option("--title/--no-title", help="Put a title and caption into a picture.")] = True,
    reading: Given,
) -> None:
    """Draw a solution: its schedule, the critical cycle, its loads and their spread, and its precedence graph."""
    from steadyline.formats.solution import load

    for given in (file, solution_file, beside or file):
        check_output(output, given, (".svg", ".png", ".pdf", ".html"))
    line, solution = read_both(file, reading, solution_file)
    solution = _checked(line, solution, solution_file)
    other = _checked(line, solution_in(beside, line, load(beside)), beside) if beside else None
    with naming(file):
        draw(line, solution, output, chart=chart, beside=other, title=title, names=(str(solution_file), str(beside)))
    tell(f"Wrote {output}")


def _checked(line: Line, solution: Solution, path: Path) -> Solution:
    if not (solution.has_plan or solution.schedule):
        tell(f"{path} has no schedule to draw: its status is {solution.status}.")
        raise typer.Exit(1)
    with naming(path):
        return drawable(line, solution)
