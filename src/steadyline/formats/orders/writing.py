"""An order list's own rows in a new order, as CSV or a workbook."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from steadyline.formats.files import StrPath, write_atomically
from steadyline.formats.sheets.delimited import inert
from steadyline.formats.sheets.sheet import Date, Number, Percentage
from steadyline.line import Line, Order
from steadyline.line.amounts import plain
from steadyline.line.line import ListRow

SUFFIXES = (".csv", ".xlsx")


class Launched(NamedTuple):
    """A piece. Its `time` is None on a line without stations, and its `overloads` unless that is a conveyor."""

    order: Order
    time: float | None
    overloads: Sequence[str] | None


def write_list(line: Line, pieces: Sequence[Launched], path: StrPath) -> None:
    write_atomically(path, dumps_list(line, pieces, Path(path).suffix.lower()))


def dumps_list(line: Line, pieces: Sequence[Launched], suffix: str) -> bytes:
    """A row for each piece, so an order of several has several rows, each with a quantity of 1."""
    rows = [piece.order.row or _stated_row(line, piece.order) for piece in pieces]
    added: dict[str, Sequence[str | None]] = {
        "Position": [Number(position) for position in range(1, len(pieces) + 1)],
        "Launch time" + f" ({line.unit})" * bool(line.unit): [_number(piece.time) for piece in pieces],
        "Overloads": [None if piece.overloads is None else ", ".join(piece.overloads) for piece in pieces],
    }
    added = {_unused(header, rows[0].headers): cells for header, cells in added.items() if cells[0] is not None}
    table = [
        [*_of_one_piece(row, piece.order), *(cells[n] or "" for cells in added.values())]
        for n, (piece, row) in enumerate(zip(pieces, rows, strict=True))
    ]
    headers = [*rows[0].headers, *added]
    return _as_csv([headers, *table], rows[0].separator) if suffix == ".csv" else _as_workbook(headers, table)


def _stated_row(line: Line, order: Order) -> ListRow:
    """For an order that the line itself states, or a piece of its demand."""
    cells = {"Order": order.id} if line.orders else {}
    cells |= {"Model": order.model} | ({"Options": ", ".join(order.options)} if line.options else {})
    return ListRow(headers=tuple(cells), cells=tuple(cells.values()))


def _of_one_piece(row: ListRow, order: Order) -> Iterator[str]:
    return (Number(1) if n == row.quantity and order.quantity > 1 else cell for n, cell in enumerate(row.cells))


def _number(time: float | None) -> str | None:
    return None if time is None else Number(plain(Decimal(repr(time))))


def _unused(header: str, own: Sequence[str]) -> str:
    return header if header not in own else _unused(f"New {header[0].lower()}{header[1:]}", own)


def _as_csv(table: list[list[str]], separator: str | None) -> bytes:
    """With the list's own separator. The byte order mark tells a spreadsheet that this is UTF-8."""

    def text_of(cell: str) -> str:
        if isinstance(cell, Date):
            return str(cell.moment).removesuffix(" 00:00:00")
        return inert(cell)

    text = io.StringIO()
    csv.writer(text, delimiter=separator if separator in (";", "\t", "|") else ",").writerows(
        map(text_of, row) for row in table
    )
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")


def _as_workbook(headers: list[str], table: list[list[str]]) -> bytes:
    """Only what a workbook held as a number or a date is one again."""
    from steadyline.formats.sheets.writing import add_sheet, as_bytes, new_workbook

    def value_of(cell: str) -> object:
        if isinstance(cell, Number):
            return float(cell) if "." in cell else int(cell)
        return cell.moment if isinstance(cell, Date) else cell

    book = new_workbook()
    sheet = add_sheet(book, "Orders", list(map(str.__str__, headers)), ([*map(value_of, row)] for row in table))
    for row, cells in enumerate(table, 2):
        for column, cell in enumerate(cells, 1):
            if isinstance(cell, Percentage):
                sheet.cell(row, column).number_format = "0.00%"
            elif isinstance(cell, Number) and re.fullmatch("0[0-9]+", cell):
                sheet.cell(row, column).number_format = "0" * len(cell)
            elif isinstance(cell, Date) and str(cell.moment).endswith(" 00:00:00"):
                sheet.cell(row, column).number_format = "yyyy-mm-dd"
    return as_bytes(book)
