"""The parts on public lines of one model: the least cycle time (SALBP-2), and the fewest stations (SALBP-1)."""

import json
import resource
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from decimal import Decimal
from functools import partial
from itertools import cycle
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
# By number of tasks: the time limit, and how many of the lines there are for each that the peers get, and for each
# whose takt is changed. The peers seldom end early.
OTTO = {100: (10, 4, 1), 1000: (60, 8, 4)}
# The lines take these in turn.
CHANGED_TAKTS = 1030, 970
PEERS = {"didppy": "peer.py", "cpsat": "stations.py"}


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
    both = _ours(bench, "salbp1", lines, SALBP1_SECONDS), _peer(bench, "didppy", "salbp1", lines, SALBP1_SECONDS)
    _summary(pl.concat(both, how="diagonal_relaxed").join(known, on="instance"))


def otto(bench: Bench) -> None:
    """The lines with long tasks that the table leaves open."""
    folder = Path(bench.folders["otto"] or "")
    table = pl.read_csv(folder / "best.csv").filter(col("times") == "peak in the middle", col("lower") < col("upper"))
    for tasks, (seconds, peers_stride, stride) in OTTO.items():
        known, name = table.filter(col("tasks") == tasks), f"otto-{tasks}"
        lines = [replace(steadyline.read(folder / f"{own}.alb"), name=own) for own in known["instance"]]
        runs = _ours(bench, name, lines, seconds).join(known, on="instance")
        _summary(runs)
        print(f"Checked: {(runs['checked'] == runs['stations']).sum()} proofs. Memory: {runs['megabytes'].max()} MB.")
        is_news = (col("stations") < col("upper")) | (col("at_least") > col("lower"))
        show(runs.filter(is_news).select("instance", "lower", "upper", "checked", "at_least", "stations"))
        takts = zip(lines[::stride], cycle(CHANGED_TAKTS))
        changed = [replace(line, takt=max(Decimal(takt), *map(_time_of, line.tasks))) for line, takt in takts]
        _summary(_ours(bench, f"{name}-takts", changed, seconds).with_columns(lower=0, upper=col("stations")))
        few = lines[::peers_stride]
        ours = runs.filter(col("instance").is_in([line.name for line in few])).drop(known.columns[1:])
        peers = [_peer(bench, peer, name, few, seconds) for peer in PEERS]
        _summary(pl.concat([ours, *peers], how="diagonal_relaxed").join(known, on="instance"))


def _ours(bench: Bench, name: str, lines: list[steadyline.Line], seconds: float) -> pl.DataFrame:
    stored = RESULTS / name / "steadyline.json"
    if not stored.exists():
        stored.parent.mkdir(parents=True, exist_ok=True)
        with ProcessPoolExecutor(bench.cores, get_context("spawn")) as pool:
            stored.write_text(json.dumps(list(pool.map(partial(_fewest_stations, seconds=seconds), lines))))
    return pl.read_json(stored).with_columns(solver=pl.lit("Steadyline"))


def _peer(bench: Bench, peer: str, name: str, lines: list[steadyline.Line], seconds: float) -> pl.DataFrame:
    files = [_written_for_peer(line, RESULTS / name) for line in lines]
    return bench.peer(peer, name, files, seconds, PEERS[peer]).with_columns(solver=pl.lit(peer))


def _fewest_stations(line: steadyline.Line, seconds: float) -> dict[str, Any]:
    answer = steadyline.fewest_stations(line, time_limit=seconds)
    if not (verdict := steadyline.verify(line, answer.solution)) or answer.solution.cycle_time > line.takt:
        raise RuntimeError(f"the answer for {line.name} does not keep its takt")
    return {
        "instance": line.name,
        "stations": answer.stations,
        "at_least": answer.at_least,
        "checked": int(verdict.bound_checked),
        "seconds": answer.solution.seconds,
        "megabytes": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024,
    }


def _time_of(task: steadyline.Task) -> Decimal:
    return sum(task.time.values())


def _written_for_peer(line: steadyline.Line, folder: Path) -> Path:
    number = {task.id: index for index, task in enumerate(line.tasks)}
    times = [int(_time_of(task)) for task in line.tasks]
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
            percent_gap=100 * (1 - at_least / stations).mean(),
            bounds_above_optimum=(at_least > col("least_known")).sum(),
            below_optimum=(stations < col("lower")).sum(),
            seconds=MEAN_SECONDS,
        )
        .sort("solver", descending=True)
    )
