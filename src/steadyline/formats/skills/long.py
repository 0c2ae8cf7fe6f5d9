"""A list with a row for each person and skill, as a personnel system exports it."""

from itertools import islice

from steadyline.formats.sheets.sheet import Sheet
from steadyline.formats.skills import words as own
from steadyline.formats.skills.layout import Skills, names_person
from steadyline.formats.table import words
from steadyline.formats.table.headers import is_just, says
from steadyline.line import InputError
from steadyline.line.errors import quoted, unknown


class _Pivoted(Sheet):
    """Its cells name the places that they came from."""

    source: Sheet
    origins: dict[tuple[int, int], tuple[int, int]]

    def place(self, row: int | None = None, column: int | None = None, header: str = "") -> str:
        row, column = self.origins.get((row or 0, column or 0), (None, None))
        return self.source.place(row, column, header)


def as_matrix(sheet: Sheet, skills: Skills) -> Sheet | None:
    """None unless the sheet is such a list. Without a column of paces, each row is a tick."""
    for top, cells in islice(sheet.rows.items(), 10):
        kinds = f"{words.TASK} {words.MACHINE} {own.MATRIX}"
        skill = next((n for n, cell in cells.items() if is_just(cell, kinds, words.ID, own.NAME, words.KIND)), 0)
        person = next((n for n, cell in cells.items() if names_person(cell) and n != skill), 0)
        pace = next((n for n, cell in cells.items() if says(cell, f"{own.PACE} {words.TIME} level factor %")), 0)
        is_list = skill and person and not any(map(skills.named_by, cells.values())) and (pace or len(cells) == 2)
        if is_list:
            return _pivoted(sheet, top, (person, skill, pace), skills)
    return None


def _pivoted(sheet: Sheet, top: int, columns: tuple[int, int, int], skills: Skills) -> Sheet:
    matrix, rows, across = _Pivoted(sheet.name, {1: {1: "Person"}}), dict[str, int](), dict[str, int]()
    matrix.source, matrix.origins, name = sheet, {}, ""
    for row in (row for row in sheet.rows if row > top):
        name, skill, pace = sheet.cell(row, columns[0]) or name, *(sheet.cell(row, n) for n in columns[1:])
        if not skills.named_by(skill):
            raise InputError(unknown("task or machine", skill, skills.names), place=sheet.place(row, columns[1]))
        cell = rows.setdefault(name, len(rows) + 2), across.setdefault(skills.named_by(skill)[0], len(across) + 2)
        if cell in matrix.origins:
            raise InputError(f"{quoted(name)} has the skill {quoted(skill)} twice", place=sheet.place(row))
        matrix.origins |= {cell: (row, columns[2] or columns[1]), (cell[0], 1): (row, columns[0])}
        for at, text in (((1, cell[1]), skill), ((cell[0], 1), name), (cell, pace if columns[2] else "1")):
            matrix.put(*at, text)
    return matrix
