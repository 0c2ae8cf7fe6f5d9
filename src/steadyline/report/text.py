"""Numbers and names, as the report writes them."""

import re
from collections.abc import Iterable, Sequence
from math import floor, log10

# XML cannot hold these, so one of them in a name would break a whole SVG or PDF.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """The text on one line, with a space for each control character."""
    return _UNPRINTABLE.sub(" ", text)


def shorten(text: str, most: int) -> str:
    """Cut from the middle, since long names tend to differ at their ends."""
    text = printable(text)
    return text if len(text) <= most else f"{text[: most // 2]}…{text[len(text) - (most - 1) // 2 :]}"


def number(value: float) -> str:
    """Two decimals, or four significant digits if that is more, without trailing zeros."""
    if not value:
        return "0"
    return f"{value:.{max(2, 3 - floor(log10(abs(value))))}f}".rstrip("0").rstrip(".")


def seconds(value: float) -> str:
    return f"{value:.{3 if value < 0.1 else 2 if value < 10 else 1}f}"


def percent(share: float) -> str:
    return f"{100 * share:z.1f}%"


def listed(items: Sequence[str], most: int | None = None) -> str:
    """As in "a, b and c", or "a, b and 5 more"."""
    if most is not None and len(items) > most + 1:
        items = [*items[:most], f"{len(items) - most} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def file_names(names: Iterable[str]) -> dict[str, str]:
    """For each name, one of its own that is safe in a path, in a URL and in LaTeX."""
    safe: dict[str, str] = {}
    for name in names:
        stem = candidate = re.sub("[^a-z0-9]+", "-", name.lower())[:60].strip("-") or "x"
        copy = 1
        while candidate in safe.values():
            copy += 1
            candidate = f"{stem}-{copy}"
        safe[name] = candidate
    return safe
