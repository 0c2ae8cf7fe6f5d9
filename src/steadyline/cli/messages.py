"""The one place where errors, warnings and the package's log become plain lines on standard error."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import typer
from typer.core import TyperGroup

from steadyline.cli.options import as_flag
from steadyline.cli.terminal import tell
from steadyline.line import InputError
from steadyline.line.errors import worded

BAD_INPUT = 2


class PlainGroup(TyperGroup):
    """Runs every command under `plain_messages`."""

    def invoke(self, ctx: Any) -> Any:
        with plain_messages():
            return super().invoke(ctx)


class _Teller(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        tell(("warning: " if record.levelno >= logging.WARNING else "") + worded(record, as_flag))


def tell_error(error: InputError) -> None:
    tell(f"error: {error.worded(as_flag)}")


@contextmanager
def plain_messages() -> Iterator[None]:
    logger, handler = logging.getLogger("steadyline"), _Teller(logging.INFO)
    level = logger.level
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    told: set[str] = set()

    def warn_once(message: Warning | str, *_: Any, **__: Any) -> None:
        if str(message) not in told:
            told.add(str(message))
            tell(f"warning: {worded(message, as_flag)}")

    try:
        with warnings.catch_warnings():
            warnings.showwarning = warn_once
            yield
    except InputError as error:
        tell_error(error)
        raise typer.Exit(BAD_INPUT) from None
    except BrokenPipeError:
        raise  # Typer ends quietly when the reader of a pipe has left.
    except OSError as error:
        tell(f"error: {error.filename}: {error.strerror}" if error.filename else f"error: {error}")
        raise typer.Exit(BAD_INPUT) from None
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)
