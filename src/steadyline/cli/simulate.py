"""`steadyline simulate`."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from steadyline.cli.groups import with_groups
from steadyline.cli.layout import as_json as json_of
from steadyline.cli.layout import counted, number, table
from steadyline.cli.options import AsJson, SolutionFile
from steadyline.cli.reading import File, Source, Stations
from steadyline.cli.terminal import show, tell
from steadyline.line import Solution

if TYPE_CHECKING:
    from steadyline.schedule.simulate import Simulation


@with_groups
def simulate(
    file: File,
    solution_file: SolutionFile,
    *,
    cycles: Annotated[
        int | None, typer.Option("--cycles", metavar="N", help="Part sets to make.  [default: as many as it takes]")
    ] = None,
    cv: Annotated[
        float, typer.Option("--cv", metavar="X", help="Random task times: their standard deviation over their mean.")
    ] = 0.0,
    seed: Annotated[int, typer.Option("--seed", metavar="N", help="The seed of the random times.")] = 0,
    as_json: AsJson = False,
    stations: Stations = None,
    source: Source,
) -> None:
    """Run a solution from an empty line, and measure what comes out."""
    from steadyline.formats.files import naming
    from steadyline.schedule.simulate import simulate as run

    line, solution = source.read_with(file, stations, solution_file)
    if not solution.schedule:
        tell(f"{solution_file} has no schedule to simulate: its status is {solution.status}.")
        raise typer.Exit(1)
    with naming(solution_file):
        result = run(line, solution, cycles=cycles, cv=cv, seed=seed)
    show(json_of(asdict(result)) if as_json else "\n".join(_report(result, solution)))


def _report(result: "Simulation", solution: Solution) -> list[str]:
    def within(interval: tuple[float, float] | None) -> str:
        return f" (95% interval {number(interval[0])} to {number(interval[1])})" if interval else ""

    if result.cv:
        pattern = f"task times vary with cv {result.cv:g}, seed {result.seed}"
    elif result.period:
        pattern = "the output repeats every " + ("part set" if result.period == 1 else f"{result.period} part sets")
    else:
        pattern = "the output was not seen to repeat, so more --cycles would measure better"
    figures = [
        ["Cycle time", f"{number(result.cycle_time)} per complete part set{within(result.cycle_time_interval)}"],
        ["Reported", number(solution.cycle_time)],
        ["Throughput", f"{number(result.throughput)} pieces per unit of time{within(result.throughput_interval)}"],
        ["Warm-up", f"{counted(result.warm_up, 'part set')}, until time {number(result.warm_up_time)}"],
        ["Run", f"{counted(result.cycles, 'part set')}; {pattern}"],
    ]
    shares = [
        [station.name, *(f"{share:.1%}" for share in (station.working, station.blocked, station.starved))]
        for station in result.stations
    ]
    return [*table(figures, "<<"), "", *table([["Station", "Working", "Blocked", "Starved"], *shares], "<>>>")]
