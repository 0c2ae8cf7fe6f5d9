"""Tables whose stations or models stand across the columns, rewritten with a row for each task."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise

from steadyline.formats.sheets.sheet import Sheet, check_cells
from steadyline.formats.table import words
from steadyline.formats.table.find import LINKING, NAMING
from steadyline.formats.table.headers import Role, folded, names_station, qualifier, role_of, same_model, says, unit_of
from steadyline.formats.table.numbers import is_duration, is_nothing
from steadyline.formats.table.rows import without_decoration
from steadyline.formats.table.table import Column, Table, joined
from steadyline.line import limits

_LABEL_ROWS = 4  # how far above the headers a block's label may stand


@dataclass
class _Stacked(Sheet):
    """`origin` has each row's number in the file, and the columns there that its cells came from."""

    origin: dict[int, tuple[int, Mapping[int, int]]] = field(default_factory=dict)

    def place(self, row: int | None = None, column: int | None = None, header: str = "") -> str:
        row, moved = self.origin.get(row or 0, (row, {}))
        return super().place(row, moved.get(column or 0, column), header)

    def row_name(self, row: int) -> str:
        return super().row_name(self.origin[row][0] if row in self.origin else row)


@dataclass
class _Block:
    """One station's or model's part of the table. `source` has its own column for each of the new table's."""

    label: str
    source: dict[int, int]
    rows: list[int]


def with_tasks_down(table: Table, demanded: Collection[str]) -> Table:
    asked = [column for column in table.having(Role.TIME) if column.asked]
    if len(asked) > 1 or any(names_station(column.header) for column in asked):
        return table
    return _from_blocks(table, demanded) or _from_station_columns(table, demanded) or table


def _from_blocks(table: Table, demanded: Collection[str]) -> Table | None:
    """The same few columns again and again, as in a Yamazumi sheet with an element and a time for each station."""
    sheet, headers = table.sheet, table.sheet.rows[table.header_row]
    if table.header_row + 1 in sheet.rows and table.header_row + 1 not in table.rows:
        headers = headers | sheet.rows[table.header_row + 1]
    keys = {n: "station" if names_station(text) else re.sub(r" ?\d+", "", folded(text)) for n, text in headers.items()}
    keys = dict(sorted(keys.items()))
    counts = {key: len(list(same)) for key, same in groupby(sorted(keys.values()))}
    opening = next((key for key in keys.values() if counts[key] > 1), None)
    if len(starts := [n for n, key in keys.items() if key == opening]) < 2:
        return None
    ends = [*starts[1:], starts[-1] + starts[1] - starts[0]]
    # Under a station's name, its other columns need no header.
    known = {column.index for column in table.columns} if opening == "station" else keys
    groups = [[n for n in range(start, end) if n in known] for start, end in zip(starts, ends, strict=True)]
    if any([keys.get(n) for n in group] != [keys.get(n) for n in groups[0]] for group in groups):
        return None
    asked = {column.index: column for column in table.columns if column.asked}
    columns = [asked.get(n) or Column(n, headers.get(n, ""), role_of(headers.get(n, ""))) for n in groups[0]]
    if opening == "station":
        columns[0] = Column(starts[0], "", Role.TASK)
        if len(columns) == 2 and not columns[1].header:
            columns[1] = replace(columns[1], role=Role.TIME)
    naming = [n for n, column in enumerate(columns) if column.role in NAMING]
    if not naming or not any(c.role == Role.TIME or (not c.role and table.holds_times(c)) for c in columns):
        return None
    # A row such as `Takt` that is labelled once holds a value in every block.
    kept = set(without_decoration(table))
    rows = [r for r in table.rows if r in kept or sum(not is_duration(c) for c in sheet.rows[r].values()) > 1]
    names = [[sheet.cell(row, group[naming[-1]]) for row in rows] for group in groups]
    if all(map(is_duration, filter(None, names[0]))) and opening == "station":
        return None
    labels = [headers[n] for n in starts] if opening == "station" else _labels_above(table, groups)
    first, *others = ({name for name in each if name} for each in names)
    alike = all(2 * len(first & other) > len(first | other) for other in others)
    role = Role.CURRENT
    if not any(labels) and alike:
        return None
    if not any(map(names_station, labels)) and (alike or all(_names_model(label, demanded) for label in labels)):
        role, labels = Role.MODEL, [qualifier(label) or label for label in labels]
    blocks = [
        _Block(label, dict(zip(groups[0], group, strict=True)), rows)
        for label, group in zip(labels, groups, strict=True)
    ]
    return _stacked(table, columns, blocks, role)


