"""The gain in cycle time over each baseline."""

from collections.abc import Sequence
from typing import NamedTuple

import altair as alt

from steadyline.report.plots.figure import Figure
from steadyline.report.plots.style import GREY, INK, chart, expr, series, series_colour
from steadyline.report.statistics.gains import Gain
from steadyline.report.text import counted, percent, shorten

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


def figure(gains: Sequence[Gain], formulations: Sequence[str]) -> Figure | None:
    if not gains:
        return None
    baselines = list(dict.fromkeys(gain.baseline for gain in gains))
    means, marks = [], []
    for row, gain in enumerate(gains):
        y = (row + 0.5) * ROW + baselines.index(gain.baseline) * GROUP_GAP
        pair = f"{shorten(gain.formulation, 28)} over {shorten(gain.baseline, 28)}"
        label = f"{percent(gain.mean).replace('-', '−')} on {counted(len(gain.by_case), 'case')}"
        means.append(Mean(y, formulations.index(gain.formulation), gain.mean, pair, label))
        marks += [Mark(y, share) for share in sorted({round(share, 3) for share in gain.by_case.values()})]
    least, most = min(0, *(mark.gain for mark in marks)), max(0.01, *(mark.gain for mark in marks))
    return Figure(
        name="gains",
        title="Gain over each baseline",
        caption="How much shorter the cycle time is. A bar is the mean, and a dot is a case that both solved.",
        template=template,
        data={"means": means, "marks": marks},
        values=series(formulations, 420, sorted({mean.series for mean in means})) | {"domain": [least, most]},
        width=420,
        height=means[-1].y + ROW / 2 + 4,
    )


def template() -> alt.TopLevelMixin:
    axis = alt.Axis(title="Gain in cycle time", format=".3~%", tickCount=7)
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
