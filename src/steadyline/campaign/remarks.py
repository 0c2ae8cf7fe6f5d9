"""What a campaign's processes say on the terminal and in their logs."""

import sys


def printable(text: str) -> str:
    """A file's name or content never gets through as a control sequence."""
    return "".join(char if char.isprintable() or char == "\n" else ascii(char)[1:-1] for char in text)


def tell(text: str) -> None:
    """Print on standard error."""
    print(printable(text), file=sys.stderr, flush=True)
