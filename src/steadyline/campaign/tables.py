"""The columns of runs.parquet and progress.parquet."""

from dataclasses import dataclass, fields
from typing import Any, get_args


@dataclass(kw_only=True, eq=False)
class RunColumns:
    """A row of `runs.parquet`, in the order of its columns."""

    run: str
    instance: str
    k: int
    formulation: str
    base_formulation: str
    problem: str
    seed: int
    status: str
    message: str | None = None
    cycle_time: float | None = None
    cycle_time_exact: str | None = None
    cycle_time_error: float | None = None
    first_come_cycle_time: float | None = None
    first_come_error: float | None = None
    lower_bound: float | None = None
    gap: float | None = None
    seconds: float | None = None
    seconds_to_best: float | None = None
    verified: bool | None = None
    interrupted: bool | None = None
    makespan: float | None = None
    worst_case: float | None = None
    average: float | None = None
    replications: int | None = None
    tasks: int | None = None
    models: int | None = None
    pieces: int | None = None
    stations: int | None = None
    known_optimum: float | None = None
    nodes: int | None = None
    variables: int | None = None
    constraints: int | None = None
    root_bound: float | None = None
    peak_memory_mb: float | None = None
    time_limit: float | None = None
    work_limit: float | None = None
    threads: int | None = None
    options: str | None = None
    instance_hash: str | None = None
    solver_version: str | None = None
    steadyline_version: str | None = None
    scip_version: str | None = None
    host: str | None = None
    cpu: str | None = None
    instance_file: str | None = None
    solution_file: str | None = None
    log_file: str | None = None
    flow: str | None = None
    objective: str | None = None
    value: float | None = None
    bound: float | None = None
    proof: str | None = None
    request: str | None = None
    variation: str | None = None
    known_lower: float | None = None
    known_upper: float | None = None
    moves: int | None = None
    todays_cycle_time: float | None = None
    started: str | None = None
    cpu_seconds: float | None = None
    job_id: str | None = None
    result_file: str | None = None
    overload: float | None = None
    overload_error: float | None = None
    todays_overload: float | None = None
    breaches: int | None = None
    as_given: float | None = None
    bound_checked: float | None = None


# As schemas for polars, which takes Python's own types.
RUNS: dict[str, Any] = {column.name: (get_args(column.type) or [column.type])[0] for column in fields(RunColumns)}
RUN_KEYS = ["run", "instance", "k", "formulation", "seed"]
TRACE: dict[str, Any] = {"seconds": float, "incumbent": float, "bound": float}
