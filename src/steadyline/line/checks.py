"""The checks of one value. `keys` lead to it, as in a LineError."""

from steadyline.line import limits
from steadyline.line.amounts import fault_of
from steadyline.line.errors import LineError, quoted


def check_count(count: int, limit: int, what: str, *keys: str | int) -> None:
    if count > limit:
        raise LineError(f"{count:,} {what} are more than the limit of {limit:,}", *keys, kind="limit")


def check_whole(value: object, least: int, most: int, what: str, *keys: str | int) -> None:
    if not isinstance(value, int) or not least <= value <= most:
        raise LineError(f"{what} must be a whole number from {least} to {most:,}, not {value}", *keys)


def check_amount(amount: object, what: str, *keys: str | int) -> None:
    if fault := fault_of(amount):
        raise LineError(f"{what} {fault}: {quoted(amount)}", *keys)


def check_name(name: object, what: str, *keys: str | int) -> None:
    if not isinstance(name, str) or not name.strip():
        raise LineError(f"{what} must be text, and not empty", *keys)
    check_count(len(name), limits.MAX_NAME_LENGTH, f"characters in {what}", *keys)
