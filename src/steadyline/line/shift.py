"""A shift's working time, and the takt that it gives."""

import re
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from math import ceil

from steadyline.line import limits
from steadyline.line.amounts import SECONDS
from steadyline.line.checks import check_amount, check_whole
from steadyline.line.errors import LineError, quoted

_SPELLINGS = {"s": "sec secs second seconds", "min": "mins minute minutes", "h": "hr hrs hour hours"}
_UNITS = {unit: unit for unit in SECONDS} | {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
_NUMBER = r"[0-9]{1,12}(?:\.[0-9]{1,12})?"
_AMOUNT = re.compile(rf"({_NUMBER}) *([a-z]+)")


@dataclass(frozen=True, kw_only=True)
class Shift:
    """`length` and `breaks` are texts such as "8 h" or "15 min + 30 min". A bare number is in the line's unit.

    The line works for the share `availability` of the rest, and should make `pieces` in that time.
    """

    length: str
    breaks: str = "0"
    availability: Decimal = Decimal(1)
    pieces: int | None = None


def net_time(shift: Shift, unit: str | None) -> Fraction:
    """In the unit. Raises a LineError for a fault of the shift."""
    if unit not in SECONDS or unit is None:
        raise LineError(
            "a shift needs the unit of the line's times: state it, as in 'unit: s'", "shift", kind="missing"
        )
    length, breaks = _duration(shift.length, unit, "length"), _duration(shift.breaks, unit, "breaks")
    if not length:
        raise LineError("the shift's length must be above 0", "shift", "length")
    if breaks >= length:
        cause = f"breaks of {shift.breaks} leave no working time in a shift of {shift.length}"
        raise LineError(cause, "shift", "breaks")
    check_amount(shift.availability, "the shift's availability", "shift", "availability")
    if not 0 < shift.availability <= 1:
        cause = f"the shift's availability is a share above 0 and up to 1, such as 0.95, not {shift.availability}"
        raise LineError(cause, "shift", "availability")
    return (length - breaks) * Fraction(shift.availability)


def takt_from(shift: Shift, unit: str | None) -> Decimal | None:
    """Rounded up in its last decimal, so that a plan which makes just the pieces keeps it."""
    time = net_time(shift, unit)
    if shift.pieces is None:
        return None
    check_whole(shift.pieces, 1, limits.MAX_DEMAND, "the shift's pieces", "shift", "pieces")
    takt = Decimal(ceil(time / shift.pieces * 10**limits.MAX_DECIMALS)) / 10**limits.MAX_DECIMALS
    check_amount(takt, "the takt that the shift gives", "shift")
    return takt


def pieces_in(shift: Shift | None, unit: str | None, time_per_piece: float | None) -> float | None:
    return round(float(net_time(shift, unit)) / time_per_piece, 6) if shift and time_per_piece else None


def _duration(stated: str, unit: str, key: str) -> Fraction:
    text = str(stated).strip().lower()
    if re.fullmatch(_NUMBER, text):
        return Fraction(text)
    amounts = _AMOUNT.findall(text)
    if not amounts or _AMOUNT.sub("", text).strip(" +") or any(word not in _UNITS for _, word in amounts):
        cause = f"the shift's {key} must be a time such as 480 min, 7.5 h or 7 h 30 min, not {quoted(stated)}"
        raise LineError(cause, "shift", key)
    seconds = sum(Fraction(number) * Fraction(SECONDS[_UNITS[word]]) for number, word in amounts)
    return seconds / Fraction(SECONDS[unit])
