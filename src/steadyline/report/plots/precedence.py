"""The precedence graph, flowing down through one band for each station."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

import altair as alt

from steadyline.line import Line, Station
from steadyline.line.precedence import workable_order
from steadyline.report.plots.board import station_label
from steadyline.report.plots.figure import Figure
from steadyline.report.plots.style import COLOURS, GREY, chart, expr, text_width
from steadyline.report.results import grouped
from steadyline.report.text import printable, shorten

ROW, NODE, GUTTER, MARGIN, WIDEST = 40, 16, 22, 10, 1080
# How often the chains are sorted by the mean position of their neighbours.
SWEEPS = 20


class TaskBox(NamedTuple):
    x: int
    y: int
    id: str
    about: str


class Arrow(NamedTuple):
    """From (x, y) to (x + dx, y + dy), running down at x + via."""

    x: int
    y: int
    dx: int
    dy: int
    via: int


class Band(NamedTuple):
    top: int
    bottom: int
    label: str
    shaded: int


class TaskGraph:
    """What a line's drawing needs whatever the balance is, so that all its solutions share the work."""

    def __init__(self, line: Line) -> None:
        self.tasks = workable_order(line.tasks)
        index = {task.id: n for n, task in enumerate(self.tasks)}
        self.before = _direct([[index[other] for other in task.after] for task in self.tasks])
        self.ids = [printable(task.id) for task in self.tasks]
        self.descriptions = [shorten(task.description, 80) for task in self.tasks]
        self.node_width = round(max((text_width(name, 10) for name in self.ids), default=0) + 12)
        self.node_width = min(max(self.node_width, 28), 150)
        self.column_width = self.node_width + GUTTER
        chains = _chains(self.before)
        count = max(chains, default=0) + 1
        self.columns = min(count, max(10, round(1.5 * len(self.tasks) ** 0.5)), WIDEST // self.column_width)
        self.home = [chain * self.columns // count for chain in chains]


def _direct(before: Sequence[Sequence[int]]) -> list[list[int]]:
    """Without the arcs that others imply."""
    ancestors: list[int] = []
    direct = []
    for own in before:
        implied = 0
        for other in own:
            implied |= ancestors[other]
        direct.append([other for other in dict.fromkeys(own) if not implied >> other & 1])
        ancestors.append(implied | sum(1 << other for other in direct[-1]))
    return direct


def _chains(before: Sequence[Sequence[int]]) -> list[int]:
    """Cut the graph into chains, which are drawn straight down, and number them so that linked ones lie close."""
    chain_of: list[int] = []
    continued: set[int] = set()
    for task, own in enumerate(before):
        stem = next((other for other in own if other not in continued), None)
        chain_of.append(task if stem is None else chain_of[stem])
        continued.add(-1 if stem is None else stem)
    linked = {chain: [chain] for chain in chain_of}
    for task, own in enumerate(before):
        for other in own:
            if chain_of[other] != chain_of[task]:
                linked[chain_of[task]].append(chain_of[other])
                linked[chain_of[other]].append(chain_of[task])
    position = {chain: n for n, chain in enumerate(linked)}
    for _ in range(SWEEPS):
        centre = {chain: fmean(position[other] for other in others) for chain, others in linked.items()}
        position = {chain: n for n, chain in enumerate(sorted(centre, key=centre.__getitem__))}
    return [position[chain] for chain in chain_of]


def _layout(
    graph: TaskGraph, stations: Sequence[Station], assignment: Mapping[str, str]
) -> tuple[list[tuple[int, int]], list[Band]]:
    """Each task's column and row: in its station's band, below its predecessors, and as near home as there is room."""
    members = grouped(range(len(graph.tasks)), lambda n: assignment[graph.tasks[n].id])
    cells = [(0, 0)] * len(graph.tasks)
    free: dict[int, list[int]] = defaultdict(lambda: list(range(graph.columns)))
    bands, first = [], 0
    for s, station in enumerate(stations):
        last = first
        for n in members.get(station.name, ()):
            row = first
            for other in graph.before[n]:
                row = max(row, cells[other][1] + 1)
            while not free[row]:
                row += 1
            home = graph.home[n]
            column = home if home in free[row] else min(free[row], key=lambda column: abs(column - home))
            free[row].remove(column)
            cells[n], last = (column, row), max(last, row)
        bands.append(Band(first * ROW, (last + 1) * ROW, station_label(station.name), 1 - s % 2))
        first = last + 1
    return cells, bands


def figure(graph: TaskGraph, stations: Sequence[Station], assignment: Mapping[str, str]) -> Figure:
    cells, bands = _layout(graph, stations, assignment)
    width = max(graph.columns * graph.column_width + 2 * MARGIN, 360)
    pitch = (width - 2 * MARGIN) / graph.columns
    centres = [round(MARGIN + (column + 0.5) * pitch) for column in range(graph.columns)]
    x_of = [centres[column] for column, _ in cells]
    y_of = [row * ROW + ROW // 2 for _, row in cells]
    row_above = {cell: above[1] for above, cell in pairwise(sorted(cells)) if above[0] == cell[0]}
    arrows = []
    for n, own in enumerate(graph.before):
        for other in own:
            via = dx = x_of[n] - x_of[other]
            if row_above.get(cells[n], 0) > cells[other][1]:
                # Behind a task, an arrow would seem to be that task's. It takes a track in the gutter instead.
                via += (-1 if dx > 0 else 1) * (graph.node_width // 2 + 3 + 4 * (cells[n][1] % 5))
            arrows.append(Arrow(x_of[other], y_of[other], dx, y_of[n] - y_of[other], via))
    return Figure(
        name="precedence",
        title="Precedence by station",
        caption="An arrow leads from a task to one that must follow it. Arrows that others imply are left out.",
        template=template,
        data={"nodes": list(map(TaskBox, x_of, y_of, graph.ids, graph.descriptions)), "arrows": arrows, "bands": bands},
        values={"nodeWidth": graph.node_width},
        width=width,
        height=bands[-1].bottom,
    )


def template() -> alt.TopLevelMixin:
    x, y = alt.X("x:Q", scale=None), alt.Y("y:Q", scale=None)
    top = alt.Y("top:Q", scale=None)
    nodes = chart("nodes").encode(tooltip=[alt.Tooltip("id:N", title="task"), alt.Tooltip("about:N", title=" ")])
    # Vega-Lite has no curves, but a point can take any path as its shape.
    out = "'M0,8C0,22 ' + datum.via + ',13 ' + datum.via + ',27'"
    back = (
        "'V' + (datum.dy - 31) + 'C' + datum.via + ',' + (datum.dy - 19) + ' '"
        " + datum.dx + ',' + (datum.dy - 25) + ' ' + datum.dx + ',' + (datum.dy - 13)"
    )
    arrows = chart("arrows").transform_calculate(
        path=f"{out} + (datum.via == datum.dx ? 'V' + (datum.dy - 13) : {back})",
        tipX="datum.x + datum.dx",
        tipY=f"datum.y + datum.dy - {NODE / 2}",
    )
    return alt.layer(
        chart("bands")
        .mark_rect(color=expr("datum.shaded ? '#eeeeee' : '#fafafa'"))
        .encode(x=alt.value(0), x2=alt.value(expr("width")), y=top, y2="bottom"),
        chart("bands")
        .mark_text(align="right", dy=ROW / 2, fontWeight="bold")
        .encode(x=alt.value(-8), y=top, text="label:N"),
        arrows.mark_point(size=4, stroke=GREY, strokeWidth=0.8, opacity=0.8, shape=expr("datum.path")).encode(x=x, y=y),
        arrows.mark_point(size=4, filled=True, color=GREY, opacity=1, shape="M0,0L-2.5,-5H2.5Z").encode(
            x=alt.X("tipX:Q", scale=None), y=alt.Y("tipY:Q", scale=None)
        ),
        nodes.mark_rect(width=expr("nodeWidth"), height=NODE, cornerRadius=4, fill="white", stroke=COLOURS[0]).encode(
            x=x, y=y
        ),
        nodes.mark_text(fontSize=10, limit=expr("nodeWidth - 4")).encode(x=x, y=y, text="id:N"),
    )
