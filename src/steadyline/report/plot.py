"""Draws a plan or a solution into a file."""

from enum import StrEnum
from pathlib import Path

from steadyline.formats.files import StrPath, write_atomically
from steadyline.line import InputError, Line, Plan, Remedy, Solution, Unsupported
from steadyline.line.errors import unknown
from steadyline.line.flows import DAY
from steadyline.line.solution import flow_of


class Chart(StrEnum):
    GANTT = "gantt"
    LOADS = "loads"
    PRECEDENCE = "precedence"
    STARTUP = "startup"
    LEAD = "lead"
    SPREAD = "spread"
    DRIFT = "drift"
    DAY = "day"


def plot(
    line: Line,
    solution: Plan | Solution,
    path: StrPath,
    *,
    chart: str | None = None,
    beside: Plan | Solution | None = None,
    title: bool = True,
    names: tuple[str, str] = ("the first", "the second"),
) -> None:
    """Write one `chart` as .svg, .png or .pdf, or all of them as .html.

    The solution `beside` is started with this one on an empty line. `names` tell the two apart where their
    formulations do not. Without `title` a picture has no title and no caption.
    """
    from steadyline.report.explain.motion import Motion
    from steadyline.report.explain.startup import race
    from steadyline.report.pages.picture import suffix_of, write_picture
    from steadyline.report.pages.solution import SolutionView
    from steadyline.report.plots import spread

    is_page = suffix_of(Path(path)) == ".html"
    if chart is not None and chart not in list(Chart):
        raise InputError(unknown("chart", chart, list(Chart)))
    if isinstance(solution, Solution) and flow_of(solution) is DAY:
        _plot_day(line, solution, Path(path), chart, beside, title)
        return
    if chart == Chart.DAY:
        raise InputError("this chart is of a day's orders, and the solution is not", kind="conflict", setting="chart")
    if chart in (Chart.STARTUP, Chart.LEAD) and beside is None:
        remedy = Remedy("name the other one with {}", "beside")
        raise InputError(f"the chart {chart} compares two solutions", remedy, kind="missing")
    if chart == Chart.PRECEDENCE and not line.tasks:
        raise InputError("the line gives station times and no tasks, so it has no precedence graph")
    view = SolutionView(line, drawable(line, solution))
    is_paced = view.motion.flow.is_paced
    if chart == (Chart.GANTT if is_paced else Chart.DRIFT):
        cause = "nothing waits on a conveyor, so its schedule is the chart drift" if is_paced else "it is a conveyor's"
        raise InputError(f"this solution has no chart {chart}: {cause}", kind="conflict", setting="chart")
    if beside is not None:
        if flow_of(beside) is DAY:
            raise InputError("it is the order of a day, which has no cycle to start", kind="conflict", setting="beside")
        if is_paced or flow_of(beside).is_paced:
            raise InputError("a conveyor starts by its takt, so it cannot be raced", kind="conflict", setting="beside")
        other = Motion(line, drawable(line, beside))
        if other.line.part_set != view.motion.line.part_set:
            raise InputError("it makes another part set, so the two cannot be compared", setting="beside")
        own = view.motion.solution.formulation, other.solution.formulation
        ours, theirs = own if own[0] != own[1] else names
        view.race = race((ours, view.motion), (theirs, other))
    if chart is None and is_page:
        write_atomically(path, view.page())
    else:
        chart = chart or (Chart.STARTUP if beside else Chart.DRIFT if is_paced else Chart.GANTT)
        figure = spread.figure(view.motion) if chart == Chart.SPREAD else view.figures[chart]
        write_picture(figure, view.heading_of(figure) if title else None, Path(path))


def _plot_day(line: Line, solution: Solution, path: Path, chart: str | None, beside: object, title: bool) -> None:
    from steadyline.planning.day_run import DayRun
    from steadyline.report.plots.day import write_day

    if chart not in (None, Chart.DAY) or beside is not None:
        setting = "chart" if beside is None else "beside"
        raise InputError("a day's orders have one chart", Remedy("leave out {}", setting), kind="conflict")
    write_day(DayRun.of(line, drawable(line, solution)), path, title)


def drawable(line: Line, solution: Plan | Solution) -> Solution:
    """A picture of a schedule that the line cannot run would mislead."""
    from steadyline.formulations.evaluate import solution_for
    from steadyline.verifier.verify import verify

    if not (verdict := verify(line, solution := solution_for(line, solution))):
        raise InputError(f"not a valid solution of this line: {verdict.violations[0]}")
    if not solution.has_plan:
        raise InputError(f"there is no schedule to draw: its status is {solution.status}")
    if not flow_of(solution).has_schedule and flow_of(solution) is not DAY:
        raise Unsupported(f"there is no picture of the flow {solution.flow}")
    return solution
