"""A name for all that compiled code depends on. numba's cache by itself notices changes only in a kernel's own file."""

import hashlib
import re
import sys
from pathlib import Path

import llvmlite
import numba
import numpy as np
from llvmlite import binding as llvm

LENGTH = 20
_PACKAGE = Path(__file__).resolve().parents[1]
_COMPILES = re.compile(rb"^@(?:kernel|routine|inline|intrinsic|by_type|implements)\b", re.MULTILINE)
_IMPORT = re.compile(rb"^from steadyline\.([\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)
_SETTINGS = ("CPU_NAME", "CPU_FEATURES", "ENABLE_AVX", "OPT", "BOUNDSCHECK")


def fingerprint() -> str:
    cpu = llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()
    versions = sys.version, numba.__version__, llvmlite.__version__, np.__version__
    settings = [getattr(numba.config, name) for name in _SETTINGS]
    digest = hashlib.sha256(ascii((str(_PACKAGE), cpu, versions, settings)).encode())
    for _, source in sorted(_compiled_sources().items()):
        digest.update(source)
    return digest.hexdigest()[:LENGTH]


def _compiled_sources() -> dict[str, bytes]:
    """The modules with compiled code and all that they import, since a kernel takes in their constants too."""
    sources = {
        ".".join(path.relative_to(_PACKAGE).with_suffix("").parts).removesuffix(".__init__"): path.read_bytes()
        for path in _PACKAGE.rglob("*.py")
        if path.stem.isidentifier()
    }
    waiting = [module for module, source in sources.items() if _COMPILES.search(source)]
    reached: dict[str, bytes] = {}
    while waiting:
        if (module := waiting.pop()) in sources and module not in reached:
            reached[module] = sources[module]
            for package, names in _IMPORT.findall(sources[module]):
                waiting += [
                    package.decode(),
                    *((package + b"." + name).decode() for name in re.findall(rb"\w+", names)),
                ]
    return reached
