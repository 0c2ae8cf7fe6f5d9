"""What moves and places buy."""

from typing import NamedTuple

import altair as alt

from steadyline.line import Line
from steadyline.line.errors import counted
from steadyline.line.solution import flow_of
from steadyline.line.verdicts import takt_target
from steadyline.planning.today import Comparison
from steadyline.report.plots.figure import Figure
from steadyline.report.plots.style import GREY, INK, chart, expr, series, series_colour

_WIDTH, _HEIGHT = 520, 280


class TradeMark(NamedTuple):
    series: int
    moves: int
    figure: float
    low: float
    high: float
    label: str


class Level(NamedTuple):
    figure: float
    label: str


def figure(line: Line, result: Comparison) -> Figure:
    """`line` is as the best plan runs it."""
    flow, today = flow_of(result.best), result.today
    pieces = 1 if flow.is_paced else sum(result.mix.values())
    places, marks = sorted({point.places for point in result.trade_off}), []
    for point in result.trade_off:
        value = (point.overload or 0.0) if flow.is_paced else point.cycle_time
        low, high = (point.overload_interval if flow.is_paced else point.cycle_time_interval) or (value, value)
        label = f"{value / pieces:.4g}" + " (chosen)" * (point.plan == result.best.plan)
        marks.append(
            TradeMark(places.index(point.places), point.moves, value / pieces, low / pieces, high / pieces, label)
        )
    levels = []
    if line.takt:
        levels.append((float(takt_target(line, flow)) / pieces, "allowed" if flow.is_paced else "takt"))
    if today and marks[0].moves:
        levels.append((((today.overload or 0.0) if flow.is_paced else today.cycle_time) / pieces, "today"))
    measure = ("Overload" if flow.is_paced else "Time") + " per piece" + f" ({line.unit})" * bool(line.unit)
    return Figure(
        name="trade-off",
        title="What moves and places buy",
        caption="Each point is a plan that no other plan found beats in places, moves and "
        + ("overload." if flow.is_paced else "cycle time."),
        template=template,
        data={"marks": marks, "levels": [Level(value, f"{name}: {value:.4g}") for value, name in levels]},
        values=series([counted(count, "place") for count in places], _WIDTH) | {"measure": measure},
        width=_WIDTH,
        height=_HEIGHT,
    )


def template() -> alt.TopLevelMixin:
    x = alt.X(
        "moves:Q",
        title="Tasks that move",
        axis=alt.Axis(tickMinStep=1, labelExpr="datum.value < 0 ? '' : format(datum.value, 'd')"),
        scale=alt.Scale(padding=24, zero=False),
    )
    y = alt.Y("figure:Q", axis=alt.Axis(title=expr("measure"), tickCount=6), scale=alt.Scale(zero=False, padding=24))
    points, levels = chart("marks").encode(x=x, y=y), chart("levels").encode(y=y)
    return alt.layer(
        levels.mark_rule(color=GREY, strokeDash=[4, 3]),
        levels.mark_text(align="left", dx=6, color=INK).encode(x=alt.value(expr("width")), text="label:N"),
        points.mark_line(interpolate="step-after", strokeWidth=1.5).encode(color=series_colour()),
        points.mark_rule().encode(y="low:Q", y2="high:Q", color=series_colour()),
        points.mark_point(filled=True, size=70, opacity=1).encode(color=series_colour()),
        points.mark_text(align="left", dx=6, dy=-8, fontSize=10).encode(text="label:N"),
    )
