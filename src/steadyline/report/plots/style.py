"""The look that all figures share."""

from collections.abc import Iterable, Sequence
from math import ceil, floor, log10
from typing import Any
from unicodedata import east_asian_width

import altair as alt

from steadyline.report.text import shorten

INK, GREY, FAINT = "#1a1a1a", "#666666", "#e2e2e2"

# Okabe and Ito's colours for colour-blind readers, with an indigo in place of their black.
_PALETTE = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#332288", "#f0e442"]
# Past eight, the same hues come again: lighter (towards 255) or darker (towards 0), by this share.
_SHADES = [(255, 0.0), (255, 0.55), (0, 0.35), (255, 0.28), (0, 0.55)]
_DASHES = [[1, 0], [6, 3], [2, 2], [8, 3, 2, 3], [12, 3], [4, 4, 1, 4], [4, 5]]
_ALL_SERIES = "sequence(length(names))"

CONFIG: dict[str, Any] = {
    "font": "Liberation Sans, Arial, Helvetica, sans-serif",
    "background": "white",
    "padding": 8,
    "view": {"stroke": None},
    "axis": {
        "labelFontSize": 11,
        "titleFontSize": 12,
        "titleFontWeight": "normal",
        "labelLimit": 320,
        "gridColor": "#ececec",
        "domainColor": GREY,
        "tickColor": GREY,
    },
    "legend": {
        "orient": "bottom",
        "direction": "horizontal",
        "labelFontSize": 11,
        "labelLimit": 280,
        "titleFontWeight": "normal",
        "titleOrient": "left",
        "symbolLimit": 0,
        "offset": 10,
        "layout": {"bottom": {"direction": "vertical", "margin": 6}},
    },
    "header": {"labelFontSize": 12, "labelFontWeight": "bold", "labelLimit": 320},
    "title": {"anchor": "start", "fontSize": 14, "subtitleFontSize": 11, "subtitleLineHeight": 14, "offset": 12},
    "text": {"fontSize": 11, "color": INK},
}


COLOURS = [
    "#" + bytes(round(channel + (towards - channel) * share) for channel in bytes.fromhex(hue[1:])).hex()
    for towards, share in _SHADES
    for hue in _PALETTE
]


def text_width(text: str, size: float) -> float:
    """A little more than the text needs, in pixels."""
    wide = 0 if text.isascii() else sum(east_asian_width(character) in "WF" for character in text)
    return size * (0.6 * len(text) + 0.4 * wide)


def series(names: Sequence[str], width: float, marks: Iterable[Any] | None = None) -> dict[str, Any]:
    """The values behind `series_colour`. With `marks` the legend has only their series, and no colour changes."""
    shown = range(len(names)) if marks is None else sorted({mark.series for mark in marks})
    labels = [shorten(name, 40) for name in names]
    widest = max((text_width(labels[index], 11) for index in shown), default=0)
    return {
        "names": labels,
        "shown": list(shown),
        "legendColumns": max(1, int((width - 50) // (widest + 30))),
    }


def expr(source: str) -> Any:
    """Vega-Lite takes an expression in more places than Altair's types allow."""
    return alt.ExprRef(expr=source)


def chart(dataset: str) -> alt.Chart:
    return alt.Chart(alt.NamedData(dataset))


def formulation_chart(dataset: str | None = None) -> alt.Chart:
    """Its marks have the field `formulation`, the name of their series. A panel's chart has no data set of its own."""
    return (chart(dataset) if dataset else alt.Chart()).transform_calculate(formulation="names[datum.series]")


def series_colour(title: str | None = None, **legend: Any) -> alt.Color:
    """Colours the field `series`, an index into `names`."""
    return alt.Color(
        "series:N",
        scale=alt.Scale(domain=expr(_ALL_SERIES), range=COLOURS),
        legend=alt.Legend(
            title=title, values=expr("shown"), labelExpr="names[datum.value]", columns=expr("legendColumns"), **legend
        ),
    )


def series_lines() -> dict[str, Any]:
    """Lines differ in dash as well as colour, for print and for those that coincide."""
    return {
        "color": series_colour(symbolType="stroke", symbolSize=700, symbolStrokeWidth=2),
        "strokeDash": alt.StrokeDash("series:N", scale=alt.Scale(domain=expr(_ALL_SERIES), range=_DASHES)),
    }


def panels(layers: Any, dataset: str) -> alt.FacetChart:
    """One copy of the chart for each value of the field `panel`, an index into `panels`."""
    header = alt.Header(title=None, labelExpr="panels[datum.value]")
    facets = layers.facet(alt.Facet("panel:O", header=header), data=alt.NamedData(dataset), columns=3, spacing=22)
    return facets.resolve_axis(x="independent", y="independent")


def panel_size(count: int) -> tuple[int, int, int]:
    """The width and height of each of `count` panels, and the width of a row of them."""
    width, height = {1: (480, 260), 2: (330, 230)}.get(count, (230, 180))
    return width, height, (width + 70) * min(count, 3)


def logarithmic(title: str) -> dict[str, Any]:
    """A channel's scale and axis. Their domain and ticks come from `log_range`."""
    axis = alt.Axis(
        title=title, values=expr("ticks"), format="~r", labelOverlap=True, labelSeparation=5, labelFlush=False
    )
    return {"scale": alt.Scale(type="log", domain=expr("domain"), nice=False), "axis": axis}


def log_range(least: float, most: float) -> dict[str, Any]:
    """The `domain` of a logarithmic scale, and the roundest `ticks` of which it holds at least three."""
    powers = range(floor(log10(least)), ceil(log10(most)) + 1)
    for steps in ((1,), (1, 2, 5), (1, 1.5, 2, 3, 4, 5, 7), [step / 10 for step in range(10, 100)]):
        ticks = [tick for power in powers for step in steps if least <= (tick := step * 10.0**power) <= most]
        if len(ticks) >= 3:
            break
    return {"domain": [least, most], "ticks": ticks}


# The colour of text on a bar of the field `series`.
LABEL_ON_SERIES = f"luminance(scale('color', datum.series)) < 0.23 ? 'white' : '{INK}'"
