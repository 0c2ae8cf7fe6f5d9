"""What a line states of its conveyor."""

from decimal import Decimal
from fractions import Fraction

from steadyline.line.errors import InputError, LineError, Remedy, quoted
from steadyline.line.line import ZERO, Line

_SHARE_OF_THE_TAKT = Decimal("0.01")


def is_conveyor(line: Line) -> bool:
    """Whether the line states anything that only a conveyor has."""
    stated = (line.drift, line.max_overload, *(station.length for station in line.stations))
    return any(value is not None for value in stated)


def lengths_of(line: Line) -> list[Fraction]:
    """The time for which a piece stays in each station."""
    takt, drift = Fraction(line.takt or 0), Fraction(line.drift or 0)
    sizes = zip(line.stations, line.places, strict=True)
    return [(k + drift) * takt if station.length is None else Fraction(station.length) for station, k in sizes]


def allowed_overload(line: Line) -> Decimal:
    """Per piece, for the takt to count as kept."""
    return (line.takt or ZERO) * _SHARE_OF_THE_TAKT if line.max_overload is None else line.max_overload


def check_conveyor(line: Line) -> None:
    if line.takt is None:
        raise InputError("a conveyor needs a takt", Remedy("give it with {}", "takt"), kind="missing")
    for n, station in enumerate(line.stations):
        if station.buffer:
            cause = f"station {quoted(station.name)} has a buffer, and a conveyor has none: give it a greater 'length'"
            raise LineError(cause, "stations", n, "buffer", kind="conflict")
