"""Finds the version of a kernel for a form of arguments: in this process, in the cache, or by compiling it."""

import hashlib
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Lock
from typing import Any

from steadyline.native import cache, code

_DIGEST_LENGTH = 12

Version = Callable[[list[Any]], Any]

# The versions that a call needed though no exercise had prepared them. A solve should add none.
unprepared: list[str] = []
loaded: dict[str, Version] = {}
_loading = Lock()
_noted: set[str] | None = None


def version_for(kernel: Any, form: tuple[Any, ...], arguments: tuple[Any, ...]) -> Version:
    name = _name_of(kernel.function, form)
    if _noted is not None:
        _noted.add(name)
    elif name not in loaded:
        unprepared.append(name)
    if (is_noting() or name not in loaded) and not is_stored(name):
        with cache.locked(cache.folder(), f"{name}.lock"):
            if not is_stored(name):
                _compile(kernel, arguments, name)
    return load(name)


def load(name: str) -> Version:
    with _loading:
        if name not in loaded:
            loaded[name] = code.load(pickle.loads(_file_of(name).read_bytes()))
        return loaded[name]


def is_stored(name: str) -> bool:
    return _file_of(name).exists()


@contextmanager
def noting() -> Iterator[set[str]]:
    """Gives the names of the versions that are called meanwhile."""
    global _noted
    _noted = set()
    try:
        yield _noted
    finally:
        _noted = None


def is_noting() -> bool:
    return _noted is not None


def _compile(kernel: Any, arguments: tuple[Any, ...], name: str) -> None:
    from steadyline.native.compiler import compile_kernel

    if not is_noting():
        print(f"Compiling {kernel.__name__} for this machine, once.", file=sys.stderr, flush=True)
    cache.write(_file_of(name), pickle.dumps(compile_kernel(kernel, arguments, name)))


def _file_of(name: str) -> Path:
    return cache.folder() / f"{name}{cache.CODE}"


def _name_of(function: Any, form: tuple[Any, ...]) -> str:
    """The source's time is for a kernel from outside the package, which the cache's fingerprint knows nothing of."""
    changed = Path(function.__code__.co_filename).stat().st_mtime
    digest = hashlib.sha256(f"{changed} {form}".encode()).hexdigest()[:_DIGEST_LENGTH]
    return f"{function.__module__}.{function.__name__}-{digest}"
