"""A day's order from left to right: each piece's model and options, and the overload that it meets."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import altair as alt
import numpy as np
from numpy.typing import NDArray

from steadyline.planning.day_run import DayRun
from steadyline.report.pages.picture import write_picture
from steadyline.report.plots.board import Label, station_label
from steadyline.report.plots.figure import Figure
from steadyline.report.plots.style import COLOURS, FAINT, GREY, INK, chart, expr
from steadyline.report.text import number, shorten

ROW, HEADING = 14, 24
_MOST_COLUMNS, _MOST_ROWS = 500, 40
_MODEL, _OPTION, _TROUBLE = GREY, COLOURS[0], COLOURS[5]

# A number for each piece, or for each tile.
Values = NDArray[Any]


class Tile(NamedTuple):
    """Across is the position, from 1."""

    left: float
    right: float
    y: float
    colour: str
    opacity: float


class Strip(NamedTuple):
    y: float
    label: str
    figure: str


class Strips:
    """Rows of tiles, one under the other. On a long list a tile stands for several pieces."""

    def __init__(self, pieces: int) -> None:
        self.per_tile, self.height = -(-pieces // _MOST_COLUMNS), 0.0
        self._edges = np.append(np.arange(0, pieces, self.per_tile), pieces)
        self.tiles: list[Tile] = []
        self.rows: list[Strip] = []
        self.headings: list[Label] = []

    def add(
        self, heading: str, rows: list[tuple[str, str, Values]], colour: str, marks: list[Values] | None = None
    ) -> None:
        """Each row has its label, its figure and a value for each piece. The highest value of all is the darkest."""
        if not rows:
            return
        more = f" ({_MOST_ROWS} of {len(rows)})" * (len(rows) > _MOST_ROWS)
        self.headings.append(Label(self.height + HEADING - 7, heading + more))
        self.height += HEADING
        means = [self._means(values) for _, _, values in rows[:_MOST_ROWS]]
        darkest = max(own.max() for own in means) or 1
        for n, ((label, figure, _), own) in enumerate(zip(rows, means, strict=False)):
            self.rows.append(Strip(self.height, shorten(label, 32), figure))
            self.tiles += self._tiles(own / darkest, colour)
            self.tiles += self._tiles(self._means(marks[n]) > 0, _TROUBLE) if marks else ()
            self.height += ROW

    def _means(self, values: Values) -> Values:
        return np.add.reduceat(values.astype(np.float64), self._edges[:-1]) / np.diff(self._edges)

    def _tiles(self, shares: Values, colour: str) -> Iterator[Tile]:
        for n in np.flatnonzero(shares):
            left, right = (self._edges[n : n + 2] + 0.5).tolist()
            yield Tile(left, right, self.height, colour, round(0.15 + 0.85 * float(shares[n]), 2))


def write_day(run: DayRun, path: Path, has_title: bool = True) -> None:
    write_picture(figure(run), f"{run.line.name}: the day's order" if has_title else None, path)


def figure(run: DayRun) -> Figure:
    line, day, strips = run.line, run.day, Strips(len(run.pieces))
    models = [(model, run.table.model == n) for n, model in enumerate(line.models)] * (len(line.models) > 1)
    for heading, rows, colour in (("Models", models, _MODEL), ("Options", run.table.has.items(), _OPTION)):
        strips.add(heading, [(name, str(has.sum()), has) for name, has in rows if has.any()], colour)
    _add_breaches(strips, run)
    overloads = run.timer.overload / day.scale
    worst = np.sort(np.argsort(-overloads.sum(axis=0), kind="stable")[:_MOST_ROWS])
    stations = [(station_label(line.stations[s].name), overloads[:, s]) for s in worst if overloads[:, s].any()]
    unit = f" ({line.unit})" if line.unit else ""
    strips.add(f"Overload{unit}", [(name, number(own.sum()), own) for name, own in stations], _TROUBLE)
    caption = "A column for each piece" if strips.per_tile == 1 else f"A column for every {strips.per_tile} pieces"
    caption += ", in the order of launch. On the right is each row's total."
    if stations:
        caption += f" Darker is more overload, of which a piece has at most {number(overloads.max())} at one station."
    elif day.takt:
        caption += " No station has any overload."
    elif line.stations:
        waits = np.diff(run.timer.launches, prepend=0) / day.scale
        delays = np.maximum(waits - np.median(waits), 0)
        strips.add(f"Launches{unit}", [("time since the last", number(waits.sum()), delays)], INK)
        caption += f" A launch is dark where it comes later than usual, up to {number(waits.max())} after the last."
    return Figure(
        name="day",
        title="The day's order",
        caption=caption + " The dashed line ends the frozen pieces." * bool(day.frozen),
        template=template,
        data={"tiles": strips.tiles, "rows": strips.rows, "headings": strips.headings},
        values={"end": len(run.pieces) + 0.5, "frozen": day.frozen, "tickCount": min(len(run.pieces), 10)},
        width=min(max(3 * len(run.pieces), 480), 1000),
        height=max(strips.height, ROW) + 4,
    )


def _add_breaches(strips: Strips, run: DayRun) -> None:
    """Of each breached rule, the pieces that it counts. Those in a window with too many stand out."""
    rows, marks = [], []
    for rule, counted, breaches in zip(run.line.spacing, run.day.counted, run.timer.breaches, strict=True):
        if breaches:
            own, window = counted[run.day.given], np.ones(rule.window)
            marks.append(own * np.convolve(np.convolve(own, window, "valid") > rule.at_most, window))
            label = f"{shorten(', '.join(rule.options or rule.models), 18)}, {rule.at_most} in {rule.window}"
            rows.append((label, str(breaches), own))
    strips.add("Breaches", rows, "#bbbbbb", marks)


def template() -> alt.TopLevelMixin:
    scale = alt.Scale(domain=expr("[0.5, end]"), nice=False, zero=False)
    axis = alt.Axis(title="Position", tickCount=expr("tickCount"), tickMinStep=1, format="d", grid=False)
    y, middle = alt.Y("y:Q", scale=None), alt.Y("middle:Q", scale=None)
    rows = chart("rows").transform_calculate(middle=f"datum.y + {ROW / 2 - 1}", bottom=f"datum.y + {ROW - 2}")
    return alt.layer(
        rows.mark_rect(color=FAINT, opacity=0.35).encode(x=alt.value(0), x2=alt.value(expr("width")), y=y, y2="bottom"),
        chart("tiles")
        .transform_calculate(bottom=f"datum.y + {ROW - 2}")
        .mark_rect()
        .encode(
            x=alt.X("left:Q", scale=scale, axis=axis),
            x2="right",
            y=y,
            y2="bottom",
            color=alt.Color("colour:N", scale=None),
            opacity=alt.Opacity("opacity:Q", scale=None),
        ),
        rows.transform_sample(1)
        .transform_filter("frozen > 0")
        .mark_rule(color=INK, strokeDash=[4, 3])
        .encode(x=alt.value(expr("frozen / (end - 0.5) * width")), y=alt.value(HEADING), y2=alt.value(expr("height"))),
        rows.mark_text(align="right").encode(x=alt.value(-8), y=middle, text="label:N"),
        rows.mark_text(align="left").encode(x=alt.value(expr("width + 8")), y=middle, text="figure:N"),
        chart("headings").mark_text(align="right", fontWeight="bold").encode(x=alt.value(-8), y=y, text="label:N"),
    )
