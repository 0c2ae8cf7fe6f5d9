"""The line as YAML, or as JSON with the same keys."""

import re
from decimal import Decimal
from functools import partial
from typing import Any

from steadyline.formats import tree
from steadyline.formats.benchmarks import thompson
from steadyline.formats.document import from_document, to_document
from steadyline.formats.draft import Draft, Request
from steadyline.line import Line
from steadyline.line.amounts import plain
from steadyline.line.errors import LineError

_BARE = re.compile(r"[^\W\d][\w.-]*( [\w.-]+)*")
_KEYWORDS = frozenset({"null", "true", "false", "yes", "no", "on", "off", "y", "n"})


def parse(text: str, request: Request) -> Draft:
    document = tree.parse(text, as_json=text.lstrip().startswith("{") and text.lstrip("{ \t\n").startswith('"'))
    try:
        if isinstance(document, dict) and "model_data" in document:
            line, note = thompson.from_document(document, request)
            return Draft(line, notes=[note])
        return Draft(from_document(document, request.name), partial(tree.place_of, document))
    except LineError as error:
        error.place = tree.place_of(document, error.keys)
        raise


def dumps(line: Line) -> str:
    """One row per station and task. Any YAML library reads the names back as text."""
    rows = []
    for key, value in to_document(line).items():
        if key in ("stations", "tasks", "spacing") and isinstance(value, list):
            rows += [f"{key}:", *(f"  - {_flow(item)}" for item in value)]
        elif key == "station_times":
            rows += [f"{key}:", *(f"  {_flow(model)}: {_flow(times)}" for model, times in value.items())]
        else:
            rows.append(f"{key}: {_flow(value)}")
    return "\n".join(rows) + "\n"


def _flow(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_flow(key)}: {_flow(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_flow, value)) + "]"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Decimal | int):
        return plain(Decimal(value))
    if _BARE.fullmatch(value) and value.lower() not in _KEYWORDS:
        return value
    return '"' + "".join(map(_escaped, value)) + '"'


def _escaped(character: str) -> str:
    if character in '"\\':
        return "\\" + character
    return character if character.isprintable() else character.encode("unicode_escape").decode()
