"""What the jobs are doing. Each appends to a file of its own, so the campaign can follow them on any node."""

import json
import os
import time
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from steadyline.campaign.limits import nominal_seconds
from steadyline.campaign.runs import PlannedRun


class ActivityLog:
    """A job's side. A full disk must not cost a solve for the sake of its display."""

    def __init__(self, path: Path) -> None:
        self._path = path

    def started(self, title: str, run: PlannedRun) -> None:
        self._append(event="started", title=title, solver=run.solver.name)

    def progressed(self, incumbent: float | None, bound: float | None) -> None:
        self._append(event="progressed", incumbent=incumbent, bound=bound)

    def ended(self, title: str, run: PlannedRun, outcome: str, seconds: float, failed: bool) -> None:
        key = [run.instance_id, run.k, run.solver.name, run.seed]
        self._append(
            event="ended", run=key, title=title, solver=run.solver.name, outcome=outcome, seconds=seconds, failed=failed
        )

    def finished(self) -> None:
        self._append(event="finished")

    def _append(self, **event: Any) -> None:
        with suppress(OSError):
            self._path.parent.mkdir(exist_ok=True)
            with self._path.open("a", encoding="utf-8") as file:
                file.write(json.dumps(event) + "\n")


@dataclass
class LiveRun:
    title: str
    solver: str
    since: float = field(default_factory=time.monotonic)
    incumbent: float | None = None
    bound: float | None = None

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.since

    @property
    def gap(self) -> float | None:
        return max(1 - self.bound / self.incumbent, 0.0) if self.incumbent and self.bound is not None else None


@dataclass(frozen=True)
class Ended:
    number: int
    title: str
    outcome: str
    failed: bool


class Tail:
    """The whole lines that a file has gained."""

    def __init__(self, path: Path) -> None:
        self._path, self._read = path, 0

    def lines(self) -> list[str]:
        try:
            with self._path.open("rb") as file:
                file.seek(self._read)
                whole, end, _ = file.read().rpartition(b"\n")
        except OSError:
            return []
        self._read += len(whole + end)
        return whole.decode(errors="replace").splitlines()


class Activity:
    """The campaign's side. `slots` are the cores, or the cluster's jobs, that the solves share."""

    def __init__(self, folder: Path, runs: Iterable[PlannedRun], slots: int, is_local: bool) -> None:
        runs = list(runs)
        self._folder, self._slots, self._is_local = folder, slots, is_local
        self._solvers = {run.solver.name: run.solver for run in runs}
        self._left = Counter(run.solver.name for run in runs)
        self._seconds: dict[str, list[float]] = {name: [] for name in self._solvers}
        self._tails: dict[str, Tail | None] = {}
        # A job that is requeued goes through its runs again.
        self._ended: dict[tuple[Any, ...], tuple[int, bool]] = {}
        self.total, self.done, self.failed = len(runs), 0, 0
        self.running: dict[str, LiveRun] = {}

    def poll(self) -> list[Ended]:
        """Take in what is new, and return the solves that ended."""
        if not self.total:
            return []  # the folder is an earlier campaign's
        with suppress(OSError):
            for name in os.listdir(self._folder):  # noqa: PTH208 (thousands of names, most of them known)
                if name not in self._tails:
                    self._tails[name] = Tail(self._folder / name)
        ended = []
        for job, tail in self._tails.items():
            for line in tail.lines() if tail else ():
                with suppress(ValueError):
                    ended += self._take(job, json.loads(line))
        return ended

    def _take(self, job: str, event: dict[str, Any]) -> list[Ended]:
        if event["event"] == "started":
            self.running[job] = LiveRun(event["title"], event["solver"])
        elif event["event"] == "progressed" and job in self.running:
            self.running[job].incumbent, self.running[job].bound = event["incumbent"], event["bound"]
        elif event["event"] == "finished":
            self._tails[job] = None
        elif event["event"] == "ended":
            self.running.pop(job, None)
            number, had_failed = self._ended.get(key := tuple(event["run"]), (self.done + 1, False))
            if (is_repeat := number <= self.done) and not event["seconds"]:
                return []
            self._ended[key] = number, event["failed"]
            self.done, self.failed = len(self._ended), self.failed + event["failed"] - had_failed
            self._left[event["solver"]] -= not is_repeat
            self._seconds[event["solver"]] += [event["seconds"]] * (not event["failed"])
            return [Ended(number, event["title"], event["outcome"], event["failed"])]
        return []

    @property
    def seconds_left(self) -> float:
        """Each formulation is expected to go on as it began, and at first to use its whole limit."""
        expected = {
            name: (sum(seconds) + nominal_seconds(self._solvers[name])) / (len(seconds) + 1)
            for name, seconds in self._seconds.items()
        }
        weight = {name: solver.threads if self._is_local else 1 for name, solver in self._solvers.items()}
        work = sum(count * expected[name] * weight[name] for name, count in self._left.items())
        work -= sum(min(run.seconds, expected[run.solver]) * weight[run.solver] for run in self.running.values())
        width = min(self._slots, sum(count * weight[name] for name, count in self._left.items()))
        return max(work, 0.0) / max(width, 1)
