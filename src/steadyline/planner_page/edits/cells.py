"""Edits of the grids. They name a row by its number from 0, and a column by its key."""

import csv
import io
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Annotated, Literal

from pydantic import Field

from steadyline.line import InputError, limits
from steadyline.line.checks import check_count, check_name
from steadyline.line.errors import counted, quoted
from steadyline.line.line import note_headers
from steadyline.planner_page.board import Board
from steadyline.planner_page.edits.edit import Edit
from steadyline.planner_page.grids import GRIDS, GridName
from steadyline.planner_page.grids.grid import LineGrid, RowChange
from steadyline.planner_page.grids.task_changes import split, with_note_renamed
from steadyline.planner_page.steps import Step

RowNumber = Annotated[int, Field(ge=0)]


class GridEdit(Edit):
    grid: GridName

    def _grid(self, step: Step) -> LineGrid:
        return GRIDS[self.grid](step.board)

    def _everywhere(self, step: Step, change: Callable[[LineGrid], Board]) -> Step:
        kind = GRIDS[self.grid]
        if not kind.is_shared:
            return step.with_decision(change(kind(step.board)))
        return step.with_shared(lambda board: change(kind(board)), lambda board: change(kind(board, is_shown=False)))

    def _with_changes(self, step: Step, changes: Sequence[RowChange]) -> Step:
        changed = self._everywhere(step, lambda grid: grid.changed(changes))
        names = {change.row: change.name for change in changes if change.row not in (None, change.name)}
        if self.grid != "tasks" or not names or step.source is None:
            return changed
        now = {task.id: step.source.renamed.get(task.id, task.id) for task in step.source.line.tasks}
        renamed = {then: names.get(name, name) for then, name in now.items() if names.get(name, name) != then}
        return replace(changed, source=replace(step.source, renamed=renamed))


class SetCell(GridEdit):
    """In the row after the last, it adds one."""

    kind: Literal["cell"]
    row: RowNumber
    column: str
    text: str

    def stepped(self, step: Step) -> Step:
        return self._with_changes(step, self._grid(step).by_position(self.row, self.column, [[self.text]]))

    def __str__(self) -> str:
        return f"change row {self.row + 1} of the {self.grid}"


class Paste(GridEdit):
    """Cells as a spreadsheet copies them. Under a row of headers they go by those, and else from the cell on."""

    kind: Literal["paste"]
    row: RowNumber
    column: str
    text: str

    @cached_property
    def cells(self) -> list[list[str]]:
        try:
            rows = [row or [""] for row in csv.reader(io.StringIO(self.text, newline=""), "excel-tab", strict=True)]
        except csv.Error:
            # A spreadsheet quotes only cells with a line break or a tab, so one may well start with a quote.
            rows = [row.split("\t") for row in self.text.splitlines()]
        check_count(sum(map(len, rows)), limits.MAX_CELLS, "cells")
        return rows or [[""]]

    def stepped(self, step: Step) -> Step:
        grid = self._grid(step)
        if grid.has_headers(self.cells):
            return self._with_changes(step, grid.by_headers(self.row, self.cells))
        return self._with_changes(step, grid.by_position(self.row, self.column, self.cells))

    def __str__(self) -> str:
        return f"{'paste into' if self.text.strip() else 'empty cells of'} the {self.grid}"


class AddRow(GridEdit):
    """So that it becomes this row."""

    kind: Literal["add_row"]
    row: RowNumber

    def stepped(self, step: Step) -> Step:
        return self._with_changes(step, [self._grid(step).new_row(self.row)])

    def __str__(self) -> str:
        return f"add a row to the {self.grid}"


class RemoveRows(GridEdit):
    kind: Literal["remove_rows"]
    row: RowNumber
    count: Annotated[int, Field(ge=1)]

    def stepped(self, step: Step) -> Step:
        if not (names := set(self._grid(step).names[self.row : self.row + self.count])):
            raise InputError("there is no such row")
        return self._everywhere(step, lambda grid: grid.without(names))

    def __str__(self) -> str:
        return f"remove {counted(self.count, 'row')} of the {self.grid}"


class SplitTask(Edit):
    kind: Literal["split"]
    task: str

    def stepped(self, step: Step) -> Step:
        name = step.board.task(self.task).id
        return step.with_shared(lambda board: board.with_line(split(board.stated, name)))

    def __str__(self) -> str:
        return f"split {self.task}"


class RenameNotes(Edit):
    """An empty name removes the column."""

    kind: Literal["notes"]
    header: str
    name: str

    def stepped(self, step: Step) -> Step:
        if name := " ".join(self.name.split()):
            check_name(name, "the column's name")
        if name != self.header and name in note_headers(step.board.stated.tasks):
            raise InputError(f"there is a column {quoted(name)} already")
        return step.with_shared(lambda board: board.with_line(with_note_renamed(board.stated, self.header, name)))

    def __str__(self) -> str:
        return f"{'rename' if self.name.strip() else 'remove'} the column {self.header}"
