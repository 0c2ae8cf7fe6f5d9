"""Every use of Snakemake's internals. pyproject.toml caps Snakemake and its SLURM plugin for the sake of this file."""

import atexit
import logging
import sys
import threading
import time
from collections.abc import Callable
from math import inf
from pathlib import Path
from typing import Any, NamedTuple

from steadyline.campaign import slurm
from steadyline.campaign.config_file import ConfigSource

# SLURM's default leaves 30 s between SIGTERM and SIGKILL.
_SECONDS_TO_END = 35
_NOTHING_TO_DO, _MADE_MEANWHILE = "Nothing to be done", "Warning: the following output files"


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
        self._is_idle = False

    @property
    def schedules_jobs(self) -> bool:
        """False for `--dag`, `--lint` and their like, and until the Snakefile has been read."""
        return self._workflow.executor_plugin is not None

    @property
    def is_solve_forced(self) -> bool:
        settings = self._workflow.dag_settings
        return bool(settings.forceall or {"solve", "solve_one"} & set(settings.forcerun))

    @property
    def targets(self) -> list[Path]:
        return [Path(target).resolve() for target in self._workflow.dag_settings.targets]

    @property
    def are_targets_forced(self) -> bool:
        return bool(self._workflow.dag_settings.forcetargets)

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
            if self._is_idle and record.levelno < logging.WARNING:
                return False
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

    def when_idle(self, say: Callable[[], None]) -> None:
        """Snakemake calls no hook where there is nothing to be done."""

        def hear(record: logging.LogRecord) -> bool:
            if str(record.msg).startswith(_NOTHING_TO_DO) and not self._workflow.dryrun:
                self._is_idle = True
                self._held.clear()
                say()
            # A pack or the report makes the file that a target's own rule only hands on.
            return not str(record.msg).startswith(_MADE_MEANWHILE)

        logging.getLogger("snakemake.logging").addFilter(hear)

    def follow_slurm(self, give_up: Callable[[str], None]) -> None:
        """Choose the plugin's settings for this cluster, and end a wait for jobs that are gone."""
        settings = self._workflow.executor_settings
        if self._workflow.local_exec or not hasattr(settings, "status_attempts"):
            return
        is_stated = any(word.startswith("--slurm-status-command") for word in sys.argv)
        first_wait = settings.init_seconds_before_status_checks
        for name, value in slurm.status_settings(settings.status_command if is_stated else None, first_wait).items():
            setattr(settings, name, value)
        threading.Thread(target=self._watch_queue, args=(max(first_wait, 1), give_up), daemon=True).start()

    def _watch_queue(self, wait: float, give_up: Callable[[str], None]) -> None:
        """The plugin waits for ever on a job that SLURM has forgotten, or that has a state which it does not know."""
        deadline = inf
        while time.monotonic() < deadline:
            time.sleep(wait)
            if not (executor := self._slurm_executor):
                continue
            running = {job for job in [*self._workflow.scheduler.running] if not job.is_local}
            if not running or slurm.has_jobs(*self._slurm_jobs) is not False:
                deadline = inf
            elif deadline == inf:
                # Time for the plugin's next look, and for Snakemake's wait for the files.
                patience = executor.next_seconds_between_status_checks or wait
                deadline = time.monotonic() + patience + self._workflow.execution_settings.latency_wait + 3 * wait + 5
        give_up("SLURM has none of the campaign's jobs any more, and its plugin still waits for some.")

    @property
    def _slurm_executor(self) -> Any:
        executor = getattr(self._workflow.scheduler, "_executor", None)
        return executor if hasattr(executor, "run_uuid") and hasattr(executor, "_job_submission_executor") else None

    @property
    def _slurm_jobs(self) -> list[str]:
        """By the run's job name: Snakemake's own list is empty during a status query, and lacks jobs on their way."""
        executor = self._slurm_executor
        return [f"--name={executor.run_uuid}", *["--clusters=all"] * bool(executor._submitted_job_clusters)]

    def cancel_slurm_jobs(self, wait: bool) -> None:
        if not (executor := self._slurm_executor):
            return
        executor._job_submission_executor.shutdown(wait=False, cancel_futures=True)
        slurm.ask("scancel", *self._slurm_jobs)
        deadline = time.monotonic() + _SECONDS_TO_END * wait
        while time.monotonic() < deadline and slurm.has_jobs(*self._slurm_jobs):
            time.sleep(0.5)
