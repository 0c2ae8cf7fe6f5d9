"""Precedence that stands apart from the tasks: a list of arcs, a table of predecessors, or a matrix."""

from itertools import islice

from steadyline.formats.sheets.sheet import Sheet
from steadyline.formats.table import words
from steadyline.formats.table.find import LINKING, NAMING, find_table
from steadyline.formats.table.headers import says
from steadyline.formats.table.links import Arcs
from steadyline.formats.table.numbers import is_nothing
from steadyline.formats.table.table import Table
from steadyline.formats.table.times import is_tick
from steadyline.line import InputError
from steadyline.line.errors import quoted, unknown


def add_pairs(arcs: Arcs, table: Table) -> None:
    """A table whose two columns are the earlier and the later task."""
    for row in table.rows:
        ends = []
        for column in table.columns:
            with table.at(row, column):
                mention = arcs.ids.mentioned(table.cell(row, column))
                if mention.dashed or any(len(options) > 1 for options in mention.either):
                    raise InputError(f"{quoted(table.cell(row, column))} is unclear: put a semicolon between tasks")
            ends.append(mention.tasks + [options[0] for options in mention.either])
        for before in ends[0]:
            for later in ends[1]:
                arcs.add(before, later, table.place(row))
    arcs.sources.append(f"arcs {table.columns[0]} to {table.columns[1]} ({table.place(table.header_row)})")


def add_sheet(arcs: Arcs, sheet: Sheet) -> None:
    """Adds the precedence that another sheet holds. One that is named for it must be understood."""
    if not (_add_matrix(arcs, sheet) or _add_lists(arcs, sheet)) and sheet.rows and is_named_for_arcs(sheet):
        raise InputError(
            "the sheet's name says precedence, but it has no headers such as 'from' and 'to', "
            "or 'task' and 'predecessors'",
            place=sheet.place(),
        )


def is_named_for_arcs(sheet: Sheet) -> bool:
    return says(sheet.name or "", f"{words.PREDECESSORS} arc arcs arcos edges links relation* kanten") and not says(
        sheet.name or "", "diagram* chart graph* previous prior"
    )


def _add_lists(arcs: Arcs, sheet: Sheet) -> bool:
    table = find_table(sheet, {})
    if table is None or not table.having(*LINKING) or not table.having(*NAMING):
        return False
    own = max(table.having(*NAMING), key=lambda column: sum(bool(arcs.ids.find(cell)) for cell in table.filled(column)))
    task_of = {}
    for row in table.rows:
        if task := arcs.ids.find(cell := table.shared_cell(row, own)):
            task_of[row] = task
        elif not all(is_nothing(table.cell(row, column)) for column in table.having(*LINKING)):
            raise table.fault(unknown("task", cell, arcs.ids.position), row, own)
    arcs.add_columns(table, task_of)
    arcs.sources += [f"{column.role} {column} ({sheet.place()})" for column in table.having(*LINKING)]
    return True


def _add_matrix(arcs: Arcs, sheet: Sheet) -> bool:
    """Tasks across and down, and a mark for each arc. All marks must lie on one side of the diagonal."""
    head = islice(sheet.rows.items(), 20)
    named = {row: {n: task for n, cell in cells.items() if (task := arcs.ids.find(cell))} for row, cells in head}
    top = next((row for row in named if len(set(named[row].values())) == len(arcs.ids.position) > 2), None)
    if top is None:
        return False
    across = named[top]
    marked = {}
    for row, cells in sheet.rows.items():
        labels = [arcs.ids.find(cell) for index, cell in cells.items() if index < min(across)]
        if row > top and labels and labels[0]:
            for index in across.keys() & cells.keys():
                if is_tick(cells[index]) and cells[index][0] != "-" and across[index] != labels[0]:
                    marked[row, index] = labels[0], across[index]
    position = arcs.ids.position
    if len({position[one] < position[other] for one, other in marked.values()}) > 1:
        cause = "the matrix has marks on both sides of its diagonal, so which task comes first is unclear"
        raise InputError(f"{cause}: list the arcs under 'from' and 'to'", place=sheet.place(top))
    for (row, index), pair in sorted(marked.items()):
        before, later = sorted(pair, key=position.__getitem__)
        arcs.add(before, later, sheet.place(row, index))
    if marked:
        arcs.sources.append(f"a precedence matrix ({sheet.place()})")
    return bool(marked)
