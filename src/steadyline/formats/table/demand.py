"""The demand and the takt that a workbook states."""

from collections.abc import Collection, Mapping
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

from steadyline.formats.sheets.sheet import Sheet, is_error
from steadyline.formats.table import words
from steadyline.formats.table.headers import Role, folded, is_just, role_of, same_model, says, unit_named, unit_of
from steadyline.formats.table.numbers import Numbers, is_duration, is_nothing, is_number
from steadyline.formats.table.table import Column, Table
from steadyline.line import InputError
from steadyline.line.amounts import SECONDS
from steadyline.line.errors import Remedy, quoted

Stated = dict[str, tuple[Decimal, str]]  # each model's demand, and its place in the file


def is_demand_label(text: str) -> bool:
    return role_of(text) == Role.DEMAND and is_just(text, words.DEMAND, words.MODEL, words.FILLER, words.TOTAL)


def models_of(table: Table) -> dict[int, str]:
    """The model in each row of a demand table."""
    column = table.having(Role.MODEL, Role.DESCRIPTION, Role.ID, None)[0]
    return {row: name for row in table.rows if (name := table.cell(row, column)) and not says(name, words.TOTAL)}


def from_table(table: Table, models: Mapping[int, str], asked: str | None, decimal: str | None) -> Stated:
    """The demand in a column. Several columns must agree, as pieces and percentages do."""
    columns = [column for column in table.columns if asked and folded(column.header) == folded(asked)]
    if asked and not columns:
        raise table.fault(f"no column of the demand is named {quoted(asked)}")
    columns = columns or table.having(Role.DEMAND) or list(filter(table.holds_times, table.having(None)))
    readings = [stated for column in columns if (stated := _from_column(table, column, models, decimal))]
    if not all(_agree(readings[0], other) for other in readings[1:]):
        raise table.undecided(columns, "be the demand", Role.DEMAND)
    return max(readings, key=lambda stated: sum(value for value, _ in stated.values()), default={})


def _from_column(table: Table, column: Column, models: Mapping[int, str], decimal: str | None) -> Stated:
    cells = {row: cell for row in models if (cell := table.cell(row, column))}
    numbers = Numbers(cells.values(), decimal, counts=True)
    stated: Stated = {}
    for row, cell in cells.items():
        with table.at(row, column):
            value = _demand(numbers, cell)
            if stated.setdefault(models[row], (value, table.place(row, column)))[0] != value:
                raise InputError(f"model {quoted(models[row])} already has another demand")
    return stated


def _demand(numbers: Numbers, cell: str) -> Decimal:
    value = Decimal(0) if is_nothing(cell) else numbers.number(cell)
    if value < 0:
        raise InputError(f"a demand must not be negative: {quoted(cell)}")
    return value


def _agree(one: Stated, other: Stated) -> bool:
    totals = [Fraction(sum(value for value, _ in stated.values())) or 1 for stated in (one, other)]
    return one.keys() == other.keys() and all(
        abs(Fraction(one[model][0]) / totals[0] - Fraction(other[model][0]) / totals[1]) < 0.01 for model in one
    )


def from_loose_cells(sheet: Sheet, models: Collection[str], decimal: str | None, tasks: Collection[int]) -> Stated:
    """A row labelled as demand under or over the models' names, or names with numbers on a sheet named for demand.

    `tasks` are the sheet's rows that hold tasks, one of which may be called `Mix`.
    """
    named = says(sheet.name or "", words.DEMAND)
    rows = [row for row, cells in sheet.rows.items() if named or is_demand_label(next(iter(cells.values())))]
    rows = [row for row in rows if row not in tasks]
    labelled: dict[str, tuple[int, int]] = {}
    for row, cells in sheet.rows.items():
        label, *values = cells.values()
        if len(values) == 1 and _is_amount(values[0]) and (named or says(label, words.DEMAND)):
            name = " ".join(word for word in label.replace(":", " ").split() if not is_demand_label(word))
            labelled |= {model: (row, list(cells)[1]) for model in models if same_model(name, model)}
    places = labelled if len(labelled) > 1 else {}
    for cells in list(sheet.rows.values())[:100] if rows and not places else ():
        heads = {
            model: n for n, text in cells.items() if not is_number(text) for model in models if same_model(text, model)
        }
        filled = [row for row in rows if any(_is_amount(sheet.cell(row, index)) for index in heads.values())]
        if len(heads) > 1 and filled:
            places = {model: (filled[0], index) for model, index in heads.items()}
            if len(filled) > 1 and not all(is_demand_label(next(iter(sheet.rows[row].values()))) for row in filled):
                remedy, place = Remedy("give it with {}", "demand"), sheet.place(filled[1])
                raise InputError("several rows may be the demand", remedy, kind="ambiguous", place=place)
            break
    numbers = Numbers((sheet.cell(*place) for place in places.values()), decimal, counts=True)
    try:
        return {model: (_demand(numbers, sheet.cell(*at)), sheet.place(*at)) for model, at in places.items()}
    except InputError as error:
        error.place = sheet.place(next(iter(places.values()))[0])
        raise


def _is_amount(cell: str) -> bool:
    return is_number(cell) or is_error(cell)


def from_own_sheets(sheets: Mapping[str, Sheet], decimal: str | None) -> Stated:
    """With a sheet for each model, the value beside a label such as `Demand` on each."""
    stated: Stated = {}
    for model, sheet in sheets.items():
        for row, cells in sheet.rows.items():
            for (_, label), (index, value) in pairwise(cells.items()):
                if label[0].isalpha() and _is_amount(value) and is_demand_label(label):
                    with Table(sheet, row, [], []).at(row, Column(index, "", None)):
                        amount = _demand(Numbers([value], decimal, counts=True), value)
                    stated.setdefault(model, (amount, sheet.place(row, index)))
    return stated


def find_takt(sheets: list[Sheet], unit: str | None, decimal: str | None) -> Decimal | None:
    """The value beside a label such as `Takt time (s)`, in the unit of the tasks, if the file has exactly one."""
    found = set()
    for sheet in sheets:
        for cells in sheet.rows.values():
            texts = list(cells.values())
            for label, value, after in zip(texts, texts[1:], [*texts[2:], ""], strict=False):
                if (
                    len(label) < 30
                    and label[0].isalpha()
                    and value[0].isdigit()
                    and is_duration(value)
                    and _is_takt(label)
                ):
                    try:
                        amount, own = Numbers([value], decimal).duration(value)
                    except InputError:
                        return None
                    own = own or unit_of(label) or unit_named(after)
                    found.add(amount * SECONDS[own] / SECONDS[unit] if own and unit else amount)
    takt = Decimal(f"{found.pop():.4f}") if len(found) == 1 else None
    return takt if takt and takt > 0 else None


def _is_takt(label: str) -> bool:
    return is_just(label, words.TAKT, words.TIME, words.FILLER, *words.UNITS.values())
