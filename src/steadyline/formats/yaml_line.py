"""The line as YAML, or as JSON with the same keys."""

import re
from dataclasses import replace
from decimal import Decimal
from functools import partial
from itertools import islice
from typing import Any

from steadyline.formats import tree
from steadyline.formats.benchmarks import thompson
from steadyline.formats.document import from_document, to_document
from steadyline.formats.draft import Draft
from steadyline.formats.options import ReadingOptions
from steadyline.line import InputError, Line
from steadyline.line.amounts import plain
from steadyline.line.errors import LineError
from steadyline.line.validate import validate

_BARE = re.compile(r"[^\W\d][\w.-]*( [\w.-]+)*")
# Where a space has a meaning: in the indentation, and next to YAML's own marks.
_ODD_SPACE = re.compile(
    r"^[ -]*\t[ \t]*|(?:^|(?<=[-:,\[{ ]))[\xa0\u2007\u202f]+|[\xa0\u2007\u202f](?=[:,\]}#]| *$)", re.M
)
_KEYWORDS = frozenset({"null", "true", "false", "yes", "no", "on", "off", "y", "n"})


def parse(text: str, options: ReadingOptions) -> Draft:
    """If plain spaces would mend a fault, the tab or the no-break space is named as its cause."""
    odd = list(islice(_ODD_SPACE.finditer(text), 10_000))
    if not odd or not (fault := _fault_in(text, options)):
        return _parse(text, options)
    mended = _fault_in(_ODD_SPACE.sub(lambda found: re.sub(r"[^-\t]", " ", found[0]).expandtabs(2), text), options)
    if mended and mended.place == fault.place:
        raise fault
    raise _blame(text, odd, fault)


def load(text: str) -> Any:
    return tree.parse(text, as_json=_is_json(text))


def _is_json(text: str) -> bool:
    return bool(re.match(r'\s*(\[\s*)*\{\s*"', text))


def _fault_in(text: str, options: ReadingOptions) -> InputError | None:
    try:
        draft = _parse(text, options)
    except InputError as error:
        return error
    try:
        # An order list may yet declare the line's options.
        if options.orders is None:
            validate(draft.line)
    except LineError as error:
        error.place = draft.place_of(error.keys)
        return error
    return None


def _blame(text: str, odd: list[re.Match[str]], fault: InputError) -> InputError:
    """Names the last odd space up to the fault's line, or else the first."""
    line = int(found[0]) if (found := re.search("[0-9]+", fault.place or "")) else 0
    end = len("\n".join(text.split("\n")[:line]))
    space = next((found for found in reversed(odd) if found.start() <= end), odd[0])
    kind = "a tab" if "\t" in space[0] else "a no-break space"
    cause = f"{kind} stands where only plain spaces may: replace it, and any others like it, with plain spaces"
    return InputError(cause, place=f"line {text.count(chr(10), 0, space.start()) + 1}")


def _parse(text: str, options: ReadingOptions) -> Draft:
    document = load(text)
    if isinstance(document, list) or (_is_json(text) and isinstance(document, dict) and "model_data" not in document):
        from steadyline.formats import records
        from steadyline.formats.table.line import from_sheets

        if records.is_table(document):
            return from_sheets(records.as_sheets(document), replace(options, decimal=options.decimal or "."))
    options.refuse_those_of_tables()
    try:
        if isinstance(document, dict) and "model_data" in document:
            line, note = thompson.from_document(document, options)
            return Draft(line, notes=[note])
        return Draft(from_document(document, options.name), partial(tree.place_of, document))
    except LineError as error:
        error.place = tree.place_of(document, error.keys)
        raise


def dumps(line: Line) -> str:
    """One row per station and task. Any YAML library reads the names back as text."""
    rows = []
    for key, value in to_document(line).items():
        if key in ("stations", "tasks", "people", "spacing", "together", "apart", "orders") and isinstance(value, list):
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
