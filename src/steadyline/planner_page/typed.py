"""Numbers and flags as they are typed into a field or a cell."""

import re
from decimal import Decimal

from steadyline.formats.demand import as_numbers
from steadyline.formats.node import NUMBER
from steadyline.formats.table.numbers import is_flag, is_tick
from steadyline.line import InputError
from steadyline.line.amounts import plain
from steadyline.line.errors import quoted

_MAYBE_THOUSANDS = re.compile("[1-9][0-9]{0,2},[0-9]{3}")


def number(text: str, what: str, is_share: bool = False) -> Decimal:
    """With a decimal point or comma, and a share also in percent. `1,250` could be either of two numbers."""
    digits = text.strip().removesuffix("%" * is_share).strip()
    if not NUMBER.fullmatch(digits.replace(",", ".")) or _MAYBE_THOUSANDS.fullmatch(digits):
        raise InputError(f"{what} must be a number such as 12 or 0.15, not {quoted(text)}")
    return Decimal(plain(Decimal(digits.replace(",", ".")) / (100 if "%" in text else 1)))


def whole(text: str, least: int, most: int, what: str) -> int:
    if not least <= (value := number(text, what)) <= most or value % 1:
        raise InputError(f"{what} must be a whole number from {least} to {most:,}, not {quoted(text)}")
    return int(value)


def optional_number(text: str, what: str, is_share: bool = False) -> Decimal | None:
    return number(text, what, is_share) if text.strip() else None


def optional_whole(text: str, least: int, most: int, what: str) -> int | None:
    return whole(text, least, most, what) if text.strip() else None


def demand(model: str, text: str) -> dict[str, Decimal]:
    return as_numbers({model: text if _MAYBE_THOUSANDS.fullmatch(text.strip()) else text.replace(",", ".")})


def flag(text: str) -> bool:
    if not is_flag(text := text.strip()) and text.casefold() not in ("no", "false"):
        raise InputError(f"expected yes or no, not {quoted(text)}")
    return text == "1" or is_tick(text)


def shown(amount: Decimal | int | None) -> str:
    return "" if amount is None else plain(Decimal(amount))
