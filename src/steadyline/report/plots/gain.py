"""Shares of the cycle time, as a mean and by case: the gain over each baseline, and the plans as they would run."""

from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import Any, NamedTuple

import altair as alt

from steadyline.line.errors import counted
from steadyline.report.plots.figure import Figure, Template
from steadyline.report.plots.style import GREY, INK, chart, expr, series, series_colour
from steadyline.report.results import Case
from steadyline.report.statistics.as_run import AsRun
from steadyline.report.statistics.gains import Gain
from steadyline.report.text import percent, shorten

ROW, GROUP_GAP = 24, 12


class Mean(NamedTuple):
    y: float
    series: int
    gain: float
    pair: str
    label: str


class Mark(NamedTuple):
    y: float
    gain: float


class GainBar(NamedTuple):
    formulation: str
    name: str
    group: int
    by_case: Mapping[Case, float]


def figure(gains: Sequence[Gain], formulations: Sequence[str], words: str = "cycle time") -> Figure | None:
    baselines = list(dict.fromkeys(gain.baseline for gain in gains))
    bars = [
        GainBar(
            gain.formulation,
            f"{shorten(gain.formulation, 28)} over {shorten(gain.baseline, 28)}",
            baselines.index(gain.baseline),
            gain.by_case,
        )
        for gain in gains
    ]
    caption = f"How much lower the {words} is. A bar is the mean, and a dot is a case that both solved."
    return _figure(bars, formulations, template, name="gains", title="Gain over each baseline", caption=caption)


def as_run(plans: Sequence[AsRun], formulations: Sequence[str]) -> Figure | None:
    bars = [
        GainBar(plan.formulation, f"{shorten(plan.formulation, 28)}, against its claim", 0, plan.over_claim)
        for plan in plans
    ]
    bars += [
        GainBar(plan.formulation, f"{shorten(plan.formulation, 28)}, against the best", 1, plan.over_best)
        for plan in plans
        if plan.over_best and sum(other.variation == plan.variation for other in plans) > 1
    ]
    caption = (
        "How much longer a plan takes when nobody steers the pieces: than its formulation claims, and than the plan "
        "that runs fastest, on the cases that all solved. A bar is the mean, and a dot is a case."
    )
    return _figure(
        bars, formulations, as_run_template, name="as-run", title="The plans as they would run", caption=caption
    )


def _figure(bars: Sequence[GainBar], formulations: Sequence[str], template: Template, **words: Any) -> Figure | None:
    if not bars:
        return None
    means, marks = [], []
    for row, bar in enumerate(bars):
        y, mean = (row + 0.5) * ROW + bar.group * GROUP_GAP, fmean(bar.by_case.values())
        label = f"{percent(mean).replace('-', '−')} on {counted(len(bar.by_case), 'case')}"
        means.append(Mean(y, formulations.index(bar.formulation), mean, bar.name, label))
        marks += [Mark(y, share) for share in sorted({round(share, 3) for share in bar.by_case.values()})]
    least, most = min(0, *(mark.gain for mark in marks)), max(0.01, *(mark.gain for mark in marks))
    return Figure(
        **words,
        template=template,
        data={"means": means, "marks": marks},
        values=series(formulations, 420, means) | {"domain": [least, most]},
        width=420,
        height=means[-1].y + ROW / 2 + 4,
    )


def template() -> alt.TopLevelMixin:
    return _bars_and_dots("Gain")


def as_run_template() -> alt.TopLevelMixin:
    return _bars_and_dots("Longer cycle time, first come, first served")


def _bars_and_dots(title: str) -> alt.TopLevelMixin:
    axis = alt.Axis(title=title, format=".3~%", tickCount=7)
    x = alt.X("gain:Q", scale=alt.Scale(domain=expr("domain"), padding=8, nice=False), axis=axis)
    y = alt.Y("y:Q", scale=None)
    means = chart("means").encode(y=y)
    return alt.layer(
        means.mark_rect(height=16).encode(x=x, x2=alt.datum(0), color=series_colour().legend(None)),
        chart("means").transform_sample(1).mark_rule(color=GREY).encode(x=alt.datum(0)),
        chart("marks").mark_point(size=14, fill="white", stroke=INK, strokeWidth=0.8, opacity=0.85).encode(x=x, y=y),
        means.mark_text(align="right").encode(x=alt.value(-8), text="pair:N"),
        means.mark_text(align="left").encode(x=alt.value(expr("width + 8")), text="label:N"),
    )
