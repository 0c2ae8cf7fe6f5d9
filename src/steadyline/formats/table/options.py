"""Columns on options: `when` a task is done, and its take `rate`. The rates may also have a table of their own."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from steadyline.formats.options import ReadingOptions
from steadyline.formats.sheets.sheet import Number
from steadyline.formats.table import words
from steadyline.formats.table.headers import Role, is_just, normal, qualifier, same_model, says
from steadyline.formats.table.listing import Listing
from steadyline.formats.table.numbers import is_nothing, is_tick
from steadyline.formats.table.optional import column_by_model, counts_in
from steadyline.formats.table.side_tables import names_options, names_rate
from steadyline.formats.table.table import Column, Table, joined, these_columns
from steadyline.line import Line, limits
from steadyline.line.amounts import plain
from steadyline.line.errors import Remark, Remedy, quoted, unknown
from steadyline.line.options import NOT

_AND = re.compile(r"[,;、\n]|\s(?:&|\+|and|und|et)\s", re.I)
_OR = re.compile(r"\s(?:or|oder|ou|\|)\s", re.I)
_WITH, _WITHOUT = (
    re.compile(rf"(?:{'|'.join(sorted(each.split(), key=len, reverse=True)).replace('_', ' ')}) +(?=\S)", re.I)
    for each in (words.WITH, words.WITHOUT)
)
# Above this, a number under a header that says "rate" is a percentage.
_SURELY_PERCENT = 3

Rates = dict[str, Decimal]  # by model


def conditions_in(cell: str, known: Iterable[str] = ()) -> tuple[str, ...]:
    """As a task's `when`. An option that is `known` keeps its spelling, whatever words it has."""
    spelling = {normal(option).casefold(): option for option in known}
    if is_nothing(cell) or is_just(cell, f"{words.EVERY_PIECE} {words.ALL}", words.MODEL):
        return tuple(filter(None, [spelling.get(normal(cell).casefold())]))
    conditions = []
    for part in [cell] if normal(cell).casefold() in spelling or isinstance(cell, Number) else _AND.split(cell):
        name, negation = normal(part), ""
        if name.casefold() not in spelling:
            name = name[found.end() :] if (found := _WITH.match(name)) else name
            if found := _WITHOUT.match(name) or re.match(r"[!¬] *(?=\S)", name):
                name, negation = name[found.end() :], NOT
        conditions += [negation + spelling.get(name.casefold(), name)] * bool(name)
    return tuple(dict.fromkeys(conditions))


def take_rates(table: Table, column: Column, decimal: str | None) -> dict[int, Decimal]:
    """By row: a share, a percentage, or a fraction such as 1/20."""
    rates, bare = counts_in(table, column, decimal)
    is_in_percent = says(column.header, "% percent*")
    if not is_in_percent and says(column.header, words.TAKE_RATE):
        is_in_percent = min((rates[row] for row in bare if rates[row]), default=0) > _SURELY_PERCENT
    if is_in_percent and max((rates[row] for row in bare), default=0) > 1:
        rates |= {row: rates[row] / 100 for row in bare}
    for row, rate in rates.items():
        if rate > 1:
            cause = "a take rate is a share of the pieces, such as 0.4 or 40%, and at most 1"
            raise table.fault(f"{cause}: not {quoted(table.cell(row, column))}", row, column)
    return {row: Decimal(plain(round(rate, limits.MAX_DECIMALS))) for row, rate in rates.items()}


class _TaskRow(NamedTuple):
    """A row of tasks, with the share of each of its models' pieces on which it says that the task is done."""

    listing: Listing
    row: int
    when: tuple[str, ...]
    rates: Rates


