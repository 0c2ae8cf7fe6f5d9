"""`steadyline verify`."""

from dataclasses import replace

import typer

from steadyline.cli.groups import with_groups
from steadyline.cli.layout import estimate
from steadyline.cli.options import MaxMoves, SolutionFile
from steadyline.cli.reading import File, Source, Stations
from steadyline.cli.terminal import show
from steadyline.line.errors import counted


@with_groups
def verify(
    file: File, solution_file: SolutionFile, *, stations: Stations = None, max_moves: MaxMoves = None, source: Source
) -> None:
    """Check a solution against its line, rule by rule."""
    from steadyline.verifier.verify import verify as check

    line, solution = source.read_with(file, stations, solution_file)
    if max_moves is not None:
        line = replace(line, max_moves=max_moves)
    if not (verdict := check(line, solution)):
        show(f"{solution_file} is not valid.\n{verdict}")
        raise typer.Exit(1)
    if not solution.schedule:
        show(f"{solution_file} has no schedule to check: its status is {solution.status}.")
        raise typer.Exit(1)
    used = len(solution.schedule[0].enter)
    if stations not in (None, used):
        show(f"{solution_file} is not valid.\nshape: the schedule has {counted(used, 'station')}, not {stations}")
        raise typer.Exit(1)
    places = f"k = {solution.k}"
    if solution.stations:
        places = f"{counted(sum(size.parallel for size in solution.stations), 'place')} in all"
        places += f" and {counted(sum(size.parallel * size.buffer for size in solution.stations), 'waiting place')}"
    cycle_time = solution.cycle_time_exact or estimate(solution.cycle_time, solution.cycle_time_interval)
    show(
        f"{solution_file} is valid: cycle time {cycle_time} under {solution.formulation}, "
        f"on {counted(used, 'station')} with {places}."
    )
    if line.stations and used != len(line.stations):
        show(f"The file itself has {counted(len(line.stations), 'station')}.")
    stated = {key: getattr(solution, key) for key in ("cv", "random_order", "level")}
    if replaced := [f"{key}: {str(value).lower()}" for key, value in stated.items() if value is not None]:
        show(f"It was solved, and is checked, with {', '.join(replaced)} in place of the file's own.")
    if solution.mix:
        made = ", ".join(f"{model}={count}" for model, count in solution.mix.items())
        show(f"It makes the mix {made}, in place of the demand's own part set.")
