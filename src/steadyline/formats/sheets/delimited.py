"""Text as a sheet, in each way that its cells may be separated."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from steadyline.formats.sheets.sheet import Sheet, check_cells
from steadyline.line import InputError, limits

ALIGNED = "  "
SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", ALIGNED: "aligned columns", " ": "spaces"}
# A sign before nothing but digits and their marks is a number or a telephone's, and calls no function.
_LIKE_A_FORMULA = re.compile(r"\s*([=@]|[+-](?![\d\s.,%()/-]*$))")


def inert(cell: str) -> str:
    """As it is written, so that a spreadsheet takes it for text."""
    return f"'{cell}" if _LIKE_A_FORMULA.match(cell) else cell


def separators(text: str) -> list[str]:
    """Those worth trying, the likeliest first."""
    if stated := re.match(r'"?sep=([^\n"])', text, re.I):
        return [stated[1]]
    return [separator for separator in SEPARATORS if separator in text] or [","]


def split(text: str, separator: str) -> Sheet:
    # A spreadsheet exports every row that was ever formatted, as nothing but separators.
    text = text.rstrip(f"{separator} \n")
    if len(text) > limits.MAX_CELLS:
        mark = re.escape(separator[0])
        check_cells(sum(1 for _ in islice(re.finditer(rf'[^{mark}\s"][^{mark}\n]*', text), limits.MAX_CELLS + 1)))
    sheet = Sheet(separator=separator)
    for row, cells in _aligned(text) if separator == ALIGNED else _separated(text, separator):
        whole = "".join(cells)
        for column, cell in enumerate(cells if whole else (), 1):
            if cell:
                sheet.put(row, column, cell)
        if breaks := whole.count("\n"):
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
    numbered = enumerate(text.expandtabs().split("\n"), 1)
    lines = {row: list(re.finditer(r"\S+(?: \S+)*", line)) for row, line in numbered if line.strip()}
    widest = max(lines.values(), key=len, default=[])
    check_cells(len(lines) * len(widest) ** 2 // 20)
    for row, found in lines.items():
        cells = [""] * len(widest)
        for n, cell in enumerate(found):
            if len(found) < len(widest):
                overlaps = [min(cell.end(), above.end()) - max(cell.start(), above.start()) for above in widest]
                n = overlaps.index(max(overlaps))
            cells[n] = f"{cells[n]} {cell[0]}"
        yield row, cells
