"""Run a function in a forked process, and enforce its time and memory from outside.

A fork starts in milliseconds with the solver already loaded, and whatever happens to it leaves the job standing.
"""

import ctypes
import faulthandler
import json
import os
import resource
import select
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import IO, Any, NoReturn

import psutil

# SGE's -notify sends SIGUSR2 before a kill.
STOP_SIGNALS = (signal.SIGTERM, signal.SIGINT, signal.SIGHUP, signal.SIGUSR2)
# SLURM's default leaves 30 s between SIGTERM and SIGKILL.
STOP_PATIENCE_SECONDS = 20.0
POLL_SECONDS = 0.05
# Finding a process's children reads the whole process table, so it is done less often.
CHILDREN_POLL_SECONDS = 0.25
WATCH_SECONDS = 0.5
PR_SET_PDEATHSIG = 1

Send = Callable[[dict[str, Any]], None]
Work = Callable[[Send, threading.Event], None]


@dataclass(frozen=True)
class Ending:
    """`messages` is all that the work sent. `fault` says why it did not end by itself, if so."""

    messages: list[dict[str, Any]]
    fault: str | None
    seconds: float
    peak_memory_mb: float
    cpu_seconds: float


class _Stop(threading.Event):
    """Also set once `parent` is gone: one that is killed outright sends no signal."""

    def __init__(self, parent: int | None) -> None:
        super().__init__()
        self._parent, self._own = parent, os.getpid()

    def is_set(self) -> bool:
        return super().is_set() or (os.getpid() == self._own and self._parent not in (None, os.getppid()))


def stop_on_signals(parent: int | None = None) -> threading.Event:
    stop = _Stop(parent)
    received: list[int] = []

    def handle(number: int, _frame: object) -> None:
        # A second signal may arrive inside `set`, which holds a lock.
        if not received:
            received.append(number)
            stop.set()

    # If it is ignored, which is inherited, the system tells nobody how a solve has ended.
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    for number in STOP_SIGNALS:
        # Under nohup, a closed terminal must not stop anything.
        if not (number == signal.SIGHUP and signal.getsignal(number) == signal.SIG_IGN):
            signal.signal(number, handle)
    return stop


def supervise(
    work: Work, *, log: IO[Any], seconds: float, memory_mb: float, stop: threading.Event, watch: Send
) -> Ending:
    """Call `work(send, stop)` with its output going to `log`. `stop` comes from `stop_on_signals`.

    Now and again, `watch` is given the latest message.
    """
    reader, writer = os.pipe()
    sys.stdout.flush()
    sys.stderr.flush()
    started, parent = time.monotonic(), os.getpid()
    pid = os.fork()
    if pid == 0:
        os.close(reader)
        _work_and_exit(work, writer, log, stop, parent)
    os.close(writer)
    os.set_blocking(reader, False)
    family = _Family(pid)
    received = bytearray()
    fault, asked_to_stop, pipe_open = None, None, True
    watched, watched_at = 0, started
    while not (ended := os.wait4(pid, os.WNOHANG))[0]:
        if pipe_open:
            select.select([reader], [], [], POLL_SECONDS)
            pipe_open = _drain(reader, received)
        else:
            time.sleep(0.001)
        now = time.monotonic()
        if now - watched_at > WATCH_SECONDS and (end := received.rfind(b"\n")) > watched:
            watch(json.loads(received[received.rfind(b"\n", 0, end) + 1 : end]))
            watched, watched_at = end, now
        if stop.is_set() and asked_to_stop is None:
            asked_to_stop = now
            os.kill(pid, signal.SIGTERM)
        if fault is None:
            if family.measure_mb() > memory_mb:
                fault = f"out of memory: stopped above its limit of {memory_mb:.0f} MB"
            elif now - started > seconds:
                fault = f"hung: stopped after {seconds:.0f} s, well past its limit"
            elif asked_to_stop is not None and now - asked_to_stop > STOP_PATIENCE_SECONDS:
                fault = "did not stop when asked to"
            if fault:
                family.kill()
    family.kill_children()
    _drain(reader, received)
    os.close(reader)
    _, status, usage = ended
    # Whatever follows the last line end was cut off.
    messages = [json.loads(line) for line in received.split(b"\n")[:-1]]
    peak = max(family.peak_mb, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))
    cpu_seconds = round(usage.ru_utime + usage.ru_stime, 3)
    return Ending(messages, fault or _crash(status), time.monotonic() - started, round(peak, 1), cpu_seconds)


def _work_and_exit(work: Work, writer: int, log: IO[Any], stop: threading.Event, parent: int) -> NoReturn:
    code = 1
    try:
        if sys.platform == "linux":
            # Without its supervisor, nothing would enforce the limits.
            ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        os.dup2(log.fileno(), 1)
        os.dup2(log.fileno(), 2)
        faulthandler.enable(2)
        pipe = os.fdopen(writer, "w")

        def send(message: dict[str, Any]) -> None:
            pipe.write(json.dumps(message, default=float) + "\n")
            pipe.flush()

        if os.getppid() == parent:
            work(send, stop)
            code = 0
    except BaseException:
        traceback.print_exc()
    finally:
        with suppress(OSError, ValueError):
            sys.stdout.flush()
            sys.stderr.flush()
        os._exit(code)


def _drain(reader: int, received: bytearray) -> bool:
    """Take what the pipe holds. False once its other end is closed."""
    try:
        while chunk := os.read(reader, 1 << 16):
            received += chunk
    except BlockingIOError:
        return True
    return False


def _crash(status: int) -> str | None:
    code = os.waitstatus_to_exitcode(status)
    if code == -signal.SIGKILL:
        return "crashed: killed by SIGKILL, which is how the system ends a process when memory runs out"
    if code < 0:
        return f"crashed: {signal.strsignal(-code)} (signal {-code})"
    return f"crashed: exit code {code}" if code else None


class _Family:
    """A process and those it started, such as SCIP's."""

    def __init__(self, pid: int) -> None:
        self.head = psutil.Process(pid)
        self.children: list[psutil.Process] = []
        self.children_bytes = 0
        self.children_seen = time.monotonic()
        self.peak_mb = 0.0

    def measure_mb(self) -> float:
        with suppress(psutil.Error):
            if time.monotonic() - self.children_seen > CHILDREN_POLL_SECONDS:
                self.children_seen = time.monotonic()
                self.children = self.head.children(recursive=True) or self.children
                self.children_bytes = sum(map(_private_bytes, self.children))
            self.peak_mb = max(self.peak_mb, (self.head.memory_info().rss + self.children_bytes) / 2**20)
        return self.peak_mb

    def kill(self) -> None:
        with suppress(psutil.Error):
            self.children += self.head.children(recursive=True)
            self.head.kill()

    def kill_children(self) -> None:
        for child in self.children:
            # psutil refuses if the id has since gone to another process.
            with suppress(psutil.Error):
                child.kill()


def _private_bytes(process: psutil.Process) -> int:
    """A fork shares most of its pages with its parent, and those must count once."""
    try:
        return process.memory_full_info().uss
    except psutil.Error:
        return 0
