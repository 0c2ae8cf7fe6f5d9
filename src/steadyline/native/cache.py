"""Where compiled code is kept: one folder per installation and CPU, so that nodes can share a file system."""

import fcntl
import hashlib
import os
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

import llvmlite
from platformdirs import user_cache_path

from steadyline.native.code import cpu

# A file of code holds one version of a kernel. A mark lists the versions that an exercise needs.
CODE, READY = ".code", ".ready"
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
    # The code before the marks that promise it, so that nobody finds a mark without its code.
    for file in (*preferred.glob(f"*{CODE}"), *preferred.glob(f"*{READY}")):
        if not (fallback / file.name).exists() and os.access(file, os.R_OK):
            write(fallback / file.name, file.read_bytes())
    return _marked_as_used(fallback)


def write(path: Path, content: bytes) -> None:
    """A file is there whole or not at all, whenever its writer is ended."""
    unfinished = path.with_suffix(f".{os.urandom(8).hex()}.part")
    unfinished.write_bytes(content)
    unfinished.replace(path)


@contextmanager
def locked(path: Path, name: str = "lock") -> Iterator[None]:
    """The system frees this lock when its holder dies. Where there is none, processes only compile side by side."""
    with (path / name).open("a") as file:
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


def delete_unused(root: Path) -> None:
    """Only folders with a fingerprint's name and a lock file: the user may keep other things beside them."""
    for other in root.glob("[0-9a-f]" * _NAME_LENGTH):
        with suppress(OSError):
            if (other / "lock").is_file() and time.time() - other.stat().st_mtime > _SECONDS_KEPT:
                shutil.rmtree(other)


def _fingerprint() -> str:
    """A kernel takes in code and constants from other files than its own, so a change in any of them counts."""
    checks = os.environ.get("NUMBA_BOUNDSCHECK")
    digest = hashlib.sha256(f"{sys.version} {llvmlite.__version__} {cpu()} {checks}".encode())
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
