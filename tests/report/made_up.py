"""Runs and results folders made without a solver."""

import json
from dataclasses import replace

import polars as pl
from schedule.by_hand import arcs_of, solution_from, steady_state, timed_line

from steadyline.campaign.tables import RUNS
from steadyline.formats import parquet
from steadyline.formats import solution as solution_file
from steadyline.report.results import Event, RunRow

TABLE_3 = {"m1": [12, 4, 6], "m2": [4, 6, 6], "m3": [4, 6, 4], "m4": [4, 7, 7], "m5": [6, 6, 4]}
AWKWARD = ["<script>window.hacked=1</script>", "$x_1", "50% & up", "=1+1"]


def record(instance, formulation, cycle_time=None, status=None, *, k=1, seed=0, progress=(), **keys):
    """A verified run, proven unless it says otherwise."""
    base = keys.pop("base", formulation)
    status = status or "optimal"
    bounded = status == "optimal" and base not in ("makespan", "sequential")
    stated = {
        "run": f"{instance}-{k}-{formulation}-{seed}",
        "problem": "ordered" if base == "published" else base,
        "verified": cycle_time is not None,
        "lower_bound": cycle_time if bounded else None,
        "gap": 0.0 if bounded else None,
        "seconds": 1.0,
        "time_limit": 10.0,
    }
    return RunRow(
        instance=instance,
        k=k,
        formulation=formulation,
        base_formulation=base,
        seed=seed,
        status=status,
        cycle_time=cycle_time,
        progress=[Event(*event) for event in progress],
        **stated | keys,
    )


def scheduled(line, formulation="ordered", ranks=None, lanes=None):
    """The steady state of the line's models in their given order."""
    arcs = [arc for lane in lanes for arc in serial_arcs(line, lane)] if lanes else arcs_of(line, formulation, ranks)
    return replace(solution_from(line, formulation, *steady_state(arcs), ranks), instance=line.name)


def serial_arcs(line, rows):
    serial = replace(line, parallel=1, models={list(line.models)[row]: 1 for row in rows})
    return [((u[0], rows[u[1]]), (v[0], rows[v[1]]), *rest) for u, v, *rest in arcs_of(serial, "ordered")]


def in_order(times, order, **keys):
    return timed_line({model: times[model] for model in order}, **keys)


def write_results(folder, runs, provenance=None):
    rows, events = [], []
    for number, run in enumerate(runs):
        row = {column: getattr(run, column, None) for column in RUNS} | {"run": f"run{number}"}
        if run.line:
            row["instance_file"] = f"instances/{number}.parquet"
            parquet.write(run.line, folder / row["instance_file"])
        if run.solution:
            row["solution_file"] = f"solutions/{number}.json"
            solution_file.save(run.solution, folder / row["solution_file"])
        rows.append(row)
        events += [(row["run"], *event) for event in run.progress]
    folder.mkdir(exist_ok=True)
    pl.DataFrame(rows, schema=RUNS).write_parquet(folder / "runs.parquet")
    schema = {"run": pl.String, **dict.fromkeys(Event._fields, pl.Float64)}
    pl.DataFrame(events, schema=schema, orient="row").write_parquet(folder / "progress.parquet")
    (folder / "provenance.json").write_text(json.dumps(provenance or {}))
    return folder
