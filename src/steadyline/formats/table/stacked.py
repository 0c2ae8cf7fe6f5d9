"""Parts of a table that stand side by side, rewritten one below the other."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise

from steadyline.formats.sheets.sheet import Sheet, check_cells
from steadyline.formats.table.headers import Role
from steadyline.formats.table.table import Column, Table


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
class Block:
    """One station's or model's part of the table. `source` has its own column for each of the new table's."""

    label: str
    source: dict[int, int]
    rows: list[int]


def stack(table: Table, columns: list[Column], blocks: list[Block], role: Role) -> Table:
    """The blocks one below the other, with their labels in a new column of the given role."""
    old, top = table.sheet, table.header_row
    label = Column(table.columns[-1].index + 1, "the labels across the table", role)
    sheet = _Stacked(old.name, {top: {c.index: c.header for c in columns}}, separator=old.separator)
    sheet.transposed = old.transposed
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
