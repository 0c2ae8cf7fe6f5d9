"""Sixteen 32-bit integers or floats in one register. LLVM splits the operations on CPUs with narrower vectors."""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import models, register_model
from numpy.typing import DTypeLike, NDArray

from steadyline.native.kernel import intrinsic

WIDTH = 16
_INT32 = ir.IntType(32)


class VectorType(types.Type):
    def __init__(self, element: Any) -> None:
        super().__init__(name=f"steadyline_vector_{element}")
        self.is_float = isinstance(element, types.Float)


@register_model(VectorType)
class VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, ir.VectorType(ir.FloatType() if kind.is_float else _INT32, WIDTH))


def vectors(count: int, dtype: DTypeLike, fill: float = 0) -> NDArray[Any]:
    """A matrix whose rows are vectors, each in one cache line."""
    raw = np.full((count + 1) * WIDTH, fill, dtype)
    offset = -raw.ctypes.data % 64 // raw.itemsize
    return raw[offset : offset + count * WIDTH].reshape(count, WIDTH)


def _row_pointer(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    row = context.get_value_type(VectorType(signature.args[0].dtype))
    return builder.gep(builder.bitcast(data, row.as_pointer()), [arguments[1]])


@intrinsic
def load(_: Any, matrix: Any, row: Any) -> Any:
    """A row of a contiguous matrix with WIDTH columns."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_row_pointer(context, builder, signature, arguments), align=4)

    return VectorType(matrix.dtype)(matrix, types.int64), generate


@intrinsic
def store(_: Any, matrix: Any, row: Any, vector: Any) -> Any:

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _row_pointer(context, builder, signature, arguments), align=4)

    return types.void(matrix, types.int64, VectorType(matrix.dtype)), generate


@intrinsic
def all_of(_: Any, number: Any) -> Any:
    """The number, which has 32 bits, in every element."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        empty = ir.Constant(context.get_value_type(signature.return_type), ir.Undefined)
        first = builder.insert_element(empty, arguments[0], _INT32(0))
        return builder.shuffle_vector(first, first, ir.Constant(ir.VectorType(_INT32, WIDTH), None))

    return VectorType(number)(number), generate


def _arithmetic(name: str) -> Callable[[Any, Any], Any]:
    def operation(_: Any, left: Any, right: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            # Never fused, so that every CPU rounds alike.
            return getattr(builder, "f" * left.is_float + name)(*arguments)

        return left(left, left), generate

    return intrinsic(operation)


plus, minus, times = map(_arithmetic, ("add", "sub", "mul"))


@intrinsic
def if_less(_: Any, left: Any, right: Any, then: Any, otherwise: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        compare = builder.fcmp_ordered if left.is_float else builder.icmp_signed
        return builder.select(compare("<", *arguments[:2]), *arguments[2:])

    return then(left, left, then, then), generate


@intrinsic
def larger(_: Any, left: Any, right: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        if not left.is_float:
            return builder.select(builder.icmp_signed(">", *arguments), *arguments)
        # LLVM would fold a select into a masked store, which the next load must wait for.
        return _call(builder, f"llvm.maxnum.v{WIDTH}f32", *arguments, fastmath=["nnan", "nsz"])

    return left(left, left), generate


@intrinsic
def pick(_: Any, table: Any, indices: Any) -> Any:
    """The float table's element at each index, modulo WIDTH. LLVM does not find x86's instructions for it by itself."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        features = context.codegen().magic_tuple()[2].split(",")
        if "+avx512f" in features:
            return _call(builder, "llvm.x86.avx512.permvar.sf.512", *arguments)
        return (_pick_by_halves if "+avx2" in features else _pick_one_by_one)(builder, *arguments)

    return table(table, indices), generate


@intrinsic
def gather(_: Any, numbers: Any, first: Any, indices: Any) -> Any:
    """As floats, the elements of a contiguous array of whole numbers that lie so far after the `first`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        start = builder.gep(context.make_array(numbers)(context, builder, arguments[0]).data, [arguments[1]])
        found = ir.Constant(arguments[2].type, ir.Undefined)
        for position in map(_INT32, range(WIDTH)):
            element = builder.load(builder.gep(start, [builder.extract_element(arguments[2], position)]))
            found = builder.insert_element(found, element, position)
        return builder.sitofp(found, context.get_value_type(signature.return_type))

    return VectorType(types.float32)(numbers, types.int64, indices), generate


@intrinsic
def total(_: Any, integers: Any) -> Any:
    """The sum of the elements, which must fit into 32 bits."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = ir.FunctionType(_INT32, [arguments[0].type])
        add_up = cgutils.get_or_insert_function(builder.module, kind, f"llvm.vector.reduce.add.v{WIDTH}i32")
        return builder.sext(builder.call(add_up, arguments), ir.IntType(64))

    return types.int64(integers), generate


@intrinsic
def are_equal(_: Any, integers: Any, others: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        differences = builder.bitcast(builder.icmp_signed("!=", *arguments), ir.IntType(WIDTH))
        return builder.icmp_unsigned("==", differences, ir.Constant(differences.type, 0))

    return types.boolean(integers, integers), generate


def _call(builder: Any, name: str, first: Any, second: Any, **options: Any) -> Any:
    kind = ir.FunctionType(first.type, [first.type, second.type])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), [first, second], **options)


def _pick_by_halves(builder: Any, table: Any, indices: Any) -> Any:
    def elements(first: Any, second: Any, positions: range) -> Any:
        return builder.shuffle_vector(first, second, ir.Constant(ir.VectorType(_INT32, len(positions)), [*positions]))

    halves = range(WIDTH // 2), range(WIDTH // 2, WIDTH)
    picked = []
    for own in (elements(indices, indices, half) for half in halves):
        low, high = (_call(builder, "llvm.x86.avx2.permps", elements(table, table, half), own) for half in halves)
        upper_bit = builder.and_(own, ir.Constant(own.type, [WIDTH // 2] * (WIDTH // 2)))
        picked.append(builder.select(builder.icmp_signed("==", upper_bit, ir.Constant(own.type, None)), low, high))
    return elements(picked[0], picked[1], range(WIDTH))


def _pick_one_by_one(builder: Any, table: Any, indices: Any) -> Any:
    wrapped = builder.and_(indices, ir.Constant(indices.type, [WIDTH - 1] * WIDTH))
    picked = ir.Constant(table.type, ir.Undefined)
    for position in map(_INT32, range(WIDTH)):
        element = builder.extract_element(table, builder.extract_element(wrapped, position))
        picked = builder.insert_element(picked, element, position)
    return picked
