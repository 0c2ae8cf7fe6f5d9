"""Where compiled code is kept: one folder per installation and CPU, so that nodes can share a file system."""

import fcntl
import hashlib
import os
import shutil
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

import numba
from llvmlite import binding as llvm
from platformdirs import user_cache_path

_READY = "ready"
_NAME_LENGTH = 20
# Another installation or CPU type may share the cache, so a folder goes only after this long without use.
_SECONDS_KEPT = 14 * 24 * 3600
# The files that hold compiled code, or constants that it takes in.
_SOURCES = ("native/*.py", "search/**/*.py", "schedule/first_come/events.py")


@cache
def folder() -> Path:
    """The preferred folder if it can be written and locked, or else a private one that starts as a copy of it."""
    name = _fingerprint()
    preferred = Path(os.environ.get("STEADYLINE_CACHE") or user_cache_path("steadyline")).absolute() / name
    if _is_writable(preferred) and _can_lock(preferred):
        return _marked_as_used(preferred)
    fallback = _private_folder() / name
    fallback.mkdir(exist_ok=True)
    marks = [mark for mark in preferred.glob(f"*.{_READY}") if os.access(mark, os.R_OK)]
    if any(not (fallback / mark.name).exists() for mark in marks):
        # numba will not even read from a folder that it cannot write to.
        with _locked(fallback):
            if not any(fallback.glob("*/*.nb?")):
                for file in sorted(preferred.glob("*/*.nb?")):
                    (fallback / file.parent.name).mkdir(exist_ok=True)
                    shutil.copyfile(file, fallback / file.parent.name / file.name)
                for mark in marks:
                    (fallback / mark.name).touch()
    return _marked_as_used(fallback)


def compile_once(exercise: Callable[[], object], part: str = "solvers", duration: str = "about a minute") -> None:
    """Call `exercise`, which runs a part's kernels. The first process to do so compiles them while the others wait."""
    ready = folder() / f"{part}.{_READY}"
    if not ready.exists():
        print(f"Compiling the {part} for this machine. It takes {duration}, once.", file=sys.stderr, flush=True)
        with _locked(folder()):
            if not ready.exists():
                _delete_unused(folder().parent)
                exercise()
                ready.touch()
                return
    exercise()


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    """The system frees this lock when its holder dies. Where there is none, processes only compile side by side."""
    with (path / "lock").open("a") as file:
        with suppress(OSError):
            fcntl.flock(file, fcntl.LOCK_EX)
        yield


def _can_lock(path: Path) -> bool:
    """NFS without its lock daemon gives ENOLCK, and Lustre without the option for it ENOSYS."""
    try:
        with (path / "lock").open("a") as file:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return isinstance(error, BlockingIOError)
    return True


def _marked_as_used(path: Path) -> Path:
    with suppress(OSError):
        os.utime(path)
    return path


def _delete_unused(root: Path) -> None:
    """Only folders with a fingerprint's name and a lock file: the user may keep other things beside them."""
    for other in root.glob("[0-9a-f]" * _NAME_LENGTH):
        with suppress(OSError):
            if (other / "lock").is_file() and time.time() - other.stat().st_mtime > _SECONDS_KEPT:
                shutil.rmtree(other)


def _fingerprint() -> str:
    """numba notices a change in a kernel's own file, but not in a file that it calls into: so hash them all."""
    digest = hashlib.sha256(f"{sys.version} {numba.__version__} {llvm.get_host_cpu_name()}".encode())
    digest.update(llvm.get_host_cpu_features().flatten().encode())
    package = Path(__file__).resolve().parents[1]
    for source in sorted(source for pattern in _SOURCES for source in package.glob(pattern)):
        digest.update(f"{source} {source.stat().st_mtime}".encode(errors="surrogateescape") + source.read_bytes())
    return digest.hexdigest()[:_NAME_LENGTH]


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
