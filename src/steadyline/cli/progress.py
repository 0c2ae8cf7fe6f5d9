"""While a solve runs: a live line on the terminal, and signals that ask for the best answer so far."""

import logging
import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from steadyline.cli.layout import number
from steadyline.cli.options import Settings
from steadyline.cli.terminal import CLEAR_LINE, is_live, printable
from steadyline.line import Line, Progress
from steadyline.line.first_come import with_settings


@contextmanager
def solving(line: Line, settings: Settings) -> Iterator[dict[str, Any]]:
    """Gives the arguments of `solve`, with progress and signals attached."""
    from steadyline import formulations

    # Before the signals are taken over, so that Ctrl-C ends a compilation at once.
    formulations.prepare(
        settings.formulation or formulations.default_for(with_settings(line, **settings.of_the_line()))
    )
    with ExitStack() as stack:
        arguments = settings.arguments() | {"stop": stack.enter_context(_stop_on_signals())}
        if is_live():
            arguments["on_progress"] = stack.enter_context(_LiveLine()).update
        yield arguments


@contextmanager
def _stop_on_signals() -> Iterator[threading.Event]:
    stop = threading.Event()
    first: list[float] = []

    def handle(signal_number: int, _: object) -> None:
        # A wrapper may pass on a Ctrl-C that the terminal has sent already: that is not a second one.
        if first and signal_number == signal.SIGINT and time.monotonic() - first[0] > 0.5:
            raise KeyboardInterrupt
        if not first:
            first.append(time.monotonic())
            stop.set()

    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            for signal_number in (signal.SIGINT, signal.SIGTERM, signal.SIGUSR2):
                stack.callback(signal.signal, signal_number, signal.signal(signal_number, handle))
        yield stop


class _LiveLine(logging.Handler):
    """Redraws one line. It writes past `sys.stderr`, so that its thread holds no lock when a solver forks."""

    def __init__(self) -> None:
        super().__init__()
        self._doing, self._figures = "", "searching"
        self._start = time.monotonic()
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._tick, daemon=True)
        self._steps = logging.getLogger("steadyline.planning")

    def __enter__(self) -> "_LiveLine":
        self._steps.addHandler(self)
        self._steps.setLevel(logging.DEBUG)
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        self._thread.join()
        self._steps.removeHandler(self)
        self._steps.setLevel(logging.NOTSET)
        self._write("")

    def emit(self, record: logging.LogRecord) -> None:
        self._doing, self._figures = f"{record.getMessage()}: ", "searching"

    def update(self, progress: Progress) -> None:
        best, bound = progress.incumbent, progress.bound
        gap = f"{max(1 - bound / best, 0):.2%}" if best and bound is not None else "-"
        self._figures = f"incumbent {number(best)}   bound {number(bound)}   gap {gap}"

    def _tick(self) -> None:
        while not self._done.wait(0.1):
            self._write(f"{time.monotonic() - self._start:5.1f} s   {self._doing}{self._figures}")

    def _write(self, text: str) -> None:
        with suppress(OSError):
            terminal = sys.stderr.fileno()
            width = os.get_terminal_size(terminal).columns or 80
            shown = printable(text).replace("\n", " ")[: width - 1]
            os.write(terminal, (CLEAR_LINE + shown).encode(errors="replace"))
