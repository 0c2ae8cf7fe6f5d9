"""Which reader a file goes to: by its first bytes, else by its suffix, else by what its text looks like."""

import re
from collections.abc import Callable
from dataclasses import replace

from steadyline.formats import yaml_line
from steadyline.formats.benchmarks import nissan, otto, scholl, taillard
from steadyline.formats.draft import Draft, Request
from steadyline.formats.text import decode
from steadyline.line import InputError

Reader = Callable[[str, Request], Draft]

_BY_SUFFIX: dict[str, Reader] = {
    ".yaml": yaml_line.parse,
    ".yml": yaml_line.parse,
    ".json": yaml_line.parse,
    ".in2": scholl.parse,
    ".alb": otto.parse,
    ".fsp": taillard.parse,
}
_BY_LOOK: dict[str, Reader] = {
    r"^<number of tasks>": otto.parse,
    r"^@noTasks": nissan.parse,
    r"^number of jobs, number of machines": taillard.parse,
    r"\A\{|^(?-i:tasks|station_times|model_data) ?: ?($|[\[{#])": yaml_line.parse,
    r"\A[0-9]+\n[0-9.]+\n": scholl.parse,
}
_OTHER_FILES = {b"%PDF": "a PDF", b"\x89PNG": "a picture", b"\xff\xd8\xff": "a picture", b"\x1f\x8b": "compressed"}


def parse(data: bytes, suffix: str, encoding: str | None, request: Request) -> Draft:
    for start, kind in _OTHER_FILES.items():
        if data.startswith(start):
            raise InputError(f"this file is {kind}; give the line as a workbook, CSV or YAML")
    if data.startswith(b"PAR1") and (suffix == ".parquet" or data.endswith(b"PAR1")):
        from steadyline.formats import parquet

        _refuse_table_options(request)
        return parquet.parse(data, request)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        from steadyline.formats.sheets.workbook import load
        from steadyline.formats.table.line import from_sheets

        return from_sheets(load(data), request)
    text, guessed = decode(data, encoding, _known_words)
    if not text.strip():
        raise InputError("the file is empty")
    reader = _table if suffix in (".csv", ".tsv") else _BY_SUFFIX.get(suffix) or _by_look(text)
    if reader not in (_table, nissan.parse):
        _refuse_table_options(request)
    draft = reader(text, request)
    if guessed and reader in (_table, yaml_line.parse):
        return replace(draft, notes=[*draft.notes, f"read as {guessed} text; if letters look wrong, give --encoding"])
    return draft


def _by_look(text: str) -> Reader:
    head = "\n".join(line.strip() for line in text[:100_000].split("\n") if line.strip())
    if re.match(r"<(\?xml|!doctype|html|table)", head, re.I):
        raise InputError("this is a web page or XML; open it in a spreadsheet, and save it as .xlsx or CSV")
    return next((reader for look, reader in _BY_LOOK.items() if re.search(look, head, re.I | re.M)), _table)


def _table(text: str, request: Request) -> Draft:
    from steadyline.formats.table.line import from_text

    return from_text(text, request)


def _known_words(text: str) -> int:
    from steadyline.formats.table.headers import known_words

    return known_words(text)


def _refuse_table_options(request: Request) -> None:
    if request.sheet is not None or request.columns:
        raise InputError("--sheet and --column are for tables, and this file is not one")
