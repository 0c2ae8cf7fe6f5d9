"""A table's precedence, from wherever the file states it."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from pathlib import Path

from steadyline.formats.draft import ArcsFile
from steadyline.formats.files import naming
from steadyline.formats.sheets.sheet import Sheet
from steadyline.formats.table import arc_tables, matrix
from steadyline.formats.table.find import find_table
from steadyline.formats.table.headers import Role
from steadyline.formats.table.links import Arcs, lists_tasks
from steadyline.formats.table.side_tables import ARROW, SideTables, cut_out, is_named_for_arcs
from steadyline.formats.table.table import LINKING, NAMING, Column, Table, these_columns
from steadyline.line import InputError
from steadyline.line.errors import Remedy

_FORMS = "it has no headers such as 'from' and 'to', or 'task' and 'predecessors', and no pairs of tasks such as 1;2"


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
            remedies = [Remedy("if only lists lack them, give {}", "decimal", ".")] * (last.role in LINKING)
            raise table.fault(cause, row, None, *remedies)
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


def add_stated(arcs: Arcs, table: Table, task_of: Mapping[int, str]) -> None:
    """Adds the precedence in the tasks' own rows."""
    arcs.add_columns(table, task_of)
    arcs.sources += [f"{column.role} {column}" for column in table.having(*LINKING)]
    matrix.add_own(arcs, table, task_of)


class Elsewhere:
    """The precedence that stands apart from the tasks: in blocks of arcs, on other sheets, and in a second file."""

    def __init__(self, side: SideTables, sheets: list[Sheet], file: ArcsFile | None) -> None:
        self.pairs, self.sheets, self.file = side.arcs, side.matrices + sheets, file
        self.given = SideTables()
        self.understood: set[str | None] = set()
        for sheet in file.sheets if file else ():
            cut_out(sheet, self.given)

    def mentions(self) -> list[str]:
        """The cells that refer to tasks, which show what the ids look like."""
        pairs = self.pairs + self.given.arcs
        cells = [cell for table in pairs for column in table.columns for cell in table.filled(column)]
        given = self.file.sheets if self.file else []
        for sheet in given or ([] if cells else self.sheets):
            if (table := find_table(sheet, {})) and table.having(*LINKING) and table.having(*NAMING):
                cells += table.mentions()
            elif given or is_named_for_arcs(sheet.name or ""):
                cells += [cell for row in sheet.rows.values() if len(row) < 3 for cell in row.values()]
        return [part for cell in cells for part in ARROW.split(cell)]

    def add_to(self, arcs: Arcs, task_sheets: Collection[str | None]) -> None:
        stated = arcs.count
        for table in self.pairs:
            if not stated or table.sheet.name in task_sheets or is_named_for_arcs(table.sheet.name or ""):
                arc_tables.add_pairs(arcs, table)
        for sheet in [] if arcs.count else self.sheets:
            found, named = find_table(sheet, {}), is_named_for_arcs(sheet.name or "")
            # A sheet with times of its own is another line's, unless it is named for precedence.
            if not (found and found.having(Role.TIME)) or named:
                if arc_tables.add_sheet(arcs, sheet, named):
                    self.understood.add(sheet.name)
                elif named and sheet.rows:
                    raise InputError(f"the sheet's name says precedence, but {_FORMS}", place=sheet.place())
        if self.file:
            self._add_file(arcs, self.file)

    def unread(self) -> list[str | None]:
        """The other sheets that say something about tasks."""
        tables = (find_table(sheet, {}) for sheet in self.sheets if sheet.name not in self.understood)
        return [table.sheet.name for table in tables if table and table.having(*NAMING)]

    def _add_file(self, arcs: Arcs, file: ArcsFile) -> None:
        own = Arcs(arcs.ids)
        with naming(file.path):
            for table in self.given.arcs:
                arc_tables.add_pairs(own, table)
            for sheet in [] if own.count else file.sheets:
                arc_tables.add_sheet(own, sheet, len(file.sheets) == 1 or is_named_for_arcs(sheet.name or ""))
            if not own.count:
                raise InputError(f"found no arcs: {_FORMS}")
        name = Path(file.path).name
        for later, places in own.after.items():
            for before, place in places.items():
                arcs.add(before, later, f"{name}, {place}")
        arcs.sources += [f"{source} of {name}" for source in own.sources]
        arcs.notes += own.notes


def refuse_unread_lists(table: Table, own: Column, arcs: Arcs, task_of: Mapping[int, str]) -> None:
    """A column that looks like precedence is never passed over, or taken for times, because of its header."""
    for column in table.having(None, *NAMING):
        if column == own or column.asked or table.holds_flags(column):
            continue
        if lists_tasks(table, column, arcs.ids, task_of):
            raise table.doubt(
                "the column seems to list tasks",
                these_columns("give {}", Role.PREDECESSORS, [column], table.columns),
                these_columns("{}", Role.SUCCESSORS, [column], table.columns),
                these_columns("{} if the tasks have no precedence", Role.PREDECESSORS, []),
                column=column,
            )
