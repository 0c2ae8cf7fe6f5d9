"""The small tables beside the tasks, or on sheets of their own: demand, and arcs."""

from dataclasses import dataclass, field
from itertools import groupby

from steadyline.formats.sheets.sheet import Sheet
from steadyline.formats.table import words
from steadyline.formats.table.find import LINKING, NAMING
from steadyline.formats.table.headers import Role, is_just, normal, role_of, says
from steadyline.formats.table.numbers import is_duration
from steadyline.formats.table.table import Column, Table

_WIDEST = 30


@dataclass
class SideTables:
    demand: list[Table] = field(default_factory=list)
    arcs: list[Table] = field(default_factory=list)


def cut_out(sheet: Sheet, found: SideTables) -> None:
    """Moves the sheet's tables of demand and arcs to `found`, so that what remains can be read as tasks."""
    for row in list(sheet.rows):
        cells = sheet.rows.get(row, {})
        for _, group in groupby(enumerate(cells), lambda pair: pair[1] - pair[0]):
            run = {index: cells[index] for _, index in group}
            if not 2 <= len(run) <= _WIDEST or any(is_duration(text) for text in run.values()):
                continue
            columns = [Column(index, normal(text), role_of(text)) for index, text in run.items()]
            if _is_demand(columns, sheet):
                found.demand.append(_cut(sheet, row, columns, columns))
            elif (pair := _arc_columns(columns)) and not _beside_times(cells, run, pair):
                found.arcs.append(_cut(sheet, row, columns, pair))
    sheet.rows = {row: cells for row, cells in sheet.rows.items() if cells}


def _is_demand(columns: list[Column], sheet: Sheet) -> bool:
    roles = {column.role for column in columns}
    if roles & {Role.TASK, *LINKING} or (Role.TIME in roles and roles & {Role.ID, Role.ORDER}):
        return False
    named = says(sheet.name or "", words.DEMAND)
    return Role.MODEL in roles and (Role.DEMAND in roles or (named and None in roles))


def _arc_columns(columns: list[Column]) -> list[Column] | None:
    first = [c for c in columns if c.role == Role.PREDECESSORS or is_just(c.header, words.FROM, words.TASK, words.ID)]
    last = [c for c in columns if c.role == Role.SUCCESSORS or is_just(c.header, words.TO, words.TASK, words.ID)]
    first = [column for column in first if column not in last]
    others = [column for column in columns if column not in (*first, *last)]
    if len(first) == len(last) == 1 and not any(column.role in (Role.TIME, Role.TASK) for column in others):
        # Beside an id, "predecessors" and "successors" are that task's, unless the id only numbers the arcs.
        if first[0].role in LINKING and any(column.role in NAMING for column in others):
            return None
        if len(others) <= 2 and (last[0].header.upper() != "A" or len(columns) == 2):
            return [first[0], last[0]]
    return None


def _beside_times(cells: dict[int, str], run: dict[int, str], pair: list[Column]) -> bool:
    """Whether these are the predecessors and successors of a task table, after an empty column."""
    others = [role_of(text) for index, text in cells.items() if index not in run]
    plural = all(column.role in LINKING and column.header.lower().endswith("s") for column in pair)
    return plural and Role.TIME in others


def _cut(sheet: Sheet, header_row: int, columns: list[Column], kept: list[Column]) -> Table:
    """Takes the block from its header down. It ends at an empty row only if something else shares the sheet."""
    indexes = [column.index for column in columns]
    alone = all(cells.keys() <= set(indexes) for row, cells in sheet.rows.items() if row >= header_row)
    own = Sheet(sheet.name, separator=sheet.separator)
    previous = header_row - 1
    for row, cells in sheet.rows.items():
        if row < header_row or not (present := [index for index in indexes if index in cells]):
            continue
        new_header = sum(role_of(cells[index]) is not None for index in present) > 1
        if own.rows and row > previous + 1 and len(own.rows) > 1 and (new_header or not alone or len(present) < 2):
            break
        own.rows[row] = {index: cells.pop(index) for index in present}
        previous = row
    return Table(own, header_row, kept, list(own.rows)[1:])
