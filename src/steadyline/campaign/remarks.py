"""What a campaign's processes say on the terminal and in their logs."""

import sys


def tell(text: str) -> None:
    """Print on standard error. A file's name or content never gets through as a control sequence."""
    shown = (char if char.isprintable() or char == "\n" else ascii(char)[1:-1] for char in text)
    print("".join(shown), file=sys.stderr, flush=True)
