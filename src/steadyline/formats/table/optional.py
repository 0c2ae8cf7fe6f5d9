"""Columns that change the line only when the user names them. One that looks the part is offered in a warning."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from decimal import Decimal

from steadyline.formats.sheets.sheet import Date, Number
from steadyline.formats.table import words
from steadyline.formats.table.headers import Role, is_just, says, unit_of
from steadyline.formats.table.models import Work
from steadyline.formats.table.numbers import Numbers, in_percent, is_nothing, is_number, why_not
from steadyline.formats.table.table import Column, Table, these_columns
from steadyline.formats.table.times import Times, read_times
from steadyline.line import InputError, limits
from steadyline.line.amounts import SECONDS
from steadyline.line.errors import Remark, quoted

PerModel = dict[tuple[int, str], Decimal]  # by row and model

_COUNT = re.compile(r"[x×*]? ?(.+?) ?[x×]?(?:(?:/| in | of )(.+))?", re.I)


@dataclass(frozen=True)
class _Offer:
    """`neutral` matches a cell that would change nothing."""

    role: Role
    fits: Callable[[str], bool]
    neutral: str
    effect: str


def _counts(header: str) -> bool:
    counted = is_just(header, words.QUANTITY, words.FILLER, words.TASK, "unit units times %")
    return counted or says(header, words.FREQUENCY)


def _varies(header: str) -> bool:
    return says(header, f"{words.DEVIATION} {words.VARIANCE} {words.VARIATION}") or is_just(
        header, "std", words.TIME, "s min"
    )


_OFFERS = (
    _Offer(Role.FREQUENCY, _counts, r"1([.,]0*)?|100([.,]0*)? ?%|1/1", "multiplies each time by it"),
    _Offer(Role.DEVIATION, _varies, r"0([.,]0*)? ?%?", "plans for times that vary by it"),
)
OPTIONAL_ROLES = tuple(offer.role for offer in _OFFERS)


def offers(table: Table, unused: list[Column], asked: Collection[Role]) -> list[Remark]:
    warnings = []
    for offer in _OFFERS:
        for column in unused if offer.role not in asked else ():
            cells = {cell for cell in table.filled(column) if not is_nothing(cell)} if offer.fits(column.header) else ()
            if any(re.search("[0-9]", cell) and not re.fullmatch(offer.neutral, cell) for cell in cells):
                remedy = these_columns(f"{{}} {offer.effect}", offer.role, [column], table.columns)
                drawn = these_columns(
                    "{} does the task on that share of the pieces", Role.RATE, [column], table.columns
                )
                remedies = [remedy, *[drawn] * (offer.role == Role.FREQUENCY and says(column.header, words.TAKE_RATE))]
                warnings.append(Remark(f"the column {column} is not read, and may be a {offer.role}", *remedies))
                break
    return warnings


def frequencies(table: Table, work: Work, models: list[str], decimal: str | None) -> PerModel:
    """How often each row's task is done per piece: a count, a share, a percentage or a fraction such as 1/20."""
    columns = column_by_model(table, Role.FREQUENCY, models)
    read = {column: _amounts(table, column, decimal) for column in set(columns.values())}
    found = ((row, model, read[columns[model]].get(row)) for row in work if columns for model in work[row])
    # With a column for each model, a model that has no count does not need the task.
    return {(row, model): n or Decimal(0) for row, model, n in found if n is not None or len(read) > 1}


def variations(
    table: Table, work: Work, models: list[str], times: Times, decimal: str | None
) -> dict[int, tuple[Decimal, Decimal]]:
    """Each row's standard deviation and its time, both summed over the models that need the task."""
    columns = column_by_model(table, Role.DEVIATION, models)
    relative = {column for column in columns.values() if _is_relative(table, column)}
    shares = {column: _amounts(table, column, decimal) for column in relative}
    spreads = {column: read_times(table, [column], decimal) for column in set(columns.values()) - relative}
    sums: dict[int, tuple[Decimal, Decimal]] = {}
    for row in work if columns else ():
        for model, timed in work[row].items():
            column, time = columns[model], times.of.get((row, timed))
            stated = shares[column].get(row) if column in relative else spreads[column].of.get((row, column))
            if not time or stated is None:
                continue
            if stated < 0:
                raise table.fault(f"a deviation must not be negative: {quoted(table.cell(row, column))}", row, column)
            if column in relative:
                deviation = stated * time
            else:
                deviation = stated.sqrt() if says(column.header, words.VARIANCE) else stated
                if times.unit and (unit := spreads[column].unit or unit_of(timed.header)):
                    deviation *= SECONDS[unit] / SECONDS[times.unit]
            if deviation > limits.MAX_CV * time:
                cause = f"the deviation is more than the limit of {limits.MAX_CV} times the task's time"
                raise table.fault(f"{cause}; if its unit differs, put that in the header", row, column)
            before = sums.get(row, (Decimal(0), Decimal(0)))
            sums[row] = before[0] + deviation, before[1] + time
    return sums


def _is_relative(table: Table, column: Column) -> bool:
    return says(column.header, f"{words.VARIATION} %") or any(map(in_percent, table.filled(column)))


def column_by_model(table: Table, role: Role, models: list[str]) -> Mapping[str, Column]:
    """One column for all models, or one for each in their order."""
    columns = table.having(role)
    if len(columns) not in (0, 1, len(models)):
        raise table.fault(f"the role {role} takes one column, or one for each model, and there are {len(models)}")
    return dict(zip(models, columns * len(models), strict=False))


def counts_in(table: Table, column: Column, decimal: str | None) -> tuple[dict[int, Decimal], list[int]]:
    """By row, and the rows whose cells have no percent sign."""
    cells = {row: cell for row in table.rows if not is_nothing(cell := table.shared_cell(row, column))}
    numbers = Numbers(cells.values(), decimal, usual=".,")
    amounts = {}
    for row, cell in cells.items():
        with table.at(row, column):
            amounts[row] = _amount(numbers, cell)
    return amounts, [row for row, cell in cells.items() if not in_percent(cell)]


def _amounts(table: Table, column: Column, decimal: str | None) -> dict[int, Decimal]:
    amounts, bare = counts_in(table, column, decimal)
    largest = max((amounts[row] for row in bare), default=0)
    # A rate of 40 is 40%, but a count of 40 is not.
    if largest > 1 and (says(column.header, "% percent*") or (largest > 3 and says(column.header, words.RATE))):
        amounts |= {row: amounts[row] / 100 for row in bare}
    return amounts


def _amount(numbers: Numbers, cell: str) -> Decimal:
    found = None if isinstance(cell, Date) else _COUNT.fullmatch(cell)
    if not found or not all(is_number(part) for part in found.groups() if part):
        raise InputError(why_not(cell, "a number such as 2, 0.4, 40% or 1/20"))
    amount = numbers.number(cell if isinstance(cell, Number) else found[1]) / (100 if cell.endswith("%") else 1)
    divisor = numbers.number(found[2]) if found[2] else 1
    if amount < 0 or divisor <= 0:
        raise InputError(f"expected a number from 0, not {quoted(cell)}")
    return amount / divisor
