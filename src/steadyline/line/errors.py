"""The errors that a user can cause."""

from collections.abc import Collection, Iterable
from difflib import get_close_matches
from itertools import islice


class InputError(ValueError):
    """Bad input, said in one message: the file, the place in it, and the cause."""

    def __init__(self, cause: str, *, file: str | None = None, place: str | None = None) -> None:
        super().__init__(cause)
        self.cause = cause
        self.file = file
        self.place = place

    def __str__(self) -> str:
        return ": ".join(part for part in (self.file, self.place, self.cause) if part)


class Unsupported(InputError):
    """The line is valid, but the chosen formulation cannot express it."""


class LineError(InputError):
    """A fault in a line. `keys` lead to it, such as ("tasks", 3, "after", 0), so that a reader can name the place."""

    def __init__(self, cause: str, *keys: str | int) -> None:
        super().__init__(cause)
        self.keys = keys


def quoted(text: object) -> str:
    """A user's text for a message: in quotes, short, and with control characters spelled out."""
    text = str(text)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listed(names: Iterable[object], most: int = 8) -> str:
    shown = [quoted(name) for name in islice(names, most + 1)]
    return ", ".join(shown[:most]) + (", ..." if len(shown) > most else "")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def unknown(kind: str, name: str, known: Collection[str]) -> str:
    """Says that `name` is not among `known`, and what may have been meant."""
    cause = f"unknown {kind} {quoted(name)}"
    folded = {other.casefold(): other for other in known}
    if len(known) > 12:
        close = get_close_matches(name.casefold()[:60], folded, n=1, cutoff=0.75)
        return f"{cause}; did you mean {quoted(folded[close[0]])}?" if close else cause
    return f"{cause}; the {kind}s are {listed(known, 12)}" if known else f"{cause}; no {kind}s are stated"
