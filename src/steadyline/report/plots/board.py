"""Lay stays out as a Gantt chart's rows and bars. Across is time, and down is in pixels."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from steadyline.line import Line
from steadyline.report.explain.critical import Link
from steadyline.report.explain.motion import Motion
from steadyline.report.explain.stays import Stay
from steadyline.report.plots.figure import Figure, Template
from steadyline.report.plots.style import series, text_width
from steadyline.report.text import printable, shorten

ROW, BAR, STATION_GAP = 31, 20, 6
NARROWEST, WIDEST, PIXELS_PER_BAR = 720, 2400, 19

# A station, whether it is its buffer, and a place.
Seat = tuple[int, bool, int]


class StayBar(NamedTuple):
    """Transfer lasts from `enter` to `start`, work until `done`, and blocking until `leave`."""

    y: float
    series: int
    piece: int
    enter: float
    start: float
    done: float
    leave: float
    waiting: int
    critical: int


class Label(NamedTuple):
    y: float
    label: str


class Note(NamedTuple):
    x: float
    y: float
    label: str


class Point(NamedTuple):
    x: float
    y: float


class Rule(NamedTuple):
    x: float
    y: float
    x2: float
    y2: float


class Timeline:
    def __init__(self, models: Sequence[str], end: float) -> None:
        self.models, self.end = models, end
        self.height = 0.0
        self.bars: list[StayBar] = []
        self.rows: list[Label] = []
        self.headings: list[Label] = []
        self.notes: list[Note] = []
        self.markers: list[Point] = []
        self.separators: list[Rule] = []
        self.dashes: list[Rule] = []
        self.links: list[Rule] = []

    def add(self, motion: Motion, stays: Sequence[Stay], critical: Sequence[Link] = ()) -> None:
        """A row for each of the line's places, below what is there already. `stays` are in time order."""
        row_of = self._add_rows(motion, stays)
        model_index = {model: index for index, model in enumerate(self.models)}
        transfers = [float(station.transfer) for station in motion.line.stations]
        chain: dict[tuple[int, int, int], float | None] = dict.fromkeys(step[:3] for step in critical)
        latest: dict[float, int] = {}
        for enter, leave, cycle, piece, station, waiting, place, model, done in stays:
            y = row_of[station, waiting, place]
            if not waiting and cycle > latest.setdefault(y, cycle):
                latest[y] = cycle
                if 0 <= enter < self.end:
                    self.markers.append(Point(tidy(enter), y))
            if leave <= 0 or enter >= self.end:
                continue
            start = enter if waiting else enter + transfers[station]
            marked = not waiting and (piece, cycle, station) in chain
            if marked:
                chain[piece, cycle, station] = y
            times = tidy(enter), tidy(start), tidy(done), tidy(leave)
            self.bars.append(StayBar(y, model_index[model], piece + 1, *times, int(waiting), int(marked)))
        for before, after in pairwise(critical):
            upper, lower = chain[before[:3]], chain[after[:3]]
            if upper is not None and lower is not None and upper != lower:
                self.links.append(Rule(after.start, upper, after.start, lower))

    def _add_rows(self, motion: Motion, stays: Sequence[Stay]) -> Mapping[Seat, float]:
        # A buffer gets as many rows as are ever in use at once, so that a deep one does not swamp the chart.
        used = {(stay.station, stay.waiting, stay.place) for stay in stays if stay.leave > 0 and stay.enter < self.end}
        row_of: dict[Seat, float] = {}
        for s, (station, k) in enumerate(zip(motion.line.stations, motion.line.places, strict=True)):
            if s:
                self.separators.append(Rule(0, self.height, self.end, self.height))
            name = station_label(station.name)
            crew = [f", {shorten(person, 20)}" for person in motion.line.crews.get(station.name, ())]
            who = crew or [f", place {place + 1}" * (k > 1) for place in range(k)]
            labels = {(s, False, place): name + who[place] for place in range(k)}
            if room := station.buffer * k:
                for place in sorted(seat[2] for seat in used if seat[:2] == (s, True)) or [0]:
                    labels[s, True, place] = "buffer" + f", place {place + 1} of {room}" * (room > 1)
            for seat, label in labels.items():
                row_of[seat] = int(self.height) + (STATION_GAP + ROW) // 2 + 1
                self.rows.append(Label(row_of[seat], label))
                self.height += ROW
            self.height += STATION_GAP
        return {seat: row_of.get(seat, 0) for seat in {(stay.station, stay.waiting, stay.place) for stay in stays}}

    def figure(self, template: Template, *, name: str, title: str, caption: str) -> Figure:
        spans = sorted(bar.done - bar.start for bar in self.bars if bar.done > bar.start and not bar.waiting) or [
            self.end
        ]
        # Wide enough to label the ordinary bar, and most of the shorter ones.
        width = min(max(PIXELS_PER_BAR * self.end / spans[len(spans) // 2], NARROWEST), WIDEST)
        models = model_series(self.models, spans[len(spans) // 10], self.end, width)
        kinds = {
            "work": True,
            "transfer": any(bar.start > bar.enter for bar in self.bars),
            "blocked": any(bar.leave > bar.done for bar in self.bars),
            "critical cycle": any(bar.critical for bar in self.bars),
            "next part set": bool(self.markers),
        }
        datasets = "bars", "rows", "headings", "notes", "markers", "separators", "dashes", "links"
        return Figure(
            name=name,
            title=title,
            caption=caption,
            template=template,
            data={dataset: getattr(self, dataset) for dataset in datasets},
            values=models | {"kinds": [kind for kind, present in kinds.items() if present]},
            width=width,
            height=self.height,
        )


def tidy(time: float) -> float:
    """Without the noise of rounding. Most times are whole, and as integers they are far quicker to write."""
    whole = int(time)
    return whole if whole == time else (time * 1e7 + 0.5) // 1 / 1e7


def station_label(name: str) -> str:
    return f"Station {name}" if name.isdecimal() and len(name) < 9 else shorten(name, 28)


def staffed_label(line: Line, s: int) -> str:
    """With the station's people, or else with its places if it has several."""
    name, k = line.stations[s].name, line.places[s]
    crew = shorten(", ".join(line.crews.get(name, ())), 32)
    return station_label(name) + (f" ({crew})" if crew else f" ({k} places)" * (k > 1))


def model_series(models: Sequence[str], span: float, end: float, width: float) -> dict[str, Any]:
    """The values behind bars of models, in a chart of the time from 0 to `end`.

    Bars and the legend call each model by its name if all fit on a bar of this `span`, or else by a number in both.
    """
    names = [printable(model) for model in models]
    labels, legend = names, models
    if any(text_width(model, 10) > max(span / end * width - 2, BAR + 2) for model in models):
        labels = [str(number) for number in range(1, len(models) + 1)]
        legend = [f"{number}: {model}" for number, model in zip(labels, models, strict=True)]
    widths = [text_width(label, 10) for label in labels]
    return series(legend, width) | {"end": end, "models": names, "labels": labels, "labelWidths": widths}
