"""The part of the benchmark on options and the conveyor: against plain annealers, averaged times and the MILP."""

from dataclasses import replace
from decimal import Decimal

import plant_lines
import polars as pl
from campaigns import RESULTS, ROOT, Bench
from parts import MEAN_SECONDS, PROVEN, UNSEEN_SEED, show
from polars import col

import steadyline
from steadyline.formats import yaml_line
from steadyline.formats.generate import generate
from steadyline.line.options import at_mean_options

REFERENCE = ROOT / "data" / "bench" / "plants.csv"
UNSEEN = ["plant-60-3-8-4", "plant-200-4-20-4"]
DRIFT, LONG_RUN = 0.25, 300_000  # part sets
# Tasks, models and stations of the conveyors with fixed times.
SIZES = [(10, 3, 3), (12, 4, 3), (14, 5, 4), (18, 4, 4), (20, 5, 4), (38, 5, 5), (50, 10, 8), (100, 15, 10)]


def options(bench: Bench) -> None:
    reference, folder = pl.read_csv(REFERENCE), RESULTS / "plant"
    folder.mkdir(parents=True, exist_ok=True)
    for name in (*reference["instance"], *UNSEEN):
        plant_lines.write(name, folder)
    variants = [
        {"formulation": "first_come", "options": {"random_order": True}},
        {"formulation": "conveyor", "options": {"random_order": True, "drift": DRIFT}},
    ]
    runs = bench.campaign("plant", instances=["plant-*.yaml"], formulations=variants, time_limit=20)
    rows = []
    for name, formulation, path in runs.select("instance", "formulation", "solution_file").iter_rows():
        line, solution = steadyline.read(folder / f"{name}.yaml"), steadyline.load(folder / "results" / path)
        claimed, true = _claimed_and_true(line, solution)
        averaged = steadyline.solve(
            at_mean_options(line), None, formulation, 3, random_order=True, drift=solution.drift
        )
        rows.append((name, formulation, claimed, true, *_claimed_and_true(line, averaged)))
    columns = ["instance", "formulation", "claimed", "long_run", "averaged_claim", "averaged_long_run"]
    table = pl.DataFrame(rows, schema=columns, orient="row").join(reference, on="instance", how="left")
    annealer = pl.when(col("formulation") == "conveyor").then("annealed_overload").otherwise("annealed")
    show(table.select(*columns, annealer=annealer, ratio=col("long_run") / annealer).sort("formulation", "instance"))


def _claimed_and_true(line: steadyline.Line, solution: steadyline.Solution) -> tuple[float, float]:
    """Per piece. The long run draws numbers that the solve never did."""
    run, pieces = steadyline.simulate(line, solution, cycles=LONG_RUN, seed=1), sum(line.part_set.values())
    if solution.overload is None:
        return solution.cycle_time / pieces, run.cycle_time / pieces
    return solution.overload, run.overload


def conveyor(bench: Bench) -> None:
    """Each line's takt is its mean load, so that some overload is left."""
    folder = RESULTS / "conveyor"
    folder.mkdir(parents=True, exist_ok=True)
    for size in SIZES:
        line = generate("common", *size, UNSEEN_SEED)
        work = sum(sum(task.time.values()) for task in line.tasks) / len(line.models)
        line = replace(line, takt=round(work / len(line.stations), 0), drift=Decimal(str(DRIFT)), part_sets=1)
        (folder / f"{line.name}.yaml").write_text(yaml_line.dumps(line))
    runs = bench.campaign(
        "conveyor", instances=["common-*.yaml"], formulations=["conveyor", "conveyor_milp"], time_limit=20
    )
    show(runs.sort("tasks", "formulation").select("instance", "formulation", "status", "value", "bound", "seconds"))
    show(runs.group_by("formulation").agg(proven=PROVEN.sum(), seconds=MEAN_SECONDS).sort("formulation"))
