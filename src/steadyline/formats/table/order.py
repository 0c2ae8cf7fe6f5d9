"""Precedence from the order of the rows."""

from collections.abc import Mapping
from itertools import pairwise

from steadyline.formats.options import any_column
from steadyline.formats.table.headers import Role, normal
from steadyline.formats.table.links import Arcs
from steadyline.formats.table.table import Table
from steadyline.line.errors import Remark, Remedy

FREE_ORDER = Remark(
    "the table states no precedence, so its tasks are taken as free to go in any order",
    Remedy("if the rows are in working order, give {}", "keep_order", "all"),
    Remedy("{} for the order within each section", "keep_order", "sections"),
    kind="missing",
)


def add_row_order(arcs: Arcs, table: Table, task_of: Mapping[int, str], keep: str) -> None:
    section_of = _sections(table, task_of) if keep == "sections" else dict.fromkeys(task_of, "")
    sections: dict[object, dict[str, int]] = {}
    for row, task in task_of.items():
        sections.setdefault(section_of[row], {}).setdefault(task, row)
    for rows in sections.values():
        for before, later in pairwise(rows):
            arcs.add(before, later, f"{table.place(rows[later])} (by the order of the rows)")
    arcs.sources.append("the order of the rows" + f" in each of {len(sections)} sections" * (keep == "sections"))


def _sections(table: Table, task_of: Mapping[int, str]) -> Mapping[int, object]:
    """Each row's section: by a column of sections, else by headings and totals, empty rows, or today's stations."""
    header = table.sheet.rows[table.header_row]
    parting = {row for row, cells in table.sheet.rows.items() if row not in task_of and cells != header}
    empty = set(map(table.sheet.above, table.sheet.rows)) - table.sheet.rows.keys()
    named = [_by_column(table, task_of, role) for role in (Role.SECTION, Role.CURRENT)]
    for found in (named[0], _between(task_of, parting), _between(task_of, empty), named[1]):
        if 1 < len(set(found.values())) < len(found):
            return found
    raise table.doubt(
        "found no sections to keep the order in: part them by headings, totals or empty rows",
        any_column("else name their column with {}", "section"),
    )


def _by_column(table: Table, task_of: Mapping[int, str], role: Role) -> dict[int, object]:
    """A name holds down to the next one, also where it stands in a heading."""
    section_of: dict[int, object] = {}
    for column in table.having(role)[:1]:
        name = ""
        for row in table.sheet.rows:
            name = normal(table.cell(row, column)).casefold() or name
            if row in task_of:
                section_of[row] = name
    return section_of


def _between(task_of: Mapping[int, str], borders: set[int]) -> dict[int, object]:
    section_of: dict[int, object] = {}
    border = 0
    for row in sorted(task_of.keys() | borders):
        if row in borders:
            border = row
        else:
            section_of[row] = border
    return section_of
