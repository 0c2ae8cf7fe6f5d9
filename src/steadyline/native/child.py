"""Runs a function in a child process, which sends messages as it goes, can be ended at any moment, and ends with us.

`multiprocessing` would run the user's own script again in each child, and refuses to start one from a pool's worker.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from queue import SimpleQueue
from typing import IO, Any

Send = Callable[[Any], None]
# The last message, however the child has ended.
ENDED = None
# A fork starts in a millisecond, and a new Python in most of a second. Windows has none, and on macOS it is not safe.
CAN_FORK = sys.platform == "linux"


@contextmanager
def started(work: Callable[[Send], object], may_fork: bool = False) -> Iterator[SimpleQueue[Any]]:
    """Gives the child's messages. `work` must be picklable. Let it be forked only if it takes no locks."""
    messages: SimpleQueue[Any] = SimpleQueue()
    with (_forked if may_fork and CAN_FORK else _spawned)(work) as pipe:
        threading.Thread(target=_listen, args=(pipe, messages), daemon=True).start()
        yield messages


def _listen(pipe: IO[bytes], messages: SimpleQueue[Any]) -> None:
    """A thread, since Windows cannot wait on a pipe with a timeout."""
    try:
        with pipe, suppress(EOFError, pickle.UnpicklingError):
            while True:
                messages.put(pickle.load(pipe))
    finally:
        messages.put(ENDED)


@contextmanager
def _spawned(work: Callable[[Send], object]) -> Iterator[IO[bytes]]:
    order = pickle.dumps(pickle.dumps(work))  # twice, so that the child has read it all before it imports anything
    process = subprocess.Popen(
        [sys.executable, "-P", __file__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
        # Ctrl-C is for the parent alone. Each system ignores the other's way to say so.
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )
    assert process.stdin and process.stdout
    try:
        with suppress(OSError):  # a child that has died already sends ENDED
            process.stdin.write(order)
            process.stdin.flush()
        yield process.stdout
    finally:
        process.kill()
        process.wait()
        with suppress(OSError):
            process.stdin.close()


@contextmanager
def _forked(work: Callable[[Send], object]) -> Iterator[IO[bytes]]:
    if sys.platform != "linux":
        raise NotImplementedError
    (from_parent, to_child), (from_child, to_parent) = os.pipe(), os.pipe()
    # Python warns of forking beside threads.
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        process = os.fork()
    if process == 0:
        try:
            os.close(to_child)
            # Another thread may have held the old stream's lock.
            sys.stderr = os.fdopen(2, "w", buffering=1, errors="backslashreplace", closefd=False)
            # A terminal or a cluster sends these to every process of the command.
            for number in (signal.SIGINT, signal.SIGTERM, signal.SIGUSR2):
                signal.signal(number, signal.SIG_IGN)
            _serve(lambda: work, from_parent, to_parent)
        finally:
            os._exit(0)
    try:
        os.close(from_parent)
        os.close(to_parent)
        yield os.fdopen(from_child, "rb")
    finally:
        os.close(to_child)
        # A program that ignores SIGCHLD has its children reaped for it.
        with suppress(ProcessLookupError, ChildProcessError):
            os.kill(process, signal.SIGKILL)
            os.waitpid(process, 0)


def _serve(load_work: Callable[[], Callable[[Send], object]], from_parent: int, to_parent: int) -> None:
    def end_with_parent() -> None:
        with suppress(OSError):
            os.read(from_parent, 1)
        os._exit(0)

    def send(message: Any) -> None:
        try:
            pipe.write(pickle.dumps(message))
            pipe.flush()
        except OSError:
            os._exit(0)

    # Standard output may be promised to a solution. On Windows, a library cannot load while standard input is read.
    for standard in (0, 1):
        os.dup2(os.open(os.devnull, os.O_RDWR), standard)
    pipe = os.fdopen(to_parent, "wb")
    threading.Thread(target=end_with_parent, daemon=True).start()
    load_work()(send)


if __name__ == "__main__":
    with suppress(EOFError, pickle.UnpicklingError):  # the parent has ended already
        pickled = pickle.load(sys.stdin.buffer)
        _serve(lambda: pickle.loads(pickled), os.dup(0), os.dup(1))
    os._exit(0)
