"""Which reader a file goes to: by its first bytes, else by its suffix, else by what its text looks like."""

import os
import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from steadyline.formats import project, yaml_line
from steadyline.formats.benchmarks import alwabp, cars, nissan, otto, overload, scholl, taillard
from steadyline.formats.draft import ArcsFile, Draft
from steadyline.formats.files import StrPath, naming, read_bytes
from steadyline.formats.options import ReadingOptions
from steadyline.formats.sheets.sheet import Sheet
from steadyline.formats.text import decode
from steadyline.line import InputError
from steadyline.line.errors import Remark, Remedy

Reader = Callable[[str, ReadingOptions], Draft]


def _bare_numbers(text: str, options: ReadingOptions) -> Draft:
    """Scholl's files start with the number of tasks, and a column of times with a time."""
    try:
        options.refuse_those_of_tables()
        return scholl.parse(text, options)
    except InputError as error:
        error.remedies += (Remedy("if each row is a task's time, give {}", "columns", "A", "time"),)
        raise


_BY_SUFFIX: dict[str, Reader] = {
    ".yaml": yaml_line.parse,
    ".yml": yaml_line.parse,
    ".json": yaml_line.parse,
    ".in2": scholl.parse,
    ".alb": otto.parse,
    ".fsp": taillard.parse,
    ".mix": overload.parse,
}
_BY_LOOK: dict[str, Reader] = {
    r"^<number of tasks>": otto.parse,
    r"^@noTasks": nissan.parse,
    r"^number of jobs, number of machines": taillard.parse,
    r"\A\{|\A\[\s*[\[{]|^(?-i:tasks|station_times|model_data) ?: ?($|[\[{#])": yaml_line.parse,
    r"\A[0-9]+\n[0-9.]+\n": _bare_numbers,
    alwabp.LOOK: alwabp.parse,
}
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_OTHER_FILES = {b"%PDF": "a PDF", b"\x89PNG": "a picture", b"\xff\xd8\xff": "a picture", b"\x1f\x8b": "compressed"}


def parse(data: bytes, suffix: str, options: ReadingOptions) -> Draft:
    _refuse_other_files(data)
    if project.is_project(data, suffix):
        options.refuse_those_of_tables()
        return project.parse(data, options)
    if options.scenario is not None:
        raise InputError("this is for a project, and the file is not one", kind="conflict", setting="scenario")
    if data.startswith(b"PAR1") and (suffix == ".parquet" or data.endswith(b"PAR1")):
        from steadyline.formats import parquet

        options.refuse_those_of_tables()
        return parquet.parse(data, options)
    if data.startswith(_WORKBOOKS):
        from steadyline.formats.sheets.workbook import load
        from steadyline.formats.skills.finding import from_workbook

        if _is_shop_workbook(sheets := load(data), options):
            from steadyline.formats.shop_workbook import reading

            return reading.parse(sheets, options)
        return from_workbook(sheets, options)
    text, guessed = decode(data, options.encoding, known_words)
    if not text.strip():
        raise InputError("the file is empty")
    reader = _reader_of(text, suffix, options)
    if reader not in (_table, _bare_numbers, yaml_line.parse):
        options.refuse_those_of_tables(*["columns"] * (reader is nissan.parse))
    draft = reader(text, options)
    if guessed and reader in (_table, yaml_line.parse):
        note = Remark(f"read as {guessed} text", Remedy("if letters look wrong, give {}", "encoding"))
        return replace(draft, notes=[*draft.notes, note])
    return draft


def sheets_of(data: bytes, suffix: str, options: ReadingOptions) -> list[Sheet]:
    """Those of a workbook or a text table. Any other file has none."""
    from steadyline.formats.sheets.workbook import load
    from steadyline.formats.table.choose import best_split

    _refuse_other_files(data)
    if project.is_project(data, suffix):
        return []
    if data.startswith((*_WORKBOOKS, b"PAR1")):
        sheets = [] if data.startswith(b"PAR1") else load(data)
        return [] if _is_shop_workbook(sheets, options) else sheets
    text = decode(data, options.encoding, known_words).text
    return [best_split(text, {})] if _reader_of(text, suffix) in (_table, _bare_numbers) else []


def read_arcs(path: StrPath, encoding: str | None) -> ArcsFile:
    from steadyline.formats.sheets import delimited
    from steadyline.formats.table.choose import best_split
    from steadyline.formats.table.side_tables import ARROW

    def split(text: str) -> Sheet:
        lines = list(filter(str.strip, text.split("\n")))
        whole = 2 * sum(bool(ARROW.search(line) or line[0] == "(") for line in lines) > len(lines)
        return delimited.split(text, "\x1f") if whole else best_split(text, {})

    return ArcsFile(os.fspath(path), [sheet for sheet in read_side_file(path, encoding, split) if not sheet.hidden])


def read_side_file(path: StrPath, encoding: str | None, split: Callable[[str], Sheet]) -> list[Sheet]:
    """The sheets of a workbook, of records in JSON or YAML, or of a text as `split` parts it."""
    from steadyline.formats.records import as_sheets
    from steadyline.formats.sheets import workbook

    with naming(path):
        _refuse_other_files(data := read_bytes(path))
        if data.startswith(_WORKBOOKS):
            return workbook.load(data)
        text = decode(data, encoding, known_words).text
        is_records = _reader_of(text, Path(path).suffix.lower()) is yaml_line.parse
        return as_sheets(yaml_line.load(text)) if is_records else [split(text)]


def _is_shop_workbook(sheets: list[Sheet], options: ReadingOptions) -> bool:
    """With an option for tables, it is read as any other workbook is."""
    headers = {sheet.name: list(next(iter(sheet.rows.values()), {}).values()) for sheet in sheets}
    has_stations = headers.get("Stations", [])[:3] == ["Station", "Places", "Buffer"]
    return has_stations and headers.get("Summary", [])[:2] == ["Figure", "Value"] and not options.of_tables


def _refuse_other_files(data: bytes) -> None:
    for start, kind in _OTHER_FILES.items():
        if data.startswith(start):
            raise InputError(f"this file is {kind}; give the line as a workbook, CSV or YAML")


def _reader_of(text: str, suffix: str, options: ReadingOptions | None = None) -> Reader:
    reader = _table if suffix in (".csv", ".tsv") else _BY_SUFFIX.get(suffix) or _by_look(text)
    return _table if reader in (_bare_numbers, alwabp.parse) and options and options.columns else reader


def _by_look(text: str) -> Reader:
    head = "\n".join(line.strip() for line in text[:100_000].split("\n") if line.strip())
    if re.match(r"<(\?xml|!doctype|html|table)", head, re.I):
        raise InputError("this is a web page or XML; open it in a spreadsheet, and save it as .xlsx or CSV")
    if cars.looks_like(head):
        return cars.parse
    return next((reader for look, reader in _BY_LOOK.items() if re.search(look, head, re.I | re.M)), _table)


def _table(text: str, options: ReadingOptions) -> Draft:
    from steadyline.formats.table.line import from_text

    return from_text(text, options)


def known_words(text: str) -> int:
    from steadyline.formats.table import headers

    return headers.known_words(text)
