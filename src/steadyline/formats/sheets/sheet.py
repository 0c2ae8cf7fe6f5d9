"""A sheet: the cells that are not empty, each as text."""

import re
import unicodedata
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from decimal import Decimal

from steadyline.line import InputError, limits
from steadyline.line.errors import quoted

UNCOMPUTED = "#UNCOMPUTED!"  # a formula whose value the file does not hold
RECALCULATE = (
    "open the workbook in a spreadsheet, recalculate it (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice) "
    "and save it again"
)
NOT_IN_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
# Excel's East Asian and Thai number formats, which a file names by number alone (ECMA-376, 18.8.30). Some are a date in
# one language and a time in another: the value tells which, and the code holds both.
LOCAL_FORMATS = {
    **dict.fromkeys((27, 30, 31, 36, 50, 57, 71, 72, 74, 77, 81), "y-m-d"),
    **dict.fromkeys((28, 29, 51, 54, 58, 73), "m-d"),
    **dict.fromkeys((32, 75), "h:mm"),
    **dict.fromkeys((33, 76, 78, 80), "h:mm:ss"),
    **dict.fromkeys((34, 52, 55), "y-m-d h:mm"),
    **dict.fromkeys((35, 53, 56), "m-d h:mm:ss"),
    **dict.fromkeys((67, 68), "0%"),
    79: "[h]:mm:ss",
}
_ERROR = re.compile(r"#[^\W\d]?[^\s\d#]+(/0)?[!?]|#N/?[ADV]|Err:[0-9]{3}")
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff\xad]|_x000D_")


class Number(str):
    """A cell stored as a number, so its decimal mark is a point. It has the leading zeros that its format shows."""


class Percentage(Number):
    """A number that is shown in percent. The text is the share, 0.4 for 40%."""


class ShortClock(str):
    """A time of day shown without seconds, which is what a spreadsheet makes of a typed 1:30. The text is h:mm:ss."""


class Date(str):
    """A date, which is what a spreadsheet makes of a typed 3-4 or 3/4. Without a year shown, the text is day/month."""

    moment: date  # as it is stored, with any time of day


@dataclass
class Sheet:
    """Rows and columns count from 1. `name` is None in a text file, and `merged` leads to a merged range's value.

    `zero_formulas` says that the sheet has formulas and all hold 0, as they do if it was saved but never calculated.
    In a text a row has its first line's number, and `tall` leads to it from its last line if it has several.
    """

    name: str | None = None
    rows: dict[int, dict[int, str]] = field(default_factory=dict)
    merged: dict[tuple[int, int], tuple[int, int]] = field(default_factory=dict)
    hidden: bool = False
    separator: str | None = None
    transposed: bool = False
    zero_formulas: bool = False
    tall: dict[int, int] = field(default_factory=dict)

    def cell(self, row: int, column: int) -> str:
        cells = self.rows.get(row)
        return cells.get(column, "") if cells else ""

    def above(self, row: int) -> int:
        return self.tall.get(row - 1, row - 1)

    def put(self, row: int, column: int, text: str) -> None:
        if text := cleaned(text) if type(text) is str else text:
            self.rows.setdefault(row, {})[column] = text

    def merge(self, top: int, left: int, bottom: int, right: int) -> None:
        # A larger range is a title or decoration, never one value for several tasks or models.
        if len(self.merged) + (bottom - top + 1) * (right - left + 1) <= 5 * limits.MAX_TASKS:
            self.merged |= {(r, c): (top, left) for r in range(top, bottom + 1) for c in range(left, right + 1)}

    def flipped(self) -> "Sheet":
        rows: dict[int, dict[int, str]] = {}
        for row, cells in self.rows.items():
            for column, text in cells.items():
                rows.setdefault(column, {})[row] = text
        return Sheet(self.name, dict(sorted(rows.items())), {}, self.hidden, self.separator, not self.transposed)

    def place(self, row: int | None = None, column: int | None = None, header: str = "") -> str:
        if self.transposed:
            row, column = column, row
        parts = [
            self.name and f"sheet {quoted(self.name)}",
            row and f"row {row}",
            column and f"column {letter(column)}",
        ]
        return ", ".join(part for part in parts if part) + (f" ({quoted(header)})" if header else "")

    def row_name(self, row: int) -> str:
        """The row's place within its sheet."""
        return f"column {letter(row)}" if self.transposed else f"row {row}"


def cleaned(text: str) -> str:
    text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).strip()
    # This is how an export keeps the zeros of 007.
    return text[2:-1] if text.startswith('="') and text.endswith('"') and text.count('"') == 2 else text


def is_error(cell: str) -> bool:
    """A formula that failed, or that was never computed."""
    return cell.startswith(("#", "Err:")) and bool(_ERROR.fullmatch(cell))


def letter(column: int) -> str:
    rest, last = divmod(column - 1, 26)
    return (letter(rest) if rest else "") + chr(ord("A") + last)


def check_cells(count: int) -> None:
    if count > limits.MAX_CELLS:
        raise InputError(f"the file has more than the limit of {limits.MAX_CELLS:,} cells; keep only the line's sheets")


@dataclass
class Tally:
    """The filled cells of a file. One that is stored once and used often counts each time, and before it is copied."""

    cells: int = 0
    characters: int = 0

    def add(self, text: str, times: int = 1) -> str:
        self.cells += times
        self.characters += times * len(text)
        check_cells(self.cells)
        if self.characters > limits.MAX_CHARACTERS:
            raise InputError(f"the file's cells hold more than the limit of {limits.MAX_CHARACTERS:,} characters")
        return text


def as_cell(value: object, number_format: str = "") -> str:
    """A workbook's value as text."""
    if isinstance(value, str | bool):
        return str(value)
    shown = re.sub(r'"[^"]*"|\\.|\[[^hms\]][^\]]*\]', "", number_format.partition(";")[0].lower())
    if isinstance(value, int | float):
        return _number(Decimal(f"{value:.15g}"), shown)
    if isinstance(value, datetime) and value.year <= 1904:
        value -= datetime(value.year, 1, 1) - timedelta(days=value.year == 1900)
    if isinstance(value, time):
        value = datetime.combine(date.min, value.replace(tzinfo=None)) - datetime.min
    if isinstance(value, timedelta):
        if value.microseconds == 999_000:  # a Strict workbook's 59.9999999 s, cut short by the library
            value += timedelta(milliseconds=1)
        minutes, seconds = divmod(Decimal(round(abs(value.total_seconds()) * 1000)) / 1000, 60)
        clock = f"{'-' * (value.days < 0)}{minutes // 60}:{minutes % 60:02}:{'0' * (seconds < 10)}{seconds}"
        return ShortClock(clock) if "h" in shown and "s" not in shown else clock
    if isinstance(value, date):
        text = Date(f"{value.day}/{value.month}" if "d" in shown and "y" not in shown else f"{value:%Y-%m-%d}")
        text.moment = value.replace(tzinfo=None) if isinstance(value, datetime) else value
        return text
    return "" if value is None else str(value)


def _number(value: Decimal, shown: str) -> str:
    if not value.is_finite() or abs(value) > 10**30:
        return "#NUM!"
    whole, _, fraction = format(round(value, 25) if value.adjusted() < -10 else value, "f").partition(".")
    if value >= 0 and re.fullmatch("0+", shown):
        whole = whole.zfill(len(shown))
    return (Percentage if "%" in shown else Number)(f"{whole}.{fraction}" if fraction else whole)
