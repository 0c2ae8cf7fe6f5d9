"""Where compiled code is kept: one folder per installation and CPU, so that nodes can share a file system."""

import hashlib
import os
import shutil
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path

import numba
from filelock import FileLock
from llvmlite import binding as llvm
from platformdirs import user_cache_path

_READY = "ready"
# The files that hold compiled code, or constants that it takes in.
_SOURCES = ("native/*.py", "search/**/*.py", "schedule/first_come/events.py")


@cache
def folder() -> Path:
    """The preferred folder if it can be written, or else a private one that starts as a copy of it."""
    name = _fingerprint()
    preferred = Path(os.environ.get("STEADYLINE_CACHE") or user_cache_path("steadyline")).absolute() / name
    if _is_writable(preferred):
        return preferred
    fallback = _private_folder() / name
    marks = [mark for mark in preferred.glob(f"*.{_READY}") if os.access(mark, os.R_OK)]
    if marks and not fallback.exists():
        # numba will not even read from a folder that it cannot write to.
        with FileLock(fallback.with_suffix(".lock")):
            for file in sorted(preferred.glob("*/*.nb?")):
                (fallback / file.parent.name).mkdir(parents=True, exist_ok=True)
                shutil.copyfile(file, fallback / file.parent.name / file.name)
            for mark in marks:
                (fallback / mark.name).touch()
    fallback.mkdir(exist_ok=True)
    return fallback


def compile_once(exercise: Callable[[], object], part: str = "solvers", duration: str = "about a minute") -> None:
    """Call `exercise`, which runs a part's kernels. The first process to do so compiles them while the others wait."""
    ready = folder() / f"{part}.{_READY}"
    if not ready.exists():
        print(f"Compiling the {part} for this machine. It takes {duration}, once.", file=sys.stderr, flush=True)
        with FileLock(folder() / "lock"):
            if not ready.exists():
                exercise()
                ready.touch()
                return
    exercise()


def _fingerprint() -> str:
    """numba notices a change in a kernel's own file, but not in a file that it calls into: so hash them all."""
    digest = hashlib.sha256(f"{sys.version} {numba.__version__} {llvm.get_host_cpu_name()}".encode())
    digest.update(llvm.get_host_cpu_features().flatten().encode())
    package = Path(__file__).resolve().parents[1]
    for source in sorted(source for pattern in _SOURCES for source in package.glob(pattern)):
        digest.update(f"{source} {source.stat().st_mtime}".encode(errors="surrogateescape") + source.read_bytes())
    return digest.hexdigest()[:20]


def _is_writable(path: Path) -> bool:
    try:
        path.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=path).close()
    except OSError:
        return False
    return True


def _private_folder() -> Path:
    """The cache holds code that gets run, so a folder that another user could have prepared will not do."""
    if hasattr(os, "getuid"):
        path = Path(tempfile.gettempdir()) / f"steadyline-{os.getuid()}"
        path.mkdir(mode=0o700, exist_ok=True)
        status = path.lstat()
        if status.st_uid == os.getuid() and not status.st_mode & 0o022:
            return path
    return Path(tempfile.mkdtemp(prefix="steadyline-"))
