"""Step curves that count how many runs have reached each value."""

from collections.abc import Iterable
from typing import NamedTuple

import altair as alt

from steadyline.report.plots.style import expr, series_lines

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


def lines(x: alt.X, y: alt.Y) -> alt.Chart:
    return (
        alt.Chart()
        .transform_calculate(formulation="names[datum.series]")
        .mark_line(interpolate="step-after", strokeWidth=2)
        .encode(x=x, y=y, tooltip=["formulation:N"], **series_lines())
    )


def log_scale() -> alt.Scale:
    return alt.Scale(type="log", domain=expr("domain"), nice=False)
