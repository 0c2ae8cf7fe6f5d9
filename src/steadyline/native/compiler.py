"""Has numba compile a function, or load it from the cache."""

import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from functools import cache as once
from pathlib import Path
from threading import RLock
from typing import Any

import numba

from steadyline.native import cache

# Without `_nrt`, numba counts references to arrays, which costs more than the work in the kernels' inner loops.
OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_njit: Any = numba.njit
_configuring = RLock()


def _announce(name: str) -> None:
    print(f"Compiling {name} for this machine. It takes a few seconds, once.", file=sys.stderr, flush=True)


# Called with the name of a kernel's module before it is compiled.
before_compiling: ContextVar[Callable[[str], None]] = ContextVar("before_compiling", default=_announce)


def declared(function: Callable[..., Any], **options: bool) -> Any:
    """numba's dispatcher, even where the user has switched numba off: vectors and atomics exist only compiled."""
    with _configured(DISABLE_JIT=False):
        return _njit(**OPTIONS, **options)(function)


@once
def compiled(function: Callable[..., Any], signature: tuple[Any, ...]) -> Callable[..., Any]:
    """A kernel's version for these types. It has a folder to itself, since numba's index of several is not locked."""
    # The source is for a kernel from outside the package, which the fingerprint knows nothing of.
    source = Path(function.__code__.co_filename).read_bytes()
    name = f"{function.__name__}-{zlib.crc32(source + str(signature).encode()):08x}"
    version = cache.folder() / name
    if not cache.is_stored(name):
        before_compiling.get()(function.__module__)
    with nullcontext() if cache.is_whole(version) else cache.filling(name):
        with _configured(CACHE_DIR=str(version), CACHE_LOCATOR_CLASSES="UserProvidedCacheLocator"):
            dispatcher = declared(function, cache=True, nogil=True)
        with _configured(DISABLE_JIT=False):
            dispatcher.compile(signature)
    dispatcher.disable_compile()
    return dispatcher


@contextmanager
def _configured(**settings: object) -> Iterator[None]:
    """Only for the moment, so that the user's own numba code keeps its settings."""
    with _configuring:
        before = {name: getattr(numba.config, name) for name in settings}
        vars(numba.config).update(settings)
        try:
            yield
        finally:
            vars(numba.config).update(before)
