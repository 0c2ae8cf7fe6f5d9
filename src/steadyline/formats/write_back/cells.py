"""What each kind of file is given to write."""

import re

from steadyline.formats.sheets.sheet import Sheet

# By row, and then by column. An empty text empties its cell.
Cells = dict[int, dict[int, str]]
FORMULAS_REPLACED = "The station column had formulas. Those of the cells that changed are now plain values."
RECALCULATE_ON_OPENING = (
    "Formulas that use the station column follow once the workbook is recalculated. Excel does that as it opens "
    "the copy, and LibreOffice at Ctrl+Shift+F9."
)


def is_whole_number(text: str) -> bool:
    """Any other name is stored as text, so that none becomes a formula or a date."""
    return bool(re.fullmatch("[1-9][0-9]{0,8}", text))


def with_merged_ranges(sheet: Sheet, cells: Cells) -> tuple[Cells, bool]:
    """A merged range that has a cell to be written falls apart, so each of its cells is written. Says if any does."""
    parted = {sheet.merged.get((row, column)) for row, own in cells.items() for column in own} - {None}
    whole = {row: dict(own) for row, own in cells.items()}
    for (row, column), corner in sheet.merged.items():
        if corner in parted:
            whole.setdefault(row, {}).setdefault(column, sheet.cell(row, column))
    return whole, bool(parted)
