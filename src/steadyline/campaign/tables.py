"""The columns of runs.parquet and progress.parquet."""

import polars as pl

RUNS = pl.Schema(
    {
        "run": pl.String,
        "instance": pl.String,
        "k": pl.Int64,
        "formulation": pl.String,
        "base_formulation": pl.String,
        "problem": pl.String,
        "seed": pl.Int64,
        "status": pl.String,
        "message": pl.String,
        "cycle_time": pl.Float64,
        "cycle_time_exact": pl.String,
        "cycle_time_error": pl.Float64,
        "first_come_cycle_time": pl.Float64,
        "first_come_error": pl.Float64,
        "lower_bound": pl.Float64,
        "gap": pl.Float64,
        "seconds": pl.Float64,
        "seconds_to_best": pl.Float64,
        "verified": pl.Boolean,
        "interrupted": pl.Boolean,
        "makespan": pl.Float64,
        "worst_case": pl.Float64,
        "average": pl.Float64,
        "replications": pl.Int64,
        "tasks": pl.Int64,
        "models": pl.Int64,
        "pieces": pl.Int64,
        "stations": pl.Int64,
        "known_optimum": pl.Float64,
        "nodes": pl.Int64,
        "variables": pl.Int64,
        "constraints": pl.Int64,
        "root_bound": pl.Float64,
        "peak_memory_mb": pl.Float64,
        "time_limit": pl.Float64,
        "work_limit": pl.Float64,
        "threads": pl.Int64,
        "options": pl.String,
        "instance_hash": pl.String,
        "solver_version": pl.String,
        "steadyline_version": pl.String,
        "scip_version": pl.String,
        "host": pl.String,
        "cpu": pl.String,
        "instance_file": pl.String,
        "solution_file": pl.String,
        "log_file": pl.String,
    }
)

RUN_KEYS = ["run", "instance", "k", "formulation", "seed"]
TRACE = pl.Schema({"seconds": pl.Float64, "incumbent": pl.Float64, "bound": pl.Float64})
