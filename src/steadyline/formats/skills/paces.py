"""What the cells of a skill matrix stand for: factors, percentages, times, ticks, or levels that the user explains."""

import re
from collections.abc import Mapping
from decimal import Decimal
from statistics import median

from steadyline.formats.options import ReadingOptions
from steadyline.formats.sheets.sheet import Date, Percentage, is_error
from steadyline.formats.skills import words
from steadyline.formats.table.headers import is_just, normal
from steadyline.formats.table.numbers import Numbers, in_percent, is_nothing, is_number, is_tick, why_not
from steadyline.line import InputError, Remedy, limits
from steadyline.line.amounts import SECONDS, plain
from steadyline.line.errors import listed, quoted
from steadyline.line.people import check_pace

FACTORS, PERCENT, TIMES = "factors", "percent", "times"
# No pace is above this factor, and whole numbers up to the highest level are levels.
_LARGEST_FACTOR, _HIGHEST_LEVEL, _LIKELY_PERCENT, _MOST_LEVELS = 5, 10, (40, 160), 8


class Paces:
    """For cells that are written in one way, by their places. `kind` is what their bare numbers are."""

    def __init__(self, cells: Mapping[str, str], options: ReadingOptions, kind: str | None, unit: str | None) -> None:
        self._numbers, self._unit = Numbers(cells.values(), options.decimal, usual=".,"), unit
        self._levels = {_key(str(level)): _pace_of(level, pace) for level, pace in (options.skill_levels or {}).items()}
        self._cells = {place: cell for place, cell in cells.items() if not self._says_no(cell)}
        bare = {
            place: self._numbers.number(cell)
            for place, cell in self._cells.items()
            if is_number(cell) and not in_percent(cell) and _key(cell) not in self._levels
        }
        self.is_guessed = kind is None and any(number > _LARGEST_FACTOR for number in bare.values())
        self.kind = kind or self._kind_of({place: number for place, number in bare.items() if number > 0})

    def _says_no(self, cell: str) -> bool:
        is_no = is_nothing(cell) or is_just(cell, words.NO) or cell.casefold() in ("✗", "✘")
        return _key(cell) not in self._levels and is_no and not (is_tick(cell) and cell != "×")

    def _kind_of(self, bare: Mapping[str, Decimal]) -> str:
        marks = {place: cell for place, cell in self._cells.items() if not is_number(cell) and _is_mark(cell)}
        marks = {place: cell for place, cell in marks.items() if _key(cell) not in self._levels}
        has_percent = any(map(in_percent, self._cells.values()))
        are_levels = (
            all(n == int(n) and n <= _HIGHEST_LEVEL for n in bare.values()) and max(bare.values(), default=0) > 1
        )
        if bare and self._levels:
            place, number = next(iter(bare.items()))
            raise InputError(f"the level {plain(number)} has no pace", self._asking([plain(number)]), place=place)
        if are_levels and not has_percent:
            levels = sorted({plain(number) for number in bare.values()}, key=int)
            remedies = self._asking(levels), Remedy("if they are factors, give {}", "skills_as", FACTORS)
            cause = f"the matrix has the levels {', '.join(levels)}, which are no paces"
            raise InputError(cause, *remedies, kind="ambiguous", place=next(iter(bare)))
        spelled = sorted({_key(cell).upper() for cell in marks.values()})
        is_one_tick = len(spelled) == 1 and all(map(is_tick, marks.values()))
        # A few words among numbers are slips, which are named where they stand.
        if (
            marks
            and not is_one_tick
            and len(spelled) <= _MOST_LEVELS
            and (not bare or all(map(is_tick, marks.values())))
        ):
            cause = f"the matrix has the marks {listed(spelled)}, which are no paces"
            raise InputError(cause, self._asking(spelled), kind="ambiguous", place=next(iter(marks)))
        small = {place: number for place, number in bare.items() if number <= _LARGEST_FACTOR}
        if len(small) == len(bare):
            return FACTORS
        if not small and _LIKELY_PERCENT[0] <= median(bare.values()) <= _LIKELY_PERCENT[1]:
            return PERCENT
        rare = small if 0 < 2 * len(small) < len(bare) else {p: n for p, n in bare.items() if p not in small}
        remedies = Remedy("say which with {}", "skills_as", PERCENT), Remedy("{}", "skills_as", TIMES)
        cause = (
            f"{plain(next(iter(rare.values())))} does not show whether the numbers are factors, percentages or times"
        )
        raise InputError(cause, *remedies, kind="ambiguous", place=next(iter(rare)))

    @staticmethod
    def _asking(levels: list[str]) -> Remedy:
        example = ",".join(f"{level}={(n + 1) / len(levels) / 2 + 0.5:.2g}" for n, level in enumerate(levels))
        return Remedy("say what each stands for, as in {}", "skill_levels", example, is_example=True)

    def of(self, cell: str, what: str) -> Decimal:
        """0 where the person cannot."""
        if _key(cell) in self._levels:
            return self._levels[_key(cell)]
        if self._says_no(cell):
            return Decimal(0)
        if not is_number(cell):
            if is_tick(cell):
                return Decimal(1)
            raise InputError(why_not(cell, "a pace such as 0.85 or 85%"))
        pace = self._numbers.number(cell)
        if not isinstance(cell, Percentage) and (in_percent(cell) or self.kind == PERCENT):
            pace /= 100
        check_pace(pace := Decimal(plain(round(min(pace, Decimal(10**12)), limits.MAX_DECIMALS))), what)
        return pace

    def time_of(self, cell: str) -> Decimal | None:
        """In the line's unit. None where the person cannot."""
        if self._says_no(cell) or cell.casefold() in ("inf", "∞"):
            return None
        time, unit = self._numbers.duration(cell)
        time = time * SECONDS[unit] / SECONDS[self._unit or "s"] if unit else time
        return Decimal(plain(round(min(time, Decimal(10**12)), limits.MAX_DECIMALS))) or None


def _is_mark(cell: str) -> bool:
    return not is_error(cell) and not isinstance(cell, Date) and len(cell) <= 20


def _key(level: str) -> str:
    text = normal(level).casefold()
    return str(int(float(text))) if re.fullmatch(r"[0-9]{1,9}(\.0*)?", text) else text


def _pace_of(level: object, stated: object) -> Decimal:
    text = str(stated).strip()
    try:
        pace = Numbers([text], None, usual=".,").number(text) / (100 if text.endswith("%") else 1)
        check_pace(pace, f"the pace of level {quoted(level)}")
    except InputError as error:
        raise InputError(error.cause, setting="skill_levels") from None
    return pace
