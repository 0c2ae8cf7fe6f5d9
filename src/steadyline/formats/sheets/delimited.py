"""Text as a sheet, in each way that its cells may be separated."""

import csv
import io
import re
from collections.abc import Iterator

from steadyline.formats.sheets.sheet import Sheet, check_cells
from steadyline.line import InputError

ALIGNED = "  "
SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", ALIGNED: "aligned columns", " ": "spaces"}


def separators(text: str) -> list[str]:
    """Those worth trying, the likeliest first."""
    if stated := re.match(r'"?sep=([^\n"])', text, re.I):
        return [stated[1]]
    return [separator for separator in SEPARATORS if separator in text] or [","]


def split(text: str, separator: str) -> Sheet:
    check_cells(text.count("\n") + (text.count(separator) if separator.strip(" ") else len(text.split())))
    sheet = Sheet(separator=separator)
    for row, cells in _aligned(text) if separator == ALIGNED else _separated(text, separator):
        for column, cell in enumerate(cells, 1):
            sheet.put(row, column, cell)
        if breaks := "".join(cells).count("\n"):
            sheet.tall[row + breaks] = row
    return sheet


def _separated(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    # An open quote swallows every row after it, so a last row that must come out alone shows one.
    end = "\x00"
    reader = csv.reader(io.StringIO(f"{text}\n{end}"), delimiter=separator, skipinitialspace=True)
    row = 1
    try:
        for cells in reader:
            if cells == [end]:
                return
            if any(cell.endswith(end) or _holds_rows(cell, separator, len(cells)) for cell in cells if "\n" in cell):
                break
            yield row, cells
            row = reader.line_num + 1
    except csv.Error:
        raise InputError("a cell is far too long, or a quote is never closed", place=f"row {row}") from None
    raise InputError('a quote (") opens in this row and is not closed in it', place=f"row {row}")


def _holds_rows(cell: str, separator: str, width: int) -> bool:
    """Whether a cell runs from one stray quote to another, over the end of its row and the start of the next."""
    shape = re.compile(rf"\w+{re.escape(separator)}\S")
    lines = cell.split("\n")
    return separator != " " and cell.count(separator) >= max(2, width - 1) and all(map(shape.match, lines[1:]))


def _aligned(text: str) -> Iterator[tuple[int, list[str]]]:
    """Two spaces end a cell. In a row with empty cells, each cell goes to the column that it stands in."""
    lines = [list(re.finditer(r"\S+(?: \S+)*", line)) for line in text.expandtabs().split("\n")]
    widest = max(lines, key=len)
    check_cells(len(lines) * len(widest) ** 2 // 20)
    for row, found in enumerate(lines, 1):
        cells = [""] * len(widest)
        for n, cell in enumerate(found):
            if len(found) < len(widest):
                overlaps = [min(cell.end(), above.end()) - max(cell.start(), above.start()) for above in widest]
                n = overlaps.index(max(overlaps))
            cells[n] = f"{cells[n]} {cell[0]}"
        yield row, cells
