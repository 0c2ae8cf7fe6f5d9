"""Step curves that count how many runs have reached each value."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import altair as alt

from steadyline.report.plots.figure import Figure
from steadyline.report.plots.style import formulation_chart, logarithmic, panel_size, panels, series, series_lines
from steadyline.report.text import printable

# Shorter times than this are noise, and zero has no place on a logarithmic axis.
SHORTEST_SECONDS = 0.001
MOST_STEPS = 300


class StepMark(NamedTuple):
    panel: int
    series: int
    x: float
    y: float


def staircase(
    panel: int, series: int, values: Iterable[float], since: float, until: float, unit: float
) -> list[StepMark]:
    """Rises by `unit` at each value. A long one keeps every few steps, which a picture cannot tell apart."""
    heights = list({max(value, since): count * unit for count, value in enumerate(sorted(values), 1)}.items())
    corners = {since: 0.0, **dict(heights[:: 1 + len(heights) // MOST_STEPS]), **dict(heights[-1:])}
    corners[until] = max(corners.values())
    return [StepMark(panel, series, x, y) for x, y in corners.items()]


def by_problem(
    formulations: Sequence[str], problems: Sequence[str], steps: Sequence[Any], values: dict[str, Any], **words: Any
) -> Figure:
    """A panel of steps for each problem. Its template is one of `step_panels`."""
    width, height, row = panel_size(len(problems))
    titles = [printable(f"Problem: {problem}") for problem in problems]
    values = series(formulations, row, steps) | values | {"panels": titles}
    return Figure(**words, data={"steps": steps}, values=values, width=width, height=height)


def lines(x: alt.X, y: alt.Y) -> alt.Chart:
    steps = formulation_chart().mark_line(interpolate="step-after", strokeWidth=2)
    return steps.encode(x=x, y=y, tooltip=["formulation:N"], **series_lines())


def step_panels(x_title: str, y: alt.Y, **encodings: str) -> alt.FacetChart:
    return panels(lines(alt.X("x:Q", **logarithmic(x_title)), y).encode(**encodings), "steps")
