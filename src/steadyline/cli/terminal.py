"""Printing that leaves users' text as text: no markup is read, and no control character reaches the terminal."""

import os
import re
import sys

# C0 and C1 controls but the line feed, and the marks that reorder text.
_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
# From the start of the cursor's line to the end of the screen.
CLEAR = "\r\x1b[J"
LINE_UP = "\x1b[A"


def is_live() -> bool:
    """Whether standard error is a terminal that can redraw a line."""
    return sys.stderr.isatty() and os.environ.get("TERM") != "dumb"


def printable(text: str) -> str:
    """The text with each control character spelled out, as in `\\x1b`."""
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text)


def show(text: str = "") -> None:
    """Print a result on standard output."""
    print(printable(text))


def tell(text: str) -> None:
    """Print a remark on standard error, in place of any live progress."""
    print((CLEAR if is_live() else "") + printable(text), file=sys.stderr, flush=True)
