"""Sheets for people to read. Text is always stored as text, so that it never becomes a formula."""

import io
import re
from collections.abc import Iterable, Sequence

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from steadyline.formats.sheets.sheet import NOT_IN_XML
from steadyline.line.errors import Remark, quoted, warn

_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")
# Excel allows 32,767, and escapes need some room.
LONGEST_TEXT = 32_000
_CUT = " … (cut here)"
# The indents keep a number apart from the text in the next column.
_TOP_LEFT = Alignment(horizontal="left", vertical="top", wrap_text=True, indent=1)
_TOP_RIGHT = Alignment(horizontal="right", vertical="top", indent=1)
_WIDEST, _LINE_HEIGHT, _HIGHEST = 70, 15, 409


def new_workbook() -> Workbook:
    book = Workbook()
    book.remove(book.active)
    book.properties.creator = "Steadyline"
    return book


def add_sheet(book: Workbook, title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> Worksheet:
    """A table whose header stays in view and is repeated on every printed page."""
    sheet = book.create_sheet(title)
    widths, numeric = [10] * len(header), set()
    for row, values in enumerate([header, *rows], 1):
        for column, value in enumerate(values, 1):
            if value is None or value == "":
                continue
            put(sheet, row, column, value)
            widths[column - 1] = max(
                widths[column - 1], len(f"{value:.10g}" if isinstance(value, float) else str(value)) + 5
            )
            numeric |= set() if isinstance(value, str) else {column}
    for row, cells in enumerate(sheet.iter_rows(), 1):
        # A program that opens the file need not fit a row to its wrapped text. Words that move on leave room unused.
        if (longest := max(len(str(cell.value or "")) for cell in cells)) > _WIDEST:
            sheet.row_dimensions[row].height = min(_LINE_HEIGHT * -(-longest // (_WIDEST - 8)), _HIGHEST)
    for column, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(column)].width = min(width, _WIDEST)
    for column in numeric:
        sheet.cell(1, column).alignment = _TOP_RIGHT
    emphasise(sheet, 1, len(header), "D9E2EF")
    sheet.print_options.gridLines = True
    sheet.freeze_panes, sheet.print_title_rows = "A2", "1:1"
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    return sheet


def put(sheet: Worksheet, row: int, column: int, value: object) -> Cell:
    cell = sheet.cell(row, column)
    if isinstance(value, str) and value:
        if (text := storable(value)).endswith(_CUT) and not value.endswith(_CUT):
            warn(
                Remark(f"the text {quoted(value)} is longer than a workbook's cell may be, so it is cut", kind="limit")
            )
        cell.value = unmistakable(text)
        cell.data_type, cell.alignment = "s", _TOP_LEFT
        cell.quotePrefix = value[0] in "=+-@"  # it then stays text when someone edits the cell
    elif value != "":
        cell.value, cell.alignment = value, _TOP_RIGHT
    return cell


def unmistakable(text: str) -> str:
    """Excel would read _x000A_ as a line break."""
    return _LIKE_AN_ESCAPE.sub("_x005F_", text)


def storable(text: str) -> str:
    text = NOT_IN_XML.sub(lambda found: ascii(found[0])[1:-1], text)
    # Excel counts a rare character twice.
    units = text.encode("utf-16-le")
    return text if len(units) <= 2 * LONGEST_TEXT else units[: 2 * LONGEST_TEXT].decode("utf-16-le", "ignore") + _CUT


def emphasise(sheet: Worksheet, row: int, columns: int, colour: str = "F0F0F0") -> None:
    bold, fill = Font(name="Calibri", size=11, bold=True), PatternFill("solid", fgColor=colour)
    for column in range(1, columns + 1):
        sheet.cell(row, column).font, sheet.cell(row, column).fill = bold, fill


def as_bytes(book: Workbook) -> bytes:
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
