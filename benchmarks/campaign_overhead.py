"""What a campaign costs beyond its solves: python benchmarks/campaign_overhead.py

Prints the overhead per short solve, the dry run of 10,000 solves, and the speed-up from 1 to 2 cores. Each figure is
one whole `steadyline run` in a new folder, after the solvers are compiled. It takes about three minutes on two cores.
"""

import resource
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import polars as pl
import yaml

from steadyline.campaign.machine import hardware
from steadyline.formulations import registry


@dataclass(frozen=True)
class Timing:
    wall: float
    cpu: float
    runs: pl.DataFrame | None

    def __str__(self) -> str:
        return f"{self.wall:.1f} s ({self.cpu:.1f} s of CPU)"


def campaign(config: dict[str, Any], *options: str) -> Timing:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "config.yaml").write_text(yaml.safe_dump(config))
        cpu, wall = children_cpu(), time.perf_counter()
        command = [sys.executable, "-m", "steadyline", "run", *options]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
        wall, cpu = time.perf_counter() - wall, children_cpu() - cpu
        if done.returncode:
            sys.exit(done.stdout + done.stderr)
        table = Path(folder, "results", "runs.parquet")
        runs = pl.read_parquet(table) if table.exists() else None
    if runs is not None and not runs["verified"].all():
        sys.exit(f"some runs have no verified solution: {runs.filter(~pl.col('verified'))['message'].to_list()[:3]}")
    return Timing(wall, cpu, runs)


def children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def lines(count: int, family: str, tasks: int, models: int, stations: int) -> list[dict[str, Any]]:
    return [{"generate": family, "tasks": tasks, "models": models, "stations": stations, "seeds": list(range(count))}]


def overhead() -> None:
    config = {"instances": lines(50, "common", 8, 3, 3), "k": [1, 2, 3], "seeds": [0, 1], "time_limit": 10}
    timing = campaign(config, "--cores", "1")
    assert timing.runs is not None
    count, solving = timing.runs.height, timing.runs["seconds"].sum()
    print(f"{count} short solves on 1 core, from start to report: {timing}, of which solving {solving:.1f} s")
    print(f"  overhead per solve: {(timing.wall - solving) / count:.3f} s")


def dry_run() -> None:
    config = {"instances": lines(500, "routed", 38, 5, 3), "k": [1, 2], "seeds": list(range(5)), "time_limit": 60}
    timing = campaign(config | {"formulations": ["published", "ordered"]}, "--cores", "2", "--dry-run")
    print(f"dry run of 10,000 solves: {timing}")


def speed_up() -> None:
    # Fixed work, on lines too large to prove: under a time limit, a crowded core would just do less.
    config = {"instances": lines(20, "common", 100, 15, 10), "seeds": [0, 1], "work_limit": 1}
    one, two = (campaign(config, "--cores", cores) for cores in ("1", "2"))
    print(f"40 solves of one work unit, from start to report: {one} on 1 core, {two} on 2")
    print(f"  speed-up: {one.wall / two.wall:.2f}")


if __name__ == "__main__":
    print("{cpu}, {cores} cores, {memory_gb} GB".format(**hardware()))
    registry.load("ordered")
    for measure in (overhead, dry_run, speed_up):
        if measure.__name__ in sys.argv[1:] or not sys.argv[1:]:
            measure()
