"""`steadyline solve`."""

from dataclasses import replace
from typing import Annotated

import typer

from steadyline.cli.groups import with_groups
from steadyline.cli.options import AsJson, K, MaxMoves, Outputs, Settings, parse_sequence
from steadyline.cli.outputs import check_output, write_outputs
from steadyline.cli.progress import solving
from steadyline.cli.reading import File, Source, Stations
from steadyline.cli.terminal import show, tell
from steadyline.line import InputError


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
    sequence: Annotated[
        str | None, typer.Option("--sequence", metavar="A,A,B", help="Fix the cyclic sequence of the part set.")
    ] = None,
    max_moves: MaxMoves = None,
    settings: Settings,
    as_json: AsJson = False,
    outputs: Outputs = None,
    source: Source,
) -> None:
    """Balance and sequence a line. Ctrl-C returns the best so far."""
    from steadyline import formulations
    from steadyline.cli.summary import summary
    from steadyline.formats.files import naming
    from steadyline.formats.solution import dumps
    from steadyline.formulations.terms import terms_for
    from steadyline.planning.takt import as_takt, fewest_stations

    if takt is not None and stations is not None:
        raise InputError("--takt finds the number of stations, so leave out one of --takt and --stations")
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
        if not line.stations and line.takt is None:
            raise InputError("the file states no stations: give their number with --stations, or a takt with --takt")
        with solving(line, settings) as arguments:
            if takt is not None or not line.stations:
                solution = fewest_stations(line, k=k, **arguments).solution
            else:
                solution = formulations.solve(line, k=k, **arguments)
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
