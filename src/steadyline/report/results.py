"""A campaign's results folder, read into the form that the report works on."""

import json
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from steadyline.campaign.tables import RUNS, RunColumns
from steadyline.formulations import registry
from steadyline.formulations.formulation import Formulation
from steadyline.line import InputError, Line, Solution
from steadyline.line.flows import ORDERED

Key = TypeVar("Key", bound=Hashable)
Item = TypeVar("Item")


class Case(NamedTuple):
    instance: str
    k: int


class Event(NamedTuple):
    seconds: float
    incumbent: float | None
    bound: float | None


@dataclass(kw_only=True, eq=False)
class RunRow(RunColumns):
    """A row of `runs.parquet`, with its progress and the files that it points to."""

    row: Mapping[str, Any] = field(default_factory=dict)
    progress: Sequence[Event] = ()
    line: Line | None = None
    solution: Solution | None = None
    unreadable: str | None = None

    @cached_property
    def case(self) -> Case:
        return Case(self.instance, self.k)

    @cached_property
    def declared(self) -> Formulation:
        return registry.described(self.base_formulation)

    @property
    def has_own_objective(self) -> bool:
        """Then its status, bound and progress do not speak of the cycle time."""
        return not self.declared.proves_cycle_time

    @property
    def has_answer(self) -> bool:
        """One that the verifier did not pass counts for nothing."""
        is_valued = self.cycle_time is not None or self.value is not None
        return is_valued and bool(self.verified) and self.status in ("optimal", "feasible")

    @property
    def has_schedule(self) -> bool:
        return self.cycle_time is not None and self.has_answer

    @property
    def solved(self) -> bool:
        """Fit for a mean: an interrupted run had less time than its rivals."""
        return self.has_schedule and not self.interrupted

    @property
    def proven(self) -> bool:
        return self.status == "infeasible" or (self.status == "optimal" and self.has_answer)

    @property
    def failed(self) -> bool:
        return self.status == "error" or (self.status in ("optimal", "feasible") and not self.has_answer)


@dataclass
class Results:
    runs: Sequence[RunRow]
    provenance: Mapping[str, Any] = field(default_factory=dict)

    @cached_property
    def by_formulation(self) -> dict[str, list[RunRow]]:
        """In the order of their declarations, so that a campaign's main formulations have the first colours."""
        place = {name: index for index, name in enumerate(registry.built_in())}
        runs = sorted(self.runs, key=lambda run: place.get(run.base_formulation, len(place)))
        return grouped(runs, lambda run: run.formulation)

    @cached_property
    def by_case(self) -> dict[Case, list[RunRow]]:
        return grouped(self.runs, lambda run: run.case)

    @cached_property
    def formulations(self) -> list[str]:
        return list(self.by_formulation)

    @cached_property
    def seeds(self) -> list[int]:
        return sorted({run.seed for run in self.runs})

    @cached_property
    def problems(self) -> dict[str, list[str]]:
        """The formulations that solve each problem. Makespans of different numbers of part sets are different ones."""

        def problem(name: str) -> str:
            runs = self.by_formulation[name]
            replications = next((run.replications for run in runs if run.replications), None)
            return runs[0].problem + f", R = {replications}" * bool(replications)

        return grouped(self.formulations, problem)

    @cached_property
    def contenders(self) -> list[str]:
        """The formulations that solved anything, the one that the others are compared with first."""

        def preference(name: str) -> tuple[bool, ...]:
            run = self.by_formulation[name][0]
            is_default = run.declared is registry.DEFAULT
            return run.has_own_objective, run.problem != ORDERED.name, not is_default, name != run.base_formulation

        names = [name for name, runs in self.by_formulation.items() if any(run.solved for run in runs)]
        first = min(names, key=preference, default=None)
        return sorted(names, key=lambda name: name != first)


def grouped(items: Iterable[Item], key: Callable[[Item], Key]) -> dict[Key, list[Item]]:
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return dict(groups)


def load(folder: Path, with_files: bool = True) -> Results:
    import polars as pl

    if not (folder / "runs.parquet").is_file():
        raise InputError("there is no runs.parquet to report on", file=str(folder))
    events = defaultdict(list)
    if (folder / "progress.parquet").is_file():
        progress = pl.read_parquet(folder / "progress.parquet", columns=["run", *Event._fields], glob=False)
        for run, *event in progress.sort("seconds", maintain_order=True).iter_rows():
            events[run].append(Event(*event))
    runs = [
        RunRow(**{name: value for name, value in row.items() if name in RUNS}, row=row, progress=events[row["run"]])
        for row in pl.read_parquet(folder / "runs.parquet", glob=False).iter_rows(named=True)
    ]
    if with_files:
        _attach_files(runs, folder)
    provenance = folder / "provenance.json"
    return Results(runs, json.loads(provenance.read_text(encoding="utf-8")) if provenance.is_file() else {})


def _attach_files(runs: Iterable[RunRow], folder: Path) -> None:
    """A file that is gone costs its run's pictures, not the report."""
    from steadyline.formats import parquet, solution

    readers: list[tuple[str, str, Callable[[Path], Any]]] = [
        ("line", "instance_file", cache(parquet.read)),
        ("solution", "solution_file", solution.load),
    ]
    for run, (content, column, read) in product(runs, readers):
        if path := getattr(run, column):
            try:
                setattr(run, content, read(folder / path))
            except InputError as error:
                run.unreadable = f"{path}: {error.cause}"
