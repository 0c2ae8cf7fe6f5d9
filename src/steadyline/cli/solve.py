"""`steadyline solve`."""

from dataclasses import replace
from typing import Annotated

import typer

from steadyline.cli.groups import with_groups
from steadyline.cli.options import AsJson, K, MaxMoves, Outputs, Settings, parse_sequence
from steadyline.cli.outputs import check_output, write_outputs
from steadyline.cli.progress import solving
from steadyline.cli.question import Question
from steadyline.cli.reading import File, Source, Stations
from steadyline.cli.terminal import show, tell


@with_groups
def solve(
    file: File,
    *,
    stations: Stations = None,
    k: K = None,
    takt: Annotated[
        str | None,
        typer.Option(
            "--takt", metavar="T", help="Find the fewest stations that keep the mean time per piece within T."
        ),
    ] = None,
    places: Annotated[
        int | None,
        typer.Option("--places", metavar="W", help="Find the least cycle time with at most W places (people) in all."),
    ] = None,
    max_parallel: Annotated[
        int | None,
        typer.Option(
            "--max-parallel",
            metavar="P",
            help="Give each station 1 to P places. With --takt, find the fewest places in all.  [with --places: 3]",
        ),
    ] = None,
    buffers: Annotated[
        int | None,
        typer.Option("--buffers", metavar="B", help="Find the least cycle time with at most B more waiting places."),
    ] = None,
    sequence: Annotated[
        str | None, typer.Option("--sequence", metavar="A,A,B", help="Fix the cyclic sequence of the part set.")
    ] = None,
    max_moves: MaxMoves = None,
    settings: Settings,
    as_json: AsJson = False,
    outputs: Outputs = None,
    source: Source,
) -> None:
    """Balance and sequence a line, or staff it. Ctrl-C returns the best so far."""
    from steadyline.cli.summary import summary
    from steadyline.formats.files import naming
    from steadyline.formats.solution import dumps
    from steadyline.formulations.statement import terms_for
    from steadyline.planning.takt import as_takt

    question = Question(stations, k, takt is not None, places, max_parallel, buffers)
    for path in outputs or ():
        check_output(path, file)
    line = source.read(file, stations)
    if sequence is not None:
        line = replace(line, sequence=parse_sequence(sequence, line.models))
    if takt is not None:
        line = replace(line, takt=as_takt(takt))
    if max_moves is not None:
        line = replace(line, max_moves=max_moves)
    with naming(file):
        # Bad input is refused before anything is compiled.
        terms_for(line, k, settings.formulation, settings.max_pieces, **settings.of_the_line())
        ask = question.for_line(line)
        with solving(line, settings) as arguments:
            solution = ask(arguments)
    try:
        write_outputs(outputs or (), line, solution)
    finally:
        if as_json:
            print(dumps(solution), end="")
            if solution.message:
                tell(solution.message)
        else:
            show(summary(line, solution))
    raise typer.Exit(0 if solution.schedule else 1)
