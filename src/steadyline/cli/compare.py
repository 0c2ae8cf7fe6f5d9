"""`steadyline compare`."""

import json
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from steadyline.cli.groups import with_groups
from steadyline.cli.layout import as_json as json_of
from steadyline.cli.layout import estimate, labelled, number, table
from steadyline.cli.options import AsJson, K, MaxMoves, Outputs, Settings, parse_sequence
from steadyline.cli.outputs import check_output, write_outputs
from steadyline.cli.progress import solving
from steadyline.cli.reading import File, Source, Stations
from steadyline.cli.terminal import show
from steadyline.line import Solution, Status
from steadyline.line.verdicts import differs_first_come, gain_over

if TYPE_CHECKING:
    from steadyline.planning.today import Comparison, Today


@with_groups
def compare(
    file: File,
    *,
    sequence: Annotated[
        str | None,
        typer.Option("--sequence", metavar="A,A,B", help="Today's sequence.  [default: its launch_order, or the best]"),
    ] = None,
    max_moves: MaxMoves = None,
    stations: Stations = None,
    k: K = None,
    settings: Settings,
    as_json: AsJson = False,
    outputs: Outputs = None,
    source: Source,
) -> None:
    """Show today's line beside the best one, and the tasks that move."""
    from steadyline.cli.summary import summary
    from steadyline.formats.files import naming
    from steadyline.formats.solution import dumps
    from steadyline.planning.today import compare_with_today, todays_sequence

    for path in outputs or ():
        check_output(path, file)
    line = source.read(file)
    given = None if sequence is None else parse_sequence(sequence, line.models)
    with naming(file):
        if not line.stations and stations is not None:
            line = line.with_stations(stations)
        with solving(line, settings) as arguments:
            todays = todays_sequence(line, given, arguments)
            result = compare_with_today(line, todays, stations=stations, max_moves=max_moves, k=k, **arguments)
    try:
        write_outputs(outputs or (), line, result.best)
    finally:
        if as_json:
            show(json_of(asdict(result) | {"best": json.loads(dumps(result.best))}))
        else:
            show("\n".join([summary(line, result.best), "", *_side_by_side(result, todays is not None)]))
    raise typer.Exit(0 if result.best.schedule else 1)


def _side_by_side(result: "Comparison", sequence_given: bool) -> list[str]:
    today, best, pieces = result.today, result.best, sum(result.mix.values())
    if today is None:
        return [] if best.status == Status.INFEASIBLE else ["No schedule for today's line was found before the limit."]
    sides: list[tuple[str, int, Today | Solution]] = [("Today", today.stations, today)]
    if best.cycle_time:
        sides.append(("Best", len(best.schedule[0].enter), best))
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
    if today.sequence:
        how = "as given" if sequence_given else "the best for it" if today.proven else "the best found for it"
        notes += labelled([(f"Today's sequence ({how}):", today.sequence)])
    notes += [f"Today's line breaks a rule of {fault}" for fault in today.faults[:10]]
    return [*table(rows, "<>>>" + ">" * differs), *notes]
