"""Precedence that stands apart from the tasks: a list of arcs, a table of predecessors, or a matrix."""

import re
from collections.abc import Iterator
from itertools import islice, pairwise, product

from steadyline.formats.sheets.sheet import Date, Sheet
from steadyline.formats.table import matrix, words
from steadyline.formats.table.find import find_table
from steadyline.formats.table.headers import Role, is_just, role_of
from steadyline.formats.table.ids import Ids
from steadyline.formats.table.links import Arcs
from steadyline.formats.table.numbers import why_not
from steadyline.formats.table.side_tables import ARROW, PAIR
from steadyline.formats.table.table import LINKING, NAMING, Column, Table, joined
from steadyline.line import InputError, limits
from steadyline.line.checks import check_count
from steadyline.line.errors import quoted, unknown


def add_pairs(arcs: Arcs, table: Table) -> None:
    """A table of arcs: the earlier and the later task in two columns, or both in one cell."""
    found = []
    for row in table.rows:
        for left, right in _pairs_of(arcs.ids, table, row):
            found.append((row, left, right))
            check_count(len(found), limits.MAX_ARCS, "precedence arcs")
    step = _direction(arcs.ids, table, found)
    for row, *pair in found:
        before, later = pair[::step]
        arcs.add(before, later, table.place(row))
    ordered = " to ".join(map(str, table.columns[::step]))
    arcs.sources.append(f"arcs {ordered} ({table.place(table.header_row)})")


def _pairs_of(ids: Ids, table: Table, row: int) -> Iterator[tuple[str, str]]:
    ends = []
    for column in table.columns:
        with table.at(row, column):
            if len(table.columns) == 1:
                yield from _pairs_in(ids, table.cell(row, column))
                return
            ends.append(_tasks_in(ids, table.cell(row, column)))
    yield from product(ends[0], ends[1])


def _direction(ids: Ids, table: Table, found: list[tuple[int, str, str]]) -> int:
    """1 if the left task of a pair comes first, else -1. Where no header tells, the order of the tasks must."""
    sides = [column.header for column in table.columns]
    if len(sides) == 1:
        sides = re.split(r"[,;/]|->|→| - ", sides[0])
    if len(sides) == 2:
        if role_of(sides[0]) == Role.PREDECESSORS or is_just(sides[0], words.FROM, words.TASK, words.ID):
            return 1
        if role_of(sides[1]) == Role.PREDECESSORS and role_of(sides[0]) in (*NAMING, Role.SUCCESSORS):
            return -1
    forward = sum(ids.position[left] < ids.position[right] for _, left, right in found)
    if 2 * forward >= len(found) or any(ARROW.search(cell) for cell in table.filled(table.columns[0])[:1]):
        return 1
    raise table.fault(
        f"most pairs in {joined(table.columns)} run against the order of the tasks, so which task comes first is "
        "unclear: put them in two columns with the headers 'from' and 'to'"
    )


def _tasks_in(ids: Ids, cell: str) -> list[str]:
    mention = ids.mentioned(cell)
    if mention.dashed or any(len(options) > 1 for options in mention.either):
        raise InputError(f"{quoted(cell)} is unclear: put a semicolon between tasks")
    return mention.tasks + [options[0] for options in mention.either]


def _pairs_in(ids: Ids, cell: str) -> Iterator[tuple[str, str]]:
    """`1;2`, `1-2` or `1 -> 2 -> 3`, and several at once as in `(1, 2), (1, 3)` or `1-2; 1-3`."""
    if isinstance(cell, Date):
        raise InputError(why_not(cell, "two tasks"))
    bracketed = re.findall(r"[(\[]([^()\[\]]*)[)\]]", cell) if cell[:1] in ("(", "[") else []
    marks = "[\n;,]" if len(ARROW.findall(cell)) > 1 else "\n"
    for text in bracketed or re.split(marks, cell):
        if ARROW.search(text):
            for earlier, later in pairwise(_tasks_in(ids, part) for part in ARROW.split(text)):
                yield from product(earlier, later)
            continue
        mention = ids.mentioned(text)
        if mention.dashed and not mention.tasks:
            yield from (pair for names in mention.dashed for pair in pairwise(names))
        elif len(tasks := _tasks_in(ids, text)) == 2:
            yield tasks[0], tasks[1]
        elif tasks:
            raise InputError(f"expected two tasks, the earlier and the later one, not {quoted(text)}")


def add_sheet(arcs: Arcs, sheet: Sheet, for_arcs: bool) -> bool:
    """Whether another sheet holds precedence. `for_arcs` says that it is meant to."""
    return matrix.add_sheet(arcs, sheet) or _add_lists(arcs, sheet) or _add_bare_pairs(arcs, sheet, for_arcs)


def _add_lists(arcs: Arcs, sheet: Sheet) -> bool:
    table = find_table(sheet, {})
    if table is None or not table.having(*LINKING) or not table.having(*NAMING):
        return False
    own = max(table.having(*NAMING), key=lambda column: sum(bool(arcs.ids.find(cell)) for cell in table.filled(column)))
    task_of = {}
    for row in table.rows:
        if task := arcs.ids.find(cell := table.shared_cell(row, own)):
            task_of[row] = task
        elif table.is_linked(row):
            raise table.fault(unknown("task", cell, arcs.ids.position), row, own)
    arcs.add_columns(table, task_of)
    arcs.sources += [f"{column.role} {column} ({table.place(table.header_row)})" for column in table.having(*LINKING)]
    return True


def _add_bare_pairs(arcs: Arcs, sheet: Sheet, for_arcs: bool) -> bool:
    """Pairs of tasks in one or two columns, with no header or with one that is not known."""

    def named(cells: dict[int, str]) -> int:
        mentions = [arcs.ids.probe(part) for cell in cells.values() for part in ARROW.split(cell)]
        return sum(len(each.tasks + each.either) + 2 * len(each.dashed) for each in mentions)

    top = next((row for row, cells in islice(sheet.rows.items(), 20) if named(cells) > 1), None)
    if top is None:
        return False
    rows = [row for row in sheet.rows if row >= top]
    indexes = sorted({index for row in rows for index in sheet.rows[row]})
    last = [sheet.cell(row, indexes[-1]) for row in rows]
    paired = all(PAIR.fullmatch(cell[:200]) and named({0: cell}) == 2 for cell in last)
    if paired and len(indexes) == 2 and sheet.cell(top, indexes[0]) in arcs.ids.probe(last[0]).tasks:
        indexes.pop(0)  # it numbers the pairs
    # Elsewhere, two columns of small numbers may be anything.
    if len(indexes) > 2 or not (for_arcs or (paired and len(indexes) == 1 and len(rows) > 1)):
        return False
    table = Table(sheet, top, [Column(n, sheet.cell(top - 1, n), None) for n in indexes], rows)
    add_pairs(arcs, table)
    return True
