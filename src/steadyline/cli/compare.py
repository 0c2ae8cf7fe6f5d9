"""`steadyline compare`."""

import json
from typing import TYPE_CHECKING, Annotated

import typer

from steadyline.cli.asking import ask, in_flags, json_of, request_of
from steadyline.cli.layout import estimate, labelled, number, table
from steadyline.cli.options import AsJson, File, Given, Outputs, taking
from steadyline.cli.outputs import check_output, write_outputs
from steadyline.cli.reading import read_line, reads_but_for_stations
from steadyline.cli.terminal import show
from steadyline.line import Solution, Status
from steadyline.line.request import Question, Request, Settings
from steadyline.line.settings import settings_of
from steadyline.line.verdicts import differs_first_come, gain_over, overlap

if TYPE_CHECKING:
    from steadyline.planning.today import Comparison, Today

    # A row of the table: its name, its stations and its figures.
    _Side = tuple[str, int, Today | Solution]


@reads_but_for_stations
@taking("asked", Request, "max_moves", "stations", "k", *settings_of(Settings))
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
    outputs: Outputs = None,
    reading: Given,
) -> None:
    """Show today's line beside the best one, and the tasks that move."""
    from steadyline.cli.summary import summary
    from steadyline.formats.solution import dumps
    from steadyline.planning.today import todays_sequence

    request = request_of(asked, question=Question.COMPARISON, todays_sequence=sequence)
    for path in outputs or ():
        check_output(path, file)
    line = read_line(file, reading)
    result = ask(file, line, request)
    best = in_flags(result.best)
    try:
        write_outputs(outputs or (), line, best)
    finally:
        if as_json:
            show(json_of(result, best=json.loads(dumps(best))))
        else:
            is_given = todays_sequence(line, request) is not None
            show("\n".join([summary(line, best), "", *_side_by_side(result, is_given)]))
    raise typer.Exit(0 if best.has_plan else 1)


def _side_by_side(result: "Comparison", sequence_given: bool) -> list[str]:
    today, best, pieces = result.today, result.best, sum(result.mix.values())
    if today is None:
        return [] if best.status == Status.INFEASIBLE else ["No schedule for today's line was found before the limit."]
    sides: list[_Side] = [("Today", today.stations, today)]
    if best.cycle_time:
        sides.append(("Best", len(best.schedule[0].enter), best))
    lines = _by_cycle_time(sides, today, best, pieces) if today.overload is None else _by_overload(sides, today, best)
    if today.sequence:
        how = "as given" if sequence_given else "the best for it" if today.proven else "the best found for it"
        lines += labelled([(f"Today's sequence ({how}):", today.sequence)])
    return lines + [f"Today's line breaks a rule of {fault}" for fault in today.faults[:10]]


def _by_overload(sides: list["_Side"], today: "Today", best: Solution) -> list[str]:
    rows = [[name, str(stations), estimate(side.overload, side.overload_interval)] for name, stations, side in sides]
    lines = table([["", "Stations", "Overload per piece"], *rows], "<>>")
    if best.overload is None:
        return lines
    if overlap(today.overload or 0.0, today.overload_interval, best.overload, best.overload_interval):
        return [
            *lines,
            f"Today's line {'cannot be told from' if today.overload_interval else 'is as good as'} the best one.",
        ]
    return [*lines, f"The overload changes by {best.overload - (today.overload or 0):+.4g} a piece."]


def _by_cycle_time(sides: list["_Side"], today: "Today", best: Solution, pieces: int) -> list[str]:
    differs = any(differs_first_come(side.cycle_time, side.first_come_cycle_time) for _, _, side in sides)
    rows = [["", "Stations", "Cycle time", "Per piece", *["First come"] * differs]]
    for name, stations, side in sides:
        figures = estimate(side.cycle_time, side.cycle_time_interval), number((side.cycle_time or 0) / pieces)
        first_come = estimate(side.first_come_cycle_time, side.first_come_interval)
        rows.append([name, str(stations), *figures, *[first_come] * differs])
    notes = []
    if best.cycle_time:
        change = gain_over(today.cycle_time, today.cycle_time_interval, best.cycle_time, best.cycle_time_interval)
        alike = "cannot be told from" if today.cycle_time_interval or best.cycle_time_interval else "is as fast as"
        notes.append(f"Throughput changes by {change:+.1%}." if change else f"Today's line {alike} the best one.")
    if differs and today.first_come_cycle_time and best.first_come_cycle_time:
        change = gain_over(
            today.first_come_cycle_time, today.first_come_interval, best.first_come_cycle_time, best.first_come_interval
        )
        notes.append(
            f"If nobody steers the pieces, it changes by {change:+.1%}. --formulation first_come plans for that."
        )
    return [*table(rows, "<>>>" + ">" * differs), *notes]
