"""Single files as Snakemake's targets: a run's solution, and a table or a figure of the report."""

import shutil
from pathlib import Path

from steadyline.formats.files import write_atomically
from steadyline.line import InputError


def deliver(origin: Path, target: Path) -> None:
    """Snakemake owns only the copy, since it deletes what it owns."""
    if origin.is_file():
        write_atomically(target, origin.read_bytes())
    elif (log := origin.with_name("log.txt")).exists():
        raise InputError(f"the run has no solution: see {log}", file=str(target))
    else:
        names = ", ".join(sorted(file.name for file in origin.parent.glob(f"*{origin.suffix}")))
        raise InputError(f"the campaign gives no such file; it gives {names or 'none of that kind'}", file=str(target))


def keep_exports(report: Path, kept: Path) -> None:
    """Snakemake allows no target inside a folder that is an output, so the outputs are these copies."""
    for part in ("figures", "tables"):
        shutil.copytree(report / part, kept / part, dirs_exist_ok=True)
