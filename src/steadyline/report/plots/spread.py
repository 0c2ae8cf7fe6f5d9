"""How each station's work varies from piece to piece, against the takt."""

from typing import NamedTuple

import altair as alt
import numpy as np

from steadyline.line.first_come import is_random
from steadyline.report.explain.motion import Motion
from steadyline.report.plots.board import station_label, tidy
from steadyline.report.plots.figure import Figure
from steadyline.report.plots.style import COLOURS, GREY, INK, chart, expr
from steadyline.report.text import number
from steadyline.schedule.spread import spread_of

ROW, BOX = 26, 14


class SpreadRow(NamedTuple):
    y: float
    station: str
    least: float
    low: float
    mean: float
    high: float
    worst: float
    label: str


def figure(motion: Motion) -> Figure:
    line = motion.line
    limit, name = (float(line.takt), "takt") if line.takt else (motion.cycle_time / motion.pieces, "time per piece")
    spread, rows = spread_of(line, motion.solution.assignment, limit), []
    for s, (station, k) in enumerate(zip(line.stations, line.places, strict=True)):
        figures = spread.least, spread.low, spread.mean, spread.high, spread.worst
        least, low, mean, high, worst = (tidy(float(each[s]) / k) for each in figures)
        named = station_label(station.name) + f" ({k} places)" * (k > 1)
        label = f"mean {mean:.4g}, worst {worst:.4g}, {_share(spread.above[s])} above"
        rows.append(SpreadRow(s * ROW + ROW // 2, named, least, low, mean, high, worst, label))
    among = f" of {spread.pieces:,} random pieces" if is_random(line) else ""
    return Figure(
        name="spread",
        title="Spread of the work",
        caption=f"A piece's work at each station, divided by its places. The line runs from the least to the "
        f"worst{among}. The box holds the middle 80%, and the tick is the mean. On the right is the share above the "
        f"{name}.",
        template=template,
        data={"rows": rows},
        values={
            "limit": limit,
            "limitLabel": f"{name} {number(limit)}",
            "end": 1.03 * max(float((spread.worst / np.array(line.places)).max()), limit) or 1.0,
            "axisTitle": "Work per piece and place" + f" ({line.unit})" * bool(line.unit),
        },
        width=520,
        height=len(rows) * ROW,
    )


def _share(share: float) -> str:
    return "under 1%" if 0 < share < 0.005 else f"{share:.0%}"


def template() -> alt.TopLevelMixin:
    def x(field: str) -> alt.X:
        axis = alt.Axis(tickCount=8, grid=False, title=None)
        return alt.X(f"{field}:Q", scale=alt.Scale(domain=expr("[0, end]"), nice=False), axis=axis)

    y, top = alt.Y("y:Q", scale=None), alt.Y("top:Q", scale=None)
    rows = chart("rows").transform_calculate(
        top=f"datum.y - {BOX / 2}",
        bottom=f"datum.y + {BOX / 2}",
        beyond="max(datum.least, limit)",
        highBeyond="max(datum.low, limit)",
    )
    once, at_limit = rows.transform_sample(1), alt.value(expr("limit / end * width"))
    tooltip = ["station:N", "least:Q", "mean:Q", "worst:Q"]
    return alt.layer(
        rows.mark_rule(color=GREY).encode(x=x("least"), x2="worst", y=y),
        rows.transform_filter("datum.worst > limit")
        .mark_rule(color=COLOURS[5], strokeWidth=2)
        .encode(x=x("beyond"), x2="worst", y=y),
        rows.mark_rect(color=COLOURS[4]).encode(x=x("low"), x2="high", y=top, y2="bottom", tooltip=tooltip),
        rows.transform_filter("datum.high > limit")
        .mark_rect(color=COLOURS[5])
        .encode(x=x("highBeyond"), x2="high", y=top, y2="bottom", tooltip=tooltip),
        rows.mark_rule(color=INK, strokeWidth=2).encode(x=x("mean"), y=top, y2="bottom"),
        once.mark_rule(color=INK, strokeDash=[4, 3]).encode(x=at_limit, y=alt.value(-4), y2=alt.value(expr("height"))),
        once.mark_text(text=expr("limitLabel"), fontWeight="bold").encode(x=at_limit, y=alt.value(-12)),
        once.mark_text(text=expr("axisTitle"), fontSize=12).encode(
            x=alt.value(expr("width / 2")), y=alt.value(expr("height + 32"))
        ),
        rows.mark_text(align="left").encode(x=alt.value(expr("width + 8")), y=y, text="label:N"),
        rows.mark_text(align="right").encode(x=alt.value(-8), y=y, text="station:N"),
    )
