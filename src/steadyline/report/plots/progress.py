"""One run's incumbent and bound over time, beside those of its rivals."""

from collections.abc import Sequence
from typing import NamedTuple

import altair as alt

from steadyline.line.flows import objective_in_words
from steadyline.report.plots.figure import Figure
from steadyline.report.plots.steps import SHORTEST_SECONDS
from steadyline.report.plots.style import expr, formulation_chart, log_range, logarithmic, series, series_colour
from steadyline.report.results import RunRow
from steadyline.report.statistics.progress import trace

MOST_POINTS = 60


class Value(NamedTuple):
    series: int
    side: str
    seconds: float
    value: float


def figure(run: RunRow, rivals: Sequence[RunRow], formulations: Sequence[str]) -> Figure | None:
    """`rivals` are the runs of the same problem, case and seed. `formulations` gives the report's colours."""
    values = _values(run, formulations.index(run.formulation))
    if not values:
        return None
    values += [
        value for other in rivals if other is not run for value in _values(other, formulations.index(other.formulation))
    ]
    times = [value.seconds for value in values]
    return Figure(
        name="progress",
        title="Incumbent and bound over time",
        caption="With every run of the same problem, case and seed.",
        template=template,
        data={"values": values},
        values=series(formulations, 560, values)
        | log_range(min(times) / 1.5, max(times) * 1.5)
        | {"measure": objective_in_words(run.sought).capitalize()},
        width=560,
        height=220,
    )


def _values(run: RunRow, index: int) -> list[Value]:
    steps, values = trace(run), []
    for side in ("incumbent", "bound"):
        first_seen: dict[float, float] = {}
        for step in steps:
            # A solver's opening bound of zero would only flatten the picture.
            if value := getattr(step, side):
                first_seen.setdefault(value, step.seconds)
        points = list(first_seen.items())
        if points:
            last, since = points[-1]
            points = [
                *points[: -1 : 1 + len(points) // MOST_POINTS],
                (last, since),
                (last, max(since, run.seconds or 0)),
            ]
        values += [Value(index, side, max(round(time, 5), SHORTEST_SECONDS / 10), value) for value, time in points]
    return values


def template() -> alt.TopLevelMixin:
    base = formulation_chart("values").encode(
        x=alt.X("seconds:Q", **logarithmic("Time [s]")),
        y=alt.Y("value:Q", scale=alt.Scale(zero=False, padding=8), axis=alt.Axis(title=expr("measure"), tickCount=6)),
        color=series_colour(symbolType="circle"),
    )
    dashes = alt.StrokeDash(
        "side:N",
        scale=alt.Scale(domain=["incumbent", "bound"], range=[[1, 0], [4, 3]]),
        legend=alt.Legend(title=None, symbolSize=500),
    )
    return alt.layer(
        base.mark_line(interpolate="step-after", strokeWidth=2).encode(strokeDash=dashes),
        base.mark_circle(size=28, opacity=1).encode(tooltip=["formulation:N", "side:N", "seconds:Q", "value:Q"]),
    )
