"""Which columns hold the task times, and the times in one unit."""

import re
from collections import Counter
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import chain
from statistics import StatisticsError, correlation, median
from typing import TypeVar

from steadyline.formats.options import any_column
from steadyline.formats.sheets.sheet import Number, ShortClock
from steadyline.formats.table import words
from steadyline.formats.table.headers import Role, folded, model_key, names_station, qualifier, says, unit_of
from steadyline.formats.table.numbers import Numbers, is_nothing, is_number, is_pending
from steadyline.formats.table.table import Column, Table, joined, these_columns
from steadyline.line import InputError, limits
from steadyline.line.amounts import SECONDS, decimals, plain
from steadyline.line.errors import Remark, listed, quoted

_STATISTICS = f"{words.STANDARD} {words.AVERAGE} {words.OBSERVATION} {words.MEASURE} {words.TOTAL}"
_ROUNDED_TO = 4  # decimals of a computed time such as 10/3
_Key = TypeVar("_Key")


def time_columns(table: Table, demanded: Collection[str]) -> list[Column]:
    """One column, or one per model. `demanded` are the models that a demand names."""
    timed = table.having(Role.TIME)
    if any(column.asked for column in timed):
        return timed
    timed = [c for c in timed if not (says(c.header, words.STATION) or names_station(c.header))] or timed
    unnamed = [column for column in table.having(None) if column.header]
    possible = [*timed, *unnamed, *table.having(Role.ID, Role.UNRELATED, Role.DEMAND)]
    keys = set(map(model_key, demanded))
    named = [column for column in possible if model_key(column.header) in keys]
    timed = [column for column in timed if table.holds_times(column)] or [c for c in timed if table.filled(c)][:1]
    unnamed = [column for column in unnamed if table.holds_times(column)]
    timed, unnamed = _without_std(table, timed), _without_std(table, unnamed)
    if timed and table.holds_flags(*named):
        named = []
    if named := [column for column in named if table.holds_times(column) or all(map(is_nothing, table.filled(column)))]:
        named = [column for column in named if column.role == Role.TIME] or named
        if len({model_key(column.header) for column in named}) == len(named) and (len(named) > 1 or not timed):
            # A model that the demand forgot must be missed aloud, not dropped.
            kin = [column for column in (timed if named[0] in timed else unnamed) if _has_model_name(column)]
            return sorted({*named, *(kin if named[0] in timed else _between(kin, named))}, key=lambda c: c.index)
    if len(per_model := _per_model(table, timed, unnamed)) > 1:
        return per_model
    if timed:
        return [_one_of(table, timed, unnamed)]
    return _without_header(table, unnamed)


def _without_std(table: Table, columns: list[Column]) -> list[Column]:
    """After an average, `Std` is a standard time if it is about as large, and a deviation if it is far smaller."""
    if len(columns) != 2 or not (says(columns[0].header, words.AVERAGE) and says(columns[1].header, "std")):
        return columns
    average, std = (sum(_sample(table, column).values()) for column in columns)
    return columns[:1] if 2 * std < average and unit_of(columns[0].header) == unit_of(columns[1].header) else columns


def _per_model(table: Table, timed: list[Column], unnamed: list[Column]) -> list[Column]:
    """The columns whose headers name different models."""
    columns = [column for column in timed if _has_model_name(column)]
    if len({qualifier(column.header, _STATISTICS) for column in columns}) < len(columns):
        columns = [column for column in columns if says(column.header, words.STANDARD)]
    explicit = all(says(column.header, words.MODEL) for column in columns)
    if columns and (explicit or not any(says(column.header, words.PARTS_OF_A_TIME) for column in timed)):
        columns = [column for column in timed if column in columns or _is_trim_level(column)]
        if len({qualifier(column.header).casefold() for column in columns}) == len(columns) > 1:
            return columns
    columns = [column for column in unnamed if says(column.header, words.MODEL)]
    return [] if timed and table.holds_flags(*columns) else columns


