"""The parts on staffing: a garment bulletin beside CP-SAT, and large mixed lines beside the best equal k."""

import json
import resource
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import polars as pl
from campaigns import RESULTS, Bench
from parts import show

import steadyline
from steadyline.formats.generate import generate
from steadyline.search.arrays import rows_of
from steadyline.search.problem import problem_from

GARMENT_PLACES, GARMENT_SECONDS = 20, 20
LARGE_PLACES, LARGE_SECONDS, LARGE_SEEDS = 40, 60, (4, 5, 6)


def garment(bench: Bench) -> None:
    bulletin = steadyline.read(Path(bench.folders["bulletin"] or ""))
    lines = [replace(bulletin, name=f"max-machines-{most}", max_machines=most) for most in (2, 1)]
    ours = measured(bench, "garment", _staffed, [(line, GARMENT_PLACES, GARMENT_SECONDS) for line in lines])
    peer = bench.peer("cpsat", "garment", list(map(_written_for_peer, lines)), GARMENT_SECONDS, "staffing.py")
    both = [ours.with_columns(solver=pl.lit("steadyline")), peer.with_columns(solver=pl.lit("CP-SAT"))]
    show(pl.concat(both, how="diagonal_relaxed").sort("instance", "solver"))


def large(bench: Bench) -> None:
    """Each k has the whole time limit to itself."""
    lines = [_untied(generate("common", 300, 5, 20, seed)) for seed in LARGE_SEEDS]
    staffed = measured(bench, "staffing", _staffed, [(line, LARGE_PLACES, LARGE_SECONDS) for line in lines])
    equal = measured(bench, "equal-k", _with_equal_k, [(line, k) for line in lines for k in (1, 2, 3)])
    show(staffed.join(equal.pivot("k", index="instance", values="cycle_time"), on="instance"))


def _untied(line: steadyline.Line) -> steadyline.Line:
    return replace(line, stations=(), tasks=tuple(replace(task, stations=None) for task in line.tasks))


def measured(bench: Bench, name: str, solve: Callable[..., Any], cases: Sequence[tuple[Any, ...]]) -> pl.DataFrame:
    stored = RESULTS / name / "steadyline.json"
    if not stored.exists():
        stored.parent.mkdir(parents=True, exist_ok=True)
        with ProcessPoolExecutor(bench.cores, get_context("spawn"), max_tasks_per_child=1) as pool:
            stored.write_text(json.dumps(list(pool.map(solve, *zip(*cases, strict=True)))))
    return pl.read_json(stored)


def _staffed(line: steadyline.Line, places: int, seconds: float) -> dict[str, Any]:
    solution = steadyline.best_staffing(line, places, time_limit=seconds).solution
    if not steadyline.verify(line, solution):
        raise RuntimeError(f"the answer for {line.name} breaks a rule")
    figures = {name: getattr(solution, name) for name in ("instance", "status", "cycle_time", "lower_bound", "seconds")}
    sizes = "".join(str(station.parallel) for station in solution.stations or ())
    return figures | {"places": sizes, "megabytes": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024}


def _with_equal_k(line: steadyline.Line, k: int) -> dict[str, Any]:
    solution = steadyline.solve(line.with_stations(LARGE_PLACES // k), k, time_limit=LARGE_SECONDS)
    return {"instance": line.name, "k": f"k = {k}", "cycle_time": solution.cycle_time}


def _written_for_peer(line: steadyline.Line) -> Path:
    problem, path = problem_from(line.with_stations(1)), RESULTS / "garment" / f"{line.name}.json"
    tasks = {"times": problem.task_load.tolist(), "tick": float(problem.tick), "before": rows_of(problem.tasks.before)}
    machines = {"machines": [task.machine for [task] in problem.bundles], "max_machines": line.max_machines}
    path.write_text(json.dumps(tasks | machines | {"places": GARMENT_PLACES, "max_parallel": 3}))
    return path
