"""Precedence as a matrix: the tasks across and down, and a mark for each arc."""

import re
from collections.abc import Mapping
from itertools import islice

from steadyline.formats.sheets.sheet import Sheet, is_error
from steadyline.formats.table import words
from steadyline.formats.table.footer import is_summary
from steadyline.formats.table.headers import Role, folded, role_of, says
from steadyline.formats.table.links import Arcs
from steadyline.formats.table.numbers import is_flag, is_tick, why_not
from steadyline.formats.table.table import LINKING, NAMING, Table
from steadyline.line import InputError, limits


def with_matrix(table: Table) -> Table:
    """The table, with the role of a matrix for columns of flags that are named after its tasks."""
    if len(table.columns) < 4:
        return table
    lists = table.having(*LINKING) if len(table.having(*LINKING)) < 3 else []
    free = [c for c in table.columns if not (c.asked or c in lists or says(c.header, f"{words.MODEL} {words.STATION}"))]
    for own in (*table.having(*NAMING), table.columns[0]):
        down = _rows_by_key(table, own.index)
        across = {c.index: down[key] for c in free if c != own and (key := _key(c.header)) in down}
        if len(across) < 2:
            continue
        cells = [
            (row, across[n], cell) for row in down.values() for n, cell in table.sheet.rows[row].items() if n in across
        ]
        tasks = set(across.values())  # other rows may hold the columns' sums
        if not all(_is_mark(cell) for cell in {cell for row, _, cell in cells if row in tasks}):
            continue
        ticks = set(filter(_is_arc, {cell for _, _, cell in cells}))
        sides = {(row > other) - (row < other) for row, other, cell in cells if cell in ticks}
        # The ticks of models A, B and C may look like a matrix of tasks A, B and C, but fill more than a triangle.
        diagonal = sum(row == other and cell in ticks for row, other, cell in cells)
        square = 3 * len(across) >= 2 * len(down) and len(across) > 2 + (0 in sides) and diagonal in (0, len(across))
        if sides in ({1}, {-1}) or (square and len(sides) < 3):
            return table.with_role(Role.MATRIX, {column for column in free if column.index in across})
    return table


def add_own(arcs: Arcs, table: Table, task_of: Mapping[int, str]) -> None:
    if not (columns := table.having(Role.MATRIX)):
        return
    keyed = (_rows_by_key(table, own.index) for own in (*table.having(*NAMING), table.columns[0]))
    down = max(keyed, key=lambda rows: sum(_key(column.header) in rows for column in columns))
    across = {c.index: task_of[down[key]] for c in columns if (key := _key(c.header)) in down}
    _add_marks(arcs, table.sheet, table.header_row, across, task_of)


def add_sheet(arcs: Arcs, sheet: Sheet) -> bool:
    """Whether the sheet holds a matrix of all tasks."""
    head = islice(sheet.rows.items(), 20)
    named = {row: {n: task for n, cell in cells.items() if (task := arcs.ids.find(cell))} for row, cells in head}
    top = next((row for row in named if len(set(named[row].values())) == len(arcs.ids.position) > 2), None)
    if top is None:
        return False
    left = min(named[top])
    firsts = ((row, *next(iter(cells.items()))) for row, cells in sheet.rows.items() if row > top)
    down = {row: task for row, index, cell in firsts if index < left and (task := arcs.ids.find(cell))}
    return _add_marks(arcs, sheet, top, named[top], down)


def _key(name: str) -> str:
    """`T3` and `Task 3` above a column are the task 3, and `Precedes B` is the task B."""
    name = name.removesuffix(".0")
    text = folded(name).rpartition(" ")[2] if role_of(name) in LINKING else folded(name)
    numbers = re.findall("[0-9]+", text)
    return ".".join(number.lstrip("0") for number in numbers) if numbers and len(text.split()) < 4 else text


def _rows_by_key(table: Table, index: int) -> dict[str, int]:
    rows = table.rows[: 4 * limits.MAX_MODELS]
    return {
        _key(cell): row for row in rows if (cell := table.sheet.cell(row, index)) and not is_summary(cell, words.TOTAL)
    }


def _is_mark(cell: str) -> bool:
    return is_flag(cell.removesuffix(".0")) or cell == "-1" or is_error(cell)


def _is_arc(cell: str) -> bool:
    return is_tick(cell.removesuffix(".0")) and cell[0] != "-"


def _add_marks(arcs: Arcs, sheet: Sheet, top: int, across: Mapping[int, str], down: Mapping[int, str]) -> bool:
    """All marks must lie on one side of the diagonal. Of two tasks, the one that is listed first then comes first."""
    marked = {}
    for row, task in down.items():
        for index, cell in sheet.rows[row].items():
            if index in across and is_error(cell):
                raise InputError(why_not(cell, "a mark"), place=sheet.place(row, index))
            if across.get(index, task) != task and cell != "0" and _is_arc(cell):
                marked[row, index] = task, across[index]
    position = arcs.ids.position
    if len({position[one] < position[other] for one, other in marked.values()}) > 1:
        cause = "the matrix has marks on both sides of its diagonal, so which task comes first is unclear"
        raise InputError(f"{cause}: list the arcs under 'from' and 'to'", place=sheet.place(top))
    for (row, index), pair in marked.items():
        before, later = sorted(pair, key=position.__getitem__)
        arcs.add(before, later, sheet.place(row, index))
    if marked:
        arcs.sources.append(f"a precedence matrix ({sheet.place() or sheet.place(top)})")
    return bool(marked)