def model_names(columns: list[Column], common: str = "") -> list[str]:
    """The shortest names that tell the columns apart."""
    shared = _STATISTICS if all(says(column.header, _STATISTICS) for column in columns) else common
    choices = [[qualifier(column.header, ignoring) for column in columns] for ignoring in (shared, "")]
    for names in (*choices, [column.label for column in columns]):
        if all(names) and len(set(names)) == len(names):
            return names
    return [f"{column.label} {n}" for n, column in enumerate(columns, 1)]


def _between(others: list[Column], named: list[Column]) -> list[Column]:
    """Those that stand among the named columns, or next to them."""
    indexes = [column.index for column in named]
    return [column for column in others if min(indexes) - 1 <= column.index <= max(indexes) + 1]


def _has_model_name(column: Column) -> bool:
    if says(column.header, words.MODEL) and qualifier(column.header):
        return True
    name = qualifier(column.header, _STATISTICS)
    return bool(name) and not name.isdigit() and not _is_abbreviation(column)


def _is_abbreviation(column: Column) -> bool:
    """TA, TN and te [min] are kinds of time in one language or another."""
    return bool(re.fullmatch(r"t[a-z]{1,2}", folded(re.split(r"[(\[]", column.header)[0])))


def _is_trim_level(column: Column) -> bool:
    """Beside `Time Sport` and `Time Luxury`, `Time Standard` is a model and not a standard time."""
    name = qualifier(column.header)
    return folded(name) in ("standard", "std", "normal", "manual", "auto") and not column.header.startswith(name)


def _one_of(table: Table, timed: list[Column], unnamed: list[Column]) -> Column:
    if table.having(Role.FREQUENCY):
        timed = [column for column in timed if not says(column.header, words.TOTAL)] or timed
    if len(timed) == 1:
        _refuse_unclear_models(table, timed[0], unnamed)
        return timed[0]
    if len({folded(qualifier(column.header)) for column in timed}) == 1:
        in_seconds = [column for column in timed if unit_of(column.header) == "s"]
        if len(in_seconds) == 1 and all(unit_of(column.header) for column in timed):
            return in_seconds[0]
    standard = [column for column in timed if says(column.header, words.STANDARD)]
    average = [column for column in timed if says(column.header, words.AVERAGE)]
    raw = f"{words.OBSERVATION} min minim* max maxim*"
    readings = [column for column in timed if says(column.header, raw) or qualifier(column.header).isdigit()]
    if average:
        standard = [column for column in standard if not says(column.header, "std")]  # or the standard deviation
    if len(standard) == 1 and all(says(c.header, _STATISTICS) or c in readings for c in timed):
        return standard[0]
    if len(average) == 1 and len({*average, *readings}) == len(timed):
        return average[0]
    raise _unclear(table, timed, "may each be the task time")


def _refuse_unclear_models(table: Table, timed: Column, unnamed: list[Column]) -> None:
    """Columns such as A and B beside one time, or any beside a total or an average, may be the models' times."""
    lettered = sorted(filter(_is_abbreviation, [timed, *unnamed]), key=lambda column: column.index)
    # TC is a cycle time, unless it follows TA and TB.
    if timed in lettered and [folded(column.header)[:2] for column in lettered[:2]] == ["ta", "tb"]:
        raise _unclear(table, lettered, "may each be the task time")
    is_total = says(timed.header, f"{words.TOTAL} {words.AVERAGE}")
    others = [
        column
        for column in unnamed
        if re.fullmatch("[A-Z][0-9]?", column.header)
        or (is_total and not column.header.isdigit() and not says(column.header, words.OBSERVATION))
    ]
    if len(others) > 1 and not says(timed.header, words.STANDARD) and not table.holds_flags(*others):
        raise _unclear(table, [timed, *others], "may hold the task times", others)


