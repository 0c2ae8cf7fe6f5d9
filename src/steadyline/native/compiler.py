"""Turns a kernel into machine code that runs without numba. Only a process that compiles imports this."""

import ctypes
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any
from unittest.mock import patch

import numba
from llvmlite import binding as llvm
from numba.core import codegen
from numba.core.compiler_lock import global_compiler_lock

from steadyline.native.code import Code, target_machine
from steadyline.native.entry import Entry
from steadyline.native.kernel import OPTIONS

# The steps in which numba optimises and assembles each routine, with another copy of all that it calls.
_STEPS_LEFT_OUT = (
    (codegen.CPUCodeLibrary, "_optimize_functions"),
    (codegen.CPUCodeLibrary, "_optimize_final_module"),
    (codegen.JITCodeLibrary, "_finalize_specific"),
    (codegen.JITCPUCodegen, "_add_module"),
    (codegen.JITCPUCodegen, "set_env"),
)
_SPEED_LEVEL = 3
_njit: Any = numba.njit


def compile_kernel(kernel: Any, arguments: tuple[Any, ...], symbol: str) -> Code:
    """numba only translates. LLVM then optimises the kernel as a whole, which takes a fraction of the time."""
    entry = Entry(kernel, arguments)
    with _only_translating():
        (translated,) = _njit("void(int64, int64)", **OPTIONS)(entry.function).overloads.values()
    module = llvm.parse_assembly(translated.library.get_llvm_str())
    module.get_function(translated.fndesc.llvm_func_name).name = symbol
    for value in (*module.functions, *module.global_variables):
        if not value.is_declaration and value.name != symbol:
            value.linkage = "internal"
    machine = target_machine()
    _optimise(module, machine)
    _check_needs(module, symbol)
    return Code(symbol, machine.emit_object(module), entry.word_format, entry.result_format, entry.gives_tuple)


@contextmanager
def _only_translating() -> Iterator[None]:
    """Under numba's own lock, so that a user's numba code in another thread is compiled as usual."""
    with global_compiler_lock, ExitStack() as stack:
        for owner, step in _STEPS_LEFT_OUT:
            stack.enter_context(patch.object(owner, step, lambda *_: None))
        yield


def _optimise(module: Any, machine: Any) -> None:
    tuning = llvm.create_pipeline_tuning_options(speed_level=_SPEED_LEVEL)
    tuning.loop_vectorization, tuning.slp_vectorization = True, False
    builder = llvm.create_pass_builder(machine, tuning)
    builder.getModulePassManager().run(module, builder)


def _check_needs(module: Any, symbol: str) -> None:
    """LLVM ends the process over a function that it cannot find, and numba's helpers are not there at run time."""
    process = ctypes.CDLL(None)
    for value in (*module.functions, *module.global_variables):
        if value.is_declaration and not value.name.startswith("llvm.") and not hasattr(process, value.name):
            raise TypeError(f"{symbol} needs {value.name}, which only numba's runtime has")
