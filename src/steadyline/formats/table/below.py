"""Other blocks below the tasks, such as a few settings, a list of machines or an empty form."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import takewhile

from steadyline.formats.table.headers import Role, role_of
from steadyline.formats.table.naming import is_code
from steadyline.formats.table.numbers import is_duration, is_nothing, is_pending
from steadyline.formats.table.table import NAMING, Column, Table


def without_other_blocks(table: Table, timed: list[Column], referred: Collection[str]) -> tuple[Table, list[str]]:
    """The table but for such blocks, and a warning for each that has numbers where the tasks have times."""
    kept: list[int] = []
    warnings: list[str] = []
    ids: set[str] = set()
    naming = table.having(*NAMING) or [column for column in table.columns[:1] if column not in timed]
    worded: list[Column] = []
    if len(blocks := _apart(table)) < 2:
        return table, []
    for block in blocks:
        has_times = any(is_duration(table.cell(row, column)) for row in block for column in timed)
        names = [name for row in block for column in naming if (name := table.cell(row, column))]
        is_tied = any(name.casefold() in referred for name in names if name not in ids)
        restarts = any(is_code(name) and name in ids for name in names)
        if not ids or is_tied:
            is_other = False
        elif len(block) > 1 and _is_headed(table, block[0], timed):
            counts_else = has_times and role_of(table.cell(block[0], timed[0])) is not None
            is_other = restarts or counts_else or _is_untimed(table, block[1:], timed)
        else:
            is_other = _is_untimed(table, block, timed) and (restarts or _are_settings(table, block, worded))
        if is_other:
            span = f"{table.sheet.row_name(block[0])} to {table.sheet.row_name(block[-1])}"
            warnings += [f"{span} have headers of their own, so they are left out as another table"] * has_times
            continue
        if has_times and not ids:
            worded = [c for c in table.columns[:50] if all(_is_words(table.cell(row, c)) for row in block[:3])]
        kept += block
        ids.update(names if has_times or ids else ())
    return replace(table, rows=kept), warnings[:3]


def _apart(table: Table) -> list[list[int]]:
    """The rows between one empty row and the next."""
    blocks: list[list[int]] = []
    for row in table.rows:
        last = blocks[-1][-1] if blocks else row
        between = takewhile(table.sheet.rows.__contains__, _upward(table, row))
        if not blocks or last not in between:
            blocks.append([])
        blocks[-1].append(row)
    return blocks


def _upward(table: Table, row: int) -> Iterator[int]:
    while (row := table.sheet.above(row)) > table.header_row:
        yield row


def _is_words(cell: str) -> bool:
    return any(map(str.isalpha, cell)) and not (is_duration(cell) or is_nothing(cell) or is_pending(cell))


def _is_headed(table: Table, row: int, timed: list[Column]) -> bool:
    """Whether the row is a header, and one that has something else than a time above the times."""
    cells, over = table.sheet.rows[row].values(), table.cell(row, timed[0])
    is_header = len(cells) > 1 and not any(map(is_duration, cells)) and sum(map(_is_words, cells)) > 1
    return is_header and _is_words(over) and not any(map(str.isdigit, over)) and role_of(over) != Role.TIME


def _is_untimed(table: Table, block: list[int], timed: list[Column]) -> bool:
    return not any(table.is_linked(row) or any(table.cell(row, column) for column in timed) for row in block)


def _are_settings(table: Table, block: list[int], worded: list[Column]) -> bool:
    """Each row is a label, with a number where the tasks have words."""
    return all(
        not is_code(next(iter(table.sheet.rows[row].values())))
        and any(is_duration(table.cell(row, column)) for column in worded)
        for row in block
    )
