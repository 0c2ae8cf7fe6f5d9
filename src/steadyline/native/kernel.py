"""The decorators that compile a function, and the array types that kernels take.

Kernels never allocate: Python hands them every array. That lets them skip numba's reference counting, which
otherwise costs more than the work in their inner loops. They release the GIL, and the long ones return after a
given effort with their state intact, so that Python can watch the clock and take turns between them.

Importing numba takes longer than a small solve, so the decorators only leave stand-ins. numba asks a stand-in for
its `_numba_type_` when it compiles a caller.
"""

from collections.abc import Callable
from functools import cached_property, update_wrapper, wraps
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from steadyline.native import versions
from steadyline.native.arguments import take_apart

Ints = NDArray[np.int64]
SmallInts = NDArray[np.int32]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
# A one-element structured array: the scalars that a kernel keeps between calls.
Scalars = Any

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Result = TypeVar("_Result")
OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True, "no_cpython_wrapper": True}


class _Routine:
    def __init__(self, function: Callable[..., Any], **options: bool) -> None:
        update_wrapper(self, function)
        self.function = function
        self._options: Any = OPTIONS | options

    def __call__(self, *arguments: Any) -> Any:
        raise TypeError(f"only compiled code can call {self.function.__name__}")

    @cached_property
    def _numba_type_(self) -> Any:
        from numba.core.registry import cpu_target

        # numba's types hold only weak references.
        self._declared = self._declare()
        cpu_target.typing_context.refresh()
        return cpu_target.typing_context.resolve_value_type(self._declared)

    def _declare(self) -> Any:
        from numba import njit

        return njit(**self._options)(self.function)


class Kernel(_Routine):
    """It has a version of its code for each form of arguments that it meets."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._versions: dict[tuple[Any, ...], versions.Version] = {}

    def __call__(self, *arguments: Any) -> Any:
        form, words = _taken_apart(arguments)
        return self.version_for(form, arguments)(words)

    def version_for(self, form: tuple[Any, ...], arguments: tuple[Any, ...]) -> versions.Version:
        if (version := self._versions.get(form)) is None or versions.is_noting():
            version = self._versions[form] = versions.version_for(self, form, arguments)
        return version


def with_state(function: Callable[..., _Result], state: Any) -> Callable[..., _Result]:
    """A kernel with its first argument given. Taking a large state apart can take longer than a short call's work."""
    own_form, own_words = _taken_apart((state,))
    known: dict[tuple[Any, ...], versions.Version] = {}

    def call(*rest: Any) -> _Result:
        form, words = _taken_apart(rest)
        if form not in known:
            known[form] = cast(Kernel, function).version_for(own_form + form, (state, *rest))
        return cast(_Result, known[form](own_words + words))

    return call


def _taken_apart(arguments: tuple[Any, ...]) -> tuple[tuple[Any, ...], list[Any]]:
    form: list[Any] = []
    words: list[Any] = []
    take_apart(arguments, form, words)
    return tuple(form), words


class _Intrinsic(_Routine):
    def _declare(self) -> Any:
        from numba.extending import intrinsic

        return intrinsic(self.function)


class _ByType(_Routine):
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function, forceinline=True)
        self.by_kind: dict[type | None, Callable[..., Any]] = {}

    def _declare(self) -> Any:
        from numba.extending import overload

        @wraps(self.function)
        def choose(first: Any, *_: Any) -> Any:
            return self.by_kind.get(getattr(first, "instance_class", None))

        overload(self.function, jit_options=self._options, strict=False)(choose)
        return self.function


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls, by position. `formulations/warm_up.py` must reach it."""
    return cast(_Function, Kernel(function))


def routine(function: _Function) -> _Function:
    """Compile a function that only compiled code calls."""
    return cast(_Function, _Routine(function))


def inline(function: _Function) -> _Function:
    """A routine that is merged into its callers, so that passing it a tuple of arrays costs nothing."""
    return cast(_Function, _Routine(function, forceinline=True))


def intrinsic(function: Callable[..., Any]) -> Any:
    """A routine that writes LLVM's instructions itself, as with numba's decorator of this name."""
    return _Intrinsic(function)


def by_type(function: _Function) -> _Function:
    """Declare a routine that has a version for each kind of named tuple that it takes first: see `implements`."""
    return cast(_Function, _ByType(function))


def implements(declared: Callable[..., Any], kind: type) -> Callable[[_Function], _Function]:
    """A caller is compiled anew for each kind that it meets, so it carries no code for the others."""

    def register(function: _Function) -> _Function:
        cast(_ByType, declared).by_kind[kind] = function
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