class OptionColumns:
    """`said` and `warnings` are as a listing's. `model_of` gives the line's name for a listing's model."""

    def __init__(
        self,
        listings: list[Listing],
        side: list[Table],
        options: ReadingOptions,
        model_of: Callable[[Listing, str], str],
    ) -> None:
        self._listings, self._side, self._reading, self._model_of = listings, side, options, model_of
        self._rates: dict[str, Rates] = {}
        self.said: list[str] = []
        self.warnings: list[str | Remark] = []

    def applied_to(self, line: Line) -> Line:
        columns = {listing: self._columns_of(listing) for listing in self._listings}
        if not any(when or rates for when, rates in columns.values()):
            self.warnings += [
                f"{table.place()}: no task names an option, so these rates are not read" for table in self._side
            ]
            return line
        for table in self._side:
            self._add_table(table, line)
        rows = [row for listing, own in columns.items() for row in self._rows_of(listing, *own)]
        # A row for the pieces that lack an option says least of it.
        for row in sorted((row for row in rows if len(row.when) == 1), key=lambda row: row.when[0].startswith(NOT)):
            self._add_row(row)
        when = self._when_by_task(rows)
        options = {option: rates for option, rates in self._rates.items() if rates}
        return replace(
            line, options=options, tasks=tuple(replace(task, when=when.get(task.id, ())) for task in line.tasks)
        )

    def _columns_of(self, listing: Listing) -> tuple[Column | None, list[Column]]:
        """A header is enough for the options if their rates can be known, and for the rates beside the options."""
        table = listing.table
        unused = [column for column in listing.unused() if not column.asked and table.filled(column)]
        named = [c for c in unused if names_options(c.header) and not (table.holds_times(c) or table.holds_flags(c))]
        when = table.having(Role.WHEN) if Role.WHEN in listing.asked else named[:1]
        rated = [column for column in unused if names_rate(column.header)] if when else []
        rates = table.having(Role.RATE) if Role.RATE in listing.asked else rated
        if len(when) > 1:
            raise table.fault(f"the role {Role.WHEN} takes one column")
        if when and not (when[0].asked or rates or self._side or self._reading.orders):
            remedy = these_columns("{} reads them, with a column of take rates", Role.WHEN, when, table.columns)
            cause = f"the column {when[0]} is not read, so every task is done on every piece"
            self.warnings.append(Remark(cause, remedy, Remedy("so does a list with {}", "orders")))
            return None, []
        for role, own in ((Role.WHEN, when), (Role.RATE, rates)):
            listing.used += own
            listing.read_as |= dict.fromkeys(own, role)
            self.said += [f"{role} {joined(own)}"] * (bool(own) and listing is self._listings[0])
        return next(iter(when), None), rates

    def _add_table(self, table: Table, line: Line) -> None:
        """It has a column of rates for all models, or one for each."""
        names, *columns = table.columns
        models = {column: _model_named(table, column, line) if len(columns) > 1 else None for column in columns}
        rates = {column: take_rates(table, column, self._reading.decimal) for column in columns}
        for row in (row for row in table.rows if table.cell(row, names)):
            option = normal(table.cell(row, names))
            if option.casefold() in map(str.casefold, self._rates):
                raise table.fault(f"option {quoted(option)} is stated twice", row, names)
            stated = ((models[column], own[row]) for column, own in rates.items() if row in own)
            self._rates[option] = {
                model: rate for named, rate in stated for model in ([named] if named else line.models)
            }
        self.said.append(f"take rates on {table.sheet.place() or 'the same sheet'}")

    def _rows_of(self, listing: Listing, when: Column | None, rated: list[Column]) -> Iterator[_TaskRow]:
        table = listing.table.with_role(Role.RATE, rated)
        columns = column_by_model(table, Role.RATE, listing.models)
        stated = {column: take_rates(table, column, self._reading.decimal) for column in set(columns.values())}
        if when:
            table.refuse_errors(when)
        for row, task in listing.task_of.items():
            found = ((model, stated[columns[model]].get(row)) for model in listing.work[row] if columns)
            rates = {self._model_of(listing, model): rate for model, rate in found if rate is not None}
            if len(stated) > 1 and rates:
                rates = (
                    dict.fromkeys((self._model_of(listing, model) for model in listing.work[row]), Decimal(0)) | rates
                )
            cell = table.shared_cell(row, when) if when else ""
            if _OR.search(cell) and normal(cell).casefold() not in map(str.casefold, self._rates):
                raise table.fault(
                    "a task needs all of its options: for either of two, give it a row for each", row, when
                )
            # A tick says no more than a rate does: that the task is an option of its own.
            conditions = () if is_tick(cell) else conditions_in(cell, self._rates)
            if not conditions and (is_tick(cell) or any(rate < 1 for rate in rates.values())):
                conditions = (task,)
            for condition in conditions:
                self._rates.setdefault(condition.removeprefix(NOT), {})
            yield _TaskRow(listing, row, conditions, rates)

    def _add_row(self, row: _TaskRow) -> None:
        """Beside "not cab", people write the task's own rate as often as that of the cab."""
        [condition], table = row.when, row.listing.table
        option, is_lacked = condition.removeprefix(NOT), condition.startswith(NOT)
        for model, rate in row.rates.items():
            known = self._rates[option].setdefault(model, 1 - rate if is_lacked else rate)
            if known != rate and not (is_lacked and known == 1 - rate):
                cause = f"option {quoted(option)} has the take rate {plain(known)} elsewhere, and {plain(rate)} here"
                raise table.fault(cause, row.row)

    def _when_by_task(self, rows: list[_TaskRow]) -> dict[str, tuple[str, ...]]:
        when: dict[str, tuple[str, ...]] = {}
        own_options = {
            listing.task_of[row] for listing, row, conditions, _ in rows if conditions == (listing.task_of[row],)
        }
        for listing, row, conditions, _ in rows:
            task = listing.task_of[row]
            if task in own_options and not conditions:
                # This row's models always need the task, which other models need only at their rate.
                self._rates[task] |= dict.fromkeys((self._model_of(listing, m) for m in listing.work[row]), Decimal(1))
                conditions = (task,)
            if set(when.setdefault(task, conditions)) != set(conditions):
                raise listing.table.fault(f"task {quoted(task)} has other options in an earlier row", row)
            for option in (condition.removeprefix(NOT) for condition in conditions):
                if not self._rates[option] and self._reading.orders is None:
                    remedy = Remedy("else give an order list with {}", "orders")
                    cause = f"option {quoted(option)} has no take rate: state it beside a task that needs only that"
                    raise listing.table.fault(f"{cause}, or in a table of options and rates", row, None, remedy)
        return when


def _model_named(table: Table, column: Column, line: Line) -> str:
    label = qualifier(re.sub(r"[(\[]?%[)\]]?", "", column.header), f"{words.TAKE_RATE} percent*") or column.header
    alike = [model for model in line.models if model == label] or [m for m in line.models if same_model(label, m)]
    if len(alike) != 1:
        raise table.fault(f"the take rates name {unknown('model', label, line.models)}", column=column)
    return alike[0]
