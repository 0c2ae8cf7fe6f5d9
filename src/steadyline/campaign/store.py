"""The results folder: where each file lives, and the JSON files that the stages hand on."""

import hashlib
import json
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from steadyline.formats.files import check_version, naming, write_atomically

FORMAT_VERSION = 1
# Beside an agenda: the names that tell its instances apart.
NAMES = "names.json"
PACKAGE = Path(__file__).parent.parent


@dataclass(frozen=True)
class Store:
    root: Path

    def instance(self, instance_id: str) -> Path:
        return self.root / "instances" / f"{instance_id}.parquet"

    def summary(self, instance_id: str) -> Path:
        """Written after the Parquet file, or in its place if the instance could not be read."""
        return self.root / "instances" / f"{instance_id}.json"

    def record(self, run_id: str) -> Path:
        """Written after the run's other files: a run without it never happened."""
        return self.root / "runs" / run_id / "run.json"

    def solution(self, run_id: str) -> Path:
        return self.root / "runs" / run_id / "solution.json"

    def progress(self, run_id: str) -> Path:
        return self.root / "runs" / run_id / "progress.csv"

    def result(self, run_id: str) -> Path:
        """What the answer to a question has beside its solution."""
        return self.root / "runs" / run_id / "result.json"

    def log(self, run_id: str) -> Path:
        return self.root / "runs" / run_id / "log.txt"

    @property
    def jobs(self) -> Path:
        return self.root / "jobs"

    @property
    def latest_agenda(self) -> Path:
        return self.jobs / "latest.json"

    @property
    def lock(self) -> Path:
        return self.jobs / "lock"

    def agenda(self, agenda_id: str) -> Path:
        return self.jobs / f"plan-{agenda_id}" / "plan.json"

    def pack(self, agenda_id: str, name: str | int) -> Path:
        return self.agenda(agenda_id).with_name(f"pack-{name}.json")

    def activity(self, agenda_id: str) -> Path:
        return self.agenda(agenda_id).with_name("activity")

    @property
    def packages(self) -> Path:
        return self.jobs / "packages"


def write_json(path: Path, content: Mapping[str, Any]) -> None:
    write_atomically(path, json.dumps({"format_version": FORMAT_VERSION, **content}, indent=1, default=str) + "\n")


def read_json(path: Path) -> dict[str, Any] | None:
    """None for a file that is missing or damaged: whatever made it is done again."""
    try:
        content = json.loads(path.read_bytes())
    except (FileNotFoundError, ValueError):
        return None
    if not isinstance(content, dict) or not isinstance(version := content.pop("format_version", None), int):
        return None
    with naming(path):
        check_version(version, FORMAT_VERSION)
    return content


def digest(*values: Any) -> str:
    return hashlib.sha256(json.dumps(values, sort_keys=True, default=str).encode()).hexdigest()[:12]


@cache
def code_digest(*parts: str) -> str:
    """Changes with any file of these parts of the package. Snakemake itself sees no change in a package."""
    files = sorted(file for part in parts for file in (PACKAGE / part).rglob("*") if "__pycache__" not in file.parts)
    return digest([hashlib.sha256(file.read_bytes()).hexdigest() for file in files if file.is_file()])


@cache
def slug(name: str) -> str:
    """What is left of a name that is safe in any path, URL and shell. Ids add a digest, so slugs may coincide."""
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return re.sub(r"[^A-Za-z0-9_]+", "-", plain)[:48].strip("-") or "x"
