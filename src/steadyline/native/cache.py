"""The folders in which numba keeps compiled code: one for each version of a kernel, under the code's fingerprint.

numba runs whatever it finds there. So a finished folder gets a seal, a checksum of its files, and one that does not
match its seal is emptied and filled again.
"""

import os
import shutil
import sys
import tempfile
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path

from steadyline.native import fingerprint
from steadyline.native.folders import takes_files
from steadyline.native.locks import try_lock

_CODE, _SEAL, _LOCK = "*/*.nb[ic]", "seal", "lock"
# Another installation or CPU type may share the cache, so a folder goes only after this long without use.
_SECONDS_KEPT = 14 * 24 * 3600


@cache
def preferred_folder() -> Path:
    root = os.environ.get("STEADYLINE_CACHE") or user_cache_path("steadyline")
    return Path(root).absolute() / fingerprint.fingerprint()


@cache
def folder() -> Path:
    """numba reads only from a folder that it can write to, so a private one stands in for one that is read-only."""
    path = preferred_folder()
    with suppress(OSError):
        path.mkdir(parents=True, exist_ok=True)
    # Trying it also renews its time of last use.
    if not takes_files(path):
        path = _private_folder() / path.name
        path.mkdir(parents=True, exist_ok=True)
        os.utime(path)
    with suppress(OSError):
        (path / _LOCK).touch()
    return path


def is_whole(version: Path) -> bool:
    try:
        return (version / _SEAL).read_bytes() == _checksum(version)
    except OSError:
        return False


def is_stored(name: str) -> bool:
    return is_whole(folder() / name) or is_whole(preferred_folder() / name)


@contextmanager
def filling(name: str) -> Iterator[None]:
    """One process fills a version's folder while the others wait. Without locks, they only compile side by side."""
    version, original = folder() / name, preferred_folder() / name
    version.mkdir(parents=True, exist_ok=True)
    with (version / _LOCK).open("a") as turn:
        try_lock(turn, waits=True)
        if not is_whole(version):
            for file in version.glob(_CODE):
                file.unlink(missing_ok=True)
            for file in original.glob(_CODE) if is_whole(original) else ():
                (version / file.parent.name).mkdir(exist_ok=True)
                shutil.copyfile(file, version / file.relative_to(original))
        yield
        seal(version)


def seal(version: Path) -> None:
    if not is_whole(version):
        (version / _SEAL).write_bytes(_checksum(version))


def delete_unused() -> None:
    """Only folders with a fingerprint's name and a lock file: the user may keep other things beside them."""
    for other in folder().parent.glob("[0-9a-f]" * fingerprint.LENGTH):
        with suppress(OSError):
            if (other / _LOCK).is_file() and time.time() - other.stat().st_mtime > _SECONDS_KEPT:
                shutil.rmtree(other)


def _checksum(version: Path) -> bytes:
    files = (f"{file.name} {zlib.crc32(file.read_bytes()):08x}" for file in sorted(version.glob(_CODE)))
    return os.fsencode("\n".join([version.parent.name, version.name, *files]))


def _private_folder() -> Path:
    """The cache holds code that gets run, so a folder that another user could have prepared will not do."""
    if sys.platform == "win32":
        return Path(tempfile.gettempdir()) / "steadyline"  # each user has a temporary folder there
    path = Path(tempfile.gettempdir()) / f"steadyline-{os.getuid()}"
    path.mkdir(mode=0o700, exist_ok=True)
    status = path.lstat()
    if status.st_uid == os.getuid() and not status.st_mode & 0o022:
        return path
    return Path(tempfile.mkdtemp(prefix="steadyline-"))
