"""A Yamazumi chart that a spreadsheet draws from its own cells: a bar for each station, and a block for each task."""

from typing import NamedTuple

from openpyxl import Workbook
from openpyxl.chart import BarChart, LineChart, Reference, Series
from openpyxl.chart.data_source import AxDataSource, StrRef
from openpyxl.chart.label import DataLabel, DataLabelList
from openpyxl.chart.legend import LegendEntry
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.drawing.line import LineProperties
from openpyxl.worksheet.worksheet import Worksheet

from steadyline.formats.sheets.writing import add_sheet
from steadyline.line import Line
from steadyline.line.categories import colours_of
from steadyline.line.work import mean_times
from steadyline.line.workplaces import Workplace

# Excel draws at most 255 series. Beyond these, a station has one block for each category.
_MOST_BLOCKS = 250
# A block that is lower than this share of the highest bar has no room for its name.
_LEAST_NAMED = 0.035
_HIDDEN = dict.fromkeys(("showVal", "showCatName", "showLegendKey", "showPercent"), False)


class _ChartBlock(NamedTuple):
    name: str
    category: str
    heights: dict[int, float]  # by station


def add_yamazumi(book: Workbook, line: Line, places: list[Workplace], cycle_time: float) -> None:
    """Heights are the mean time per piece, divided by the station's places."""
    blocks = _blocks(line, places)
    colours = colours_of(block.category for block in blocks)
    is_by_task = len(blocks) + len(colours) <= _MOST_BLOCKS and bool(line.tasks)
    # Empty series stand for the categories in the legend.
    keys = [_ChartBlock(name or "Other", name, {}) for name in colours] if any(colours) and is_by_task else []
    series = keys + blocks if is_by_task else _by_category(blocks)
    levels = {"Cycle time per piece": cycle_time / sum(line.part_set.values())}
    levels |= {"Takt": float(line.takt)} if line.takt else {}

    sheet = book.create_sheet("Yamazumi")
    about = (", ".join(at.people) or f"×{at.places}" * (at.places > 1) for at in places)
    header = ["Block", *(at.station.name + f" ({own})" * bool(own) for at, own in zip(places, about, strict=True))]
    rows = [[block.name, *map(block.heights.get, range(len(places)))] for block in series]
    data = add_sheet(book, "Yamazumi data", header, rows + [[name, *[at] * len(places)] for name, at in levels.items()])

    highest = max(*levels.values(), 1e-9)
    chart = BarChart(grouping="stacked", overlap=100, gapWidth=25)
    for row, block in enumerate(series, 2):
        drawn = _series(data, row, len(places))
        drawn.graphicalProperties = GraphicalProperties(
            solidFill=colours.get(block.category, "D0D0D0"), ln=LineProperties(solidFill="FFFFFF")
        )
        if is_by_task and (named := [s for s, height in block.heights.items() if height >= _LEAST_NAMED * highest]):
            label = DataLabel(idx=named[0], showSerName=True, **_HIDDEN)
            drawn.dLbls = DataLabelList([label], showSerName=False, **_HIDDEN)
        chart.series.append(drawn)
    chart += _levels(data, len(series) + 2, len(levels), len(places))
    unlisted = range(len(keys), len(series)) if is_by_task else ()
    chart.legend.position, chart.legend.legendEntry = "b", [LegendEntry(idx=n, delete=True) for n in unlisted]
    _frame(chart, len(places), line)
    sheet.add_chart(chart, "A1")
    sheet.sheet_view.showGridLines, sheet.page_setup.orientation = False, "landscape"
    sheet.sheet_properties.pageSetUpPr.fitToPage = True


def _blocks(line: Line, places: list[Workplace]) -> list[_ChartBlock]:
    pieces, means, blocks = line.part_set, mean_times(line), []
    for s, at in enumerate(places):
        fixed = at.station.transfer if line.tasks else at.load / sum(pieces.values())
        blocks += [_ChartBlock("Transfer" if line.tasks else "Work", "", {s: float(fixed) / at.places})] * bool(fixed)
        blocks += [_ChartBlock(t.id, t.category, {s: means[t.id] / at.places}) for t in at.tasks]
    return blocks


def _by_category(blocks: list[_ChartBlock]) -> list[_ChartBlock]:
    merged: dict[str, dict[int, float]] = {}
    for block in blocks:
        heights = merged.setdefault(
            block.category if block.category in merged or len(merged) < _MOST_BLOCKS else "", {}
        )
        for station, height in block.heights.items():
            heights[station] = heights.get(station, 0.0) + height
    return [
        _ChartBlock(category or ("Other" if len(merged) > 1 else "Work"), category, heights)
        for category, heights in merged.items()
    ]


def _series(data: Worksheet, row: int, stations: int) -> Series:
    series = Series(Reference(data, min_col=1, max_col=1 + stations, min_row=row), title_from_data=True)
    series.cat = AxDataSource(strRef=StrRef(str(Reference(data, min_col=2, max_col=1 + stations, min_row=1))))
    return series


def _levels(data: Worksheet, first_row: int, count: int, stations: int) -> LineChart:
    chart = LineChart()
    for row, colour, dash in zip(
        range(first_row, first_row + count), ("303030", "C00000"), ("dash", "solid"), strict=False
    ):
        series = _series(data, row, stations)
        series.graphicalProperties = GraphicalProperties(ln=LineProperties(solidFill=colour, prstDash=dash, w=19_050))
        series.smooth, series.marker.symbol = False, "none" if stations > 1 else "dash"
        chart.series.append(series)
    return chart


def _frame(chart: BarChart, stations: int, line: Line) -> None:
    title = "Mean time per piece and place" + f" ({line.unit})" * bool(line.unit)
    weighted = ", with options weighted by their take rates" * any(task.when for task in line.tasks)
    chart.x_axis.title, chart.y_axis.title = "Station", title + weighted
    chart.x_axis.delete = chart.y_axis.delete = chart.legend.overlay = False
    chart.x_axis.title.overlay = chart.y_axis.title.overlay = False
    chart.y_axis.scaling.min = 0
    chart.y_axis.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill="E0E0E0"))
    chart.width, chart.height = min(max(24, 1.6 * stations), 120), 15
