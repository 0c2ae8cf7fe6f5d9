"""An agenda: the campaign as it stood when it started. Jobs read it, so the config may change while they queue."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from itertools import product
from pathlib import Path
from typing import Any, Self

from steadyline.campaign.config import Config
from steadyline.campaign.config_file import ConfigSource
from steadyline.campaign.questions import takes_k
from steadyline.campaign.runs import PlannedRun, Redo, Solver, State, read_instance
from steadyline.campaign.settings import as_key
from steadyline.campaign.sources import Source, list_sources
from steadyline.campaign.store import Store, digest, read_json, write_json
from steadyline.formulations.formulation import Supports
from steadyline.formulations.registry import check_options, described
from steadyline.formulations.version import version
from steadyline.line import InputError

# Stored job files have these two under other names.
_KEYS_IN_FILE = {"agenda_id": "plan_id", "runs": "requests"}


@dataclass(frozen=True)
class Agenda:
    config: Config
    sources: list[Source]
    solvers: list[Solver]
    redo: Redo
    most_threads: int | None = None

    @classmethod
    def of(cls, origin: ConfigSource) -> Self:
        config = origin.load()
        solvers = _solvers(config, origin)
        return cls(config, list_sources(config, origin), solvers, "failed" if config.retry_failed else "nothing")

    @classmethod
    def read(cls, path: Path) -> tuple[Self, Store]:
        content = _read_job_file(path)
        sources = [Source(**source) for source in content["sources"]]
        solvers = [Solver(**solver) for solver in content["solvers"]]
        return cls(Config.model_validate(content["config"]), sources, solvers, content["redo"]), Store(path.parents[2])

    def write(self, path: Path) -> None:
        write_json(path, self._content() | {"redo": self.redo})

    @property
    def digest(self) -> str:
        return digest(self._content())

    def with_most_threads(self, cores: int | None) -> Self:
        """Threads that share a core would be recorded as if each had its own."""
        if cores is None or all(solver.threads <= cores for solver in self.solvers):
            return self
        solvers = [replace(solver, threads=min(solver.threads, cores)) for solver in self.solvers]
        return replace(self, solvers=solvers, most_threads=cores)

    def stated_config(self) -> dict[str, Any]:
        return self.config.model_dump(exclude_unset=True, exclude={"retry_failed", "again"})

    def runs(self, source: Source) -> Iterator[PlannedRun]:
        ks: list[int | None] = [*self.config.k] if self.config.k and takes_k(source.asked) else [None]
        for k, solver, seed in product(ks, self.solvers, self.config.seeds):
            yield PlannedRun(source.id, k, solver, seed)

    def survey(self, store: Store) -> Iterator[tuple[Source, PlannedRun, State]]:
        for source in self.sources:
            instance = read_instance(store, source.id)
            for run in self.runs(source):
                yield source, run, run.state(store, instance)

    def _content(self) -> dict[str, Any]:
        return {
            "config": self.stated_config(),
            "sources": [asdict(source) for source in self.sources],
            "solvers": [asdict(solver) for solver in self.solvers],
        }


@dataclass(frozen=True, kw_only=True)
class Pack:
    """All that one solve job needs to know."""

    agenda_id: str
    title: str = ""
    runs: list[PlannedRun]
    redo: Redo
    grace_seconds: float
    memory_mb: int | None

    @classmethod
    def read(cls, path: Path) -> tuple[Self, Store]:
        content = _read_job_file(path)
        solvers = {name: Solver(**solver) for name, solver in content.pop("solvers").items()}
        runs = [PlannedRun(instance, k, solvers[name], seed) for instance, k, name, seed in content.pop("requests")]
        return cls(runs=runs, agenda_id=content.pop("plan_id"), **content), Store(path.parents[2])

    def write(self, path: Path) -> None:
        solvers = {run.solver.name: run.solver for run in self.runs}
        runs = [(run.instance_id, run.k, run.solver.name, run.seed) for run in self.runs]
        content = vars(self) | {"solvers": {name: asdict(solver) for name, solver in solvers.items()}, "runs": runs}
        write_json(path, {_KEYS_IN_FILE.get(key, key): value for key, value in content.items()})


def _read_job_file(path: Path) -> dict[str, Any]:
    content = read_json(path)
    if content is None:
        raise InputError("missing: a later campaign has taken over this folder, or --no-hooks is set", file=str(path))
    return content


def _solvers(config: Config, origin: ConfigSource) -> list[Solver]:
    solvers = []
    for index, variant in enumerate(config.variants()):
        try:
            check_options(variant.formulation, variant.options)
        except InputError as error:
            raise origin.error(["formulations", index], error.worded(as_key)) from None
        # Whichever plans for a line as it runs also puts a day's orders in order.
        of_a_day = ["search.sequencing.portfolio"] * (Supports.RUNNING in described(variant.formulation).supports)
        own = version(variant.formulation, "campaign.solve", *of_a_day)
        solvers.append(Solver(version=own, **variant.model_dump()))
    for index, entry in enumerate(config.instances):
        for known in [] if isinstance(stated := getattr(entry, "known_optima", []), str) else stated:
            try:
                check_options(known.formulation, {})
            except InputError as error:
                raise origin.error(["instances", index, "known_optima"], str(error)) from None
    return solvers
