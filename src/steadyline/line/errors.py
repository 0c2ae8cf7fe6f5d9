"""Faults of input, as data. Whoever shows one has its own words for a setting: a flag, a button or an argument."""

import inspect
import logging
import warnings
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import islice
from typing import Literal

Kind = Literal["invalid", "missing", "ambiguous", "conflict", "limit", "unsupported"]


@dataclass(frozen=True)
class Remedy:
    """A setting that may mend a fault. `action` is a clause with {} where the setting stands.

    `key` is the entry of a setting that is a mapping. Without a `value`, or if it `is_example`, the user chooses one.
    """

    action: str
    setting: str
    value: str | int | None = None
    key: str | None = None
    is_example: bool = False


# What stands for a remedy's setting and value, or None where the reader cannot give that setting.
Wording = Callable[[Remedy], str | None]


def as_argument(remedy: Remedy) -> str:
    if remedy.value is None:
        return f"{remedy.setting}="
    return f"{remedy.setting}={remedy.value if remedy.key is None else {remedy.key: remedy.value}!r}"


def with_remedies(text: str, remedies: Sequence[Remedy], wording: Wording) -> str:
    clauses = [words.join(each.action.rsplit("{}", 1)) for each in remedies if (words := wording(each))]
    if not clauses:
        return text
    mark = ";" if ": " in text.rpartition(". ")[2] else ":"
    return f"{text.removesuffix('.')}{mark} {', or '.join(clauses)}{'.' * text.endswith('.')}"


class Fault(Exception):
    """The place is in the file, or else it is the `setting` that is at fault."""

    kind: Kind = "invalid"

    def __init__(
        self,
        cause: str,
        *remedies: Remedy,
        kind: Kind | None = None,
        file: str | None = None,
        place: str | None = None,
        setting: str | None = None,
    ) -> None:
        super().__init__(cause)
        self.cause, self.remedies, self.kind = cause, remedies, kind or self.kind
        self.file, self.place, self.setting = file, place or setting, setting

    def worded(self, wording: Wording) -> str:
        cause, place = with_remedies(self.cause, self.remedies, wording), self.place
        if self.setting and place == self.setting:
            place = (wording(Remedy("{}", self.setting)) or self.setting).removesuffix("=")
            # A cause without a subject has the setting as its own.
            place, cause = (None, f"{place} {cause}") if cause.startswith("must ") else (place, cause)
        return ": ".join(filter(None, (self.file, place, cause)))

    def __str__(self) -> str:
        return self.worded(as_argument)


class Remark(Fault, UserWarning):
    """A doubt about the input, or a note on how it was understood. The work goes on."""

    kind = "ambiguous"


class InputError(Fault, ValueError):
    """Bad input, said in one message: the file, the place in it, the cause, and what may mend it."""


class Unsupported(InputError):
    """The line is valid, but the chosen formulation cannot express it."""

    kind = "unsupported"


class LineError(InputError):
    """A fault in a line. `keys` lead to it, such as ("tasks", 3, "after", 0), so that a reader can name the place."""

    def __init__(self, cause: str, *keys: str | int, kind: Kind | None = None) -> None:
        super().__init__(cause, kind=kind)
        self.keys = keys


def as_remark(said: str | Remark) -> Remark:
    return Remark(said) if isinstance(said, str) else said


def worded(said: object, wording: Wording) -> str:
    """A warning's or a log record's text, which need not be one of ours."""
    if isinstance(said, logging.LogRecord):
        remark = getattr(said, "remark", None)
        return said.getMessage().replace(str(remark), remark.worded(wording)) if remark else said.getMessage()
    return said.worded(wording) if isinstance(said, Fault) else str(said)


def warn(remark: Remark) -> None:
    """The warning names the line that called into the package, however deep it arose."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("steadyline."):
        frame, level = frame.f_back, level + 1
    warnings.warn(remark, stacklevel=level)


def quoted(text: object) -> str:
    """A user's text for a message: in quotes, short, and with control characters spelled out."""
    text = str(text)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listed(names: Iterable[object], most: int = 8) -> str:
    shown = [quoted(name) for name in islice(names, most + 1)]
    return ", ".join(shown[:most]) + (", ..." if len(shown) > most else "")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun if count == 1 else _plural(noun)}"


def _plural(noun: str) -> str:
    return {"person": "people", "task or machine": "tasks and machines"}.get(noun, f"{noun}s")


def unknown(kind: str, name: str, known: Collection[str]) -> str:
    """Says that `name` is not among `known`, and what may have been meant."""
    cause = f"unknown {kind} {quoted(name)}"
    folded = {other.casefold(): other for other in known}
    if len(known) > 12:
        close = get_close_matches(name.casefold()[:60], folded, n=1, cutoff=0.75)
        return f"{cause}; did you mean {quoted(folded[close[0]])}?" if close else cause
    return f"{cause}; " + (
        f"the {_plural(kind)} are {listed(known, 12)}" if known else f"no {_plural(kind)} are stated"
    )
