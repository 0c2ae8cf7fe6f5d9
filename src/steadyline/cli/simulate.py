"""`steadyline simulate`."""

from dataclasses import asdict, replace
from typing import TYPE_CHECKING, Annotated

import typer

from steadyline.cli.layout import as_json as json_of
from steadyline.cli.layout import number, table
from steadyline.cli.options import AsJson, File, Given, SolutionFile, taking
from steadyline.cli.reading import read_both, reads_a_line
from steadyline.cli.terminal import show, tell
from steadyline.line import Line, Solution
from steadyline.line.errors import counted
from steadyline.line.first_come import times_vary
from steadyline.line.fit import as_solved
from steadyline.line.request import Running, with_running
from steadyline.line.verdicts import conveyor_in_words, randomness

if TYPE_CHECKING:
    from steadyline.schedule.simulation import Simulation


@reads_a_line
@taking("running", Running, "cv", "drift")
def simulate(
    file: File,
    solution_file: SolutionFile,
    *,
    cycles: Annotated[
        int | None, typer.Option("--cycles", metavar="N", help="Part sets to make.  [default: as many as it takes]")
    ] = None,
    first_come: Annotated[
        bool, typer.Option("--first-come", help="Nobody steers the pieces: keep only the balance and the launch order.")
    ] = False,
    running: Given,
    seed: Annotated[int, typer.Option("--seed", metavar="N", help="The seed of the random times.")] = 0,
    as_json: AsJson = False,
    reading: Given,
) -> None:
    """Run a solution from an empty line, and measure what comes out."""
    from steadyline.formats.files import naming
    from steadyline.schedule.simulate import simulate as run

    line, solution = read_both(file, reading, solution_file)
    if not (solution.has_plan or solution.schedule):
        tell(f"{solution_file} has no schedule to simulate: its status is {solution.status}.")
        raise typer.Exit(1)
    with naming(solution_file):
        result = run(line, solution, cycles=cycles, seed=seed, first_come=first_come, **running)
    line = with_running(as_solved(line, solution), **running)
    show(json_of(asdict(result)) if as_json else "\n".join(_report(result, line, solution)))


def _report(result: "Simulation", line: Line, solution: Solution) -> list[str]:
    def within(interval: tuple[float, float] | None) -> str:
        return f" (95% interval {number(interval[0])} to {number(interval[1])})" if interval else ""

    if result.seed is not None:
        what = randomness(
            line if result.first_come or result.overload is not None else replace(line, random_order=False)
        )
        pattern = f"{'task times vary with ' * times_vary(line)}{what}, seed {result.seed}"
    elif result.period:
        pattern = "the output repeats every " + ("part set" if result.period == 1 else f"{result.period} part sets")
    else:
        pattern = "the output was not seen to repeat, so more --cycles would measure better"
    if result.overload is not None:
        exact = f" ({result.overload_exact})" * ("/" in (result.overload_exact or ""))
        figures = [
            ["Overload", f"{number(result.overload)}{exact} per piece{within(result.overload_interval)}"],
            *[["Reported", number(solution.overload)]] * (solution.overload is not None),
            ["Conveyor", conveyor_in_words(line)],
            [
                "Run",
                f"{counted(result.cycles, 'part set')}; {pattern}" if result.overload_interval else "the steady state",
            ],
        ]
        rows = [[at.name, f"{at.working:.1%}", f"{at.starved:.1%}", number(at.overload)] for at in result.stations]
        return [*table(figures, "<<"), "", *table([["Station", "Working", "Idle", "Overload"], *rows], "<>>>")]
    figures = [
        ["Cycle time", f"{number(result.cycle_time)} per complete part set{within(result.cycle_time_interval)}"],
        ["Reported", number(solution.cycle_time)],
        ["Throughput", f"{number(result.throughput)} pieces per unit of time{within(result.throughput_interval)}"],
        ["Warm-up", f"{counted(result.warm_up, 'part set')}, until time {number(result.warm_up_time)}"],
        ["Run", f"{counted(result.cycles, 'part set')}{', first come, first served' * result.first_come}; {pattern}"],
    ]
    shares = [
        [station.name, *(f"{share:.1%}" for share in (station.working, station.blocked, station.starved))]
        for station in result.stations
    ]
    return [*table(figures, "<<"), "", *table([["Station", "Working", "Blocked", "Starved"], *shares], "<>>>")]