def _names_model(label: str, demanded: Collection[str]) -> bool:
    return says(label, words.MODEL) or any(same_model(label, model) for model in demanded)


def _labels_above(table: Table, groups: list[list[int]]) -> list[str]:
    """A label for each group of columns, from the row above that best tells them apart."""
    found = []
    for row in range(table.header_row, table.header_row - _LABEL_ROWS - 1, -1):
        cells = [[cell for n in group if (cell := table.sheet.cell(row, n))] for group in groups]
        # A label may take two cells, as `Station` and `2` do.
        labels = [" ".join(each[: 1 if each and names_station(each[0]) else 2]) for each in cells]
        if all(labels) and len(set(labels)) == len(labels):
            if says(next(iter(table.sheet.rows[row].values())), f"{words.STATION} {words.MODEL}"):
                return labels
            found.append(labels)
    return next(iter(found), [""] * len(groups))


def _from_station_columns(table: Table, demanded: Collection[str]) -> Table | None:
    """A column for each station, with each task's time or tick in its station's column."""
    free = [c for c in table.columns if c.header and not c.asked and c.role not in (*LINKING, Role.MATRIX)]
    across = [column for column in free if names_station(column.header)]
    timed = [column for column in table.having(Role.TIME) if column not in across and table.filled(column)]
    named = len(across) > 1
    if not named:
        across = [c for c in free if c.role in (None, Role.TASK) and not _names_model(c.header, demanded)]
    across = [column for column in across if table.holds_times(column) or table.holds_flags(column)]
    if not 1 < len(across) <= limits.MAX_STATIONS or not (rows := without_decoration(table)):
        return None
    at = {row: [column for column in across if _is_work(table.cell(row, column))] for row in rows}
    single = [at[row][0] for row in rows if len(at[row]) == 1]
    several = sum(len(columns) > 1 for columns in at.values())
    rest = [column for column in table.columns if column not in across]
    # Models share tasks. Columns that take turns down the table, and share none, are stations whatever their names.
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
        raise table.fault(
            f"the columns {joined(across)} are stations, but most rows have a time at several of them: give each "
            "task a row with its time at one station, or name the columns that are models with --column time=A,B"
        )
    labels = {column: _station_name(column.header) for column in across}
    if timed:
        placed = [_Block(labels[at[row][0]] if at.get(row) else "", {}, [row]) for row in table.rows]
        return _stacked(table, rest, placed, Role.CURRENT)
    unit = unit_of(across[0].header)
    time = Column(across[0].index, f"time at each station{f' ({unit})' if unit else ''}", Role.TIME, asked=True)
    blocks = [
        _Block(labels[column], {time.index: column.index}, [row for row in rows if column in at[row]])
        for column in across
    ]
    idle = _Block("", {}, [row for row in rows if not at[row]])
    stacked = _stacked(table, sorted([*rest, time], key=lambda column: column.index), [*blocks, idle], Role.CURRENT)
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
    return rest[0].role == Role.MODEL or all(_names_model(cell, demanded) for cell in table.filled(rest[0]))


def _flipped(table: Table, models: Column, stations: list[Column]) -> Table:
    """A given balance with a row for each model."""
    times = [
        Column(row, name, Role.TIME, True) for row in without_decoration(table) if (name := table.cell(row, models))
    ]
    columns = [Column(table.header_row, "", Role.CURRENT), *times]
    return Table(table.sheet.flipped(), models.index, columns, [column.index for column in stations])


def _stacked(table: Table, columns: list[Column], blocks: list[_Block], role: Role) -> Table:
    """The blocks one below the other, with their labels in a new column of the given role."""
    old, top = table.sheet, table.header_row
    label = Column(table.columns[-1].index + 1, "the labels across the table", role)
    sheet = _Stacked(old.name, {top: {c.index: c.header for c in columns}}, {}, False, old.separator, old.transposed)
    check_cells(sum(len(block.rows) for block in blocks) * len(columns) // 2)
    last = top
    for block in blocks:
        for before, row in pairwise([0, *block.rows]):
            cells = {c.index: cell for c in columns if (cell := old.cell(row, block.source.get(c.index, c.index)))}
            # An empty row may part sections, so it stays. Each block of several rows starts after one.
            last += 1 + (old.above(row) not in old.rows or (not before and len(block.rows) > 1))
            if cells:
                sheet.rows[last] = cells | ({label.index: block.label} if block.label and len(cells) > 1 else {})
                sheet.origin[last] = row, block.source
    dropped = any(column.role == role for column in columns) or not any(block.label for block in blocks)
    return replace(table, sheet=sheet, columns=columns + [label] * (not dropped), rows=list(sheet.origin))
