"""Makes kernels ready ahead of their use: loads them, or else has them compiled on several cores.

An exercise is a picklable function that calls kernels on a tiny input, which shows the types of their arguments.
"""

import gc
import sys
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from contextvars import copy_context
from functools import partial
from queue import Empty

from steadyline.native import cache, child
from steadyline.native.compiler import before_compiling
from steadyline.native.cores import usable_cores
from steadyline.native.locks import try_lock

Exercise = Callable[[], object]

# Each takes up to 400 MB, and more would only wait for the longest exercise.
_MOST_WORKERS = 4
# numba makes millions of objects that live until it is done, and the collector would search them over and over.
_OBJECTS_PER_COLLECTION = 500_000
# Windows does not interrupt a wait for Ctrl-C.
_POLL_SECONDS = 0.1


class _NotCompiled(Exception):
    pass


def make_ready(exercises: Sequence[Exercise]) -> None:
    """They are compiled in their order. Processes that get here at the same time share the work."""
    if missing := [exercise for exercise in exercises if not _loads(exercise)]:
        print("Compiling the solvers for this machine. It may take a minute, once.", file=sys.stderr, flush=True)
        cache.delete_unused()
        _compile_in_workers(missing)
        # This loads them. What a worker could not do is done here, where an error reaches the caller.
        for exercise in missing:
            _run(exercise, lambda _: None)


def _loads(exercise: Exercise) -> bool:
    def refuse(name: str) -> None:
        raise _NotCompiled(name)

    with suppress(_NotCompiled):
        _run(exercise, refuse)
        return True
    return False


def _run(exercise: Exercise, on_compiling: Callable[[str], None]) -> None:
    context = copy_context()
    context.run(before_compiling.set, on_compiling)
    context.run(exercise)


def _compile_in_workers(exercises: Sequence[Exercise]) -> None:
    """So the compiler's memory never enters this process, and Ctrl-C need not wait for LLVM."""
    with ExitStack() as stack:
        workers = []
        # Where the system refuses another process, the work is left to those that there are.
        with suppress(OSError):
            for _ in range(min(usable_cores(), _MOST_WORKERS, len(exercises))):
                workers.append(stack.enter_context(child.started(partial(_work, exercises))))
        while workers:
            with suppress(Empty):
                workers[-1].get(timeout=_POLL_SECONDS)
                workers.pop()


def _work(exercises: Sequence[Exercise], _: child.Send) -> None:
    """First take what no other worker is at, and then wait for the rest, in case its worker is ended."""
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    for waits in (False, True):
        for exercise in exercises:
            with suppress(Exception), (cache.folder() / f"{exercise.__name__}.lock").open("a") as turn:
                if try_lock(turn, waits):
                    _run(exercise, lambda _: None)
