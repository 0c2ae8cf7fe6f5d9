"""Taillard's flow shops with blocking, against the best known makespans, at the literature's usual time limit."""

from pathlib import Path

import polars as pl
from campaigns import Bench
from parts import show
from polars import col

SIZES = [(jobs, machines) for jobs in (20, 50, 100) for machines in (5, 10, 20)] + [(200, 10)]
INSTANCES = (0, 1)
SECONDS_PER_JOB_AND_MACHINE = 0.03


def run(bench: Bench) -> None:
    """The folder has files such as tai20_5_0.fsp, and best.csv with the columns instance, jobs, machines, makespan."""
    folder = Path(bench.folders["flowshop"] or "").resolve()
    best = pl.read_csv(folder / "best.csv").select("instance", "jobs", "machines", best="makespan")
    runs = pl.concat(_solve_size(bench, folder, *size) for size in SIZES).join(best, on="instance")
    excess = 100 * (col("makespan") / col("best") - 1)
    figures = {"instances": pl.len(), "mean_excess_percent": excess.mean(), "worst_excess_percent": excess.max()}
    show(runs.group_by("jobs", "machines").agg(**figures).sort("jobs", "machines"))
    show(runs.select(**figures, at_most_best_known=(excess <= 0).sum()))


def _solve_size(bench: Bench, folder: Path, jobs: int, machines: int) -> pl.DataFrame:
    runs = bench.campaign(
        f"flowshop-{jobs}-{machines}",
        instances=[str(folder / f"tai{jobs}_{machines}_{index}.fsp") for index in INSTANCES],
        formulations=["makespan"],
        replications=1,
        time_limit=SECONDS_PER_JOB_AND_MACHINE * jobs * machines,
    )
    return runs.select("instance", "makespan")
