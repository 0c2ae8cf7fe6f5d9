"""While a solve runs: a live status on the terminal, and signals that ask for the best answer so far."""

import logging
import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from math import inf

from steadyline.cli.layout import number
from steadyline.cli.terminal import CLEAR, LINE_UP, is_live, printable
from steadyline.line import Progress
from steadyline.line.request import Request

# SGE sends SIGUSR2 before it ends a job, and Windows SIGBREAK for Ctrl-Break.
_STOP_SIGNALS = [each for each in signal.Signals if each.name in ("SIGINT", "SIGTERM", "SIGUSR2", "SIGBREAK")]


@contextmanager
def watched(request: Request) -> Iterator[Request]:
    """The request with progress and signals attached."""
    with ExitStack() as stack:
        stop = stack.enter_context(_stop_on_signals())
        yield replace(
            request, stop=stop, on_progress=stack.enter_context(_LiveStatus(stop)).update if is_live() else None
        )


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
            for signal_number in _STOP_SIGNALS:
                stack.callback(signal.signal, signal_number, signal.signal(signal_number, handle))
        yield stop


class SolveStatus:
    """What there is to say about the solve that is running, at a time in seconds."""

    def __init__(self, stop: threading.Event) -> None:
        self._stop = stop
        self._gained: float | None = None
        self.begin("")

    def begin(self, doing: str) -> None:
        """A question makes a series of solves, each with an incumbent of its own."""
        self._doing, self._figures = doing and f"{doing}: ", "searching"
        self._best, self._gained = inf, None

    def update(self, progress: Progress, now: float) -> None:
        best, bound = progress.incumbent, progress.bound
        gap = f"{max(1 - bound / best, 0):.2%}" if best and bound is not None else "-"
        self._figures = f"incumbent {number(best)}   bound {number(bound)}   gap {gap}"
        if best is None:
            return
        if best < self._best:
            self._gained = now
        # Not the least so far: an estimate can rise when it is measured again.
        self._best = best

    def lines(self, now: float) -> list[str]:
        advice = "Stopping with the best answer so far."
        if not self._stop.is_set():
            gained = self._gained
            age = "" if gained is None else f"Last gain {max(now - gained, 0):.0f} s ago. "
            advice = f"{age}Ctrl-C stops and keeps the best answer so far."
        clock = f"{now:5.1f} s   "
        return [f"{clock}{self._doing}{self._figures}", " " * len(clock) + advice]


class _LiveStatus(logging.Handler):
    """Redraws the status."""

    def __init__(self, stop: threading.Event) -> None:
        super().__init__()
        self._status = SolveStatus(stop)
        self._start = time.monotonic()
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._tick, daemon=True)
        self._steps = logging.getLogger("steadyline.planning")

    def __enter__(self) -> "_LiveStatus":
        self._steps.addHandler(self)
        self._steps.setLevel(logging.DEBUG)
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        self._thread.join()
        self._steps.removeHandler(self)
        self._steps.setLevel(logging.NOTSET)
        self._draw([])

    def emit(self, record: logging.LogRecord) -> None:
        self._status.begin(record.getMessage())

    def update(self, progress: Progress) -> None:
        self._status.update(progress, time.monotonic() - self._start)

    def _tick(self) -> None:
        while not self._done.wait(0.1):
            self._draw(self._status.lines(time.monotonic() - self._start))

    def _draw(self, lines: list[str]) -> None:
        """The cursor goes back to the start, so that whatever is written next takes the place of all the lines."""
        with suppress(OSError):
            width = os.get_terminal_size(sys.stderr.fileno()).columns or 80
            shown = "\n".join(printable(line).replace("\n", " ")[: width - 1] for line in lines)
            print(f"{CLEAR}{shown}{LINE_UP * (len(lines) - 1)}", end="\r", file=sys.stderr, flush=True)
