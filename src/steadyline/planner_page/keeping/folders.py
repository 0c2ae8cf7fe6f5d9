"""What the file chooser shows. A browser tells a page no path, so the server lists the folders."""

import os
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil
from platformdirs import user_desktop_path, user_documents_path, user_downloads_path

from steadyline.formats.project import SUFFIX
from steadyline.line import InputError

_SHOWN = (SUFFIX, ".xlsx", ".xlsm", ".xls", ".ods", ".csv", ".tsv", ".txt", ".yaml", ".yml", ".json", ".parquet")
_BENCHMARKS = (".alb", ".in2")
_MOST_ENTRIES = 2_000


def path_of(folder: str, name: str = "") -> Path:
    """The name may be a whole path, also in the quotes that Windows copies with it."""
    if "\0" in folder + name:
        raise InputError("no file's name has such a character")
    name = name.strip().strip('"')
    whole = Path.home() / name[2:] if name == "~" or name.startswith(("~/", "~\\")) else Path(folder, name)
    return Path(os.path.normpath(whole.absolute()))


def is_folder(path: Path) -> bool:
    return os.path.isdir(path)  # noqa: PTH112, since Path's may raise


def listing(folder: Path) -> dict[str, Any]:
    """Its folders, and the files that may hold a line. Hidden ones are left out, and so are Excel's locks."""
    found = []
    try:
        for entry in os.scandir(folder):
            with suppress(OSError):
                is_line = entry.name.lower().endswith(_SHOWN + _BENCHMARKS) and entry.is_file()
                if (is_line or entry.is_dir()) and not entry.name.startswith((".", "~$", "$")):
                    found.append({"name": entry.name, "isFolder": not is_line, "changed": entry.stat().st_mtime})
    except OSError as error:
        raise InputError(f"cannot be opened: {error.strerror}", file=str(folder)) from None
    found.sort(key=lambda entry: (not entry["isFolder"], _natural(str(entry["name"]))))
    return {
        "path": str(folder),
        "parent": None if folder.parent == folder else str(folder.parent),
        "entries": found[:_MOST_ENTRIES],
        "more": max(len(found) - _MOST_ENTRIES, 0),
        "places": [{"name": name, "path": str(path)} for name, path in _places().items()],
    }


def _natural(name: str) -> str:
    return re.sub("[0-9]+", lambda digits: digits[0].zfill(20), name.casefold())


def _places() -> dict[str, Path]:
    usual = {"Home": Path.home(), "Desktop": user_desktop_path(), "Documents": user_documents_path()}
    usual["Downloads"] = user_downloads_path()
    drives = (
        {each.device: Path(each.mountpoint) for each in psutil.disk_partitions(all=True)} if os.name == "nt" else {}
    )
    return {name: path for name, path in usual.items() if is_folder(path)} | drives
