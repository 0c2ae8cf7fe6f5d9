"""Asking SLURM: how its jobs can be followed, and whether any is left."""

import re
import subprocess
from contextlib import suppress
from typing import Any

_SECONDS_PER_COMMAND = 60
# The plugin asks at least every three minutes, and squeue must still know a job that ended just after the last time.
_SAFE_JOB_AGE = 240
# After its last failed attempt the plugin forgets every job, so there must be no last one.
_ENDLESS = 10**9


def ask(*words: str) -> str | None:
    """None if it fails. In a session of its own, so that another Ctrl-C does not reach it."""
    with suppress(OSError, subprocess.SubprocessError):
        options: dict[str, Any] = {"capture_output": True, "text": True, "start_new_session": True}
        return str(subprocess.run(words, timeout=_SECONDS_PER_COMMAND, check=True, **options).stdout)
    return None


def status_settings(stated_command: str | None, first_wait: int) -> dict[str, Any]:
    """The plugin's settings for this cluster.

    It takes sacct's `CANCELLED by <uid>` for running, so squeue is asked wherever that remembers a job long enough.
    """
    config = dict(re.findall(r"^(\w+) *= *(\S+)", ask("scontrol", "show", "config") or "", re.MULTILINE))
    age = int(found[0]) if (found := re.match("[0-9]+", config.get("MinJobAge", ""))) else None
    has_accounting = config.get("AccountingStorageType") not in ("accounting_storage/none", "(null)")
    remembers = age is not None and (age == 0 or age >= _SAFE_JOB_AGE)
    command = stated_command or ("squeue" if remembers else "sacct")
    settings: dict[str, Any] = {"status_command": command if has_accounting else "squeue", "status_attempts": _ENDLESS}
    if settings["status_command"] == "squeue" and age is not None:
        # The plugin turns to sacct after all, unless a job is remembered three times as long as this.
        settings["init_seconds_before_status_checks"] = min(first_wait, age // 3)
    return settings


def has_jobs(*selection: str) -> bool | None:
    """None where SLURM does not answer."""
    listed = ask("squeue", "--noheader", "--format=job %i", *selection)
    return None if listed is None else "job " in listed
