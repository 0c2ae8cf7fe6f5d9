"""The settings of a line on which nobody steers the pieces, and how a request states them."""

from dataclasses import replace
from decimal import Decimal, InvalidOperation
from numbers import Integral
from typing import Any

from steadyline.line.errors import InputError, quoted
from steadyline.line.limits import MAX_DECIMALS
from steadyline.line.line import ZERO, Line, Task

FIRST_COME = "first_come"
# The line's keys that a command's option, an argument or a campaign's variant may replace.
SETTINGS = ("cv", "random_order", "part_sets", "level")


def is_first_come(line: Line) -> bool:
    """Whether the line states anything that only `first_come` plans for."""
    stated = (line.cv, line.part_sets, line.level, *(task.cv for task in line.tasks))
    return bool(line.random_order or line.spacing) or any(value is not None for value in stated)


def cv_of(line: Line, task: Task | None = None) -> Decimal:
    """Without a task, that of the given `station_times`."""
    return (line.cv or ZERO) if task is None or task.cv is None else task.cv


def times_vary(line: Line) -> bool:
    return any(cv_of(line, task) for task in line.tasks or [None])


def is_random(line: Line) -> bool:
    return line.random_order or times_vary(line)


def at_mean_times(line: Line) -> Line:
    return (
        replace(line, cv=None, tasks=tuple(replace(task, cv=None) for task in line.tasks)) if times_vary(line) else line
    )


def with_settings(line: Line, **settings: Any) -> Line:
    """The line with those of SETTINGS that are not None. `validate` checks their range."""
    stated = {key: value for key, value in settings.items() if value is not None}
    for key in stated.keys() & {"cv", "level"}:
        stated[key] = _as_decimal(key, stated[key])
    if "part_sets" in stated:
        if isinstance(stated["part_sets"], bool) or not isinstance(stated["part_sets"], Integral):
            raise InputError(f"part_sets must be a whole number, not {quoted(stated['part_sets'])}")
        stated["part_sets"] = int(stated["part_sets"])
    return replace(line, **stated)


def _as_decimal(key: str, value: object) -> Decimal:
    try:
        # A computed float, such as 0.1 + 0.05, has more decimals than a line may.
        return Decimal(str(round(value, MAX_DECIMALS) or value) if isinstance(value, float) else str(value))
    except InvalidOperation:
        example = "0.15" if key == "cv" else "2"
        raise InputError(f"the {key} must be a number, such as {example}, not {quoted(value)}") from None
