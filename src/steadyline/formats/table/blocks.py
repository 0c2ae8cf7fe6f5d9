"""The same few columns again and again, as in a Yamazumi sheet with an element and a time for each station."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import replace

from steadyline.formats.table import words
from steadyline.formats.table.headers import (
    Role,
    folded,
    names_model,
    names_station,
    qualifier,
    role_of,
    says,
)
from steadyline.formats.table.numbers import is_duration
from steadyline.formats.table.rows import without_decoration
from steadyline.formats.table.stacked import Block, stack
from steadyline.formats.table.table import NAMING, Column, Table

_LABEL_ROWS = 4  # how far above the headers a block's label may stand


def from_blocks(table: Table, demanded: Collection[str]) -> Table | None:
    """The table with a row for each task, if it has such blocks. They are stations, models, or one long list."""
    sheet, headers = table.sheet, table.sheet.rows[table.header_row]
    if table.header_row + 1 in sheet.rows and table.header_row + 1 not in table.rows:
        headers = headers | sheet.rows[table.header_row + 1]
    keys = {n: "station" if names_station(text) else re.sub(r" ?\d+", "", folded(text)) for n, text in headers.items()}
    keys = dict(sorted(keys.items()))
    counts = Counter(keys.values())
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
    later = [group[naming[-1]] for group in groups[1:]]
    rows = [row for row in table.rows if row in kept or any(sheet.cell(row, n) for n in later)]
    names = [[sheet.cell(row, group[naming[-1]]) for row in rows] for group in groups]
    if all(map(is_duration, filter(None, names[0]))) and opening == "station":
        return None
    labels = [headers[n] for n in starts] if opening == "station" else _labels_above(table, groups)
    first, *others = ({name for name in each if name} for each in names)
    alike = all(2 * len(first & other) > len(first | other) for other in others)
    role = Role.CURRENT
    if not any(labels) and alike:
        return None
    if not any(map(names_station, labels)) and (alike or all(names_model(label, demanded) for label in labels)):
        role, labels = Role.MODEL, [qualifier(label) or label for label in labels]
    blocks = [
        Block(label, dict(zip(groups[0], group, strict=True)), rows)
        for label, group in zip(labels, groups, strict=True)
    ]
    return stack(table, columns, blocks, role)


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
