"""The hardware and the software that a result came from."""

import os
import platform
import socket
from functools import cache
from importlib import metadata
from itertools import islice
from pathlib import Path
from typing import Any

import psutil

from steadyline import __version__

LIBRARIES = ("pyscipopt", "numba", "llvmlite", "numpy", "pyarrow", "polars", "snakemake")


@cache
def hardware() -> dict[str, Any]:
    memory_gb = round(psutil.virtual_memory().total / 2**30, 1)
    return {"host": socket.gethostname(), "cpu": _cpu(), "cores": psutil.cpu_count(), "memory_gb": memory_gb}


@cache
def versions() -> dict[str, str]:
    import pyscipopt

    model = pyscipopt.Model()
    scip = f"{model.getMajorVersion()}.{model.getMinorVersion()}.{model.getTechVersion()}"
    # Windows has no Snakemake.
    libraries = {name: found.version for name in LIBRARIES for found in islice(metadata.distributions(name=name), 1)}
    return {"steadyline": __version__, "python": platform.python_version(), "scip": scip, **libraries}


def job_id() -> str | None:
    """That of the cluster's job in which this process runs."""
    return next(filter(None, map(os.environ.get, ("SLURM_JOB_ID", "PBS_JOBID", "LSB_JOBID", "JOB_ID"))), None)


def _cpu() -> str:
    info = Path("/proc/cpuinfo")
    for line in info.read_text().splitlines() if info.exists() else ():
        if line.startswith("model name"):
            return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()
