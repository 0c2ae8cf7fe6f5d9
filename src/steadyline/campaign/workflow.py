"""What the Snakefile asks of a campaign.

Snakemake schedules packs, and never owns a run's files: it deletes the outputs of a job that fails, and a pack's
finished runs must outlive it. Every cluster job reads the Snakefile again, so only the main process plans.
"""

import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import psutil

from steadyline.campaign import limits
from steadyline.campaign.config import DEFAULT_RESULTS
from steadyline.campaign.config_file import ConfigSource
from steadyline.campaign.jobs import Jobs
from steadyline.campaign.lock import claim
from steadyline.campaign.plan import Pack, Plan
from steadyline.campaign.remarks import tell
from steadyline.campaign.runs import read_instance
from steadyline.campaign.status import describe
from steadyline.campaign.store import PACKAGE, Store, code_digest
from steadyline.line import InputError


@contextmanager
def _plain_errors() -> Iterator[None]:
    try:
        yield
    except (InputError, OSError) as error:
        tell(f"error: {error}")
        # Snakemake would turn any exception, SystemExit too, into a traceback and exit code 1.
        os._exit(2)


class Campaign:
    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow
        self._stopped = False
        origin = ConfigSource(workflow.config_settings.configfiles, workflow.config_settings.config)
        with _plain_errors():
            if workflow.is_main_process:
                self._plan = Plan.of(origin)
            self._store = Store(Path(str(origin.values().get("results", DEFAULT_RESULTS))))
        self.results = self._store.root

    def command(self, script: str) -> list[str]:
        path = str(Path(self._workflow.basedir) / "scripts" / f"{script}.py")
        if any(method.name == "CONDA" for method in self._workflow.deployment_settings.deployment_method):
            return ["env", f"PYTHONPATH={PACKAGE.parent}", "python", path]
        return [sys.executable, path]

    def code_of(self, *parts: str) -> str:
        return code_digest(*parts) if self._workflow.is_main_process else ""

    def plan_file(self, wildcards: Any) -> str:
        return str(self._store.plan(wildcards.get("plan") or self._jobs.plan_id))

    def pack_file(self, wildcards: Any) -> str:
        return str(self._store.pack(wildcards.plan, int(wildcards.pack)))

    def finished_jobs(self, _wildcards: Any) -> list[str]:
        folder = self._store.plan(self._jobs.plan_id).parent
        return [str(folder / name) for name in ("convert.done", *(f"pack-{n}.done" for n in range(self._jobs.count)))]

    def threads(self, wildcards: Any) -> int:
        return self._pack(wildcards).requests[0].solver.threads

    def memory_mb(self, wildcards: Any) -> int:
        pack = self._pack(wildcards)
        ids = {request.instance_id for request in pack.requests}
        instances = {instance_id: read_instance(self._store, instance_id) for instance_id in ids}
        needs = (limits.memory_limit_mb(instances[request.instance_id], request.solver) for request in pack.requests)
        return limits.JOB_MEMORY_MB + (pack.memory_mb or max(needs))

    def minutes(self, wildcards: Any) -> int:
        pack = self._pack(wildcards)
        return limits.job_minutes([request.solver for request in pack.requests], pack.grace_seconds)

    def start(self) -> None:
        with _plain_errors():
            self._lock = claim(self._store)
            self._jobs.publish(self._plan, self._store)
        # Left alone, Snakemake would let every running pack finish, which may take half an hour.
        signal.signal(signal.SIGTERM, self._stop)
        signal.signal(signal.SIGINT, self._stop)

    def succeed(self) -> None:
        tables, report = self.results / "runs.parquet", self.results / "report.html"
        # A call that asked only for the tables leaves an older report behind.
        written = [path for path in (tables, report) if path.exists()]
        self._sum_up(*(f"Results: {path}" for path in sorted(written, key=lambda path: path.stat().st_mtime)[-1:]))

    def fail(self) -> None:
        """Collect what has ended, since Snakemake runs nothing after a job that failed."""
        from steadyline.campaign.collect import collect

        with _plain_errors():
            rows = collect(self._store.plan(self._jobs.plan_id))
        self._sum_up(f"{self.results / 'runs.parquet'} has the runs that ended ({rows}). Run again to do the rest.")

    def _sum_up(self, *last_lines: str) -> None:
        tell("\n".join([*describe(self._plan, self._store), *last_lines]))

    @cached_property
    def _jobs(self) -> Jobs:
        """Planned when the first rule asks, since only then are the executor and the forced rules known."""
        workflow = self._workflow
        if workflow.dag_settings.forceall or "solve" in workflow.dag_settings.forcerun:
            self._plan = replace(self._plan, redo="everything")
        resources = workflow.resource_settings
        slots = resources.cores if workflow.local_exec else resources.nodes
        with _plain_errors():
            jobs = Jobs.of(self._plan, self._store, slots=slots or 1, local=workflow.local_exec)
        if jobs.new_packs and workflow.executor_plugin is not None:
            tell(f"Runs to solve: {sum(len(pack.requests) for pack in jobs.new_packs)}. Packs: {jobs.count}.")
        return jobs

    def _pack(self, wildcards: Any) -> Pack:
        if self._workflow.is_main_process and self._jobs.new_packs is not None:
            return self._jobs.new_packs[int(wildcards.pack)]
        with _plain_errors():
            return Pack.read(Path(self.pack_file(wildcards)))[0]

    def _stop(self, _number: int, _frame: Any) -> None:
        if self._stopped:
            return
        self._stopped = True
        for job in psutil.Process().children(recursive=True):
            with suppress(psutil.Error):
                job.terminate()
        # On this, Snakemake cancels its cluster jobs and waits for its local ones.
        raise KeyboardInterrupt
