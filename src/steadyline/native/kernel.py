"""The decorators that compile a function, and the array types that kernels take.

Kernels never allocate: Python hands them every array. That lets them skip numba's reference counting. They release
the GIL, and the long ones return after a given effort with their state intact, so that Python can watch the clock and
take turns between them.
"""

from collections.abc import Callable, Iterable
from functools import cache, update_wrapper, wraps
from typing import Any, TypeVar, cast

import numpy as np
from numba import extending, typeof
from numpy.typing import NDArray

from steadyline.native.compiler import OPTIONS, compiled, declared

Ints = NDArray[np.int64]
SmallInts = NDArray[np.int32]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
# A one-element structured array: the scalars that a kernel keeps between calls.
Scalars = Any

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Result = TypeVar("_Result")
# numba's own annotations of these two do not fit their use.
intrinsic: Any = extending.intrinsic
_overload: Any = extending.overload


class Kernel:
    """It has a version of its code for each form of arguments that it meets."""

    def __init__(self, function: Callable[..., Any]) -> None:
        update_wrapper(self, function)
        self.function = function
        self._versions: dict[tuple[Any, ...], Callable[..., Any]] = {}

    def __call__(self, *arguments: Any) -> Any:
        return self.version_for(arguments)(*arguments)

    def version_for(self, arguments: tuple[Any, ...]) -> Callable[..., Any]:
        form = _form_of(arguments)
        if (version := self._versions.get(form)) is None:
            version = self._versions[form] = compiled(self.function, tuple(map(typeof, arguments)))
        return version


def _form_of(values: Iterable[Any]) -> tuple[Any, ...]:
    """All that decides numba's types. Its own `typeof` takes longer than most calls of a kernel."""
    form: list[Any] = []
    for value in values:
        if isinstance(value, np.ndarray):
            form += value.dtype, value.ndim, value.flags.num
        elif isinstance(value, tuple):
            form += type(value), _form_of(value)
        else:
            form.append(type(value))
    return tuple(form)


def with_state(function: Callable[..., _Result], state: Any) -> Callable[..., _Result]:
    """A kernel with its first argument given. Finding a large state's form can take longer than a short call's work."""
    versions: dict[tuple[Any, ...], Callable[..., _Result]] = {}

    def call(*rest: Any) -> _Result:
        if (form := _form_of(rest)) not in versions:
            versions[form] = cast(Kernel, function).version_for((state, *rest))
        return versions[form](state, *rest)

    return call


def kernel(function: _Function) -> _Function:
    """Compile a function that only Python calls, by position. `formulations/warm_up.py` must reach it."""
    return cast(_Function, Kernel(function))


def routine(function: _Function) -> _Function:
    """Compile a function that only compiled code calls."""
    return cast(_Function, declared(function, no_cpython_wrapper=True))


def inline(function: _Function) -> _Function:
    """A routine that is merged into its callers, so that passing it a tuple of arrays costs nothing."""
    return cast(_Function, declared(function, no_cpython_wrapper=True, forceinline=True))


_by_kind: dict[tuple[Callable[..., Any], type | None], Callable[..., Any]] = {}


def by_type(function: _Function) -> _Function:
    """Declare a routine that has a version for each kind of named tuple that it takes first: see `implements`."""

    @_overload(function, jit_options=OPTIONS | {"forceinline": True}, strict=False)
    @wraps(function)
    def choose(first: Any, *_: Any) -> Any:
        return _by_kind.get((function, getattr(first, "instance_class", None))) or _by_kind.get((function, None))

    return function


def implements(general: Callable[..., Any], kind: type | None) -> Callable[[_Function], _Function]:
    """A caller is compiled anew for each kind that it meets, so it carries no code for the others. None is the rest."""

    def register(function: _Function) -> _Function:
        _by_kind[general, kind] = function
        return function

    return register


def ints(*shape: int, fill: int = 0) -> Ints:
    return np.full(shape, fill, np.int64) if fill else np.zeros(shape, np.int64)


def scalars(**values: float) -> Scalars:
    """Named scalars for a kernel; each is a float or an integer, as its first value is."""
    fields = ((name, np.float64 if isinstance(value, float) else np.int64) for name, value in values.items())
    return np.array([tuple(values.values())], dtype=_record(*fields))


@cache
def _record(*fields: tuple[str, type]) -> np.dtype[Any]:
    """numba knows a structured type by its address, and would study and keep each new copy."""
    return np.dtype(list(fields), align=True)


@inline
def copy(source: NDArray[Any], target: NDArray[Any]) -> None:
    for index in range(source.size):
        target.flat[index] = source.flat[index]
