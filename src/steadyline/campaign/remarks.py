"""What a campaign's processes say on the terminal and in their logs."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from steadyline.line import InputError


def printable(text: str) -> str:
    """A file's name or content never gets through as a control sequence."""
    return "".join(char if char.isprintable() or char == "\n" else ascii(char)[1:-1] for char in text)


def tell(text: str) -> None:
    """Print on standard error."""
    with suppress(OSError):
        print(printable(text), file=sys.stderr, flush=True)


def in_words(error: InputError | OSError) -> str:
    return f"{error.filename}: {error.strerror}" if isinstance(error, OSError) and error.filename else str(error)


@contextmanager
def plain_failure() -> Iterator[None]:
    """For a job's script."""
    try:
        yield
    except (InputError, OSError) as error:
        tell(f"error: {in_words(error)}")
        sys.exit(2)
