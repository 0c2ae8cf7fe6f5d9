"""Shows a running campaign: one live display on a terminal, or else a line for each solve that ends."""

import threading
import time
from collections.abc import Sequence
from datetime import timedelta
from math import ceil
from pathlib import Path

from rich.console import Console, Group, RenderableType
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from steadyline.campaign.activity import Activity, Tail
from steadyline.campaign.remarks import printable, tell

_MOST_RUNNING_SHOWN, _MOST_FAILURES_SHOWN = 12, 5
_POLL_SECONDS = 0.25


class Display:
    """It also passes on what `logs` gain: those of the jobs that convert and compile."""

    def __init__(self, activity: Activity, logs: Sequence[Path], may_be_live: bool) -> None:
        self._activity, self._logs = activity, [Tail(log) for log in logs]
        self._console = Console(stderr=True, highlight=False)
        is_live = may_be_live and self._console.is_interactive and activity.total > 0
        self._live = Live(console=self._console, auto_refresh=False, transient=True) if is_live else None
        self._failures: list[str] = []
        self._started, self._over = time.monotonic(), threading.Event()
        self._thread = threading.Thread(target=self._follow, daemon=True)
        self.is_stopping = False

    def start(self) -> None:
        if self._live:
            self._live.start()
        self._thread.start()

    def stop(self) -> None:
        if not self._over.is_set():
            self._over.set()
            self._thread.join()
            self._update()
            if self._live:
                self._live.stop()

    def say(self, text: str) -> None:
        if self._live:
            self._console.print(Text(printable(text)), soft_wrap=True)
        else:
            tell(text)

    def _follow(self) -> None:
        while not self._over.wait(_POLL_SECONDS):
            self._update()

    def _update(self) -> None:
        for line in (line for log in self._logs for line in log.lines()):
            self.say(line)
        total = str(self._activity.total)
        for ended in self._activity.poll():
            told = f"{ended.title}: {ended.outcome}".replace("\n", " ")
            if not self._live:
                tell(f"[{ended.number:>{len(total)}}/{total}] {told}")
            elif ended.failed:
                self._failures.append(told)
        if self._live:
            self._live.update(self._picture(), refresh=True)

    def _picture(self) -> RenderableType:
        activity = self._activity
        if self.is_stopping:
            outlook = "stopping, and keeping the best so far"
        elif activity.done == activity.total:
            outlook = "writing the results"
        else:
            outlook = f"about {_clock(activity.seconds_left)} left"
        failed = f", {activity.failed:,} failed" * bool(activity.failed)
        words = (
            f"{activity.done:,} of {activity.total:,} solves{failed}, {_clock(time.monotonic() - self._started)} gone"
        )
        head = Table.grid(padding=(0, 2))
        head.add_row(ProgressBar(activity.total, activity.done, width=16), _line(f"{words}, {outlook}"))
        room = max(min(_MOST_RUNNING_SHOWN, self._console.height - _MOST_FAILURES_SHOWN - 6), 1)
        rest = [_line(f"and {len(activity.running) - room:,} more running")] * (len(activity.running) > room)
        failures = [_line(f"failed: {told}", "red") for told in self._failures[-_MOST_FAILURES_SHOWN:]]
        return Group(head, *([self._running(room)] if activity.running else []), *rest, *failures)

    def _running(self, room: int) -> Table:
        table = Table(box=None, padding=(0, 0, 0, 2), header_style="dim")
        table.add_column(
            "Running",
            no_wrap=True,
            min_width=min(44, self._console.width // 2),
            max_width=max(self._console.width - 36, 10),
        )
        for heading, width in (("Time", 7), ("Best", 10), ("Gap", 7)):
            table.add_column(heading, justify="right", min_width=width, no_wrap=True)
        for run in list(self._activity.running.values())[:room]:
            best = "-" if run.incumbent is None else f"{run.incumbent:.6g}"
            table.add_row(_line(run.title), f"{run.seconds:.0f} s", best, "-" if run.gap is None else f"{run.gap:.2%}")
        return table


def _line(text: str, style: str = "") -> Text:
    """As Text, a name is never read as markup."""
    return Text(printable(text).replace("\n", " "), style, no_wrap=True, overflow="ellipsis")


def _clock(seconds: float) -> str:
    return str(timedelta(seconds=ceil(seconds))).removeprefix("0:")
