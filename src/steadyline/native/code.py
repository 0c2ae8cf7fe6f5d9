"""A kernel's machine code: how it is stored, loaded and called. This takes LLVM's loader, but not numba."""

import ctypes
import os
import pickle
from collections.abc import Callable
from functools import cache
from struct import Struct
from typing import Any, NamedTuple

from llvmlite import binding as llvm

# numba's convention: room for the return value, room for an exception, and then the arguments. It gives a status.
_Function = ctypes.CFUNCTYPE(ctypes.c_int, *[ctypes.c_void_p] * 4)
_RETURNED, _RETURNED_NONE = 0, -2


class Code(NamedTuple):
    symbol: str
    object_file: bytes
    word_format: str
    result_format: str
    gives_tuple: bool


class _Exception(ctypes.Structure):
    _fields_ = (("pickled", ctypes.c_void_p), ("size", ctypes.c_int))


@cache
def cpu() -> tuple[str, str]:
    """The name and the features. numba's variables for them hold here too."""
    name = os.environ.get("NUMBA_CPU_NAME") or llvm.get_host_cpu_name()
    usual = "" if name == "generic" else llvm.get_host_cpu_features().flatten()
    return name, os.environ.get("NUMBA_CPU_FEATURES", usual)


def target_machine() -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    relocation = {"x86": "static", "ppc": "pic"}.get(target.name[:3], "default")
    return target.create_target_machine(*cpu(), opt=3, reloc=relocation, codemodel="jitdefault", jit=True)


def load(code: Code) -> Callable[[list[Any]], Any]:
    """A function of the arguments' words. It releases the GIL."""
    engine = _engine()
    engine.add_object_file(llvm.ObjectFileRef.from_data(code.object_file))
    engine.finalize_object()
    function = _Function(engine.get_function_address(code.symbol))
    pack, results, gives_tuple = Struct(code.word_format).pack, Struct(code.result_format), code.gives_tuple
    room_for_results = ctypes.c_char * results.size

    def call(words: list[Any]) -> Any:
        room, exception = room_for_results(), ctypes.c_void_p()
        status = function(ctypes.byref(ctypes.c_void_p()), ctypes.byref(exception), pack(*words), room)
        if status not in (_RETURNED, _RETURNED_NONE):
            raise _exception_at(exception.value or 0)
        values = results.unpack(room)
        return values if gives_tuple else values[0] if values else None

    return call


@cache
def _engine() -> Any:
    return llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())


def _exception_at(address: int) -> Exception:
    raised = _Exception.from_address(address)
    kind, arguments, _ = pickle.loads(ctypes.string_at(raised.pickled, raised.size))
    return kind(*arguments or ())
