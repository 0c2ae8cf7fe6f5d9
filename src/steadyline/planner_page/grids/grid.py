"""What all grids have: columns, rows with a name each, and the changes that typed or pasted cells make."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

from steadyline.formats.table.ids import tidy
from steadyline.formats.table.numbers import is_number
from steadyline.line import InputError, limits
from steadyline.line.checks import check_count
from steadyline.line.errors import counted, quoted
from steadyline.line.line import new_names
from steadyline.planner_page.board import Board

NAME = "name"


@dataclass(frozen=True)
class GridColumn:
    """A key such as `time:Basic` has a kind and a subject."""

    key: str
    label: str
    hint: str = ""
    is_number: bool = False


@dataclass(frozen=True)
class RowChange:
    """`row` is its name so far, and None for a new one, which comes `before` another or last.

    `cells` are by the columns' keys, and only those that change.
    """

    row: str | None
    name: str
    cells: Mapping[str, str]
    before: str | None = None


class LineGrid:
    """Where it `is_shared`, a change is made in every scenario. Some cells are only the one's that `is_shown`."""

    is_shared: ClassVar[bool] = True
    noun: ClassVar[str]
    first_name: ClassVar[str]

    def __init__(self, board: Board, is_shown: bool = True) -> None:
        self.board, self.line, self.is_shown = board, board.stated, is_shown

    @cached_property
    def columns(self) -> list[GridColumn]:
        raise NotImplementedError

    @cached_property
    def rows(self) -> dict[str, dict[str, str]]:
        """By name, and then by the columns' keys. Empty cells may be left out."""
        raise NotImplementedError

    def changed(self, changes: Sequence[RowChange]) -> Board:
        raise NotImplementedError

    def without(self, names: Collection[str]) -> Board:
        raise NotImplementedError

    @cached_property
    def names(self) -> list[str]:
        return list(self.rows)

    def view(self) -> dict[str, Any]:
        return {
            "noun": self.noun,
            "columns": [
                {"key": c.key, "label": c.label, "hint": c.hint, "isNumber": c.is_number} for c in self.columns
            ],
            "rows": [[self.cell(name, column.key) for column in self.columns] for name in self.names],
        }

    def cell(self, name: str, key: str) -> str:
        return name if key == NAME else self.rows[name].get(key, "")

    def may_add_column(self, key: str) -> bool:
        return False

    def key_for(self, header: str, taken: Collection[str]) -> str | None:
        """The column that a pasted header names."""
        return next((column.key for column in self.columns if column.label.casefold() == header.casefold()), None)

    def has_headers(self, cells: list[list[str]]) -> bool:
        if len(cells) < 2 or any(map(is_number, headers := list(filter(None, map(tidy, cells[0]))))):
            return False
        return sum(self.key_for(header, ()) is not None for header in headers) >= max(min(len(headers), 2), 1)

    def by_position(self, row: int, column: str, cells: list[list[str]]) -> list[RowChange]:
        keys = [each.key for each in self.columns]
        if column not in keys and not self.may_add_column(column):
            raise InputError(f"there is no column {quoted(column)}")
        keys = keys[keys.index(column) :] if column in keys else [column]
        if any(cell.strip() for own in cells for cell in own[len(keys) :]):
            raise InputError(
                f"that is {counted(max(map(len, cells)), 'column')}, and from here on there are {len(keys)}: "
                "paste further left, or copy the row of headers too"
            )
        names = self.names[row : row + len(cells)]
        rows = [dict(zip(keys, own, strict=False)) for own in cells]
        return self._changes(zip([*names, *[None] * (len(rows) - len(names))], rows, strict=True))

    def by_headers(self, row: int, cells: list[list[str]]) -> list[RowChange]:
        """With a column of names, each row goes to its own, or is new."""
        keys: list[str | None] = []
        for header in map(tidy, cells[0]):
            keys.append(self.key_for(header, set(filter(None, keys))) or self.key_of_unknown(header))
        rows = [{key: cell for key, cell in zip(keys, own, strict=False) if key} for own in cells[1:]]
        if NAME in keys:
            rows = [own for own in rows if any(map(str.strip, own.values()))]
            names = [name if (name := tidy(own.get(NAME, ""))) in self.rows else None for own in rows]
        else:
            names = [*self.names[row : row + len(rows)], *[None] * len(rows)]
        return self._changes(zip(names, rows, strict=False))

    def key_of_unknown(self, header: str) -> str | None:
        if header:
            raise InputError(f"there is no column {quoted(header)} here")
        return None

    def new_row(self, row: int) -> RowChange:
        return RowChange(None, next(self._new_names(())), {}, next(iter(self.names[row:]), None))

    def _changes(self, rows: Iterator[tuple[str | None, dict[str, str]]]) -> list[RowChange]:
        stated = [(row, {key: cell.strip() for key, cell in own.items()}) for row, own in rows]
        check_count(len(stated), limits.MAX_TASKS, "rows")
        fresh, changes = self._new_names([tidy(own.get(NAME, "")) for _, own in stated]), []
        for row, own in stated:
            if row is None and not any(own.values()):
                continue
            cells = {key: cell for key, cell in own.items() if cell != ("" if row is None else self.cell(row, key))}
            if (name := cells.pop(NAME, None)) == "":
                raise InputError(f"a {self.noun} needs its name, so the cell of {quoted(row)} cannot be empty")
            if cells or name or row is None:
                changes.append(RowChange(row, tidy(name) if name else row or next(fresh), cells))
        return changes

    def _new_names(self, taken: Collection[str]) -> Iterator[str]:
        names = [*self.names, *filter(None, taken)]
        numbered = [name for name in names if name[-1].isdigit()]
        last = max(numbered, key=lambda name: (len(name), name), default=self.first_name)
        return new_names([*names, last])

    def with_names(self, changes: Sequence[RowChange]) -> dict[str, str | None]:
        """Each row's name after the changes, in order, with the one that it had."""
        known = set(self.names)
        now = {change.row: change.name for change in changes if change.row in known}
        new: dict[str | None, list[tuple[str, str | None]]] = {}
        for change in changes:
            if change.row is None:
                new.setdefault(change.before if change.before in known else None, []).append((change.name, None))
        pairs = [pair for name in self.names for pair in (*new.get(name, ()), (now.get(name, name), name))]
        names: dict[str, str | None] = {}
        for name, old in [*pairs, *new.get(None, ())]:
            if name in names:
                raise InputError(f"there is a {self.noun} {quoted(name)} already")
            names[name] = old
        return names

    @contextmanager
    def at(self, name: str, key: str) -> Iterator[None]:
        """Puts the cell's place into every InputError."""
        try:
            yield
        except InputError as error:
            label = next((column.label for column in self.columns if column.key == key), key.partition(":")[2])
            error.place, error.remedies = f"{self.noun} {quoted(name)}, column {quoted(label)}", ()
            raise


def renames_in(names: Mapping[str, str | None]) -> dict[str, str]:
    return {old: name for name, old in names.items() if old is not None and old != name}
