"""A kernel's arguments as machine words, and the form that decides which version of its code can take them.

An array is passed as the address of its object, and a tuple as its items. `entry.py` puts them together again.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np

_INT, _FLOAT, _BOOL = np.dtype(np.int64), np.dtype(np.float64), np.dtype(np.bool_)


def take_apart(values: Iterable[Any], form: list[Any], words: list[Any]) -> None:
    """Append to the form and the words. Every call of a kernel pays for this, so the most frequent kind comes first."""
    for value in values:
        if isinstance(value, np.ndarray):
            form += value.dtype, value.ndim, value.flags.c_contiguous
            words.append(id(value))
        elif isinstance(value, tuple):
            form += type(value), len(value)
            take_apart(value, form, words)
        elif isinstance(value, np.random.Generator):
            form.append(np.random.Generator)
            words.append(value.bit_generator.ctypes.bit_generator.value)
        else:
            form.append(dtype := dtype_of(value))
            words.append(int(value) if dtype is _BOOL else value)


def dtype_of(number: Any) -> np.dtype[Any]:
    if isinstance(number, int):
        return _BOOL if isinstance(number, bool) else _INT
    if isinstance(number, float):
        return _FLOAT
    if isinstance(number, np.integer | np.floating | np.bool_):
        return number.dtype
    raise TypeError(f"a kernel takes arrays, numbers, generators and tuples of them, not {type(number).__name__}")
