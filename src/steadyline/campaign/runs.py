"""A run: one instance, k, formulation and seed. Its id follows everything that may change its result."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import Any, Literal

from steadyline.campaign.questions import is_day
from steadyline.campaign.store import Store, digest, read_json, slug
from steadyline.formulations.formulation import Supports
from steadyline.formulations.registry import described
from steadyline.line.flows import MAKESPAN, TOTAL_OVERLOAD, flow_named
from steadyline.line.request import Effort

State = Literal["done", "failed", "interrupted", "waiting"]
Redo = Literal["nothing", "failed", "everything"]


@dataclass(frozen=True, kw_only=True)
class Instance:
    """The summary of a converted instance. `stated_places` is the largest k that a station states itself."""

    id: str
    name: str
    error: str | None = None
    content_hash: str | None = None
    tasks: int | None = None
    models: int | None = None
    stations: int | None = None
    people: int = 0
    parallel: int = 1
    stated_places: int = 1
    mix: list[int] = field(default_factory=list)
    max_pieces: int | None = None
    reading: dict[str, Any] = field(default_factory=dict)
    asked: dict[str, Any] = field(default_factory=dict)
    objective: str | None = None  # where the question has one of its own
    takt: str | None = None
    has_whole_hash: bool = False  # an earlier release left the unit and the launch order out of it


def read_instance(store: Store, instance_id: str) -> Instance | None:
    """None until the instance is converted."""
    summary = read_json(store.summary(instance_id))
    if summary is None or not (summary["error"] or store.instance(instance_id).exists()):
        return None
    return Instance(**summary)


@dataclass(frozen=True, kw_only=True)
class Solver(Effort):
    """A formulation at one version, with its options and limits, under the name that the tables show."""

    name: str
    formulation: str
    version: str
    options: dict[str, Any]

    @cached_property
    def digest(self) -> str:
        return digest(asdict(self))


@dataclass(frozen=True)
class PlannedRun:
    """A run as it is planned, perhaps before its instance is read. `k` is None for the line's own."""

    instance_id: str
    k: int | None
    solver: Solver
    seed: int

    def k_on(self, instance: Instance) -> int:
        """A study of equipment answers with its first k."""
        return self.k or instance.asked.get("k_values", [instance.parallel])[0]

    def objective_on(self, instance: Instance) -> str:
        declared = described(self.solver.formulation)
        of_a_day = TOTAL_OVERLOAD if flow_named(declared.flow).is_paced else MAKESPAN
        return instance.objective or (of_a_day if is_day(instance.asked) else declared.objective)

    def title(self, instance: Instance, name: str | None = None) -> str:
        """`name` tells the instance from others that have its own."""
        return f"{name or instance.name}, k = {self.k_on(instance)}, {self.solver.name}, seed {self.seed}"

    def run_id(self, instance: Instance) -> str:
        k = self.k_on(instance)
        parts = [instance.name, instance.content_hash or instance.id, instance.mix, k, self.solver.digest, self.seed]
        if Supports.RUNNING in described(self.solver.formulation).supports:
            # It also limits the length of the launch order.
            parts.append(instance.max_pieces)
        parts += [instance.asked] if instance.asked else []
        key = digest(*parts)
        return f"{slug(instance.name)}-k{k}-{slug(self.solver.name)}-s{self.seed}-{key}"

    def state(self, store: Store, instance: Instance | None) -> State:
        if instance is None:
            return "waiting"
        return "failed" if instance.error else state_of(read_record(store, self.run_id(instance)))


def read_record(store: Store, run_id: str) -> dict[str, Any] | None:
    """None unless the run has ended and still has its files."""
    record = read_json(store.record(run_id))
    if record is None or (record["has_solution"] and not store.solution(run_id).exists()):
        return None
    return record


def state_of(record: Mapping[str, Any] | None) -> State:
    if record is None:
        return "waiting"
    if record["row"]["interrupted"]:
        return "interrupted"
    return "failed" if record["row"]["status"] == "error" else "done"


def is_due(state: State, redo: Redo) -> bool:
    return state in ("waiting", "interrupted") or redo == "everything" or (state, redo) == ("failed", "failed")
