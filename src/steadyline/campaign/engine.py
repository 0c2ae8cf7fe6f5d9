"""Every use of Snakemake's internals. pyproject.toml caps Snakemake and its SLURM plugin for the sake of this file."""

import atexit
import logging
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from steadyline.campaign.config_file import ConfigSource

# SLURM's default leaves 30 s between SIGTERM and SIGKILL.
_SECONDS_TO_END, _SECONDS_PER_COMMAND = 35, 60


class Slots(NamedTuple):
    """The local cores, or the jobs that a cluster is given at a time."""

    size: int
    is_local: bool


class Engine:
    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow
        self.is_main = bool(workflow.is_main_process)
        self.origin = ConfigSource(workflow.config_settings.configfiles, workflow.config_settings.config)
        self.scripts = Path(workflow.basedir) / "scripts"
        self.uses_conda = any(method.name == "CONDA" for method in workflow.deployment_settings.deployment_method)
        self._held: list[logging.LogRecord] = []
        self._say: Callable[[str], None] | None = None

    @property
    def schedules_jobs(self) -> bool:
        """False for `--dag`, `--lint` and their like, and until the Snakefile has been read."""
        return self._workflow.executor_plugin is not None

    @property
    def is_solve_forced(self) -> bool:
        settings = self._workflow.dag_settings
        return bool(settings.forceall or {"solve", "solve_one"} & set(settings.forcerun))

    @property
    def slots(self) -> Slots:
        workflow, resources = self._workflow, self._workflow.resource_settings
        if (self.schedules_jobs and not workflow.dryrun) or "snakemake" not in sys.argv[0]:
            return Slots((resources.cores if workflow.local_exec else resources.nodes) or 1, workflow.local_exec)
        # A dry run has a local executor of its own, so only the command line knows which one a real run would have.
        from snakemake.cli import parse_args
        from snakemake_interface_executor_plugins.registry import ExecutorPluginRegistry

        stated = parse_args(sys.argv[1:])[1]
        if ExecutorPluginRegistry().get_plugin(stated.executor or "local").common_settings.local_exec:
            return Slots(stated.cores or stated.jobs or 1, True)
        return Slots(stated.jobs or 1, False)

    @property
    def log_file(self) -> str | None:
        return next(iter(self._workflow.logger_manager.get_logfile()), None)

    def hold_output(self) -> None:
        """Keep Snakemake's output back. Unless `drop_output` follows, as when jobs start, all of it is shown."""
        handlers = logging.getLogger("snakemake.logging").handlers
        terminal = next((handler for handler in handlers if handler.name == "DefaultStreamHandler"), None)
        if terminal is None or self._workflow.output_settings.dryrun:
            return

        def release() -> None:
            while self._held:
                terminal.emit(self._held.pop(0))

        def hold(record: logging.LogRecord) -> bool:
            if self._say is None:
                self._held.append(record)
                if record.levelno >= logging.WARNING:
                    release()
            elif record.levelno >= logging.WARNING:
                self._say(terminal.format(record))
            return False

        terminal.addFilter(hold)
        atexit.register(release)

    def drop_output(self, say: Callable[[str], None]) -> None:
        """From now on only its warnings and errors go to `say`. Its log file has everything."""
        self._held.clear()
        self._say = say

    def cancel_slurm_jobs(self, wait: bool) -> None:
        """By the run's job name: Snakemake's own list is empty during a status query, and lacks jobs on their way."""
        executor: Any = getattr(self._workflow.scheduler, "_executor", None)
        if not hasattr(executor, "run_uuid") or not hasattr(executor, "_job_submission_executor"):
            return
        executor._job_submission_executor.shutdown(wait=False, cancel_futures=True)
        ours = [f"--name={executor.run_uuid}", *["--clusters=all"] * bool(executor._submitted_job_clusters)]
        _slurm("scancel", *ours)
        deadline = time.monotonic() + _SECONDS_TO_END * wait
        while time.monotonic() < deadline and "job " in _slurm("squeue", "--noheader", "--format=job %i", *ours):
            time.sleep(0.5)


def _slurm(*words: str) -> str:
    """In a session of its own, so that another Ctrl-C does not reach it."""
    with suppress(OSError, subprocess.TimeoutExpired):
        options: dict[str, Any] = {"capture_output": True, "text": True, "start_new_session": True}
        return str(subprocess.run(words, timeout=_SECONDS_PER_COMMAND, check=False, **options).stdout)
    return ""
