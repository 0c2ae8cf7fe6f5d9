"""The cyclic Gantt chart of the paper's Figures 3 to 5."""

from math import ceil

import altair as alt

from steadyline.report.explain import critical as chains
from steadyline.report.explain.flow import Flow
from steadyline.report.explain.stays import rotation_period, steady_stays
from steadyline.report.plots.board import BAR, Board, Note, Rule
from steadyline.report.plots.figure import Figure
from steadyline.report.plots.style import FAINT, GREY, INK, LABEL_ON_SERIES, chart, expr, series_colour

MOST_CYCLES, MOST_BARS = 12, 1500

_SYMBOLS = {
    "work": "M-1.3,-.8H1.3V.8H-1.3Z",
    "transfer": "M-1.3,-.8H1.3V.8H-1.3Z",
    "blocked": "M-1.3,-.25H1.3V.25H-1.3Z",
    "critical cycle": "M-1.3,-.8H1.3V.8H-1.3ZM-1,-.5V.5H1V-.5Z",
    "next part set": "M-.7,-.6H.7L0,.6Z",
}


def figure(flow: Flow, critical: chains.CriticalCycle | None) -> Figure:
    cycles = _cycles_to_show(flow, critical)
    end = cycles * flow.cycle_time or 1.0
    board = Board(list(flow.line.models), end)
    board.add(flow, steady_stays(flow, end), critical.steps if critical else ())
    for cycle in range(cycles):
        board.dashes.append(Rule((cycle + 1) * flow.cycle_time, -16, (cycle + 1) * flow.cycle_time, board.height))
        board.notes.append(Note((cycle + 0.5) * flow.cycle_time, -10, f"cycle {cycle + 1}"))
    return board.figure(template, name="gantt", title="Schedule", caption=chains.describe(flow, critical))


def _cycles_to_show(flow: Flow, critical: chains.CriticalCycle | None) -> int:
    """Enough for the places to rotate once and for the critical cycle to close, as far as a chart can hold them."""
    if not flow.cycle_time:
        return 1
    closed = ceil(critical.steps[0].start / flow.cycle_time + critical.cycles - 1e-9) if critical else 1
    # A long part set that repeats in the same places is best seen once, and large.
    wanted = max(rotation_period(flow), closed, 2 if flow.pieces <= 15 else 1)
    return max(1, min(wanted, MOST_CYCLES, max(2, MOST_BARS // (flow.pieces * len(flow.entries)))))


def template() -> alt.LayerChart:
    def x(field: str) -> alt.X:
        axis = alt.Axis(title="Time (in a gap, the place is starved)", grid=False, tickCount=expr("width / 80"))
        return alt.X(f"{field}:Q", scale=alt.Scale(domain=expr("[0, end]"), nice=False), axis=axis)

    def y(field: str = "y") -> alt.Y:
        return alt.Y(f"{field}:Q", scale=None)

    def clipped(since: str, until: str, half: float) -> alt.Chart:
        return (
            chart("bars")
            .transform_calculate(
                left=f"clamp(datum.{since}, 0, end)",
                right=f"clamp(datum.{until}, 0, end)",
                top=f"datum.y - {half}",
                bottom=f"datum.y + {half}",
            )
            .transform_filter("datum.right > datum.left")
        )

    def band(since: str, until: str, half: float) -> alt.Chart:
        return clipped(since, until, half).encode(x=x("left"), x2="right", y=y("top"), y2="bottom")

    def piece(since: str, until: str, half: float) -> alt.Chart:
        return (
            band(since, until, half)
            .transform_calculate(model="models[datum.series]")
            .encode(
                tooltip=[
                    "model:N",
                    alt.Tooltip("piece:Q", title="position in the sequence"),
                    alt.Tooltip("enter:Q", title="enters", format=".7~r"),
                    alt.Tooltip("done:Q", title="is done", format=".7~r"),
                    alt.Tooltip("leave:Q", title="leaves", format=".7~r"),
                ]
            )
        )

    def rules(dataset: str, **style: object) -> alt.Chart:
        return chart(dataset).mark_rule(**style).encode(x=x("x"), x2="x2", y=y(), y2="y2")  # type: ignore[arg-type]

    half, colour = (
        BAR / 2,
        series_colour("Model", symbolType="square", symbolSize=150, symbolOpacity=1, symbolStrokeWidth=0),
    )
    room = "(datum.right - datum.left) / end * width"
    labels = (
        clipped("start", "done", 0)
        .transform_calculate(middle="(datum.left + datum.right) / 2", label="labels[datum.series]")
        .transform_calculate(upright=f"{room} >= labelWidths[datum.series] + 2")
        .transform_filter(f"datum.upright || ({room} >= 9 && labelWidths[datum.series] <= {BAR + 2})")
        .mark_text(
            fontSize=expr("datum.upright ? 10 : 9"),
            angle=expr("datum.upright ? 0 : 270"),
            color=expr(f"datum.waiting ? '{INK}' : {LABEL_ON_SERIES}"),
        )
        .encode(x=x("middle"), y=y(), text="label:N")
    )
    key = alt.Shape(
        "kind:N",
        scale=alt.Scale(domain=list(_SYMBOLS), range=list(_SYMBOLS.values())),
        legend=alt.Legend(
            title=None,
            values=expr("kinds"),
            symbolSize=150,
            symbolStrokeWidth=0,
            symbolFillColor=expr(f"datum.value == 'work' || datum.value == 'transfer' ? '#999999' : '{INK}'"),
            symbolOpacity=expr("datum.value == 'transfer' ? 0.4 : 1"),
        ),
    )
    return alt.layer(
        rules("separators", color=FAINT),
        rules("dashes", color=GREY, strokeDash=[4, 3]),
        piece("enter", "start", half).mark_rect(opacity=0.4).encode(color=colour),
        piece("start", "done", half)
        .mark_rect(stroke="white", strokeWidth=0.7, opacity=expr("datum.waiting ? 0.4 : 1"))
        .encode(color=colour),
        piece("done", "leave", 2.5).mark_rect(color="#444444"),
        band("enter", "done", half)
        .transform_filter("datum.critical")
        .mark_rect(filled=False, stroke=INK, strokeWidth=2),
        rules("links", color=INK, strokeWidth=1.3),
        labels,
        chart("markers")
        .transform_calculate(kind="'next part set'")
        .mark_point(fill=INK, strokeWidth=0, opacity=1, size=130, yOffset=-half - 3.5)
        .encode(x=x("x"), y=y(), shape=key),
        chart("rows").mark_text(align="right").encode(x=alt.value(-8), y=y(), text="label:N"),
        chart("headings")
        .mark_text(align="left", fontWeight="bold", fontSize=12)
        .encode(x=alt.value(0), y=y(), text="label:N"),
        chart("notes").mark_text(color=GREY, fontSize=10).encode(x=x("x"), y=y(), text="label:N"),
    )