def _without_header(table: Table, unnamed: list[Column]) -> list[Column]:
    """No header says time, so the columns of numbers are named after the models."""
    unnamed = [column for column in unnamed if not table.holds_flags(column)] or unnamed
    unnamed = [column for column in unnamed if says(column.header, words.METHOD)] or unnamed
    if not unnamed:
        headers = joined([column for column in table.columns if column.header])
        raise table.doubt(f"none of the columns {headers} holds task times", any_column("name it with {}", "time"))
    coded = any(map(_is_abbreviation, unnamed)) or not _may_be_models(table, unnamed)
    if len(unnamed) > 1 and (coded or any(says(c.header, _STATISTICS) for c in unnamed if not _is_level(c))):
        raise _unclear(table, unnamed, "may each be the task time")
    return unnamed


def _may_be_models(table: Table, columns: list[Column]) -> bool:
    """Models have names of one pattern, or times of one size. A score or a cost beside a time has neither."""
    samples = [list(sample.values()) for column in columns if (sample := _sample(table, column))]
    if _named_alike(columns) or not samples:
        return True
    graded = {max(values) <= 10 and all(value.is_integer() for value in values) for values in samples}
    return max(map(median, samples)) <= min(map(median, samples)) * (4 if len(graded) == 1 else 2)


def doubt_on_models(table: Table, timed: list[Column], demanded: Collection[str]) -> list[Remark]:
    """A task that is long in one model is long in the others. Where that fails, a column may be no model."""
    if len(timed) < 2 or demanded or any(column.role for column in timed) or _named_alike(timed):
        return []
    first = _sample(table, timed[0])
    for column in timed[1:]:
        pairs = [(first[row], value) for row, value in _sample(table, column).items() if row in first]
        with suppress(StatisticsError):
            if not pairs or correlation([one for one, _ in pairs], [other for _, other in pairs]) < 0.5:
                remedy = these_columns("if one is not, name the times as in {}", Role.TIME, timed[:1], table.columns)
                return [Remark(f"the columns {joined(timed)} are read as models", remedy)]
    return []


def doubt_on_unread(table: Table, timed: list[Column], demanded: Collection[str]) -> list[Remark]:
    """A column that is headed like a model's times is not left out in silence for the words in it."""
    keys = set(map(model_key, demanded))
    worded = [
        column
        for column in table.having(Role.TIME, None)
        if column not in timed and not table.holds_times(column) and not table.holds_flags(column)
        if (cells := [cell for cell in table.filled(column) if not is_nothing(cell)])
        if (column.role and _has_model_name(column)) or model_key(column.header) in keys or all(map(is_pending, cells))
    ]
    asked = any(column.asked for column in timed)
    cause = "holds words in place of times, so it is not read as a model"
    return [] if asked else [Remark(f"the column {column} {cause}") for column in worded]


def _named_alike(columns: list[Column]) -> bool:
    names = [folded(column.header).split() for column in columns]
    coded = all(len(max(name, key=len, default="")) < 3 or name[-1].isdigit() for name in names)
    return coded or bool(set.intersection(*map(set, names)))


def _sample(table: Table, column: Column) -> dict[int, float]:
    """The positive numbers in the column's first rows."""
    cells = {row: cell for row in table.rows[:300] if is_number(cell := table.cell(row, column))}
    numbers = Numbers(cells.values(), None, usual=".,")
    return {row: value for row, cell in cells.items() if (value := float(numbers.number(cell))) > 0}


def _is_level(column: Column) -> bool:
    return folded(column.header) in ("standard", "std", "max", "manual", "auto", "automatic")


def _unclear(table: Table, columns: list[Column], cause: str, models: Collection[Column] = ()) -> InputError:
    unsummed = [column for column in models or columns if not says(column.header, f"{words.TOTAL} {words.AVERAGE}")]
    one = these_columns("pick one with {}", Role.TIME, columns[:1], columns)
    several = these_columns("one per model as in {}", Role.TIME, unsummed if len(unsummed) > 1 else columns, columns)
    remedies = [one, several]
    if any(says(column.header, words.PARTS_OF_A_TIME) for column in unsummed) and len(unsummed) > 1:
        remedies.append(these_columns("their sum as in {}", Role.TIME, unsummed, columns, "+"))
    return table.doubt(f"the columns {joined(columns)} {cause}", *remedies)


