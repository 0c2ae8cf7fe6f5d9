"""The cyclic Gantt chart of the paper's Figures 3 to 5."""

from itertools import pairwise
from math import ceil, floor
from typing import Any

import altair as alt

from steadyline.report.explain import critical as chains
from steadyline.report.explain import stretch as stretches
from steadyline.report.explain.motion import Motion
from steadyline.report.explain.stays import rotation_period, steady_stays
from steadyline.report.plots.board import BAR, Note, Rule, Timeline
from steadyline.report.plots.figure import Figure
from steadyline.report.plots.style import FAINT, GREY, INK, LABEL_ON_SERIES, chart, expr, series_colour

FEW_PIECES, MOST_CYCLES, MOST_BARS = 15, 12, 1500

_SYMBOLS = {
    "work": "M-1.3,-.8H1.3V.8H-1.3Z",
    "transfer": "M-1.3,-.8H1.3V.8H-1.3Z",
    "blocked": "M-1.3,-.25H1.3V.25H-1.3Z",
    "critical cycle": "M-1.3,-.8H1.3V.8H-1.3ZM-1,-.5V.5H1V-.5Z",
    "next part set": "M-.7,-.6H.7L0,.6Z",
}


def figure(motion: Motion, critical: chains.CriticalCycle | None) -> Figure:
    cycles = _cycles_to_show(motion, critical)
    end = cycles * motion.cycle_time or 1.0
    board = Timeline(list(motion.line.models), end)
    board.add(motion, steady_stays(motion, end), critical.steps if critical else ())
    for cycle in range(floor(cycles)):
        board.dashes.append(Rule((cycle + 1) * motion.cycle_time, -16, (cycle + 1) * motion.cycle_time, board.height))
        board.notes.append(Note((cycle + 0.5) * motion.cycle_time, -10, f"cycle {cycle + 1}"))
    return board.figure(template, name="gantt", title="Schedule", caption=chains.describe(motion, critical))


