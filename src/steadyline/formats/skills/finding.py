"""Finds the sheet with the people in a workbook that has the tasks too."""

from contextlib import suppress
from dataclasses import replace
from itertools import islice

from steadyline.formats.draft import Draft
from steadyline.formats.options import ReadingOptions
from steadyline.formats.sheets.sheet import Sheet
from steadyline.formats.skills import words
from steadyline.formats.skills.layout import Skills, grids_of, names_person
from steadyline.formats.table.headers import says
from steadyline.formats.table.line import from_sheets
from steadyline.line import InputError, Line


def from_workbook(sheets: list[Sheet], options: ReadingOptions) -> Draft:
    """A sheet that only looks like a skill matrix is read, or passed over, as any other is."""
    shown = [sheet for sheet in sheets if not sheet.hidden]
    likely = [sheet for sheet in shown if _is_named(sheet) or _heads_people(sheet)] if len(shown) > 1 else []
    for sheet in sorted(likely, key=lambda sheet: not says(sheet.name or "", words.MATRIX))[:2]:
        # Reading cuts the side tables out of its sheets.
        others = [
            replace(each, rows={n: dict(row) for n, row in each.rows.items()}) for each in sheets if each is not sheet
        ]
        with suppress(InputError):
            draft = from_sheets(others, options)
            if _is_matrix(sheet, draft.line):
                return replace(draft, skills=sheet)
    return from_sheets(sheets, options)


def _is_named(sheet: Sheet) -> bool:
    return says(sheet.name or "", f"{words.MATRIX} {words.PERSON}")


def _heads_people(sheet: Sheet) -> bool:
    firsts = (cell for row in islice(sheet.rows.values(), 6) for cell in islice(row.values(), 2))
    return any(names_person(cell) and says(cell, words.PERSON) for cell in firsts)


def _is_matrix(sheet: Sheet, line: Line) -> bool:
    """Without a name that says so, tasks down the side are more likely a second task table."""
    is_said = says(sheet.name or "", words.MATRIX)
    for grid in grids_of(sheet, Skills(line)) if line.tasks else ():
        if grid.sheet.transposed and not _is_named(sheet):
            continue
        has_names = any(names_person(grid.label(column)) for column in grid.others)
        has_skills = len(grid.skills) > 1 and len(grid.skills) >= len(grid.others) - 2
        if (has_skills and (is_said or has_names)) or (is_said and grid.skills) or (has_names and "pace" in grid.facts):
            return True
    return False
