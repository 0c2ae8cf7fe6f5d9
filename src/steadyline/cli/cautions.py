"""What a plan would meet on a real floor that its own figure leaves out, and the option that plans for it."""

from collections.abc import Sequence

from steadyline.cli.layout import estimate
from steadyline.line import Line, Solution
from steadyline.line.first_come import is_random, times_vary
from steadyline.line.launch import launched_models
from steadyline.line.request import with_running
from steadyline.line.solution import flow_of
from steadyline.line.verdicts import Interval, differs_first_come, randomness
from steadyline.schedule.conveyor import Belt
from steadyline.schedule.first_come.as_run import run_first_come
from steadyline.verifier.launches import worst_lump

USUAL_CV, EVEN_LEVEL = 0.15, 2


def cautions(line: Line, solution: Solution) -> list[tuple[str, list[str]]]:
    """Labelled remarks on a solution with a schedule. `line` is as solved."""
    remarks = []
    if flow_of(solution).is_paced:
        return _if_times_vary(line, solution) + _lumps(line, solution.launch_order)
    if differs_first_come(solution.cycle_time, solution.first_come_cycle_time):
        figure = _beside(line, solution, solution.first_come_cycle_time or 0, solution.first_come_interval)
        how = f" and with {randomness(line)}" if is_random(line) else ""
        advice = "--formulation first_come plans for that"
        remarks.append(("First come", [*figure, f"if nobody steers the pieces{how}", advice]))
    if solution.cycle_time and not times_vary(line) and (run := run_first_come(line, solution, USUAL_CV)):
        figure = _beside(line, solution, run.cycle_time, run.cycle_time_interval)
        how = f"first come with cv {USUAL_CV}"
        remarks.append(("If times vary", [*figure, how, f"--cv {USUAL_CV} plans for that"]))
    return remarks + _lumps(line, launched_models(solution))


def _if_times_vary(line: Line, solution: Solution) -> list[tuple[str, list[str]]]:
    """On a conveyor."""
    if times_vary(line):
        return []
    run = Belt(with_running(line, cv=USUAL_CV), solution.assignment, solution.launch_order).measure()
    figure = f"an overload of {estimate(run.overload, run.overload_interval)} with cv {USUAL_CV}"
    return [("If times vary", [figure, f"--cv {USUAL_CV} plans for that"])]


def _lumps(line: Line, order: Sequence[str] | None) -> list[tuple[str, list[str]]]:
    if not order or line.level is not None or (lump := worst_lump(order)).excess < EVEN_LEVEL:
        return []
    return [("Uneven order", [str(lump), f"--level {EVEN_LEVEL} plans an even one"])]


def _beside(line: Line, solution: Solution, cycle_time: float, interval: Interval | None) -> list[str]:
    items = [f"{estimate(cycle_time, interval)} per part set ({cycle_time / (solution.cycle_time or 1) - 1:+.1%})"]
    if line.takt and cycle_time > line.takt * sum(line.part_set.values()):
        items.append("which misses the takt")
    return items
