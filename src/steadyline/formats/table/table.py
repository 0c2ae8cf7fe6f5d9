"""A table on a sheet: columns with headers, and the rows below them."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

from steadyline.formats.options import any_column
from steadyline.formats.sheets.sheet import Sheet, is_error, letter
from steadyline.formats.table.headers import Role
from steadyline.formats.table.numbers import is_duration, is_flag, is_nothing, is_pending, is_tick, why_not
from steadyline.line import InputError
from steadyline.line.errors import Remedy, quoted

NAMING = (Role.ID, Role.TASK, Role.ORDER, Role.DESCRIPTION)
LINKING = (Role.PREDECESSORS, Role.SUCCESSORS)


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
    """Where the user gave a time in parts, `sums` has the indexes of the columns that add up to each model's."""

    sheet: Sheet
    header_row: int
    columns: list[Column]
    rows: list[int]
    sums: tuple[tuple[int, ...], ...] = ()

    def having(self, *roles: Role | None) -> list[Column]:
        return [column for role in roles for column in self.columns if column.role == role]

    def cell(self, row: int, column: Column) -> str:
        return self.sheet.cell(row, column.index)

    def shared_cell(self, row: int, column: Column) -> str:
        """The cell, or the value of the merged range that it lies in."""
        return self.sheet.cell(*self.sheet.merged.get((row, column.index), (row, column.index)))

    def filled(self, column: Column) -> list[str]:
        return [cell for row in self.rows if (cell := self.cell(row, column))]

    def mentions(self) -> list[str]:
        """The cells of its predecessors and successors."""
        return [cell for column in self.having(*LINKING) for cell in self.filled(column)]

    def is_linked(self, row: int) -> bool:
        return any(not is_nothing(self.cell(row, column)) for column in self.having(*LINKING))

    def holds_times(self, column: Column) -> bool:
        """A failed formula counts as a time, as does `tbd` among times: their column is refused, not passed over."""
        cells = [cell for row in self.rows[:300] if not is_nothing(cell := self.cell(row, column))]
        others = [cell for cell in cells if not (is_duration(cell) or is_error(cell))]
        return len(others) < len(cells) and 2 * sum(not is_pending(cell) for cell in others) <= len(cells)

    def holds_flags(self, *columns: Column) -> bool:
        """Whether the columns hold only ticks and blanks, or ones and zeros."""
        cells = {cell for column in columns for cell in self.filled(column)}
        return all(map(is_flag, cells)) and any(map(is_tick, cells))

    def refuse_errors(self, column: Column) -> None:
        for row in self.rows:
            if is_error(cell := self.cell(row, column)):
                raise self.fault(why_not(cell, "a value"), row, column)

    def with_role(self, role: Role, columns: Collection[Column]) -> "Table":
        return replace(self, columns=[replace(each, role=role) if each in columns else each for each in self.columns])

    def place(self, row: int | None = None, column: Column | None = None) -> str:
        if column is None or not column.index:
            return self.sheet.place(row)
        return self.sheet.place(row, column.index, column.header)

    def fault(self, cause: str, row: int | None = None, column: Column | None = None, *remedies: Remedy) -> InputError:
        return InputError(cause, *remedies, place=self.place(row or self.header_row, column))

    def doubt(self, cause: str, *remedies: Remedy, column: Column | None = None) -> InputError:
        """A fault of the headers, which leave open how the table is meant."""
        return InputError(cause, *remedies, kind="ambiguous", place=self.place(self.header_row, column))

    def undecided(self, columns: list[Column], claim: str, role: Role) -> InputError:
        return self.doubt(f"the columns {joined(columns)} may each {claim}", any_column("pick one with {}", str(role)))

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


def column_names(named: list[Column], among: list[Column], joiner: str = ",") -> str:
    """As the option `columns` takes them. A header that would not do gives way to the letter."""
    labels = [column.label for column in among]
    usable = all({",", joiner}.isdisjoint(column.label) and labels.count(column.label) == 1 for column in named)
    return joiner.join(column.label if usable else letter(column.index) for column in named)


def these_columns(
    action: str, role: Role, named: list[Column], among: Sequence[Column] = (), joiner: str = ","
) -> Remedy:
    """Gives the columns a role. With none named, no column has it."""
    return Remedy(action, "columns", column_names(named, [*among], joiner), str(role))
