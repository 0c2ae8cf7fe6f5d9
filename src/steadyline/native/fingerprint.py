"""A name for all that compiled code depends on. numba's cache by itself notices changes only in a kernel's own file."""

import hashlib
import re
import sys

import llvmlite
import numba
import numpy as np
from llvmlite import binding as llvm

from steadyline.native import sources

LENGTH = 20
_COMPILES = re.compile(rb"\n@(?:kernel|routine|inline|intrinsic|by_type|implements)\b")
_SETTINGS = ("CPU_NAME", "CPU_FEATURES", "ENABLE_AVX", "OPT", "BOUNDSCHECK")


def fingerprint() -> str:
    cpu = llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()
    versions = sys.version, numba.__version__, llvmlite.__version__, np.__version__
    settings = [getattr(numba.config, name) for name in _SETTINGS]
    digest = hashlib.sha256(ascii((str(sources.PACKAGE), cpu, versions, settings)).encode())
    files = (file for file in sources.PACKAGE.rglob("[!.]*.py") if _COMPILES.search(file.read_bytes()))
    modules = (".".join(file.relative_to(sources.PACKAGE).with_suffix("").parts) for file in files)
    # A kernel also takes in the constants of what its file imports.
    for source in sorted(sources.reached_from(*modules)):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:LENGTH]
