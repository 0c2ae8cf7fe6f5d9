"""A campaign's results folder, read into the form that the report works on."""

import json
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from itertools import product
from pathlib import Path
from sys import intern
from typing import Any, NamedTuple, TypeVar

from steadyline.campaign.tables import RUNS, RunColumns
from steadyline.formulations import registry
from steadyline.formulations.formulation import Formulation, Supports
from steadyline.line import InputError, Line, Solution
from steadyline.line.flows import (
    BREACHES,
    COUNTS,
    CYCLE_TIME,
    DAY,
    FIGURES,
    ORDERED,
    OVERLOAD,
    flow_named,
    objective_in_words,
)
from steadyline.line.solution import CLAIMED

# A run that got less than this share of a core was starved. Of a very short one, the clocks cannot tell.
STARVED, _SECONDS_TO_TELL = 0.75, 0.5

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

    @cached_property
    def sought(self) -> str:
        """Its `objective`, which the tables of an earlier release lack."""
        return self.objective or self.declared.objective

    @cached_property
    def has_own_objective(self) -> bool:
        """Then its status, bound and progress do not speak of its `measure`."""
        return self.declared.is_baseline and self.sought not in (*FIGURES, *COUNTS) and self.flow != DAY.name

    @cached_property
    def measure(self) -> str:
        """What the question asks for, and so what it is compared by."""
        return CYCLE_TIME if self.has_own_objective else self.sought

    @property
    def score(self) -> float | None:
        """Its value of the measure."""
        return self.cycle_time if self.measure == CYCLE_TIME else self.value

    @property
    def score_bound(self) -> float | None:
        return self.lower_bound if self.measure == CYCLE_TIME else self.bound

    @property
    def error(self) -> float | None:
        return {CYCLE_TIME: self.cycle_time_error, OVERLOAD: self.overload_error}.get(self.measure)

    @property
    def gap_left(self) -> float | None:
        """A bound of 0 is none."""
        return None if self.gap == 1 else self.gap

    @property
    def known(self) -> tuple[float | None, float | None]:
        """The known bounds on its problem's optimum."""
        return (self.known_lower, self.known_upper) if self.known_optimum is None else (self.known_optimum,) * 2

    @cached_property
    def asked(self) -> Mapping[str, Any]:
        return json.loads(self.request or "{}")

    @cached_property
    def _settings(self) -> Mapping[str, Any]:
        return json.loads(self.options or "{}") if self.declared.options is not None else {}

    @cached_property
    def stated_variation(self) -> str:
        """What its options put in place of the line's own."""
        options = self._settings
        words = [f"cv {float(options['cv']):g}"] if options.get("cv") is not None else []
        return " and ".join(words + ["a random order"] * bool(options.get("random_order")))

    @cached_property
    def league(self) -> str:
        """Runs are compared only with those of their league. A steered plan's score knows of no variation."""
        words = objective_in_words(self.measure)
        if flow_named(self.declared.flow).is_paced:
            words += " on a conveyor" * (self.measure in (*COUNTS, BREACHES))
            stated = (name for name in ("drift", "max_overload") if self._settings.get(name) is not None)
            words += "".join(f", {objective_in_words(name)} {float(self._settings[name]):g}" for name in stated)
        if Supports.RUNNING not in self.declared.supports or self.variation == "":
            return words
        # The tables of an earlier release have no `variation`, and an estimate shows that there was some.
        is_varied = self.variation or self.cycle_time_error
        variation = self.stated_variation or ("each line's own variation" if is_varied else "")
        return f"{words} with {variation}" if variation else words

    @property
    def core_share(self) -> float | None:
        """Where it was starved of CPU: how much of one core it got."""
        if self.cpu_seconds is None or (self.seconds or 0) < _SECONDS_TO_TELL or self.failed:
            return None
        share = self.cpu_seconds / (self.seconds or 1)
        return share if share < STARVED else None

    @property
    def outcome(self) -> str:
        """Its status, with whatever narrows it."""
        if self.failed and self.status != "error":
            return "unverified"
        if self.interrupted:
            return "interrupted"
        if self.status == "optimal" and self.has_own_objective:
            return f"best {objective_in_words(self.sought)}"
        return f"{CLAIMED} {self.status}" if self.claimed else self.status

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
        return self.has_answer and self.score is not None and not self.interrupted

    @property
    def settled(self) -> bool:
        """It ended in a proof, or in a plugin's claim of one."""
        return self.status == "infeasible" or (self.status == "optimal" and self.has_answer)

    @property
    def checked(self) -> bool:
        """The verifier itself has confirmed a bound as high as its value."""
        return (
            self.status == "optimal" and self.has_answer and self.value is not None and self.bound_checked == self.value
        )

    @property
    def proven(self) -> bool:
        return self.settled and not self.declared.is_plugin

    @property
    def claimed(self) -> bool:
        return self.settled and self.declared.is_plugin

    @property
    def failed(self) -> bool:
        return self.status == "error" or (self.status in ("optimal", "feasible") and not self.has_answer)


