"""The small tables beside the tasks, or on sheets of their own: demand, and arcs."""

import re
from dataclasses import dataclass, field, replace
from itertools import count, groupby, islice

from steadyline.formats.sheets.sheet import Sheet
from steadyline.formats.table import words
from steadyline.formats.table.headers import Role, is_just, normal, role_of, says
from steadyline.formats.table.numbers import is_duration, is_flag, is_nothing
from steadyline.formats.table.table import LINKING, Column, Table

ARROW = re.compile(r" ?(?:[-–=]{1,2}>|[→⇒➔➜⟶≺<>]) ?")
PAIR = re.compile(r"[(\[]?(\w[^,;\n]*?) ?(?:[,;/]|[-–=]{1,2}>|[-–→⇒➔➜⟶≺<>]) ?(\w[^,;\n]*?)[)\]]?")
_WIDEST = 30
_OF_TASKS = (Role.TIME, Role.TASK, *LINKING)


@dataclass
class SideTables:
    demand: list[Table] = field(default_factory=list)
    arcs: list[Table] = field(default_factory=list)
    matrices: list[Sheet] = field(default_factory=list)
    rates: list[Table] = field(default_factory=list)


def cut_out(sheet: Sheet, found: SideTables) -> None:
    """Moves the sheet's tables of demand, take rates and arcs to `found`, so that what remains can be read as tasks."""
    for row in list(sheet.rows):
        _cut_pairs(sheet, row, found)
        _cut_matrix(sheet, row, found)
        if sum(not text[0].isdigit() for text in sheet.rows[row].values()) < 2:
            continue
        cells = dict(sheet.rows[row])
        for _, group in groupby(enumerate(cells), lambda pair: pair[1] - pair[0]):
            run = {index: cells[index] for _, index in group}
            if not 2 <= len(run) <= _WIDEST or any(is_duration(text) for text in run.values()):
                continue
            columns = [Column(index, normal(text), role_of(text)) for index, text in run.items()]
            if rates := _rate_columns(columns, sheet, row):
                found.rates.append(_cut(sheet, row, columns, rates))
            elif _is_demand(columns, sheet):
                found.demand.append(_cut(sheet, row, columns, columns))
            elif run.keys() <= sheet.rows.get(row - 1, {}).keys():
                continue  # inside a table, I and J are tasks and not headers
            elif (pair := _arc_columns(columns)) and not _is_per_task(sheet, row, pair):
                found.arcs.append(_cut(sheet, row, columns, pair))
    sheet.rows = {row: cells for row, cells in sheet.rows.items() if cells}


def is_named_for_arcs(name: str) -> bool:
    return says(name, f"{words.PREDECESSORS} {words.ARCS}") and not says(name, "diagram* chart graph* previous prior")


def _cut_pairs(sheet: Sheet, header_row: int, found: SideTables) -> None:
    """Takes a column whose cells are whole arcs, such as `1;2`, and so do not speak of the task in their row."""
    for index, header in list(sheet.rows[header_row].items()):
        if not header[0].isalpha() or not PAIR.fullmatch(sheet.cell(header_row + 1, index)[:200]):
            continue
        if PAIR.fullmatch(sheet.cell(header_row - 1, index)[:200]) or not is_named_for_arcs(header):
            continue
        rows = list(range(header_row + 1, next(row for row in count(header_row + 1) if not sheet.cell(row, index))))
        pairs = {row: PAIR.fullmatch(sheet.cell(row, index)[:200]) for row in rows}
        if not all(pairs.values()):
            continue
        # A list of predecessors stands beside a task, never names it, and has no arrows.
        beside = {row: [cell for n, cell in sheet.rows[row].items() if n != index] for row in rows}
        own = any(pair and beside[row][:1] in ([pair[1]], [pair[2]]) for row, pair in pairs.items())
        if own or not all(beside.values()) or ARROW.search(sheet.cell(rows[0], index)):
            cells = {row: {index: sheet.rows[row].pop(index)} for row in (header_row, *rows)}
            block = replace(sheet, rows=cells, merged={})
            found.arcs.append(Table(block, header_row, [Column(index, normal(header), None)], rows))


