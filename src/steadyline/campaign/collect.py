"""The collect stage: the stored runs of an agenda become runs.parquet, progress.parquet and provenance.json."""

import io
import json
from collections import Counter, defaultdict
from contextlib import suppress
from pathlib import Path
from typing import Any

import polars as pl

from steadyline.campaign import tables
from steadyline.campaign.agenda import Agenda
from steadyline.campaign.known import bounds_of
from steadyline.campaign.names import distinct_names
from steadyline.campaign.questions import is_day
from steadyline.campaign.runs import Instance, PlannedRun, read_instance, read_record
from steadyline.campaign.sources import Source
from steadyline.campaign.store import FORMAT_VERSION, Store, write_json
from steadyline.formats.files import write_atomically
from steadyline.formats.solution import load
from steadyline.formulations.registry import described, problem_of
from steadyline.line import InputError, Status
from steadyline.line.flows import DAY
from steadyline.line.solution import CLAIMED, PROVEN


def collect(agenda_file: Path) -> int:
    """Returns the number of rows, which are in the config's order. A run that has not ended has none."""
    agenda, store = Agenda.read(agenda_file)
    runs, traces, records = gathered(agenda, store)
    _write(runs.drop("stored_as"), store.root / "runs.parquet")
    _write(_progress(runs, traces), store.root / "progress.parquet")
    write_json(store.root / "provenance.json", _provenance(agenda, records))
    return len(runs)


def gathered(agenda: Agenda, store: Store) -> tuple[pl.DataFrame, dict[str, str], list[dict[str, Any]]]:
    """The runs that have ended, the files of their progress, and their records."""
    converted = [(source, instance) for source in agenda.sources if (instance := read_instance(store, source.id))]
    rows, traces, records = [], {}, []
    taken: Counter[str] = Counter()
    for (source, instance), name in zip(converted, distinct_names(converted), strict=True):
        for run in agenda.runs(source):
            run_id = run.run_id(instance)
            row = _planned(run, source, instance)
            if instance.error:
                row |= {"status": "error", "message": instance.error, "verified": False, "interrupted": False}
            elif record := read_record(store, run_id):
                row |= _stored(record, run_id, instance, store)
                records.append(record)
                traces[str(store.progress(run_id))] = run_id
            else:
                continue
            # Copies of one file under one name are solved once, and are still a row each.
            taken[run_id] += 1
            unique_id = run_id if taken[run_id] == 1 else f"{run_id}-{taken[run_id]}"
            rows.append(row | {"run": unique_id, "stored_as": run_id, "instance": name})
    return pl.DataFrame(rows, schema={**tables.RUNS, "stored_as": pl.String}), traces, records


def _planned(run: PlannedRun, source: Source, instance: Instance) -> dict[str, Any]:
    solver = run.solver
    return {
        "k": run.k_on(instance),
        "formulation": solver.name,
        "base_formulation": solver.formulation,
        "problem": f"{DAY.name}, " * is_day(instance.asked) + problem_of(solver.formulation, solver.options),
        "flow": DAY.name if is_day(instance.asked) else described(solver.formulation).flow,
        "objective": run.objective_on(instance),
        "request": _request(instance),
        "seed": run.seed,
        "tasks": instance.tasks,
        "models": instance.models,
        "pieces": sum(instance.mix) or None,
        "stations": instance.stations or None,
        **bounds_of(run, instance, source.known_optima),
        "time_limit": solver.time_limit,
        "work_limit": solver.work_limit,
        "threads": solver.threads,
        "options": json.dumps(solver.options, sort_keys=True),
        "instance_hash": instance.content_hash,
        "solver_version": solver.version,
    }


def _request(instance: Instance) -> str | None:
    """None marks a row of an earlier release, whose hash `diff` takes anew."""
    stated = instance.asked | ({"max_pieces": instance.max_pieces} if instance.max_pieces else {})
    return json.dumps(stated, sort_keys=True) if instance.has_whole_hash or instance.error else None


def _stored(record: dict[str, Any], run_id: str, instance: Instance, store: Store) -> dict[str, Any]:
    here = Store(Path())
    row = record["row"]
    if "value" not in row and row["verified"]:
        # An earlier release stored neither, and its solution implies both.
        with suppress(InputError):
            solution = load(store.solution(run_id))
            row |= {name: getattr(solution, name, None) for name in ("value", "bound")}
    if "proof" not in row and row["status"] in (Status.OPTIMAL, Status.INFEASIBLE):
        row["proof"] = CLAIMED if described(record["solver"]["formulation"]).is_plugin else PROVEN
    return row | {
        "steadyline_version": record["versions"]["steadyline"],
        "scip_version": record["versions"]["scip"],
        "host": record["hardware"]["host"],
        "cpu": record["hardware"]["cpu"],
        "instance_file": here.instance(instance.id).as_posix(),
        "solution_file": here.solution(run_id).as_posix() if record["has_solution"] else None,
        "result_file": here.result(run_id).as_posix() if record.get("has_result") else None,
        "log_file": here.log(run_id).as_posix() if store.log(run_id).exists() else None,
    }


def _progress(runs: pl.DataFrame, traces: dict[str, str]) -> pl.DataFrame:
    # One parse of all traces is many times faster than one for each of thousands of small files.
    text = "".join(
        f"{run_id},{step}\n"
        for path, run_id in traces.items()
        if Path(path).exists()
        for step in Path(path).read_text().splitlines()[1:]
    )
    schema = pl.Schema({"stored_as": pl.String(), **tables.TRACE})
    steps = pl.read_csv(f"{','.join(schema)}\n{text}".encode(), schema=schema)
    keys = runs.select(*tables.RUN_KEYS, "stored_as")
    return keys.join(steps, on="stored_as", maintain_order="left_right").drop("stored_as")


def _provenance(agenda: Agenda, records: list[dict[str, Any]]) -> dict[str, Any]:
    """The versions and machines are those that solved, which may be several."""
    versions = defaultdict(set)
    for record in records:
        for name, version in record["versions"].items():
            versions[name].add(version)
    machines = {json.dumps(record["hardware"]) for record in records}
    return {
        "config": agenda.stated_config() | {"seeds": agenda.config.seeds},
        "versions": {name: ", ".join(sorted(found)) for name, found in versions.items()},
        "hardware": [json.loads(machine) for machine in sorted(machines)],
    }


def _write(table: pl.DataFrame, path: Path) -> None:
    buffer = io.BytesIO()
    table.write_parquet(buffer, metadata={"format_version": str(FORMAT_VERSION)})
    write_atomically(path, buffer.getvalue())
