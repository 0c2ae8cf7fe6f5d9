"""How the people on a conveyor drift through their stations, piece by piece."""

from typing import NamedTuple

import altair as alt

from steadyline.line.first_come import is_random
from steadyline.report.explain.motion import Motion
from steadyline.report.plots.board import Label, staffed_label, station_label
from steadyline.report.plots.figure import Figure
from steadyline.report.plots.style import GREY, INK, chart, expr, series, series_colour
from steadyline.report.text import number
from steadyline.schedule.conveyor import Belt

ROW, GAP, WIDTH = 72, 14, 720
_FEWEST_PIECES, _MOST_PIECES, _MOST_STATIONS = 60, 180, 12


class WorkBar(NamedTuple):
    """One piece at one station. In pixels, its work runs from `start` to `end`, and its overload on to `beyond`."""

    piece: int
    series: int
    start: float
    end: float
    beyond: float
    work: float
    late: float
    overload: float


class Edge(NamedTuple):
    y: float
    label: str
    is_pace: int


def figure(motion: Motion) -> Figure:
    line, solution = motion.line, motion.solution
    belt, overloads = Belt(line, solution.assignment, solution.launch_order), solution.overload_by_station or {}
    count = min(max(2 * len(belt.launches), _FEWEST_PIECES), _MOST_PIECES)
    models, work, late = belt.trace(count)
    worst = sorted(range(len(line.stations)), key=lambda s: -overloads.get(line.stations[s].name, 0))[:_MOST_STATIONS]
    number_of = {model: n for n, model in enumerate(line.models)}
    passes, edges, labels = [], [], []
    for row, s in enumerate(sorted(worst)):
        length, pace, foot = float(belt.lengths[s]), float(belt.takt * line.places[s]), (row + 1) * (ROW + GAP) - 2
        scale = ROW / max(float((late[:, s] + work[:, s]).max()), length, pace)
        for n, (time, start) in enumerate(zip(work[:, s].tolist(), late[:, s].tolist(), strict=True)):
            heights = (round(foot - scale * at, 1) for at in (start, min(start + time, length), start + time))
            figures = (round(each, 6) for each in (time, start, max(start + time - length, 0)))
            passes.append(WorkBar(n + 1, number_of[models[n]], *heights, *figures))
        edges += [Edge(foot, "", 0), Edge(foot - scale * length, f"leaves at {number(length)}", 0)]
        edges += [Edge(foot - scale * pace, f"next at {number(pace)}" * (scale * abs(length - pace) > 9), 1)]
        labels.append(
            Label(foot - ROW / 2, staffed_label(line, s) if line.crews else station_label(line.stations[s].name))
        )
    which = f" at the {len(worst)} stations with most overload" * (len(worst) < len(line.stations))
    return Figure(
        name="drift",
        title="Drift along the conveyor",
        caption=f"The first {count} pieces{' of one random run' * is_random(line)}{which}. A bar runs from where in "
        "the station the work on a piece starts to where it ends. Whoever ends above the dashed line starts their next "
        "piece late. The black part is overload.",
        template=template,
        data={"passes": passes, "edges": edges, "labels": labels},
        values=series(list(line.models), WIDTH) | {"end": count + 0.5},
        width=WIDTH,
        height=len(worst) * (ROW + GAP),
    )


def template() -> alt.TopLevelMixin:
    scale = alt.Scale(domain=expr("[0.5, end]"), nice=False, zero=False)
    x = alt.X("left:Q", scale=scale, axis=alt.Axis(title="Piece", tickCount=10, format="d", grid=False))
    passes = chart("passes").transform_calculate(
        left="datum.piece - 0.38", right="datum.piece + 0.38", model="names[datum.series]"
    )
    y, tooltip = alt.Y("y:Q", scale=None), ["piece:Q", "model:N", "work:Q", "late:Q", "overload:Q"]
    across = {"x": alt.value(0), "x2": alt.value(expr("width")), "y": y}
    colour = series_colour("Model", symbolSize=150, symbolStrokeWidth=0)
    return alt.layer(
        passes.mark_rect().encode(
            x=x, x2="right", y=alt.Y("start:Q", scale=None), y2="end", color=colour, tooltip=tooltip
        ),
        passes.transform_filter("datum.overload > 0")
        .mark_rect(color=INK)
        .encode(x=x, x2="right", y=alt.Y("end:Q", scale=None), y2="beyond", tooltip=tooltip),
        chart("edges").transform_filter("!datum.is_pace").mark_rule(color=GREY).encode(**across),
        chart("edges").transform_filter("datum.is_pace").mark_rule(color=INK, strokeDash=[4, 3]).encode(**across),
        chart("edges").mark_text(align="left", fontSize=10).encode(x=alt.value(expr("width + 6")), y=y, text="label:N"),
        chart("labels").mark_text(align="right").encode(x=alt.value(-8), y=y, text="label:N"),
    )
