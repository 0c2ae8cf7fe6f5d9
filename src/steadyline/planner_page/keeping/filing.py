"""The user's own files: saving a project, and noticing that a file has changed."""

from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from steadyline.formats import project
from steadyline.formats.files import naming, read_bytes, write_atomically
from steadyline.line import InputError, limits
from steadyline.planner_page.keeping.history import History
from steadyline.planner_page.keeping.logbook import digest_of
from steadyline.planner_page.keeping.shelf import Watched


class WouldReplace(InputError):
    """A save that needs the user's consent."""


def watched(path: Path, data: bytes) -> Watched:
    return Watched(path=str(path.absolute()), digest=digest_of(data))


def save(history: History, path: Path | None, may_replace: bool) -> str:
    """To the line's own project, unless a path is given. Returns what the user should know."""
    own = history.cover.project
    if path is None:
        if own is None:
            raise InputError("the line has no file yet: use Save as")
        path = Path(own.path)
    elif path.suffix.lower() != project.SUFFIX:
        path = path.with_name(path.name + project.SUFFIX)
    with naming(path):
        _check_target(path, own, may_replace)
        whole, remark = history.step.project, ""
        if len(data := project.dumps(whole)) > limits.MAX_FILE_BYTES and whole.source:
            data = project.dumps(replace(whole, source=None))
            remark = f"{whole.source.file.name} is too large to be kept in the project, so only this computer has it."
        if len(data) > limits.MAX_FILE_BYTES:
            raise InputError(
                f"it would be larger than the limit of {limits.MAX_FILE_BYTES // 2**20} MB: remove a scenario"
            )
        write_atomically(path, data)
    history.cover.project, history.cover.saved = watched(path, data), history.cover.state
    history.keep()
    return remark


def _check_target(path: Path, own: Watched | None, may_replace: bool) -> None:
    try:
        has_folder, exists, is_file = path.parent.is_dir(), path.exists(), path.is_file()
        is_empty = is_file and not path.stat().st_size
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be written: {getattr(error, 'strerror', None) or error}") from None
    if not has_folder:
        raise InputError("there is no such folder")
    if not exists or is_empty:
        return
    if not (is_file and project.is_project(data := read_bytes(path))):
        raise InputError("this is no project, and the page replaces nothing else: choose another name")
    is_own = own is not None and Path(own.path) == path
    if not may_replace and not (own and is_own and own.digest == digest_of(data)):
        raise WouldReplace("it has changed on disk since it was opened here" if is_own else "it exists already")


def changed_files(history: History) -> dict[str, Watched]:
    """As they are now, under `project` or `source`. One that is gone or cannot be read has not changed."""
    cover, source, changed = history.cover, history.step.source, {}
    for kind, file in {"project": cover.project, "source": cover.source}.items():
        try:
            if file is None or not Path(file.path).is_file():
                continue
            found = Path(file.path).stat()
            digest = _digest_at(file.path, found.st_mtime_ns, found.st_size, found.st_ino)
        except (OSError, InputError):
            continue
        # A new version may have been dropped on the page already.
        if digest != file.digest and not (kind == "source" and source and digest == digest_of(source.file.data)):
            changed[kind] = Watched(path=file.path, digest=digest)
    return changed


@lru_cache(maxsize=8)
def _digest_at(path: str, *stamp: int) -> str:
    return digest_of(read_bytes(path))