def _cut_matrix(sheet: Sheet, top: int, found: SideTables) -> None:
    """Takes a square of flags below the tasks, which has the same names across and down."""
    cells = sheet.rows[top]
    left = next((n for n in islice(cells, 2) if cells[n] == sheet.cell(top + 1, n - 1)), None)
    if left is None or len(names := [text for n, text in cells.items() if n >= left]) < 3:
        return
    rows = range(top + 1, top + 1 + len(names))
    if any(sheet.cell(row, left - 1) != name for row, name in zip(rows, names, strict=True)):
        return
    flags = all(is_flag(cell) for row in rows for n, cell in sheet.rows[row].items() if n >= left)
    if flags and len(sheet.rows) > 2 * len(names):
        found.matrices.append(replace(sheet, rows={row: sheet.rows[row] for row in (top, *rows)}))
        sheet.rows |= {row: {} for row in (top, *rows)}


def names_options(header: str) -> bool:
    return is_just(header, words.OPTION, words.ID, words.DESCRIPTION, words.FILLER, "needs needed applies to")


def names_rate(header: str) -> bool:
    return says(header, words.TAKE_RATE) and not says(header, "labor labour hour* cost* wage* defect* scrap production")


def _rate_columns(columns: list[Column], sheet: Sheet, row: int) -> list[Column] | None:
    """The column of options, and then those of their take rates. On a sheet for them, these may just name models."""
    first, *others = columns
    if not names_options(first.header) or any(role_of(text) in _OF_TASKS for text in sheet.rows[row].values()):
        return None
    rated = [column for column in others if names_rate(column.header)]
    if not rated and says(sheet.name or "", f"{words.OPTION} {words.TAKE_RATE}"):
        rated = [column for column in others if column.role in (None, Role.MODEL)]
    return [first, *rated] if rated else None


def _is_demand(columns: list[Column], sheet: Sheet) -> bool:
    roles = {column.role for column in columns}
    if roles & {Role.TASK, *LINKING} or (Role.TIME in roles and roles & {Role.ID, Role.ORDER}):
        return False
    if Role.MODEL not in roles and len(columns) == 2:
        return (
            columns[0].role in (None, Role.ID, Role.DESCRIPTION)
            and is_just(columns[1].header, words.SURELY_DEMAND, words.FILLER)
            and columns[1].role == Role.DEMAND
        )
    named = says(sheet.name or "", words.DEMAND)
    return Role.MODEL in roles and (Role.DEMAND in roles or (named and None in roles))


def _arc_columns(columns: list[Column]) -> list[Column] | None:
    first = [c for c in columns if c.role == Role.PREDECESSORS or is_just(c.header, words.FROM, words.TASK, words.ID)]
    last = [c for c in columns if c.role == Role.SUCCESSORS or is_just(c.header, words.TO, words.TASK, words.ID)]
    first = [column for column in first if column not in last]
    others = [column for column in columns if column not in (*first, *last)]
    if len(first) != 1 or len(last) != 1 or any(column.role in (Role.TIME, Role.TASK) for column in others):
        return None
    # "A" is "to" in Spanish and Italian, and a model everywhere.
    return [first[0], last[0]] if len(others) <= 2 * (last[0].header.upper() != "A") else None


def _is_per_task(sheet: Sheet, header_row: int, pair: list[Column]) -> bool:
    """Whether these are each task's predecessors and successors. A task may have none, while an arc has both ends."""
    if pair[0].role not in LINKING or len(sheet.rows[header_row]) == 2:
        return False
    below = ([sheet.cell(row, column.index) for column in pair] for row in sheet.rows if row > header_row)
    return any(
        sum(is_nothing(cell) or cell == "0" or is_just(cell, words.LINE_END) for cell in ends) == 1 for ends in below
    )


def _cut(sheet: Sheet, header_row: int, columns: list[Column], kept: list[Column]) -> Table:
    """Takes the block from its header down. It ends at an empty row only if something else shares the sheet."""
    indexes = [column.index for column in columns]
    alone = all(cells.keys() <= set(indexes) for row, cells in sheet.rows.items() if row >= header_row)
    own = replace(sheet, rows={}, merged={})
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
