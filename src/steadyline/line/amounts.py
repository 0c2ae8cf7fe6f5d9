"""Times and spaces: exact decimals."""

from decimal import Decimal

from steadyline.line import limits

# In each unit of time.
SECONDS = {
    unit: Decimal(seconds)
    for unit, seconds in {"s": "1", "min": "60", "h": "3600", "ms": "0.001", "cmin": "0.6", "tmu": "0.036"}.items()
}


def per_hour(time: float, unit: str | None) -> float | None:
    """The pieces, if each takes that time."""
    return 3600 / float(SECONDS[unit]) / time if unit and time else None


def plain(amount: Decimal) -> str:
    """Without exponent or trailing zeros, so that equal amounts give equal text."""
    text = format(Decimal(amount), "f") if amount else "0"
    return text.rstrip("0").rstrip(".") if "." in text else text


def decimals(amount: Decimal) -> int:
    return len(plain(amount).partition(".")[2])


_FINEST = Decimal(1).scaleb(-limits.MAX_DECIMALS)


def fault_of(amount: object) -> str | None:
    """Why this cannot be a time or a space, as the end of a sentence."""
    if not isinstance(amount, Decimal | int):
        return f"must be a Decimal, not a {type(amount).__name__}"
    amount = Decimal(amount)
    if not amount.is_finite():
        return "must be a finite number"
    if amount < 0:
        return "must not be negative"
    if amount > limits.MAX_AMOUNT:
        return f"is above the limit of {limits.MAX_AMOUNT:,}"
    if amount != amount.quantize(_FINEST):
        return f"has more than the limit of {limits.MAX_DECIMALS} decimals"
    return None
