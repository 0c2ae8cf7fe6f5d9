"""A table of plain values, and how each kind of value is shown."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any, Literal

from steadyline.report import text

Kind = Literal["text", "prose", "count", "number", "seconds", "ratio", "percent", "p"]
Value = str | float | None

_SHOW: dict[Kind, Callable[[Any], str]] = {
    "text": str,
    "prose": str,
    "count": str,
    "number": text.number,
    "seconds": text.seconds,
    "ratio": "{:.3f}".format,
    "percent": lambda share: f"{100 * share:z.2f}",
    "p": lambda p: f"{p:.3f}" if p >= 0.001 else f"{p:.1e}",
}
_UNIT = {"seconds": " [s]", "percent": " [%]"}


@dataclass(frozen=True)
class ReportColumn:
    """`key` heads the column in CSV, and `title` elsewhere. A percentage is held as a share, as in `runs.parquet`."""

    key: str
    title: str
    kind: Kind = "number"
    group: str = ""

    @property
    def heading(self) -> str:
        return self.title + _UNIT.get(self.kind, "")

    def show(self, value: Value) -> str:
        return "–" if value is None else _SHOW[self.kind](value)


def plain_columns(kind: Kind, *keys: str) -> list[ReportColumn]:
    """Those whose title is their key: `best_found` is headed Best found."""
    return [ReportColumn(key, key.replace("_", " ").capitalize(), kind) for key in keys]


FORMULATION, INSTANCE = plain_columns("text", "formulation", "instance")
K, SEED = ReportColumn("k", "k", "count"), ReportColumn("seed", "Seed", "count")


@dataclass(frozen=True, kw_only=True)
class ReportTable:
    """`name` is the stem of its files. `links` maps a column's key to the run, if any, that each row links to."""

    name: str
    title: str
    columns: Sequence[ReportColumn]
    rows: Sequence[Sequence[Value]]
    note: str = ""
    footer: Sequence[Sequence[Value]] = ()
    links: Mapping[str, Sequence[str | None]] = field(default_factory=dict)

    @property
    def groups(self) -> list[tuple[str, int]]:
        """The headings above the headings, each with the number of columns that it spans."""
        if not any(column.group for column in self.columns):
            return []
        return [(group, len(list(span))) for group, span in groupby(self.columns, lambda column: column.group)]

    def shown(self, row: Sequence[Value]) -> list[str]:
        return [column.show(value) for column, value in zip(self.columns, row, strict=True)]

    def shown_footer(self) -> list[list[str]]:
        return [
            ["" if value is None else cell for value, cell in zip(row, self.shown(row), strict=True)]
            for row in self.footer
        ]
