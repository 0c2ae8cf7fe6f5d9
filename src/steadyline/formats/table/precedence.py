"""A table's precedence, from wherever the file states it."""

from collections.abc import Mapping
from dataclasses import replace

from steadyline.formats.sheets.sheet import Sheet
from steadyline.formats.table import arc_tables
from steadyline.formats.table.find import LINKING, NAMING, find_table
from steadyline.formats.table.headers import Role
from steadyline.formats.table.ids import Ids
from steadyline.formats.table.links import Arcs, lists_tasks
from steadyline.formats.table.table import Column, Table


def with_spilled_lists(table: Table, timed: list[Column], decimal: str | None) -> Table:
    """Cells with no header to the right of a last column of predecessors are more of them.

    Any other cell past the headers of a comma-separated file means that a comma has shifted its row.
    """
    last = max((column for column in table.columns if column.header), key=lambda column: column.index, default=None)
    beyond = [column for column in table.columns if last and column.index > last.index and not column.asked]
    if not last or not (beyond := [column for column in beyond if table.filled(column)]):
        return table
    if table.sheet.separator in (",", " "):
        row = next(row for row in table.rows if any(table.cell(row, column) for column in beyond))
        pointed = decimal == "." or any("." in cell for column in timed for cell in table.filled(column))
        if last.role not in LINKING or not (pointed or table.sheet.separator == " "):
            cause = 'the row has more cells than the header: put quotes around a cell such as "3,4" or "7,5"'
            raise table.fault(cause + (", or give --decimal . if only lists lack them" * (last.role in LINKING)), row)
    if last.role not in LINKING:
        return table
    spilled = {}
    for index, column in enumerate(beyond, last.index + 1):
        rows = [row for row in table.rows if table.cell(row, column)]
        # A list runs on without a gap and has short items, which tells it from remarks in the margin.
        listing = all(table.sheet.cell(row, index - 1) and " " not in table.cell(row, column) for row in rows)
        if column.index != index or not listing:
            break
        spilled[column] = replace(column, role=last.role)
    return replace(table, columns=[spilled.get(column, column) for column in table.columns])


def mentions_in(table: Table, pairs: list[Table], others: list[Sheet]) -> list[str]:
    """The cells that refer to tasks, which show what the ids look like."""
    cells = [cell for column in table.having(*LINKING) for cell in table.filled(column)]
    cells += [cell for other in pairs for column in other.columns for cell in other.filled(column)]
    for sheet in [] if cells else others:
        if other := find_table(sheet, {}):
            cells += [cell for column in other.having(*LINKING) for cell in other.filled(column)]
    return cells


def read_arcs(table: Table, task_of: Mapping[int, str], pairs: list[Table], others: list[Sheet]) -> Arcs:
    arcs = Arcs(Ids(task_of.values()))
    arcs.add_columns(table, task_of)
    arcs.sources += [f"{column.role} {column}" for column in table.having(*LINKING)]
    stated = arcs.count
    for other in pairs:
        if not stated or other.sheet.name == table.sheet.name or arc_tables.is_named_for_arcs(other.sheet):
            arc_tables.add_pairs(arcs, other)
    for sheet in [] if arcs.count else others:
        found = find_table(sheet, {})
        # A sheet with times of its own is another line's, unless it is named for precedence.
        if not (found and found.having(Role.TIME)) or arc_tables.is_named_for_arcs(sheet):
            arc_tables.add_sheet(arcs, sheet)
    return arcs


def refuse_unread_lists(table: Table, own: Column, arcs: Arcs, task_of: Mapping[int, str]) -> None:
    """A column that looks like precedence is never passed over, or taken for times, because of its header."""
    for column in table.having(None, *NAMING):
        if column != own and not column.asked and lists_tasks(table, column, arcs.ids, task_of):
            raise table.fault(
                f"the column seems to list tasks: give --column predecessors={column.label} or "
                f"--column successors={column.label}, or --column predecessors= if the tasks have no precedence",
                column=column,
            )
