"""Compiles kernels ahead of their use, on several cores, and loads them.

An exercise calls kernels on a tiny input, which shows the forms of their arguments. It runs only until its mark is in
the cache. From then on, the versions that the mark lists are simply loaded.
"""

import gc
import os
import signal
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NoReturn

from steadyline.native import cache, versions

Exercises = Mapping[str, Callable[[], object]]

# Each takes up to 500 MB, and more would only wait for the longest exercise.
_MOST_WORKERS = 4
_ENDING_SIGNALS = (signal.SIGINT, signal.SIGTERM)
# numba makes millions of objects that live until it is done, and the collector would search them over and over.
_OBJECTS_PER_COLLECTION = 500_000


def make_ready(exercises: Exercises, announcement: str) -> None:
    """The first process to get here compiles, in the order of the exercises, while the others wait."""
    if _unready(exercises):
        print(announcement, file=sys.stderr, flush=True)
        with cache.locked(cache.folder()):
            if unready := _unready(exercises):
                cache.delete_unused(cache.folder().parent)
                _run_in_workers(unready)
            # What a worker could not do is done here, where an error reaches the caller.
            for name, exercise in _unready(exercises).items():
                _run(name, exercise)
    for name in exercises:
        for version in _mark_of(name).read_text().split():
            versions.load(version)


def _mark_of(name: str) -> Path:
    return cache.folder() / f"{name}{cache.READY}"


def _unready(exercises: Exercises) -> Exercises:
    def is_ready(mark: Path) -> bool:
        return mark.exists() and all(map(versions.is_stored, mark.read_text().split()))

    return {name: exercise for name, exercise in exercises.items() if not is_ready(_mark_of(name))}


def _run(name: str, exercise: Callable[[], object]) -> None:
    with versions.noting() as needed:
        exercise()
    cache.write(_mark_of(name), "\n".join(sorted(needed)).encode())


def _run_in_workers(exercises: Exercises) -> None:
    """Forked, so that numba and its memory never enter this process, and Ctrl-C need not wait for LLVM."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    queue, filler = os.pipe()
    os.write(filler, bytes(range(len(exercises))))
    os.close(filler)
    workers: list[int] = []
    try:
        # Where the system refuses another process, the work is left to those that there are.
        with suppress(OSError), _signals_held():
            for _ in range(min(cores, _MOST_WORKERS, len(exercises))):
                workers.append(os.fork() or _work(exercises, queue))
        while workers:
            _wait_for(workers[-1])
            workers.pop()
    finally:
        os.close(queue)
        for worker in workers:
            with suppress(ProcessLookupError):
                os.kill(worker, signal.SIGKILL)
            _wait_for(worker)


@contextmanager
def _signals_held() -> Iterator[None]:
    """An interrupt in the midst of a fork would be lost, or leave a worker that nobody knows of."""
    held = signal.pthread_sigmask(signal.SIG_BLOCK, _ENDING_SIGNALS)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, held)


def _wait_for(worker: int) -> None:
    # A program that ignores SIGCHLD has its children reaped for it.
    with suppress(ChildProcessError):
        os.waitpid(worker, 0)


def _work(exercises: Exercises, queue: int) -> NoReturn:
    try:
        for signal_number in _ENDING_SIGNALS:
            signal.signal(signal_number, signal.SIG_DFL)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, _ENDING_SIGNALS)
        gc.set_threshold(_OBJECTS_PER_COLLECTION)
        parent = os.getppid()
        while os.getppid() == parent and (turn := os.read(queue, 1)):
            _run(*list(exercises.items())[turn[0]])
    finally:
        os._exit(0)
