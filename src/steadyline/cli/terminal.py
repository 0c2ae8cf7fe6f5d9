"""Printing that leaves users' text as text: no markup is read, and no control character reaches the terminal."""

import io
import os
import re
import sys

# C0 and C1 controls but the line feed, and the marks that reorder text.
_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
# From the start of the cursor's line to the end of the screen.
CLEAR = "\r\x1b[J"
LINE_UP = "\x1b[A"
_UNDERSTANDS_ESCAPES = 0x4  # ENABLE_VIRTUAL_TERMINAL_PROCESSING of Windows' console


def set_up_output() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Into a file or a pipe, Windows would write a code page that lacks most scripts.
            is_code_page = sys.platform == "win32" and "PYTHONIOENCODING" not in os.environ
            # A name in another script must not end a long solve on a terminal that cannot show it.
            stream.reconfigure(encoding="utf-8" if is_code_page else None, errors="backslashreplace")


def is_live() -> bool:
    """Whether standard error is a terminal that can redraw a line."""
    return sys.stderr.isatty() and os.environ.get("TERM") != "dumb" and _understands_escapes()


def _understands_escapes() -> bool:
    """Windows' console does only once it is asked to, and its NUL passes for a terminal."""
    if sys.platform == "win32":
        import ctypes
        import msvcrt

        windows, mode = ctypes.windll.kernel32, ctypes.c_ulong()
        console = ctypes.c_void_p(msvcrt.get_osfhandle(sys.stderr.fileno()))
        is_console = windows.GetConsoleMode(console, ctypes.byref(mode))
        return bool(is_console and windows.SetConsoleMode(console, mode.value | _UNDERSTANDS_ESCAPES))
    return True


def printable(text: str) -> str:
    """The text with each control character spelled out, as in `\\x1b`."""
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text)


def show(text: str = "") -> None:
    """Print a result on standard output."""
    print(printable(text))


def tell(text: str) -> None:
    """Print a remark on standard error, in place of any live progress."""
    print((CLEAR if is_live() else "") + printable(text), file=sys.stderr, flush=True)
