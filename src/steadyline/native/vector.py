"""Sixteen 32-bit integers in one register. LLVM splits the operations on CPUs with narrower vectors."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import models, register_model

from steadyline.native.kernel import intrinsic

WIDTH = 16
_INT32 = ir.IntType(32)
_VECTOR = ir.VectorType(_INT32, WIDTH)


class _VectorType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="steadyline_vector")


_vector = _VectorType()


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


def _row_pointer(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.gep(builder.bitcast(data, _VECTOR.as_pointer()), [arguments[1]])


@intrinsic
def load(_: Any, matrix: Any, row: Any) -> Any:
    """A row of a contiguous int32 matrix with WIDTH columns."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_row_pointer(context, builder, signature, arguments), align=4)

    return _vector(matrix, types.int64), generate


@intrinsic
def store(_: Any, matrix: Any, row: Any, vector: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _row_pointer(context, builder, signature, arguments), align=4)

    return types.void(matrix, types.int64, _vector), generate


@intrinsic
def plus(_: Any, vector: Any, number: Any) -> Any:
    """Add one number to every element."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first = builder.insert_element(ir.Constant(_VECTOR, ir.Undefined), arguments[1], _INT32(0))
        return builder.add(arguments[0], builder.shuffle_vector(first, first, ir.Constant(_VECTOR, None)))

    return _vector(_vector, types.int32), generate


@intrinsic
def larger(_: Any, left: Any, right: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.select(builder.icmp_signed(">", *arguments), *arguments)

    return _vector(_vector, _vector), generate
