"""`steadyline plot`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from steadyline.cli.groups import with_groups
from steadyline.cli.options import SolutionFile
from steadyline.cli.outputs import check_output
from steadyline.cli.reading import File, Source, Stations
from steadyline.cli.terminal import tell
from steadyline.line import InputError, Line, Solution


class Chart(StrEnum):
    GANTT = "gantt"
    LOADS = "loads"
    PRECEDENCE = "precedence"
    STARTUP = "startup"
    LEAD = "lead"


@with_groups
def plot(
    file: File,
    solution_file: SolutionFile,
    *,
    output: Annotated[
        Path,
        typer.Option("-o", "--output", metavar="OUT", help="One chart as .svg, .png or .pdf, or all of them as .html."),
    ],
    chart: Annotated[
        Chart | None, typer.Option("--chart", help="The chart to draw.  [default: gantt, or startup with --beside]")
    ] = None,
    beside: Annotated[
        Path | None,
        typer.Option(
            "--beside", metavar="SOLUTION", help="Another solution, to start beside this one on an empty line."
        ),
    ] = None,
    title: Annotated[bool, typer.Option("--title/--no-title", help="Put a title and caption into a picture.")] = True,
    stations: Stations = None,
    source: Source,
) -> None:
    """Draw a solution: its schedule, the critical cycle, its loads and its precedence graph."""
    for given in (file, solution_file, beside or file):
        check_output(output, given, (".svg", ".png", ".pdf", ".html"))
    if chart in (Chart.STARTUP, Chart.LEAD) and beside is None:
        raise InputError(f"--chart {chart} compares two solutions: name the other one with --beside")

    from steadyline.formats.files import write_atomically
    from steadyline.formats.solution import read
    from steadyline.report.explain.motion import Motion
    from steadyline.report.explain.startup import race
    from steadyline.report.pages.picture import write_picture
    from steadyline.report.pages.solution import SolutionView

    line, solution = source.read_with(file, stations, solution_file)
    if chart is Chart.PRECEDENCE and not line.tasks:
        raise InputError("the line gives station times and no tasks, so it has no precedence graph", file=str(file))
    view = SolutionView(line, _drawable(line, solution, solution_file))
    if beside is not None:
        other = Motion(line, _drawable(line, read(beside), beside))
        if other.line.part_set != view.motion.line.part_set:
            raise InputError(
                f"it makes another part set than {solution_file}, so the two cannot be compared", file=str(beside)
            )
        names = solution.formulation, other.solution.formulation
        ours, theirs = names if names[0] != names[1] else (str(solution_file), str(beside))
        view.race = race((ours, view.motion), (theirs, other))
    if chart is None and output.suffix.lower() == ".html":
        write_atomically(output, view.page())
    else:
        figure = view.figures[chart or (Chart.STARTUP if beside else Chart.GANTT)]
        write_picture(figure, view.heading_of(figure) if title else None, output)
    tell(f"Wrote {output}")


def _drawable(line: Line, solution: Solution, path: Path) -> Solution:
    """A picture of a schedule that the line cannot run would mislead."""
    from steadyline.verifier.verify import verify

    if not (verdict := verify(line, solution)):
        raise InputError(f"not a valid solution of this line: {verdict.violations[0]}", file=str(path))
    if not solution.schedule:
        tell(f"{path} has no schedule to draw: its status is {solution.status}.")
        raise typer.Exit(1)
    return solution
