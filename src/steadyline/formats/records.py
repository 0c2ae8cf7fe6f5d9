"""A list of records in JSON or YAML as a sheet, so that its keys are understood like any table's headers."""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from typing import Any

from steadyline.formats.sheets.sheet import Sheet, check_cells
from steadyline.formats.table.headers import Role, role_of
from steadyline.formats.tree import Null
from steadyline.line import Line
from steadyline.line.errors import quoted

_SETTINGS = {each.name for each in fields(Line) if each.compare} - {"name", "tasks", "models", "takt", "unit"}
_TELLING = (Role.TIME, Role.PREDECESSORS, Role.SUCCESSORS)


@dataclass
class _Records(Sheet):
    """`lines` has the line of the file on which each row starts."""

    lines: dict[int, int] = field(default_factory=dict)

    def place(self, row: int | None = None, column: int | None = None, header: str = "") -> str:
        if row not in self.lines:
            return f"the list {quoted(self.name)}" if self.name else "the list"
        return f"line {self.lines[row]}" + (f" ({quoted(header)})" if header else "")

    def row_name(self, row: int) -> str:
        return self.place(row)


def is_table(document: Any) -> bool:
    """A list of records, or a mapping that has tasks in other words than a line's, and none of a line's settings."""
    if isinstance(document, list):
        return any(isinstance(item, dict | list) for item in document)
    if document.keys() & _SETTINGS:
        return False
    lists = [_records(document), *map(_records, document.values())]
    keys = {key for records in lists for record, _ in records if isinstance(record, dict) for key in record}
    if any(key[:1].isspace() for key in (*document, *keys)):
        return False  # a no-break space has made a key of what was meant as indentation
    own = {"time", "after"} if "tasks" in document else set()
    return not keys >= own > set() and any(role_of(key) in _TELLING for key in keys - own)


def as_sheets(document: Any) -> list[Sheet]:
    """A sheet for each list. The plain values beside the lists, such as a takt, share one more."""
    if _records(document):
        return [_sheet(None, _records(document))]
    if not isinstance(document, dict):
        return []
    sheets = [
        _sheet("demand" if key == "models" and _pairs(value) else key, _records(value) or _pairs(value))
        for key, value in document.items()
    ]
    return [sheet for sheet in sheets if sheet.rows] + [_sheet("", _pairs(document))]


def _records(value: Any) -> list[tuple[Any, int]]:
    """The items of a list, or of a mapping from ids to records, each with its line."""
    if isinstance(value, list):
        return list(zip(value, getattr(value, "lines", ()), strict=True))
    if isinstance(value, dict) and all(isinstance(item, dict) and any(map(role_of, item)) for item in value.values()):
        return [({"id": key, **item}, getattr(value, "lines", {})[key]) for key, item in value.items()]
    return []


def _pairs(value: Any) -> list[tuple[Any, int]]:
    items = value.items() if isinstance(value, dict) else ()
    return [([key, item], value.lines[key]) for key, item in items if isinstance(item, str)]


def _sheet(name: str | None, records: list[tuple[Any, int]]) -> Sheet:
    sheet = _Records(name)
    columns: dict[str, int] = {}
    count = 0
    for row, (record, line) in enumerate(records, 2):
        sheet.lines[row] = line
        if isinstance(record, dict):
            cells = {columns.setdefault(key, len(columns) + 1): text for key, text in _fields(record)}
        else:
            cells = dict(enumerate(map(_text, record if isinstance(record, list) else [record]), 1))
        check_cells(count := count + len(cells))
        for column, text in sorted(cells.items()):
            sheet.put(row, column, text)
    if columns:
        sheet.rows = {1: {column: key for key, column in columns.items() if key.strip()}} | sheet.rows
        sheet.rows = {row: cells for row, cells in sheet.rows.items() if cells}
    return sheet


def _fields(record: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """A time for each model becomes a column for each."""
    for key, value in record.items():
        if isinstance(value, dict):
            yield from ((f"{key} {inner}", _text(item)) for inner, item in value.items())
        elif isinstance(value, list) and role_of(key) == Role.TIME:
            yield from ((f"{key} {n}", _text(item)) for n, item in enumerate(value, 1))
        else:
            yield key, _text(value)


def _text(value: Any) -> str:
    if isinstance(value, dict):
        return _text(value.get("id", list(value.values())))
    if isinstance(value, list):
        return "; ".join(map(_text, value))
    return "" if isinstance(value, Null) else value
