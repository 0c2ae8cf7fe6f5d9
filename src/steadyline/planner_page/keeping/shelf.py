"""The page's own folder, with a logbook for each line that was open."""

import os
import secrets
from contextlib import suppress
from pathlib import Path
from typing import Any

from platformdirs import user_data_path
from pydantic import BaseModel, ValidationError

from steadyline.line import InputError
from steadyline.planner_page.keeping.logbook import Logbook, cover_at

_SUFFIX = ".logbook"
# A line with work that is in no file stays, however old it is.
_MOST_WITHOUT_WORK = 20


class Watched(BaseModel):
    """A user's file, and the digest of what it held when it was last read or written."""

    path: str
    digest: str


class Cover(BaseModel):
    """What is known of a logbook without its steps. It is at the step `position`, whose state may be the `saved` one.

    It was read from the file `source` with `options`, or else is saved in the file `project`, or both.
    """

    name: str = ""
    file: str = ""
    position: int = 0
    state: str = ""
    saved: str = ""
    touched: float = 0.0
    source: Watched | None = None
    options: dict[str, Any] = {}
    project: Watched | None = None

    @property
    def has_work(self) -> bool:
        return self.state != self.saved

    @property
    def home(self) -> Watched | None:
        """The file that opens it."""
        return self.project or self.source


def folder() -> Path:
    return Path(os.environ.get("STEADYLINE_HOME") or user_data_path("steadyline", appauthor=False)) / "lines"


def new_logbook() -> Logbook:
    covers = recent_covers()
    for key in [key for key, cover in covers.items() if not cover.has_work][_MOST_WITHOUT_WORK:]:
        with suppress(InputError):
            logbook_named(key).delete()
    return Logbook(folder() / f"{secrets.token_hex(8)}{_SUFFIX}")


def logbook_named(key: str) -> Logbook:
    if key not in (paths := _paths()):
        raise InputError("that line is no longer among the recent ones")
    return Logbook(paths[key])


def recent_covers() -> dict[str, Cover]:
    """By key, the latest first. A logbook that cannot be read is left alone: a later release may have written it."""
    covers = {}
    for key, path in _paths().items():
        with suppress(InputError, ValidationError):
            covers[key] = Cover.model_validate_json(cover_at(path))
    return dict(sorted(covers.items(), key=lambda pair: -pair[1].touched))


def _paths() -> dict[str, Path]:
    try:
        return {path.stem: path for path in folder().iterdir() if path.suffix == _SUFFIX}
    except OSError:
        return {}
