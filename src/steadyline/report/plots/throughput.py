"""Throughput over station counts and k."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import altair as alt

from steadyline.report.plots.figure import Figure
from steadyline.report.plots.style import LABEL_ON_SERIES, chart, expr, series, series_colour
from steadyline.report.text import number


class Option(NamedTuple):
    stations: int
    series: int
    throughput: float
    label: str


def figure(rows: Iterable[Mapping[str, Any]]) -> Figure:
    rows = [row for row in rows if row["throughput"]]
    ks = sorted({row["k"] for row in rows})
    options = [Option(row["stations"], ks.index(row["k"]), float(row["throughput"]), _label(row)) for row in rows]
    width = max(360, len(options) * (14 + 7 * max((len(option.label) for option in options), default=0)))
    caption = "Pieces per unit of time, in the steady state."
    if any(option.label.endswith("*") for option in options):
        caption += " A star marks a throughput that is reached, but not proven to be the highest."
    return Figure(
        name="throughput",
        title="Throughput by stations and places per station",
        caption=caption,
        template=template,
        data={"options": options},
        values=series([f"k = {k}" for k in ks], width),
        width=width,
    )


def _label(row: Mapping[str, Any]) -> str:
    return number(float(f"{float(row['throughput']):.3g}")) + "*" * (not row["proven"])


def template() -> alt.TopLevelMixin:
    base = chart("options").encode(
        x=alt.X("stations:O", title="Stations", axis=alt.Axis(labelAngle=0)),
        xOffset="series:N",
        y=alt.Y("throughput:Q", title="Throughput", axis=alt.Axis(tickCount=5)),
    )
    return alt.layer(
        base.mark_bar(stroke="white").encode(color=series_colour(symbolStrokeWidth=0)),
        base.mark_text(dy=-7, fontSize=10).encode(text="label:N"),
        base.transform_calculate(k="names[datum.series]")
        .mark_text(fontSize=10, color=expr(LABEL_ON_SERIES))
        .encode(y=alt.value(expr("height - 9")), text="k:N"),
    )
