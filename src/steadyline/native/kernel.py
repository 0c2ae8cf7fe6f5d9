"""The decorators that compile a function, and the array types that kernels take.

Kernels never allocate: Python hands them every array. That lets them skip numba's reference counting, which
otherwise costs more than the work in their inner loops. They release the GIL, and the long ones return after a
given effort with their state intact, so that Python can watch the clock and take turns between them.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

import numba
import numba.extending
import numpy as np
from numpy.typing import NDArray

from steadyline.native import cache

Ints = NDArray[np.int64]
SmallInts = NDArray[np.int32]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
# A one-element structured array: the scalars that a kernel keeps between calls.
Scalars = Any

_Function = TypeVar("_Function", bound=Callable[..., Any])
# numba's own annotations leave out the options used here, and give intrinsics their typing context as an argument.
_njit: Any = numba.njit
_overload: Any = numba.extending.overload
intrinsic: Callable[[Any], Any] = numba.extending.intrinsic
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls, and keep the result on disk."""
    # The setting is global, and read at this moment only: put it back for the user's own numba code.
    config: Any = numba.config
    previous, config.CACHE_DIR = config.CACHE_DIR, str(cache.folder())
    try:
        return cast(_Function, _njit(cache=True, **_OPTIONS)(function))
    finally:
        config.CACHE_DIR = previous


def routine(function: _Function) -> _Function:
    """Compile a function that only compiled code calls. Calling it from Python crashes the interpreter."""
    return cast(_Function, _njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def inline(function: _Function) -> _Function:
    """A routine that is merged into its callers, so that passing it a tuple of arrays costs nothing."""
    return cast(_Function, _njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function))


def by_type(function: _Function) -> _Function:
    """Declare a routine that has a version for each kind of named tuple that it takes first: see `implements`."""
    return function


def implements(declared: Callable[..., Any], kind: type) -> Callable[[_Function], _Function]:
    """A caller is compiled anew for each kind that it meets, so it carries no code for the others."""

    def register(function: _Function) -> _Function:
        # numba wants the parameters of the version and of its chooser alike, annotations included.
        @wraps(function)
        def choose(first: Any, *_: Any) -> Any:
            return function if getattr(first, "instance_class", None) is kind else None

        _overload(declared, jit_options=_OPTIONS | {"forceinline": True})(choose)
        return function

    return register


def ints(*shape: int, fill: int = 0) -> Ints:
    return np.full(shape, fill, np.int64) if fill else np.zeros(shape, np.int64)


def scalars(**values: float) -> Scalars:
    """Named scalars for a kernel; each is a float or an integer, as its first value is."""
    fields = [(name, np.float64 if isinstance(value, float) else np.int64) for name, value in values.items()]
    return np.array([tuple(values.values())], dtype=np.dtype(fields, align=True))


@inline
def copy(source: NDArray[Any], target: NDArray[Any]) -> None:
    for index in range(source.size):
        target.flat[index] = source.flat[index]
