"""The parts on public lines of one model: the least cycle time (SALBP-2), and the fewest stations (SALBP-1)."""

import json
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from decimal import Decimal
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import polars as pl
from campaigns import RESULTS, Bench
from parts import MEAN_SECONDS, PROVEN, show
from polars import col

import steadyline

SALBP2_SECONDS = 10
# didppy uses the whole limit on many of the 269 lines, so a longer one would not fit the benchmark's time.
SALBP1_SECONDS = 2
# By number of tasks: the time limit, and the stride through the rows with a record, in the order of their numbers.
OTTO = {100: (10, 1), 1000: (30, 2)}


def salbp2(bench: Bench) -> None:
    folder = Path(bench.folders["salbp2"] or "").resolve()
    optima = pl.read_csv(folder / "optima.csv").select("graph", "stations", lower="optimum", upper="optimum")
    known = pl.concat([optima, pl.read_csv(folder / "open_bounds.csv")])
    instances = [
        {"path": str(folder / f"{graph}.IN2"), "stations": rows["stations"].to_list()}
        for (graph,), rows in known.group_by("graph", maintain_order=True)
    ]
    runs = bench.campaign("salbp2", instances=instances, time_limit=SALBP2_SECONDS)
    runs = runs.join(known.select("lower", "upper", instance=pl.format("{}-{}", "graph", "stations")), on="instance")
    is_open = col("lower") < col("upper")
    show(
        runs.group_by(optimum=pl.when(is_open).then(pl.lit("left open")).otherwise(pl.lit("known")))
        .agg(
            cases=pl.len(),
            found=(col("cycle_time") <= col("upper")).sum(),
            proven=PROVEN.sum(),
            bounds_above_optimum=(col("lower_bound") > col("upper")).sum(),
            below_optimum=(col("cycle_time") < col("lower")).sum(),
            seconds=MEAN_SECONDS,
        )
        .sort("optimum")
    )
    figures = ["lower", "upper", "lower_bound", "cycle_time", "seconds"]
    show(runs.filter(is_open | ~PROVEN).select("instance", *figures).sort("instance"))


def salbp1(bench: Bench) -> None:
    folder = Path(bench.folders["salbp2"] or "")
    known = pl.read_csv(folder / "salbp1.csv").with_columns(instance=pl.format("{}-{}", "graph", "cycle_time"))
    lines = [
        replace(steadyline.read(folder / f"{graph}.IN2"), name=name, takt=Decimal(takt))
        for name, graph, takt in known.select("instance", "graph", "cycle_time").rows()
    ]
    _summary(_side_by_side(bench, "salbp1", lines, SALBP1_SECONDS).join(known, on="instance"))


def otto(bench: Bench) -> None:
    folder = Path(bench.folders["otto"] or "")
    records = pl.read_csv(folder / "best.csv").filter(col("record") == "yes")
    records = records.sort(col("instance").str.extract(r"(\d+)$").cast(int))
    for tasks, (seconds, stride) in OTTO.items():
        known = records.filter(col("tasks") == tasks).gather_every(stride)
        lines = [replace(steadyline.read(folder / f"{name}.alb"), name=name) for name in known["instance"]]
        runs = _side_by_side(bench, f"otto-{tasks}", lines, seconds).join(known, on="instance")
        _summary(runs)
        wide = runs.pivot("solver", index=["instance", "lower", "upper"], values=["at_least", "stations"])
        show(wide.sort("instance"))


def _side_by_side(bench: Bench, name: str, lines: list[steadyline.Line], seconds: float) -> pl.DataFrame:
    """A campaign has no takt, so the product is called directly."""
    folder = RESULTS / name
    folder.mkdir(parents=True, exist_ok=True)
    stored = folder / "steadyline.json"
    if not stored.exists():
        with ProcessPoolExecutor(bench.cores, get_context("spawn")) as pool:
            stored.write_text(json.dumps(list(pool.map(partial(_fewest_stations, seconds=seconds), lines))))
    peer = bench.peer("didppy", name, [_written_for_peer(line, folder) for line in lines], seconds)
    both = {"steadyline": pl.read_json(stored), "didppy": peer}
    return pl.concat([runs.with_columns(solver=pl.lit(key)) for key, runs in both.items()], how="vertical_relaxed")


def _fewest_stations(line: steadyline.Line, seconds: float) -> dict[str, Any]:
    answer = steadyline.fewest_stations(line, time_limit=seconds)
    if not steadyline.verify(line, answer.solution) or answer.solution.cycle_time > line.takt:
        raise RuntimeError(f"the answer for {line.name} does not keep its takt")
    return {
        "instance": line.name,
        "stations": answer.stations,
        "at_least": answer.at_least,
        "seconds": answer.solution.seconds,
    }


def _written_for_peer(line: steadyline.Line, folder: Path) -> Path:
    number = {task.id: index for index, task in enumerate(line.tasks)}
    times = [int(sum(task.time.values())) for task in line.tasks]
    before = [[number[name] for name in task.after] for task in line.tasks]
    path = folder / f"{line.name}.json"
    path.write_text(json.dumps({"times": times, "before": before, "takt": int(line.takt)}))
    return path


def _summary(runs: pl.DataFrame) -> None:
    """`upper` is the best known count, and `lower` the best known bound."""
    stations, at_least = col("stations"), col("at_least")
    runs = runs.with_columns(
        worse_plan=stations.is_null() | (stations > stations.min().over("instance")),
        worse_bound=at_least < at_least.max().over("instance"),
        least_known=pl.min_horizontal("upper", stations.min().over("instance")),
    )
    show(
        runs.group_by("solver")
        .agg(
            col("worse_plan", "worse_bound").sum(),
            lines=pl.len(),
            found=(stations <= col("upper")).sum(),
            proven=(stations == at_least).sum(),
            percent_over_best_known=100 * (stations / col("upper") - 1).mean(),
            bounds_above_optimum=(at_least > col("least_known")).sum(),
            below_optimum=(stations < col("lower")).sum(),
            seconds=MEAN_SECONDS,
        )
        .sort("solver", descending=True)
    )