def of_stretch(motion: Motion) -> Figure:
    """Two launch orders or more, with a few pieces for every place, as far as a chart can hold them."""
    lap = (len(motion.solution.launch_order or ()) or motion.pieces) // motion.pieces
    wanted = max(
        lap * (2 if lap * motion.pieces <= FEW_PIECES else 1),
        ceil(FEW_PIECES * max(motion.line.places) / 2 / motion.pieces),
    )
    stretch = stretches.stretch_of(motion, min(wanted, max(1, MOST_BARS // (motion.pieces * len(motion.entries)))))
    board = Timeline(list(motion.line.models), stretch.starts[-1] or 1.0)
    board.add(motion, stretch.stays)
    for n, (start, end) in enumerate(pairwise(stretch.starts), 1):
        board.dashes.append(Rule(end, -16, end, board.height))
        board.notes.append(Note((start + end) / 2, -10, f"part set {n}" if len(stretch.starts) < 12 else str(n)))
    return board.figure(
        template, name="gantt", title="A stretch of the run", caption=stretches.describe(motion, stretch)
    )


def _cycles_to_show(motion: Motion, critical: chains.CriticalCycle | None) -> float:
    """Enough for the places to rotate once and for the critical cycle to close, as far as a chart can hold them."""
    if not motion.cycle_time:
        return 1
    closed = critical.steps[0].start / motion.cycle_time + critical.cycles if critical else 1
    # A long part set is best seen once and large, so it gets no more of a further cycle than it needs.
    wanted = max(2, ceil(closed - 1e-9)) if motion.pieces <= FEW_PIECES else max(1.1, closed)
    most = min(MOST_CYCLES, max(2, MOST_BARS // (motion.pieces * len(motion.entries))))
    return min(max(rotation_period(motion), wanted), most)


def _x(field: str) -> alt.X:
    axis = alt.Axis(title="Time (in a gap, the place is starved)", grid=False, tickCount=expr("width / 80"))
    return alt.X(f"{field}:Q", scale=alt.Scale(domain=expr("[0, end]"), nice=False), axis=axis)


def _y(field: str = "y") -> alt.Y:
    return alt.Y(f"{field}:Q", scale=None)


def _parts(since: str, until: str) -> alt.Chart:
    """The part of each bar between two of its times, as far as it is in view."""
    times = {"enter": "enters", "done": "is done", "leave": "leaves"}
    tooltip = [alt.Tooltip("model:N"), alt.Tooltip("piece:Q", title="position in the sequence")]
    tooltip += [alt.Tooltip(f"{field}:Q", title=title, format=".7~r") for field, title in times.items()]
    return (
        chart("bars")
        .transform_calculate(
            left=f"clamp({since}, 0, end)", right=f"clamp({until}, 0, end)", model="models[datum.series]"
        )
        .transform_filter("datum.right > datum.left")
        .encode(tooltip=tooltip)
    )


def _bars(since: str, until: str, thickness: float = BAR) -> alt.Chart:
    return (
        _parts(f"datum.{since}", f"datum.{until}")
        .transform_calculate(top=f"datum.y - {thickness / 2}", bottom=f"datum.y + {thickness / 2}")
        .encode(x=_x("left"), x2="right", y=_y("top"), y2="bottom")
    )


def _labels() -> alt.Chart:
    """Upright where they fit, or else turned. A piece with no work has its label on its transfer."""
    room = "(datum.right - datum.left) / end * width"
    return (
        _parts("datum.done > datum.start ? datum.start : datum.enter", "datum.done")
        .transform_calculate(middle="(datum.left + datum.right) / 2", label="labels[datum.series]")
        .transform_calculate(upright=f"{room} >= labelWidths[datum.series] + 2")
        .transform_filter(f"datum.upright || ({room} >= 9 && labelWidths[datum.series] <= {BAR + 2})")
        .mark_text(
            fontSize=expr("datum.upright ? 10 : 9"),
            angle=expr("datum.upright ? 0 : 270"),
            color=expr(f"datum.waiting || datum.done == datum.start ? '{INK}' : {LABEL_ON_SERIES}"),
        )
        .encode(x=_x("middle"), y=_y(), text="label:N")
    )


def _markers() -> alt.Chart:
    """Where a part set begins. The legend of their shape is the key to the whole chart."""
    opacity = expr("datum.value == 'transfer' ? 0.2 : datum.value == 'work' ? 0.5 : 1")
    key = alt.Shape(
        "kind:N",
        scale=alt.Scale(domain=list(_SYMBOLS), range=list(_SYMBOLS.values())),
        legend=alt.Legend(title=None, values=expr("kinds"), symbolSize=150, symbolStrokeWidth=0, symbolOpacity=opacity),
    )
    return (
        chart("markers")
        .transform_calculate(kind="'next part set'")
        .mark_point(fill=INK, strokeWidth=0, opacity=1, size=130, yOffset=-BAR / 2 - 4.5)
        .encode(x=_x("x"), y=_y(), shape=key)
    )


def template() -> alt.TopLevelMixin:
    def rules(dataset: str) -> alt.Chart:
        return chart(dataset).encode(x=_x("x"), x2="x2", y=_y(), y2="y2")

    def texts(dataset: str, x: Any) -> alt.Chart:
        return chart(dataset).encode(x=x, y=_y(), text="label:N")

    colour = series_colour("Model", symbolType="square", symbolSize=150, symbolOpacity=1, symbolStrokeWidth=0)
    opacity = expr("datum.waiting ? 0.4 : 1")
    return alt.layer(
        rules("separators").mark_rule(color=FAINT),
        rules("dashes").mark_rule(color=GREY, strokeDash=[4, 3]),
        rules("links").mark_rule(color=INK, strokeWidth=1.5),
        _bars("enter", "start").mark_rect(opacity=0.4).encode(color=colour),
        _bars("start", "done").mark_rect(stroke="white", strokeWidth=0.7, opacity=opacity).encode(color=colour),
        _bars("done", "leave", thickness=5).mark_rect(color="#444444"),
        _bars("enter", "done", BAR + 4)
        .transform_filter("datum.critical")
        .mark_rect(filled=False, stroke=INK, strokeWidth=2),
        _labels(),
        _markers(),
        texts("rows", alt.value(-8)).mark_text(align="right"),
        texts("headings", alt.value(0)).mark_text(align="left", fontWeight="bold", fontSize=12),
        texts("notes", _x("x")).mark_text(color=GREY, fontSize=10),
    )
