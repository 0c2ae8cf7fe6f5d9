"""What every reader hands back."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field

from steadyline.formats.sheets.sheet import Sheet
from steadyline.line import Line
from steadyline.line.errors import Remark

ONLY_MODEL = "product"  # the model of a file that names none


@dataclass(frozen=True)
class ArcsFile:
    """A second file, with a table's precedence."""

    path: str
    sheets: list[Sheet]


@dataclass(frozen=True)
class StationCells:
    """Where a sheet states each task's station, or could: without a `column` it has none.

    `tasks` are by row. Rows and columns count from 1, and change places if the table `is_transposed`.
    """

    sheet: str | None
    separator: str | None
    header_row: int
    column: int | None
    tasks: Mapping[int, str]
    is_transposed: bool = False


@dataclass(frozen=True)
class Draft:
    """A line that is not validated yet.

    `place_of` turns a LineError's keys into a place in the file, and `notes` say how the file was understood.
    `warnings` say where that may not be what was meant. A table also gives the `roles` of the columns that were
    read, by number and header, and so its `note_columns`. `skills` is a sheet with the line's people, which is still
    to be read.
    """

    line: Line
    place_of: Callable[[Sequence[str | int]], str | None] = lambda keys: None
    notes: Sequence[str | Remark] = ()
    warnings: Sequence[str | Remark] = ()
    roles: Mapping[tuple[int, str], str] = field(default_factory=dict)
    skills: Sheet | None = None
    station_cells: tuple[StationCells, ...] = ()
    note_columns: Collection[tuple[int, str]] = ()
