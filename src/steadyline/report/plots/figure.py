"""A figure: a template that is the same for every line and campaign, and the data that fills it.

Altair runs once per template and not once per figure, which is what lets thousands of run pages build in seconds.
Users' names reach a template only as data, so none is ever read as an expression or a field.
"""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from textwrap import wrap
from typing import Any

import altair as alt
import vl_convert
from altair.utils.schemapi import debug_mode

from steadyline.report.plots.style import CONFIG, text_width
from steadyline.report.text import printable

PICTURE_SUFFIXES = (".svg", ".png", ".pdf")
VEGA_LITE = ".".join(alt.SCHEMA_VERSION.split(".")[:2])
PNG_SCALE, MOST_PNG_PIXELS = 2.5, 60e6

Template = Callable[[], alt.TopLevelMixin]


@dataclass(frozen=True, kw_only=True)
class Figure:
    """`data` holds named tuples for each of the template's data sets, and `values` the names in its expressions."""

    name: str
    title: str
    caption: str
    template: Template
    data: Mapping[str, Sequence[Any]]
    values: Mapping[str, Any] = field(default_factory=dict)
    width: float = 480
    height: float = 260

    def packed(self) -> dict[str, Any]:
        """The compact form that a page carries. `charts.js` turns it into what `spec` gives."""
        return {
            "name": self.name,
            "template": template_name(self.template),
            "data": {name: [rows[0]._fields if rows else (), rows] for name, rows in self.data.items()},
            "params": [{"name": name, "value": value} for name, value in self.values.items()],
            "view": {
                f"{scale}{side}": round(size)
                for side, size in (("Width", self.width), ("Height", self.height))
                for scale in ("continuous", "discrete")
            },
        }

    def spec(self, heading: str | None = None) -> dict[str, Any]:
        """The Vega-Lite specification. With a heading, the picture carries that and its caption."""
        template, packed = compiled(self.template), self.packed()
        spec = template | {
            "datasets": {name: [row._asdict() for row in rows] for name, rows in self.data.items()},
            "params": packed["params"],
            "config": template["config"] | {"view": template["config"]["view"] | packed["view"]},
        }
        if heading is not None:
            letters = int((max(self.width, 480) + 80) / text_width("n", 10))
            spec["title"] = {"text": printable(heading), "subtitle": wrap(printable(self.caption), letters)}
        return spec

    def svg(self, heading: str | None = None) -> str:
        return vl_convert.vegalite_to_svg(json.dumps(self.spec(heading)), vl_version=VEGA_LITE, allowed_base_urls=[])

    def picture(self, suffix: str, heading: str | None = None) -> bytes:
        svg = self.svg(heading)
        if suffix == ".png":
            scale = min(PNG_SCALE, (MOST_PNG_PIXELS / (self.width * self.height)) ** 0.5)
            return vl_convert.svg_to_png(svg, scale=scale)
        return vl_convert.svg_to_pdf(svg) if suffix == ".pdf" else svg.encode()


def template_name(template: Template) -> str:
    return f"{template.__module__.rpartition('.')[2]}.{template.__name__}"


@cache
def compiled(template: Template) -> dict[str, Any]:
    # Validation is slow, and the templates never vary: the tests draw each one and allow no warning.
    with debug_mode(False):
        return template().to_dict(validate=False) | {"config": CONFIG}
