"""Render a page, with its scripts and styles inside it or in a folder that many pages share."""

import json
import os
from base64 import b64encode
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2
import platformdirs
import vl_convert
from markupsafe import Markup

from steadyline.formats.files import write_atomically
from steadyline.line import InputError
from steadyline.report.pages.tables import ROWS_SHOWN, body
from steadyline.report.plots.figure import VEGA_LITE, Figure, Template, compiled, template_name


def render(page: str, figures: Iterable[Figure], *, assets: str | None = None, **context: Any) -> str:
    """With `assets`, the page loads what `shared_files` gives from that folder. Without, it stands alone."""
    inline = None if assets else shared_files(figure.template for figure in figures)
    return _environment().get_template(page).render(assets=assets, inline=inline, **context)


def shared_files(templates: Iterable[Template]) -> dict[str, str]:
    specs = {template_name(template): compiled(template) for template in templates}
    folder = files(__package__) / "templates"
    scripts = [_vega(), f"const templates = {_json(dict(sorted(specs.items())))};"] if specs else []
    scripts += [(folder / name).read_text(encoding="utf-8") for name in ("files.js", "tables.js", "charts.js")]
    return {"page.css": (folder / "page.css").read_text(encoding="utf-8"), "page.js": "\n".join(scripts)}


def _json(value: Any) -> Markup:
    """With no `<` in it, no name can end the script element that holds it."""
    return Markup(json.dumps(value, separators=(",", ":"), check_circular=False).replace("<", "\\u003c"))


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        auto_reload=False,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters |= {"json": _json, "base64": lambda text: b64encode(text.encode()).decode()}
    environment.globals |= {"table_body": body, "rows_shown": ROWS_SHOWN}
    return environment


@cache
def _vega() -> str:
    """Vega, Vega-Lite and Vega-Embed. Bundling them takes longer than all the rest of a small report, so it is kept."""
    folder = Path(os.environ.get("STEADYLINE_CACHE") or platformdirs.user_cache_path("steadyline"))
    kept = folder / f"vega-lite-{VEGA_LITE}-from-{version('vl-convert-python')}.js"
    with suppress(OSError):
        return kept.read_text(encoding="utf-8")
    bundle = vl_convert.javascript_bundle("window.vegaEmbed = vegaEmbed;", VEGA_LITE)
    with suppress(InputError):
        write_atomically(kept, bundle)
    return bundle
