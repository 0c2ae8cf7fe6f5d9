"""The compiled function through which Python enters a kernel: it reads the words that `arguments.py` made."""

from collections.abc import Callable, Iterator
from itertools import count
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numba.np.arrayobj import populate_array

from steadyline.native.arguments import dtype_of

_WORD = ir.IntType(64)
# In words, from numpy's C interface: PyArrayObject after the object's header, and bitgen_t.
_DATA, _SHAPE, _STRIDES = (object.__basicsize__ // 8 + field for field in (0, 2, 3))
_GENERATOR_FIELDS = ("state", "fnptr_next_uint64", "fnptr_next_uint32", "fnptr_next_double")


class Entry:
    """`function` takes the addresses of the words and of room for the results. Both have formats, as in `struct`."""

    def __init__(self, kernel: Any, arguments: tuple[Any, ...]) -> None:
        self._kind = _type_of(arguments)
        self.word_format = "".join(map(_format_of, _leaves(self._kind)))
        self.result_format, self.gives_tuple = "", False
        read, write = self._intrinsic_to_read(), self._intrinsic_to_write()
        self.function: Callable[[int, int], None] = lambda words, results: write(results, kernel(*read(words)))

    def _intrinsic_to_read(self) -> Any:
        def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
            words = (_word_at(builder, arguments[0], index) for index in count())
            return _put_together(context, builder, self._kind, words)

        return intrinsic(lambda _, words: (self._kind(words), generate))

    def _intrinsic_to_write(self) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            kind = signature.args[1]
            self.gives_tuple = _is_tuple(kind)
            if self.gives_tuple:
                results = list(zip(kind, cgutils.unpack_tuple(builder, arguments[1]), strict=True))
            else:
                results = [] if kind == types.none else [(kind, arguments[1])]
            for index, (part, value) in enumerate(results):
                word = builder.bitcast(context.cast(builder, value, part, _widest(part)), _WORD)
                builder.store(word, _address_of_word(builder, arguments[0], index))
            self.result_format = "".join("?7x" if part == types.boolean else _format_of(part) for part, _ in results)
            return context.get_dummy_value()

        return intrinsic(lambda _, results, value: (types.void(results, types.unliteral(value)), generate))


def _type_of(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return types.Array(numba.from_dtype(value.dtype), value.ndim, "C" if value.flags.c_contiguous else "A")
    if isinstance(value, tuple):
        return types.BaseTuple.from_types([_type_of(item) for item in value], type(value))
    return numba.typeof(value) if isinstance(value, np.random.Generator) else numba.from_dtype(dtype_of(value))


def _is_tuple(kind: Any) -> bool:
    return isinstance(kind, types.BaseTuple)


def _leaves(kind: Any) -> list[Any]:
    return [leaf for part in kind for leaf in _leaves(part)] if _is_tuple(kind) else [kind]


def _widest(kind: Any) -> Any:
    if isinstance(kind, types.Float):
        return types.float64
    return types.uint64 if kind == types.uint64 else types.int64


def _format_of(kind: Any) -> str:
    return {types.float64: "d", types.uint64: "Q", types.int64: "q"}[_widest(kind)]


def _address_of_word(builder: Any, address: Any, index: int) -> Any:
    return builder.gep(builder.inttoptr(address, _WORD.as_pointer()), [_WORD(index)])


def _word_at(builder: Any, address: Any, index: int) -> Any:
    return builder.load(_address_of_word(builder, address, index))


def _put_together(context: Any, builder: Any, kind: Any, words: Iterator[Any]) -> Any:
    if _is_tuple(kind):
        return context.make_tuple(builder, kind, [_put_together(context, builder, part, words) for part in kind])
    if isinstance(kind, types.Array):
        return _array_at(context, builder, kind, next(words))
    if isinstance(kind, types.NumPyRandomGeneratorType):
        return _generator_at(context, builder, kind, next(words))
    number = builder.bitcast(next(words), context.get_value_type(_widest(kind)))
    return context.cast(builder, number, _widest(kind), kind)


def _array_at(context: Any, builder: Any, kind: Any, address: Any) -> Any:
    data, shape, strides = (_word_at(builder, address, field) for field in (_DATA, _SHAPE, _STRIDES))
    array = context.make_array(kind)(context, builder)
    populate_array(
        array,
        data=builder.inttoptr(data, array.data.type),
        shape=[_word_at(builder, shape, axis) for axis in range(kind.ndim)],
        strides=[_word_at(builder, strides, axis) for axis in range(kind.ndim)],
        itemsize=context.get_abi_sizeof(context.get_data_type(kind.dtype)),
        meminfo=None,
    )
    return array._getvalue()


def _generator_at(context: Any, builder: Any, kind: Any, address: Any) -> Any:
    bits = context.make_helper(builder, types.NumPyRandomBitGeneratorType("bit_generator"))
    for index, field in enumerate(_GENERATOR_FIELDS):
        setattr(bits, field, _word_at(builder, address, index))
    generator = context.make_helper(builder, kind)
    generator.bit_generator = bits._getvalue()
    return generator._getvalue()
