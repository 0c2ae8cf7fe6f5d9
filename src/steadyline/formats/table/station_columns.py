"""A column for each station, with each task's time or tick in its station's column."""

import re
from collections.abc import Collection
from itertools import groupby, pairwise

from steadyline.formats.options import any_column
from steadyline.formats.table.headers import (
    Role,
    names_model,
    names_station,
    qualifier,
    unit_of,
)
from steadyline.formats.table.naming import is_code
from steadyline.formats.table.numbers import is_nothing
from steadyline.formats.table.rows import without_decoration
from steadyline.formats.table.stacked import Block, stack
from steadyline.formats.table.table import LINKING, NAMING, Column, Table, joined
from steadyline.line import limits


def from_station_columns(table: Table, demanded: Collection[str]) -> Table | None:
    """The table with a row for each task and a column for its station, if it has such columns."""
    free = [c for c in table.columns if c.header and not c.asked and c.role not in (*LINKING, Role.MATRIX)]
    across = [column for column in free if names_station(column.header)]
    timed = [column for column in table.having(Role.TIME) if column not in across and table.filled(column)]
    named = len(across) > 1
    if not named and not table.having(*LINKING):
        across = [c for c in free if not (c.role or is_code(c.header) or names_model(c.header, demanded))]
    across = [column for column in across if table.holds_times(column) or table.holds_flags(column)]
    if not 1 < len(across) <= limits.MAX_STATIONS or not (rows := without_decoration(table)):
        return None
    at = {row: [column for column in across if _is_work(table.cell(row, column))] for row in rows}
    single = [at[row][0] for row in rows if len(at[row]) == 1]
    several = sum(len(columns) > 1 for columns in at.values())
    rest = [column for column in table.columns if column not in across]
    # Models share tasks. Columns that take turns down the table, and share none, are stations under other names.
    if not named and (timed or several or len(single) <= len(across) + 1 or len(list(groupby(single))) != len(across)):
        return None
    if named and not timed and _lists_models(table, rest, demanded):
        return _flipped(table, rest[0], across)
    if timed and (several or not single):
        return None
    # Piles of unequal height, each from the top row down, are each station's own elements.
    piled = all({*at[later]} <= {*at[row]} for row, later in pairwise(rows)) and at[rows[0]] != at[rows[-1]]
    piled = piled and not timed and not table.having(*LINKING) and len(at[rows[0]]) == len(across)
    if len(single) <= several and not piled:
        raise table.doubt(
            f"the columns {joined(across)} are stations, but most rows have a time at several of them: give each "
            "task a row with its time at one station",
            any_column("if they are models, name them with {}", "time", "A,B"),
        )
    labels = {column: _station_name(column.header) for column in across}
    if timed:
        placed = [Block(labels[at[row][0]] if at.get(row) else "", {}, [row]) for row in table.rows]
        return stack(table, rest, placed, Role.CURRENT)
    unit = unit_of(across[0].header)
    time = Column(across[0].index, f"time at each station{f' ({unit})' if unit else ''}", Role.TIME, asked=True)
    blocks = [
        Block(labels[column], {time.index: column.index}, [row for row in rows if column in at[row]])
        for column in across
    ]
    idle = Block("", {}, [row for row in rows if not at[row]])
    stacked = stack(table, sorted([*rest, time], key=lambda column: column.index), [*blocks, idle], Role.CURRENT)
    for own in stacked.having(*NAMING, None)[:1] if piled else ():
        for row in stacked.rows:
            station, name = stacked.cell(row, stacked.columns[-1]), stacked.cell(row, own)
            stacked.sheet.put(row, own.index, f"{station}.{name}" if name.isdigit() else f"{station}: {name}")
    return stacked


def _is_work(cell: str) -> bool:
    return bool(cell.strip("0.,:")) and (not is_nothing(cell) or cell in ("x", "X"))


def _station_name(header: str) -> str:
    return qualifier(header) if names_station(qualifier(header)) else re.sub(r" ?[(\[].*", "", header)


def _lists_models(table: Table, rest: list[Column], demanded: Collection[str]) -> bool:
    if not rest or any(column.role in (*NAMING, *LINKING) for column in rest):
        return False
    return rest[0].role == Role.MODEL or all(names_model(cell, demanded) for cell in table.filled(rest[0]))


def _flipped(table: Table, models: Column, stations: list[Column]) -> Table:
    """A given balance with a row for each model."""
    times = [
        Column(row, name, Role.TIME, asked=True)
        for row in without_decoration(table)
        if (name := table.cell(row, models))
    ]
    columns = [Column(table.header_row, "", Role.CURRENT), *times]
    return Table(table.sheet.flipped(), models.index, columns, [column.index for column in stations])
