"""Reading and writing files, with every failure said plainly."""

import os
import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

from steadyline.line import InputError, limits

StrPath = str | os.PathLike[str]
# The endings under which a line is written.
LINE_KINDS = (".yaml", ".yml", ".parquet")
_TRIES_TO_REPLACE = 5


@dataclass(frozen=True)
class HeldFile(os.PathLike[str]):
    """A file that came without a path, as an upload does. `read_bytes` takes it for one."""

    name: str
    data: bytes = field(repr=False)

    def __fspath__(self) -> str:
        return self.name


@contextmanager
def naming(path: StrPath) -> Iterator[None]:
    """Puts the file's name into every InputError that has none."""
    try:
        yield
    except InputError as error:
        error.file = error.file or os.fspath(path)
        raise


def read_bytes(path: StrPath, limit: int = limits.MAX_FILE_BYTES) -> bytes:
    with naming(path):
        if isinstance(path, HeldFile):
            check_bytes(path.data, limit)
            return path.data
        try:
            with Path(path).open("rb") as file:
                data = file.read(limit + 1)
        except FileNotFoundError:
            raise InputError("no such file") from None
        except (OSError, ValueError) as error:
            if os.path.isdir(path):  # noqa: PTH112, since Path's may raise
                raise InputError("this is a folder, not a file") from None
            raise InputError(f"cannot be read: {getattr(error, 'strerror', None) or error}") from None
        check_bytes(data, limit)
    return data


def check_bytes(data: bytes, limit: int = limits.MAX_FILE_BYTES) -> None:
    if len(data) > limit:
        raise InputError(f"the file is larger than the limit of {limit // 2**20} MB")
    if not data.strip():
        raise InputError("the file is empty")


def write_atomically(path: StrPath, data: bytes | str) -> None:
    """A reader sees the old file or the whole new one, even after a crash. Missing folders are made.

    Where the old file cannot be replaced, the new one is kept under another name, which the error gives.
    """
    content = data.encode() if isinstance(data, str) else data
    target = Path(os.path.realpath(path))
    draft = target.parent / f".{secrets.token_hex(8)}.part"
    try:
        if Path(path).exists() and not Path(path).is_file():
            Path(path).write_bytes(content)  # a pipe or a device must be written to, not replaced
            return
        target.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(target.stat().st_mode)
        if not _replaced(draft, target):
            spare = _free_name_beside(target)
            draft.rename(spare)
            cause = f"is open in another program, or protected, so the result is saved beside it as {spare.name}"
            raise InputError(cause, file=os.fspath(path))
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", file=os.fspath(path)) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def _replaced(draft: Path, target: Path) -> bool:
    """Windows refuses while the target is open: in Excel, or for a moment in a virus scanner."""
    for _ in range(_TRIES_TO_REPLACE):
        try:
            draft.replace(target)
        except PermissionError:
            time.sleep(0.1)
        else:
            return True
    return False


def _free_name_beside(target: Path) -> Path:
    names = (target.with_stem(f"{target.stem}-{number}") for number in count(2))
    return next(name for name in names if not os.path.lexists(name))


def check_version(found: object, known: int) -> None:
    """Refuses a stored file that a later release wrote."""
    if not str(found).isdecimal() or not str(found).strip("0"):
        raise InputError("'format_version' must be a whole number from 1")
    if len(str(found)) > 9 or int(str(found)) > known:
        raise InputError(f"format version {found} is newer than this release reads ({known}): upgrade steadyline")
