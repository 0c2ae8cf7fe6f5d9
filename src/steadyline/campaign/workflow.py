"""What the Snakefile asks of a campaign.

Snakemake schedules packs, and never owns a run's files: it deletes the outputs of a job that fails, and a pack's
finished runs must outlive it. Every cluster job reads the Snakefile again, so only the main process plans.
"""

import atexit
import os
import shutil
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import psutil

from steadyline.campaign import limits
from steadyline.campaign.agenda import Agenda, Pack
from steadyline.campaign.config import DEFAULT_RESULTS
from steadyline.campaign.engine import Engine, Slots
from steadyline.campaign.jobs import Jobs, pack_name, run_named, runs_targeted
from steadyline.campaign.lock import claim
from steadyline.campaign.remarks import in_words, tell
from steadyline.campaign.runs import PlannedRun, read_instance
from steadyline.campaign.shipped import LEAST_FREE_BYTES, OUTPUT_VARIABLE
from steadyline.campaign.status import describe, why_all_failed
from steadyline.campaign.store import Store, code_digest
from steadyline.line import InputError
from steadyline.native.cores import usable_cores

if TYPE_CHECKING:
    from steadyline.campaign.display import Display

_STOPPING_SIGNALS = (signal.SIGTERM, signal.SIGINT)


@contextmanager
def _plain_errors() -> Iterator[None]:
    try:
        yield
    except (InputError, OSError) as error:
        tell(f"error: {in_words(error)}")
        # Snakemake would turn any exception, SystemExit too, into a traceback and exit code 1.
        os._exit(2)


