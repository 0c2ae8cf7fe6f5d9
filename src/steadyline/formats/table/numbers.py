"""Numbers and durations as they are typed."""

import re
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache

from steadyline.formats.sheets.sheet import RECALCULATE, UNCOMPUTED, Date, Number, Percentage, is_error
from steadyline.formats.table import words
from steadyline.formats.table.headers import is_just, normal, unit_named
from steadyline.line import InputError
from steadyline.line.amounts import SECONDS
from steadyline.line.errors import Remedy, quoted

_DIGITS = (
    r"[0-9]{1,3}(?:[ '’.,][0-9]{3}){1,5}(?:[.,][0-9]{1,30})?(?![0-9]|[eE][-+]?[0-9])"
    r"|(?:[0-9]{1,30}(?:[.,][0-9]{0,30})?|[.,][0-9]{1,30})(?:[eE][-+]?[0-9]{1,2})?"
)
_NUMBER = re.compile(rf"[-+]?(?:{_DIGITS})")
_EITHER_MARK = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_CLOCK = re.compile(r"(?:([0-9]{1,5}):)?([0-9]{1,5}):([0-5]?[0-9](?:[.,][0-9]{1,9})?)(?: ?min| ?h)?")
_WITH_UNIT = re.compile(rf"({_DIGITS}) ?([^\W\d]+\.?|''|′′|['\"′’”]) ?")
_SHORT_UNITS = {"m": "min", "'": "min", "′": "min", "’": "min", '"': "s", "''": "s", "′′": "s", "”": "s"}
_DASHES = re.compile(r"[-‐-―−ー─_./\\∅Øø×\[\](){}'\" ]*")


def is_nothing(cell: str) -> bool:
    """An empty cell, a dash, N/A or the like."""
    if cell[:1].isdigit() or cell[:1] == "#":
        return False
    return bool(_DASHES.fullmatch(normal(cell))) or is_just(cell, words.NONE, words.PREDECESSORS, words.TASK)


def is_pending(cell: str) -> bool:
    """A time that is still to be found."""
    return set(cell) == {"?"} or is_just(cell, words.PENDING)


def is_tick(cell: str) -> bool:
    return cell in tuple("✓✔√●○◯〇•*") or is_just(cell, words.TICK)


def is_flag(cell: str) -> bool:
    """A yes or a no, in any spelling."""
    return cell in ("0", "1", "N") or is_tick(cell) or is_nothing(cell)


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(_plain(cell).removesuffix("%").strip()))


def in_percent(cell: str) -> bool:
    return isinstance(cell, Percentage) or cell.endswith("%")


def is_duration(cell: str) -> bool:
    return (
        isinstance(cell, Number)
        or (cell.isascii() and cell.isdigit())
        or is_number(cell)
        or bool(_CLOCK.fullmatch(_plain(cell)) or _with_units(_plain(cell)))
    )


def _plain(cell: str) -> str:
    return normal(cell).replace("−", "-").lstrip("'")


@lru_cache(maxsize=4096)
def _with_units(text: str) -> list[tuple[str, str]]:
    """The parts of `1 min 30 s`, or none if the text is something else."""
    parts, end = [], 0
    while end < len(text):
        found = _WITH_UNIT.match(text, end)
        if not found or not (unit := _SHORT_UNITS.get(found[2]) or unit_named(found[2])):
            return []
        parts.append((found[1], unit))
        end = found.end()
    return parts


class Numbers:
    """Reads the numbers of some cells. In 1.234 and 1,234 the mark may be either kind, and the other cells decide.

    Where they do not, `usual` holds the marks that are then taken as decimal, and `counts` takes both as thousands.
    """

    def __init__(self, cells: Iterable[str], stated: str | None, *, usual: str = ".", counts: bool = False) -> None:
        self.marks = {stated} if stated else {mark for cell in cells if (mark := _decimal_mark(cell))}
        self.usual, self.counts = usual, counts

    def number(self, cell: str) -> Decimal:
        if isinstance(cell, Number):
            return Decimal(cell)
        text = _plain(cell).removesuffix("%").strip()
        if not _NUMBER.fullmatch(text):
            raise InputError(why_not(cell, "a number"))
        mark = _decimal_mark(text)
        if either := _EITHER_MARK.fullmatch(text):
            if either[1] in self.marks or (not self.marks and not self.counts and either[1] in self.usual):
                mark = either[1]
            elif not self.marks and not self.counts:
                marks = Remedy("give the decimal mark with {}", "decimal", "."), Remedy("{}", "decimal", ",")
                raise InputError(f"{quoted(cell)} may be a decimal or thousands", *marks, kind="ambiguous")
        whole, _, fraction = text.rpartition(mark) if mark else (text, "", "")
        return Decimal(re.sub(r"[ '’.,]", "", whole) + (f".{fraction}" if mark else ""))

    def duration(self, cell: str) -> tuple[Decimal, str | None]:
        """The amount, and its unit if the cell states one."""
        text = _plain(cell)
        if clock := _CLOCK.fullmatch(text):
            seconds = (int(clock[1] or 0) * 60 + int(clock[2])) * 60 + Decimal(clock[3].replace(",", "."))
            return seconds, "s"
        if parts := _with_units(text):
            if len(parts) == 1:
                return self.number(parts[0][0]), parts[0][1]
            return sum((self.number(amount) * SECONDS[unit] for amount, unit in parts), Decimal(0)), "s"
        if not is_number(cell) or text.endswith("%"):
            raise InputError(why_not(cell, "a time such as 12, 7.5 or 1:30"))
        return self.number(cell), None


def _decimal_mark(cell: str) -> str | None:
    """The decimal mark that a typed number is sure to have."""
    found = None if isinstance(cell, Number) else _NUMBER.match(_plain(cell))
    if not found or _EITHER_MARK.fullmatch(found[0]):
        return None
    marks = re.findall("[.,]", found[0])
    return marks[-1] if marks and marks.count(marks[-1]) == 1 else None


def why_not(cell: str, expected: str) -> str:
    if cell == UNCOMPUTED:
        return f"the formula has no stored value: {RECALCULATE}"
    if isinstance(cell, Date):
        return f"the spreadsheet turned this into the date {cell}: format the column as text, and type it again"
    if is_error(cell):
        return f"the cell holds the spreadsheet error {cell}"
    return f"expected {expected}, not {quoted(cell)}"
