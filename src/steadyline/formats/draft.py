"""What every reader is given, and what it hands back."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from steadyline.line import Line

ONLY_MODEL = "product"  # the model of a file that names none


@dataclass(frozen=True, kw_only=True)
class Request:
    """What the caller said about the file. `name` is the line's name if the file states none."""

    name: str
    stations: int | None = None
    demand: Mapping[str, Decimal] | None = None
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    decimal: str | None = None


@dataclass(frozen=True)
class Draft:
    """A line that is not validated yet.

    `place_of` turns a LineError's keys into a place in the file, and `notes` say how the file was understood.
    """

    line: Line
    place_of: Callable[[Sequence[str | int]], str | None] = lambda keys: None
    notes: Sequence[str] = ()
