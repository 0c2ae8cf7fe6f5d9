"""Pairs of formulations case by case: their run times, and their cycle times."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import altair as alt

from steadyline.line.flows import objective_in_words
from steadyline.report.plots.figure import Figure
from steadyline.report.plots.steps import SHORTEST_SECONDS
from steadyline.report.plots.style import GREY, expr, log_range, logarithmic, panels, series, series_colour
from steadyline.report.results import Results, RunRow
from steadyline.report.statistics.means import paired, score_over_seeds, time_over_seeds
from steadyline.report.statistics.summary import rivals
from steadyline.report.text import printable, shorten


class Dot(NamedTuple):
    panel: int
    series: int
    instance: str
    x: float
    y: float


def of_times(results: Results) -> Figure | None:
    groups = [rivals(results, problem) for problem in results.problems]
    pairs = [(names[0], other) for names in groups for other in names[1:]]
    return _figure(results, pairs, lambda runs: max(time_over_seeds(runs), SHORTEST_SECONDS), "run time", " [s]")


def of_scores(results: Results) -> Figure | None:
    pairs = [(results.contenders[0], other) for other in results.contenders[1:]]
    return _figure(results, pairs, score_over_seeds, objective_in_words(results.measure), "")


def _figure(
    results: Results,
    pairs: Sequence[tuple[str, str]],
    value: Callable[[Sequence[RunRow]], float],
    measure: str,
    unit: str,
) -> Figure | None:
    ks = sorted({case.k for case in results.by_case})
    dots = [
        Dot(panel, ks.index(case.k), printable(case.instance), float(f"{x:.6g}"), float(f"{y:.6g}"))
        for panel, (first, second) in enumerate(pairs)
        for case, (y, x) in paired(results, first, second, value).items()
        if x and y
    ]
    if not dots:
        return None
    values = [value for dot in dots for value in (dot.x, dot.y)]
    side = 300 if len(pairs) == 1 else 220
    return Figure(
        name=f"{measure.replace(' ', '-')}-scatter",
        title=f"{measure.capitalize().removesuffix('s')}s, pair by pair",
        caption="A mark for each case that both solved. Below the diagonal, the first named is better.",
        template=template,
        data={"dots": dots},
        values=series([f"k = {k}" for k in ks], side * min(len(pairs), 3) + 50)
        | log_range(min(values) / 1.3, max(values) * 1.3)
        | {
            "panels": [f"{shorten(first, 24)} against {shorten(second, 24)}" for first, second in pairs],
            "yTitles": [f"{shorten(first, 20)}: {measure}{unit}" for first, _ in pairs],
            "xTitles": [f"{shorten(second, 20)}: {measure}{unit}" for _, second in pairs],
        },
        width=side,
        height=side,
    )


def template() -> alt.TopLevelMixin:
    shapes = "['circle', 'square', 'triangle-up', 'diamond', 'cross', 'triangle-down'][%s %% 6]"
    x = alt.X("x:Q", **logarithmic(expr("xTitles[parent.panel]")))
    y = alt.Y("y:Q", **logarithmic(expr("yTitles[parent.panel]")))
    diagonal = (
        alt.Chart()
        .transform_aggregate(cases="count()")
        .transform_calculate(x="domain[0]", y="domain[0]", far="domain[1]")
        .mark_rule(color=GREY)
        .encode(x=x, y=y, x2="far", y2="far")
    )
    dots = (
        alt.Chart()
        .mark_point(size=42, strokeWidth=1.4, opacity=0.85, shape=expr(shapes % "datum.series"))
        .encode(
            x=x,
            y=y,
            color=series_colour(symbolType=expr(shapes % "datum.value")),
            tooltip=["instance:N", alt.Tooltip("y:Q", title="first"), alt.Tooltip("x:Q", title="second")],
        )
    )
    return panels(alt.layer(diagonal, dots), "dots")
