"""The load of each station, model by model, against the cycle time."""

from typing import NamedTuple

import altair as alt

from steadyline.line.options import options_vary
from steadyline.report.explain.motion import Motion
from steadyline.report.plots.board import BAR, model_series, staffed_label, tidy
from steadyline.report.plots.figure import Figure
from steadyline.report.plots.style import INK, LABEL_ON_SERIES, chart, expr, series_colour
from steadyline.report.text import number

ROW = 28
_UNPACED = "For the rest of the cycle it is blocked or starved"


class Segment(NamedTuple):
    y: float
    series: int
    left: float
    right: float
    work: float


class Total(NamedTuple):
    y: float
    station: str
    label: str


def figure(motion: Motion) -> Figure:
    part_set, end = motion.line.part_set, motion.cycle_time or 1.0
    segments, totals = [], []
    for s, k in enumerate(motion.line.places):
        y, load = s * ROW + ROW // 2, 0.0
        for index, (model, count) in enumerate(part_set.items()):
            if work := motion.work[model][s]:
                segments.append(Segment(y, index, tidy(load), tidy(load := load + count * work / k), tidy(work)))
        name = staffed_label(motion.line, s)
        totals.append(Total(y, name, f"{number(load)} ({load / end:.1%})"))
    end = max([end, *(segment.right for segment in segments if motion.flow.is_paced)])
    width = min(max(560, 34 * len(part_set)), 2400)
    spans = sorted(segment.right - segment.left for segment in segments) or [end]
    models = model_series(list(part_set), spans[len(spans) // 4], end, width)
    weighted = ", with options weighted by their take rates" * options_vary(motion.line)
    rest = "What is past the cycle time is overload" if motion.flow.is_paced else _UNPACED
    return Figure(
        name="loads",
        title="Loads",
        caption=f"Work per part set on each place of a station{weighted}. {rest}.",
        template=template,
        data={"segments": segments, "totals": totals},
        values=models
        | {"cycle": (motion.cycle_time or 1.0) / end, "cycleLabel": f"cycle time {number(motion.cycle_time)}"},
        width=width,
        height=len(totals) * ROW,
    )


def template() -> alt.TopLevelMixin:
    def x(field: str) -> alt.X:
        scale = alt.Scale(domain=expr("[0, end]"), nice=False)
        return alt.X(f"{field}:Q", scale=scale, axis=alt.Axis(title="Load per place", tickCount=8, grid=False))

    y = alt.Y("y:Q", scale=None)
    segments = chart("segments").transform_calculate(
        top=f"datum.y - {BAR / 2}",
        bottom=f"datum.y + {BAR / 2}",
        middle="(datum.left + datum.right) / 2",
        load="datum.right - datum.left",
        model="models[datum.series]",
        label="labels[datum.series]",
    )
    tooltip = ["model:N", alt.Tooltip("work:Q", title="work per piece"), alt.Tooltip("load:Q", format=".5~r")]
    once = chart("totals").transform_sample(1).encode(x=alt.value(expr("cycle * width")))
    return alt.layer(
        segments.mark_rect(stroke="white", strokeWidth=0.7).encode(
            x=x("left"),
            x2="right",
            y=alt.Y("top:Q", scale=None),
            y2="bottom",
            color=series_colour("Model", symbolSize=150, symbolStrokeWidth=0),
            tooltip=tooltip,
        ),
        segments.transform_filter("datum.load / end * width >= labelWidths[datum.series] + 2")
        .mark_text(fontSize=10, color=expr(LABEL_ON_SERIES))
        .encode(x=x("middle"), y=y, text="label:N"),
        once.mark_rule(color=INK, strokeDash=[4, 3], strokeWidth=1.5).encode(
            y=alt.value(-4), y2=alt.value(expr("height"))
        ),
        once.mark_text(text=expr("cycleLabel"), fontWeight="bold").encode(y=alt.value(-12)),
        chart("totals").mark_text(align="left").encode(x=alt.value(expr("width + 8")), y=y, text="label:N"),
        chart("totals").mark_text(align="right").encode(x=alt.value(-8), y=y, text="station:N"),
    )
