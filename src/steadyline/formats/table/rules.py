"""Columns on what may share a station: machines, groups and what tasks use. Categories are read in the same way."""

import re
from collections.abc import Collection, Iterator
from dataclasses import replace
from decimal import Decimal

from steadyline.formats.options import ReadingOptions
from steadyline.formats.sheets.sheet import Number, is_error
from steadyline.formats.table import words
from steadyline.formats.table.find import asked_roles, is_named
from steadyline.formats.table.headers import Role, is_just, normal, says
from steadyline.formats.table.listing import Listing
from steadyline.formats.table.numbers import Numbers, is_nothing, is_number, is_tick, why_not
from steadyline.formats.table.table import Column, joined, these_columns
from steadyline.line import InputError, Line, limits
from steadyline.line.amounts import fault_of, plain
from steadyline.line.errors import Remark, listed, quoted

_BY_HEADER = {Role.MACHINE: words.MACHINE, Role.CATEGORY: words.CATEGORY}


def with_uses_asked(options: ReadingOptions) -> ReadingOptions:
    """A limit names its column, unless `columns` does."""
    if not options.limits or Role.USES in asked_roles(options.columns):
        return options
    return replace(options, columns={**(options.columns or {}), Role.USES: ",".join(map(str, options.limits))})


class RuleColumns:
    """`said` and `warnings` are as a listing's."""

    def __init__(self, listings: list[Listing], options: ReadingOptions) -> None:
        self._listings, self._options = listings, options
        self.said: list[str] = []
        self.warnings: list[str | Remark] = []

    def applied_to(self, line: Line) -> Line:
        machines, categories, uses = self._labels(Role.MACHINE), self._labels(Role.CATEGORY), self._uses()
        tasks = (
            replace(
                task, machine=machines.get(task.id), category=categories.get(task.id, ""), uses=uses.get(task.id, {})
            )
            for task in line.tasks
        )
        line = replace(line, tasks=tuple(tasks), together=self._groups(Role.TOGETHER), apart=self._groups(Role.APART))
        self._offer_groups()
        return line

    def _cells(self, role: Role) -> Iterator[tuple[Listing, Column, dict[int, str]]]:
        """The cells that hold something, in each column of the role."""
        for listing in self._listings:
            table = listing.table
            columns = table.having(role) if role in listing.asked else _by_header(listing, role)
            if role in _BY_HEADER and len(columns) > 1:
                raise table.fault(f"the role {role} takes one column")
            listing.used += columns
            listing.read_as |= dict.fromkeys(columns, role)
            if columns and (said := f"{role} {joined(columns)}") not in self.said:
                self.said.append(said)
            for column in columns:
                if column.asked:
                    table.refuse_errors(column)
                cells = ((row, table.shared_cell(row, column)) for row in listing.task_of)
                yield listing, column, {row: cell for row, cell in cells if is_tick(cell) or not is_nothing(cell)}

    def _labels(self, role: Role) -> dict[str, str]:
        """Labels that differ only in case or spaces are one."""
        spelling: dict[str, str] = {}
        labels: dict[str, str] = {}
        for listing, column, cells in self._cells(role):
            for row, cell in cells.items():
                task, place = listing.task_of[row], listing.table.place(row, column)
                if is_error(cell):
                    self._warn_once(role, f"{place}: the formula failed, so task {quoted(task)} has no {role}")
                elif role != Role.MACHINE or not _is_by_hand(cell):
                    label = spelling.setdefault(normal(cell).casefold(), normal(cell))
                    if labels.setdefault(task, label) != label:
                        self._warn_once(
                            role, f"{place}: task {quoted(task)} keeps its first {role}, {quoted(labels[task])}"
                        )
        return labels

    def _warn_once(self, role: Role, warning: str) -> None:
        if not any(f" {role}" in str(other) for other in self.warnings):
            self.warnings.append(warning)

    def _groups(self, role: Role) -> tuple[tuple[str, ...], ...]:
        """A cell may hold several labels. Each column has its own."""
        groups: dict[tuple[str, str], dict[str, None]] = {}
        for listing, column, cells in self._cells(role):
            for row, cell in cells.items():
                for label in [cell] if isinstance(cell, Number) else re.split("[,;、]", normal(cell)):
                    if label.strip() not in ("", "0", "N"):
                        groups.setdefault((column.label, label.strip().casefold()), {})[listing.task_of[row]] = None
        if lonely := [label for (_, label), tasks in groups.items() if len(tasks) == 1]:
            self.warnings.append(
                f"only one task has the label {listed(lonely, 5)} for {role}, which then does nothing: "
                "give every task of a group the same label"
            )
        return tuple(tuple(tasks) for tasks in groups.values() if len(tasks) > 1)

    def _uses(self) -> dict[str, dict[str, Decimal]]:
        """A task with a row for each model uses the most that any of them states."""
        uses: dict[str, dict[str, Decimal]] = {}
        for listing, column, cells in self._cells(Role.USES):
            name = _name_of(column, len(listing.table.having(Role.USES)), self._options.limits or {})
            numbers = Numbers(cells.values(), self._options.decimal, usual=".,")
            for row, cell in cells.items():
                with listing.table.at(row, column):
                    amount = _amount(numbers, cell)
                own = uses.setdefault(listing.task_of[row], {})
                own[name] = max(amount, own.get(name, amount))
        return uses

    def _offer_groups(self) -> None:
        listing = self._listings[0]
        for column in listing.unused():
            role = Role.APART if says(column.header, words.APART) else Role.TOGETHER
            if role not in listing.asked and says(column.header, f"{words.APART} {words.TOGETHER}"):
                remedy = these_columns(f"{{}} keeps tasks with one label {role}", role, [column], listing.table.columns)
                self.warnings.append(Remark(f"the column {column} is not read", remedy))


def _by_header(listing: Listing, role: Role) -> list[Column]:
    """Numbers under `Machine` are a time or a count, unless the header speaks of a type."""
    table = listing.table
    found = [
        column
        for column in (listing.unused() if role in _BY_HEADER else ())
        if is_just(column.header, _BY_HEADER[role], words.KIND, words.TASK, words.FILLER, "code work")
        and (says(column.header, words.KIND) or not table.holds_times(column))
        and not table.holds_flags(column)
        and all(len(cell) <= limits.MAX_NAME_LENGTH for cell in table.filled(column))
    ]
    return sorted(found, key=lambda column: not says(column.header, words.KIND))[:1]


def _is_by_hand(cell: str) -> bool:
    return is_just(cell, words.BY_HAND, "by work operation op a la de von") or (
        says(cell, words.MACHINE) and is_just(cell, words.NONE, words.MACHINE)
    )


def _name_of(column: Column, columns: int, limited: Collection[str]) -> str:
    """What the limit calls it, or else its header without the unit."""
    named = [name for name in limited if is_named(column.header, name)] or list(limited) * (
        columns == len(limited) == 1
    )
    return named[0] if named else re.split(r"[(\[]", column.label)[0].strip() or column.label


def _amount(numbers: Numbers, cell: str) -> Decimal:
    if not is_number(cell):
        raise InputError(why_not(cell, "a number"))
    amount = numbers.number(cell)
    amount = round(amount, limits.MAX_DECIMALS) if abs(amount) <= limits.MAX_AMOUNT else amount
    if fault := fault_of(amount):
        raise InputError(f"what a task uses {fault}: {quoted(cell)}")
    return Decimal(plain(amount))