class Campaign:
    """`summary` gives the table that a campaign ends with, from its results folder."""

    def __init__(self, workflow: Any, summary: Callable[[Path], list[str]] = lambda _: []) -> None:
        self._engine, self._summary = Engine(workflow), summary
        self._is_quiet = self._engine.is_main and os.environ.get(OUTPUT_VARIABLE) == "quiet"
        self._display: Display | None = None
        self._stopped = self._has_succeeded = False
        with _plain_errors():
            if self._engine.is_main:
                self._agenda = Agenda.of(self._engine.origin)
            self._store = Store(Path(str(self._engine.origin.values().get("results", DEFAULT_RESULTS))))
        self.results = self._store.root
        if self._is_quiet:
            self._engine.hold_output()
        if self._engine.is_main:
            self._engine.when_idle(self._sum_up_idle)
        else:
            # SGE sends its warnings to the whole job. They are for the solve, which must outlive them.
            for number in (signal.SIGUSR1, signal.SIGUSR2):
                signal.signal(number, signal.SIG_IGN)

    def command(self, script: str) -> list[str]:
        path = str(self._engine.scripts / f"{script}.py")
        if self._engine.uses_conda:
            return ["env", f"PYTHONPATH={self._store.packages.absolute()}", "python", path]
        return [sys.executable, path]

    def code_of(self, *parts: str) -> str:
        return code_digest(*parts) if self._engine.is_main else ""

    def agenda_file(self, wildcards: Any) -> str:
        return str(self._store.agenda(wildcards.get("agenda") or self._jobs.agenda_id))

    def pack_file(self, wildcards: Any) -> str:
        return str(self._store.pack(wildcards.agenda, pack_name(wildcards)))

    def pack_log(self, wildcards: Any) -> str:
        return str(Path(self.pack_file(wildcards)).with_suffix(".log"))

    def finished_jobs(self, _wildcards: Any) -> list[str]:
        folder = self._store.agenda(self._jobs.agenda_id).parent
        return [str(folder / name) for name in ("convert.done", *(f"pack-{name}.done" for name in self._jobs.names))]

    def short_run(self, wildcards: Any) -> str:
        """Changes whenever that run's solution may."""
        run = self._run_named(wildcards.run)
        return f"{run.instance_id} {run.solver.digest}"

    def stored_solution(self, wildcards: Any) -> str:
        """The id is known once the instance is converted."""
        run = self._run_named(wildcards.run)
        instance = read_instance(self._store, run.instance_id)
        return str(self._store.solution(run.run_id(instance) if instance else wildcards.run))

    def title(self, wildcards: Any) -> str:
        return self._pack(wildcards).title

    def threads(self, wildcards: Any) -> int:
        return self._pack(wildcards).runs[0].solver.threads

    def memory_mb(self, wildcards: Any) -> int:
        pack = self._pack(wildcards)
        ids = {run.instance_id for run in pack.runs}
        instances = {instance_id: read_instance(self._store, instance_id) for instance_id in ids}
        needs = (limits.memory_limit_mb(instances[run.instance_id], run.solver) for run in pack.runs)
        return limits.JOB_MEMORY_MB + (pack.memory_mb or max(needs))

    def minutes(self, wildcards: Any) -> int:
        pack = self._pack(wildcards)
        return limits.job_minutes([run.solver for run in pack.runs], pack.grace_seconds)

    def start(self) -> None:
        from steadyline.campaign.activity import Activity
        from steadyline.campaign.conda import link_packages
        from steadyline.campaign.display import Display

        with _plain_errors():
            self._lock = claim(self._store)
            self._jobs.publish(self._agenda, self._store)
            if self._engine.uses_conda:
                link_packages(self._store.packages)
        agenda_id, packs = self._jobs.agenda_id, self._jobs.new_packs
        runs = (run for pack in (packs or {}).values() for run in pack.runs)
        logs = [
            self._store.agenda(agenda_id).with_name(f"{job}.log") for job in ("convert", "warm_up") if packs is not None
        ]
        display = self._display = Display(
            Activity(self._store.activity(agenda_id), runs, *self._slots), logs, self._is_quiet
        )
        # Once it is asked to stop, every job "fails".
        self._engine.drop_output(lambda text: None if self._stopped or self._is_disk_full() else display.say(text))
        self._engine.follow_slurm(self._give_up)
        display.start()
        # Where Snakemake's own files cannot be written, it ends without calling `fail`.
        atexit.register(self._end_if_disk_is_full)
        atexit.register(display.stop)
        # Left alone, Snakemake would let every running pack finish, which may take half an hour.
        for number in _STOPPING_SIGNALS:
            signal.signal(number, self._stop)
        heard, told = os.pipe()
        os.set_blocking(told, False)
        signal.set_wakeup_fd(told, warn_on_full_buffer=False)
        threading.Thread(target=self._wake_to_stop, args=(heard, threading.get_ident()), daemon=True).start()

    def _give_up(self, cause: str) -> None:
        tell(cause)
        os.kill(os.getpid(), signal.SIGTERM)

    def _is_disk_full(self) -> bool:
        folders = filter(Path.exists, (self.results, Path()))
        return any(shutil.disk_usage(folder).free < LEAST_FREE_BYTES for folder in folders)

    def _end_if_disk_is_full(self) -> None:
        with _plain_errors():
            if self._is_disk_full() and not self._has_succeeded:
                raise InputError("the disk is full: make room, and run again to do the rest", file=str(self.results))

    def _sum_up_idle(self) -> None:
        if self._is_quiet:
            tell("Nothing to be done: the results are up to date.")
        self.succeed()

    def succeed(self) -> None:
        self._has_succeeded = True
        tables, report = self.results / "runs.parquet", self.results / "report.html"
        # A call that asked only for the tables leaves an older report behind.
        written = [path for path in (tables, report) if path.exists()]
        self._sum_up(*(f"Results: {path}" for path in sorted(written, key=lambda path: path.stat().st_mtime)[-1:]))

    def fail(self) -> None:
        """Collect what has ended, since Snakemake runs nothing after a job that failed."""
        from steadyline.campaign.collect import collect

        # Snakemake has shut its executor down by now, so no job is still on its way.
        self._engine.cancel_slurm_jobs(wait=True)
        if self._display:
            self._display.stop()
        self._end_if_disk_is_full()
        with _plain_errors():
            rows = collect(self._store.agenda(self._jobs.agenda_id))
        log = [f"Snakemake's log: {self._engine.log_file}"] * (self._is_quiet and not self._stopped)
        self._sum_up(
            *log, f"{self.results / 'runs.parquet'} has the runs that ended ({rows}). Run again to do the rest."
        )

    def _sum_up(self, *last_lines: str) -> None:
        if self._display:
            self._display.stop()
        table = self._summary(self.results) if (self.results / "runs.parquet").exists() else []
        cores = self._slots.size if self._slots.is_local else 1
        status = describe(self._agenda, self._store, cores)
        tell(
            "\n".join(
                [*(["", *table, ""] if table else []), *status, *last_lines, *why_all_failed(self._agenda, self._store)]
            )
        )

    @cached_property
    def _slots(self) -> Slots:
        return self._engine.slots

    @cached_property
    def _jobs(self) -> Jobs:
        """Planned when the first rule asks, since only then are the executor and the forced rules known."""
        if self._engine.is_solve_forced or (self._engine.are_targets_forced and self._targeted()):
            self._agenda = replace(self._agenda, redo="everything")
        slots, threads = self._slots, max(solver.threads for solver in self._agenda.solvers)
        if slots.is_local:
            self._agenda = self._agenda.with_most_threads(slots.size)
        with _plain_errors():
            jobs = Jobs.of(self._agenda, self._store, slots=slots.size, local=slots.is_local, only=self._targeted())
        if jobs.new_packs and self._engine.schedules_jobs:
            runs = sum(len(pack.runs) for pack in jobs.new_packs.values())
            tell(f"Runs to solve: {runs}. Packs: {len(jobs.names)}.")
            if slots.is_local and threads > slots.size:
                tell(f"warning: threads is {threads} and --cores is {slots.size}, so solves use {slots.size}.")
            if slots.is_local and slots.size > (cores := usable_cores()):
                tell(
                    f"warning: {slots.size} cores are asked for, and this machine gives {cores}. Solves will share "
                    f"them, which skews every time in the report: use --cores {cores}."
                )
        return jobs

    def _targeted(self) -> list[PlannedRun]:
        with _plain_errors():
            return runs_targeted(self._engine.targets, self._agenda, self._store)

    def _run_named(self, name: str) -> PlannedRun:
        with _plain_errors():
            return run_named(name, self._agenda, self._store)

    def _pack(self, wildcards: Any) -> Pack:
        if self._engine.is_main and self._jobs.new_packs is not None:
            return self._jobs.new_packs[pack_name(wildcards)]
        with _plain_errors():
            return Pack.read(Path(self.pack_file(wildcards)))[0]

    def _wake_to_stop(self, signals: int, main_thread: int) -> None:
        """Any thread may get a signal, but only the main one runs `_stop`, and Snakemake's sleeps until a job ends."""
        while os.read(signals, 1)[0] not in _STOPPING_SIGNALS:
            pass
        while not self._stopped:
            signal.pthread_kill(main_thread, signal.SIGINT)
            time.sleep(0.1)

    def _stop(self, _number: int, _frame: Any) -> None:
        if self._stopped:
            return
        self._stopped = True
        if self._display:
            self._display.is_stopping = True
        for job in psutil.Process().children(recursive=True):
            with suppress(psutil.Error):
                job.terminate()
        # At once, since Snakemake may sleep for minutes before it shuts down; `fail` catches the stragglers.
        self._engine.cancel_slurm_jobs(wait=False)
        # On this, Snakemake waits for its local jobs.
        raise KeyboardInterrupt
