"""`steadyline compare`."""

import json
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from steadyline.cli.asking import ask, in_flags, json_of, request_of
from steadyline.cli.options import AsJson, File, Given, output_option, taking
from steadyline.cli.outputs import PICTURE_KINDS, check_output, write_each, write_output
from steadyline.cli.reading import read_line, reads_but_for_stations
from steadyline.cli.terminal import show, tell
from steadyline.formats.files import LINE_KINDS
from steadyline.line import Line
from steadyline.line.fit import as_solved
from steadyline.line.request import Question, Request, Settings
from steadyline.line.settings import settings_of

if TYPE_CHECKING:
    from steadyline.planning.today import Comparison


@reads_but_for_stations
@taking(
    "asked",
    Request,
    "takt",
    "per_shift",
    "places",
    "max_parallel",
    "max_moves",
    "without",
    "stations",
    "k",
    *settings_of(Settings),
)
def compare(
    file: File,
    *,
    sequence: Annotated[
        str | None,
        typer.Option(
            "--todays-sequence",
            "--sequence",
            metavar="A,A,B",
            help="Today's sequence.  [default: its launch_order, or the best]",
        ),
    ] = None,
    asked: Given,
    as_json: AsJson = False,
    outputs: Annotated[
        list[Path] | None,
        output_option(
            "Write the solution (.json), the plan (.xlsx), the line with it as today's (.yaml), or the trade-off "
            "(.svg .png .pdf .html). May be repeated."
        ),
    ] = None,
    reading: Given,
) -> None:
    """Show today's line beside the best one, or rebalance it for a takt with the fewest moves."""
    from steadyline.cli.compare_summary import comparison_summary
    from steadyline.formats.solution import dumps

    request = request_of(asked, question=Question.COMPARISON, todays_sequence=sequence)
    for path in outputs or ():
        check_output(path, file, also=LINE_KINDS + PICTURE_KINDS)
    line = read_line(file, reading)
    result = ask(file, line, request)
    result = replace(result, best=in_flags(result.best))
    try:
        write_each(outputs or (), partial(_write, line, result))
    finally:
        if as_json:
            points = [
                {k: v for k, v in vars(each).items() if v is not None and k != "plan"} for each in result.trade_off
            ]
            show(json_of(replace(result, trade_off=()), best=json.loads(dumps(result.best)), trade_off=points))
        else:
            show(comparison_summary(request.applied_to(line), result))
    raise typer.Exit(0 if result.best.has_plan else 1)


def _write(line: Line, result: "Comparison", path: Path) -> None:
    if path.suffix.lower() not in PICTURE_KINDS:
        write_output(path, line, result.best)
    elif result.trade_off:
        from steadyline.report.pages.picture import write_picture
        from steadyline.report.plots import trade_off

        figure = trade_off.figure(as_solved(line, result.best), result)
        write_picture(figure, figure.title, path)
        tell(f"Wrote {path}")
    else:
        tell(f"There is nothing to draw, so {path} is not written.")