@dataclass
class Results:
    runs: Sequence[RunRow]
    provenance: Mapping[str, Any] = field(default_factory=dict)
    whole: "Results | None" = None

    @cached_property
    def leagues(self) -> dict[str, "Results"]:
        """That of the plain cycle time first."""
        leagues = grouped(self.runs, lambda run: run.league)
        names = sorted(leagues, key=lambda name: name != objective_in_words(CYCLE_TIME))
        return {name: Results(leagues[name], self.provenance, self) for name in names}

    @property
    def measure(self) -> str:
        """Of a league."""
        return self.runs[0].measure if self.runs else CYCLE_TIME

    @property
    def score_words(self) -> str:
        words = objective_in_words(self.measure)
        return f"number of {words}" if self.measure in (*COUNTS, BREACHES) else words

    @property
    def comparatives(self) -> tuple[str, str]:
        return ("shorter", "longer") if self.measure == CYCLE_TIME else ("lower", "higher")

    @property
    def series(self) -> list[str]:
        """The whole campaign's formulations, so that each has one colour in every figure."""
        return (self.whole or self).formulations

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
            is_baseline = run.declared.is_baseline and run.measure != CYCLE_TIME
            return (
                run.has_own_objective,
                run.problem != ORDERED.name,
                is_baseline,
                not is_default,
                name != run.base_formulation,
            )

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
    runs = rows_of(pl.read_parquet(folder / "runs.parquet", glob=False), events)
    if with_files:
        _attach_files(runs, folder)
    provenance = folder / "provenance.json"
    return Results(runs, json.loads(provenance.read_text(encoding="utf-8")) if provenance.is_file() else {})


def rows_of(table: Any, events: Mapping[str, Sequence[Event]]) -> list[RunRow]:
    return [
        RunRow(
            **{key: value for key, value in row.items() if key in RUNS}, row=row, progress=events.get(row["run"], ())
        )
        for row in table.iter_rows(named=True)
    ]


def _attach_files(runs: Iterable[RunRow], folder: Path) -> None:
    """A file that is gone costs its run's pictures, not the report."""
    from steadyline.formats import parquet, solution

    def solution_in(path: Path) -> Any:
        """Thousands of solutions repeat the names of the same tasks and stations."""
        loaded = solution.load(path)
        return replace(loaded, assignment={intern(task): intern(at) for task, at in loaded.assignment.items()})

    readers: list[tuple[str, str, Callable[[Path], Any]]] = [
        ("line", "instance_file", cache(parquet.read)),
        ("solution", "solution_file", solution_in),
    ]
    for run, (content, column, read) in product(runs, readers):
        if path := getattr(run, column):
            try:
                setattr(run, content, read(folder / path))
            except InputError as error:
                run.unreadable = f"{path}: {error.cause}"
