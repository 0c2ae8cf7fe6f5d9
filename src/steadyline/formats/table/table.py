"""A table on a sheet: columns with headers, and the rows below them."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from steadyline.formats.sheets.sheet import Sheet, letter
from steadyline.formats.table.headers import Role
from steadyline.formats.table.numbers import is_duration, is_nothing
from steadyline.line import InputError
from steadyline.line.errors import quoted


@dataclass(frozen=True)
class Column:
    """`asked` is true where the user named the column for its role."""

    index: int
    header: str
    role: Role | None
    asked: bool = False

    @property
    def label(self) -> str:
        return self.header or letter(self.index)

    def __str__(self) -> str:
        return quoted(self.header) if self.header else f"column {letter(self.index)}"


@dataclass
class Table:
    sheet: Sheet
    header_row: int
    columns: list[Column]
    rows: list[int]

    def having(self, *roles: Role | None) -> list[Column]:
        return [column for role in roles for column in self.columns if column.role == role]

    def cell(self, row: int, column: Column) -> str:
        return self.sheet.cell(row, column.index)

    def shared_cell(self, row: int, column: Column) -> str:
        """The cell, or the value of the merged range that it lies in."""
        return self.sheet.cell(*self.sheet.merged.get((row, column.index), (row, column.index)))

    def filled(self, column: Column) -> list[str]:
        return [cell for row in self.rows if (cell := self.cell(row, column))]

    def holds_times(self, column: Column) -> bool:
        cells = [cell for row in self.rows[:300] if not is_nothing(cell := self.cell(row, column))]
        return bool(cells) and 2 * sum(map(is_duration, cells)) >= len(cells)

    def place(self, row: int | None = None, column: Column | None = None) -> str:
        if column is None or not column.index:
            return self.sheet.place(row)
        return self.sheet.place(row, column.index, column.header)

    def fault(self, cause: str, row: int | None = None, column: Column | None = None) -> InputError:
        return InputError(cause, place=self.place(row or self.header_row, column))

    @contextmanager
    def at(self, row: int, column: Column) -> Iterator[None]:
        """Puts the cell's place into every InputError."""
        try:
            yield
        except InputError as error:
            error.place = self.place(row, column)
            raise


def joined(columns: list[Column]) -> str:
    return ", ".join(map(str, columns[:8])) + (f" and {len(columns) - 8} more" if len(columns) > 8 else "")
