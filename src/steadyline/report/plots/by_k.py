"""Cycle time against k: on average, and instance by instance."""

from typing import NamedTuple

import altair as alt

from steadyline.line.errors import counted
from steadyline.report.plots.figure import Figure
from steadyline.report.plots.style import (
    LABEL_ON_SERIES,
    expr,
    formulation_chart,
    panel_size,
    panels,
    series,
    series_colour,
    series_lines,
)
from steadyline.report.results import Results, grouped
from steadyline.report.statistics.gains import relative_to_least_k
from steadyline.report.statistics.means import score_over_seeds
from steadyline.report.text import shorten

MOST_INSTANCES = 30


class KMark(NamedTuple):
    panel: int
    series: int
    k: int
    value: float


def on_average(results: Results) -> Figure | None:
    shares, instances = relative_to_least_k(results)
    if len(shares) < 2:
        return None
    levels = [KMark(0, results.series.index(name), k, share) for (name, k), share in shares.items()]
    width = max(360, 42 * len(levels))
    least = min(level.k for level in levels)
    return Figure(
        name="cycle-time-by-k",
        title="Cycle time against k",
        caption=f"As a share of the cycle time of {results.contenders[0]} at k = {least}. The geometric mean over the "
        f"{counted(instances, 'instance')} that all solved at every k.",
        template=average_template,
        data={"levels": levels},
        values=series(results.series, width, levels),
        width=width,
    )


def by_instance(results: Results) -> Figure | None:
    solved = [run for run in results.runs if run.solved]
    instances = list(dict.fromkeys(run.instance for run in solved))
    if len({run.k for run in solved}) < 2 or len(instances) > MOST_INSTANCES:
        return None
    levels = [
        KMark(instances.index(instance), results.series.index(name), k, score_over_seeds(runs))
        for (instance, name, k), runs in grouped(solved, lambda run: (run.instance, run.formulation, run.k)).items()
    ]
    width, height, row = panel_size(len(instances))
    return Figure(
        name="cycle-time-by-k-and-instance",
        title="Cycle time against k, instance by instance",
        caption="The cycle time per part set, with seeds averaged.",
        template=instances_template,
        data={"levels": levels},
        values=series(results.series, row, levels) | {"panels": [shorten(instance, 32) for instance in instances]},
        width=width,
        height=height * 0.7,
    )


def _against_k(title: str, ticks: int, dataset: str | None = None) -> alt.Chart:
    k = alt.X("k:O", title="Places per station, k", axis=alt.Axis(labelAngle=0))
    return formulation_chart(dataset).encode(x=k, y=alt.Y("value:Q", title=title, axis=alt.Axis(tickCount=ticks)))


def average_template() -> alt.TopLevelMixin:
    base = _against_k("Relative cycle time", 5, "levels").encode(xOffset="series:N")
    share = alt.Text("value:Q", format=".3f")
    return alt.layer(
        base.mark_bar(stroke="white").encode(color=series_colour(symbolStrokeWidth=0), tooltip=["formulation:N"]),
        base.mark_text(dy=-7, fontSize=10).encode(text=share),
        base.mark_text(
            angle=270,
            align="left",
            dx=5,
            fontSize=10,
            limit=expr("scale('y', 0) - scale('y', datum.value) - 8"),
            color=expr(LABEL_ON_SERIES),
        ).encode(y=alt.value(expr("height")), text="formulation:N"),
    )


def instances_template() -> alt.TopLevelMixin:
    base = _against_k("Cycle time", 4)
    strokes = series_lines()
    dots = base.mark_point(size=14, opacity=1).encode(
        color=strokes["color"], tooltip=["formulation:N", "k:O", "value:Q"]
    )
    return panels(alt.layer(base.mark_line(strokeWidth=1.6).encode(**strokes), dots), "levels").resolve_scale(
        y="independent"
    )
