"""What every reader is given, and what it hands back."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from steadyline.formats.sheets.sheet import Sheet
from steadyline.line import InputError, Line

ONLY_MODEL = "product"  # the model of a file that names none


@dataclass(frozen=True)
class ArcsFile:
    """A second file, with a table's precedence."""

    path: str
    sheets: list[Sheet]


@dataclass(frozen=True, kw_only=True)
class Request:
    """What the caller said about the file. `name` is the line's name if the file states none."""

    name: str
    stations: int | None = None
    demand: Mapping[str, Decimal] | None = None
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    decimal: str | None = None
    arcs: ArcsFile | None = None
    keep_order: str | None = None
    limits: Mapping[str, Decimal] = field(default_factory=dict)

    def refuse_table_options(self, *, columns: bool = True) -> None:
        """Without `columns`, the file is no table but does have columns to choose from."""
        if columns and (self.sheet is not None or self.columns):
            raise InputError("--sheet and --column are for tables, and this file is not one")
        if self.arcs or self.keep_order:
            raise InputError("--arcs and --keep-order are for tables, and this file is not one")


@dataclass(frozen=True)
class Draft:
    """A line that is not validated yet.

    `place_of` turns a LineError's keys into a place in the file, and `notes` say how the file was understood.
    `warnings` say where that may not be what was meant. A table also gives the `unit` of its times, and the `roles` of
    the columns that were read, by number and header.
    """

    line: Line
    place_of: Callable[[Sequence[str | int]], str | None] = lambda keys: None
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()
    unit: str | None = None
    roles: Mapping[tuple[int, str], str] = field(default_factory=dict)