@dataclass
class Times:
    """`of` has the time in each (row, column) that holds one."""

    of: dict[tuple[int, Column], Decimal]
    unit: str | None
    notes: list[str]


def read_times(table: Table, columns: list[Column], decimal: str | None) -> Times:
    cells, idle = {}, set()
    for row in table.rows:
        for column in columns:
            top, left = table.sheet.merged.get((row, column.index), (row, column.index))
            # A cell that is merged over several models is each one's, and over the parts of a time it counts once.
            shared = (
                top == row and left >= columns[0].index and not any({left, column.index} <= {*s} for s in table.sums)
            )
            cell = table.sheet.cell(row, left if shared else column.index)
            if not is_nothing(cell):
                cells[row, column] = cell
            elif any(map(str.isalpha, cell)):
                idle.add(cell)
    notes = []
    clocks = [cell for cell in cells.values() if ":" in cell]
    if any(isinstance(cell, ShortClock) for cell in clocks) and all(cell.endswith(":00") for cell in clocks):
        cells = {key: cell.removesuffix(":00") if ":" in cell else cell for key, cell in cells.items()}
        notes.append("times shown as h:mm are read as m:ss")
    numbers = Numbers(
        {cell for cell in cells.values() if not isinstance(cell, Number)},
        decimal,
        usual="" if table.sheet.separator == ";" else ".",
    )
    units = {column: unit_of(column.header) for column in columns}
    stated, parsed = {}, {}
    for (row, column), cell in cells.items():
        if (key := (type(cell), cell)) not in parsed:
            with table.at(row, column):
                parsed[key] = numbers.duration(cell)
        amount, unit = parsed[key]
        if cell.count(":") == 1 and (units[column] == "h" or re.search(r"h:mm(?!:)", column.header.lower())):
            amount, notes = amount * 60, []
        stated[row, column] = amount, unit or units[column]
    used = {unit for amount, unit in stated.values() if unit and amount}
    times = {}
    for (row, column), (amount, unit) in stated.items():
        if len(used) > 1 and amount:
            if unit is None:
                raise table.fault(f"{plain(amount)} has no unit, and other times have several", row, column)
            amount *= SECONDS[unit]
        times[row, column] = Decimal(plain(amount))
    notes += [f"read as no work: {listed(sorted(idle), 5)}"] if idle else []
    return Times(times, "s" if len(used) > 1 else next(iter(used), None), notes)


def summed(table: Table, parts: list[Column], times: Times) -> tuple[list[Column], Times]:
    """A column for each of the table's sums, under the header of the part that is most its own."""
    if not table.sums:
        return parts, times
    groups = [[part for index in each for part in parts if part.index == index] for each in table.sums]
    uses = Counter(chain(*groups))
    columns = [min(group, key=uses.__getitem__) for group in groups]
    if len(set(columns)) < len(columns):
        columns = [replace(group[0], header=" + ".join(part.label for part in group)) for group in groups]
    sums = {
        (row, column): sum(stated, Decimal(0))
        for column, group in zip(columns, groups, strict=True)
        for row in table.rows
        if (stated := [times.of[row, part] for part in group if (row, part) in times.of])
    }
    for (row, part), time in times.of.items():
        if time < 0:
            raise table.fault(f"a time must not be negative: {quoted(table.cell(row, part))}", row, part)
    return columns, replace(times, of=sums)


def rounded(times: Mapping[_Key, Decimal]) -> tuple[dict[_Key, Decimal], list[str]]:
    """The times within the limit of decimals, and a note if that changed them."""
    values = set(times.values())
    if all(decimals(time) <= limits.MAX_DECIMALS for time in values):
        return dict(times), []
    # Very small times, as in hours or days, need every decimal that is allowed.
    kept = _ROUNDED_TO if max(values) >= 1 else limits.MAX_DECIMALS
    shorter = {time: Decimal(plain(Decimal(f"{time:.{kept}f}"))) for time in values}
    return {key: shorter[time] for key, time in times.items()}, [f"times are rounded to {kept} decimals"]
