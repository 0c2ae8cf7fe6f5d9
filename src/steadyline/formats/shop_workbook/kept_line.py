"""The hidden sheet that keeps the whole line, for all that the other sheets do not show."""

import json

from openpyxl import Workbook

from steadyline.formats import tree
from steadyline.formats.document import FORMAT_VERSION, from_document, to_document
from steadyline.formats.sheets.sheet import Sheet
from steadyline.formats.sheets.writing import LONGEST_TEXT, put
from steadyline.line import InputError, Line
from steadyline.line.amounts import plain

TITLE = "Steadyline"
_ABOUT = "The whole line, as JSON. Steadyline reads here what the other sheets do not show. Do not edit it."


def add_kept_line(book: Workbook, line: Line) -> None:
    text = json.dumps({"format_version": FORMAT_VERSION} | to_document(line), default=plain, separators=(",", ":"))
    # A spreadsheet may join spaces, trim a cell, or take _x000A_ for a line break. JSON has other spellings for them.
    text = text.replace("  ", " \\u0020").replace("_x", "_\\u0078")
    sheet, size = book.create_sheet(TITLE), LONGEST_TEXT - 2
    sheet.sheet_state = "hidden"
    for row, part in enumerate([_ABOUT, *(f"|{text[n : n + size]}|" for n in range(0, len(text), size))], 1):
        put(sheet, row, 1, part)


def kept_line(sheet: Sheet, name: str) -> Line:
    text = "".join(sheet.cell(row, 1)[1:-1] for row in sheet.rows if row > 1)
    try:
        return from_document(tree.parse(text or "[]", as_json=True), name)
    except InputError as error:
        cause = error.cause if "format version" in error.cause else "this hidden sheet is damaged: delete it"
        raise InputError(cause, place=sheet.place()) from None
