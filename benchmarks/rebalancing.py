"""The parts on rebalancing: the fewest moves beside CP-SAT, a line of 1,000 tasks, and staffing a given balance."""

import json
import resource
import tempfile
from dataclasses import replace
from itertools import pairwise
from math import ceil
from pathlib import Path
from typing import Any

import plant_lines
import polars as pl
from campaigns import RESULTS, ROOT, Bench
from parts import show
from staffing import measured

import steadyline

SECONDS, LARGE_SECONDS, STAFFING_SECONDS = 20, 60, 5
# Lines that no search was tuned on, with the new takt as a share of today's mean load.
UNSEEN = {
    "plain-100-1-12-7": 0.85,
    "plain-150-1-25-8": 1.15,
    "plain-200-1-20-9": 0.9,
    "plain-200-1-20-10": 1.12,
    "plain-300-1-30-11": 0.92,
    "plain-500-1-50-12": 0.9,
}
LARGE = {
    "plain-1000-1-100-2": {},
    "plain-1000-5-100-2": {},
    "plant-1000-5-100-2": {},
    "plant-1000-5-100-3": {"drift": 0.25},
}


def moves(bench: Bench) -> None:
    reference = pl.read_csv(ROOT / "data" / "bench" / "moves.csv")
    cases = [*reference.select("instance", "takt", "places").rows(), *(_with_takt(*each) for each in UNSEEN.items())]
    ours = measured(bench, "moves", _fewest_moves, cases)
    peer = bench.peer("cpsat", "moves", [_written_for_peer(*case) for case in cases], SECONDS, "rebalancing.py")
    known = reference.select(case=pl.format("{}-{}-{}", "instance", "takt", "places"), reference="moves")
    show(ours.join(peer, on="case").join(known, on="case", how="left"))


def large(bench: Bench) -> None:
    show(measured(bench, "large-rebalancing", _for_a_shorter_takt, list(LARGE.items())))


def given(bench: Bench) -> None:
    """With one model for the proofs, and with three or a cv for whether a further place ever costs time."""
    show(measured(bench, "given-proofs", _proofs, [(f"plain-1000-1-100-{seed}",) for seed in (1, 2)]))
    varied = [
        ("plain-1000-3-100-1", None),
        ("plain-250-3-25-1", None),
        ("plain-1000-1-100-1", 0.15),
        ("plain-250-3-25-1", 0.15),
    ]
    show(measured(bench, "given-places", _place_by_place, varied))


def plant_line(name: str) -> steadyline.Line:
    with tempfile.TemporaryDirectory() as folder:
        plant_lines.write(name, folder)
        return steadyline.read(Path(folder, f"{name}.yaml"))


def _with_takt(name: str, share: float) -> tuple[str, int, int]:
    """On the fewest places that leave 1% of idle time."""
    line = plant_line(name)
    work = float(sum(task.time["M1"] for task in line.tasks))
    takt = round(share * work / len(line.stations))
    return name, takt, ceil(1.01 * work / takt)


def _compared(line: steadyline.Line, **asked: Any) -> dict[str, Any]:
    result = steadyline.compare_with_today(line, **asked)
    if not steadyline.verify(line, result.best):
        raise RuntimeError(f"the answer for {line.name} breaks a rule")
    return {
        "places": sum(station.parallel for station in result.best.stations or ()),
        "places_at_least": result.places_at_least,
        "moves": len(result.moves),
        "moves_at_least": result.moves_at_least,
        "seconds": result.best.seconds,
        "megabytes": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024,
    }


def _fewest_moves(name: str, takt: int, places: int) -> dict[str, Any]:
    figures = _compared(plant_line(name), takt=takt, places=places, time_limit=SECONDS)
    return {"case": f"{name}-{takt}-{places}"} | {key: figures[key] for key in ("moves", "moves_at_least", "seconds")}


def _for_a_shorter_takt(name: str, settings: dict[str, Any]) -> dict[str, Any]:
    line = plant_line(name)
    takt = round(0.95 * float(line.takt or 0))
    return {"instance": name, "takt": takt} | _compared(line, takt=takt, time_limit=LARGE_SECONDS, **settings)


def _written_for_peer(name: str, takt: int, places: int) -> Path:
    line, path = plant_line(name), RESULTS / "moves" / f"{name}-{takt}-{places}.json"
    number, stations = {task.id: n for n, task in enumerate(line.tasks)}, [station.name for station in line.stations]
    tasks = {
        "times": [int(task.time["M1"]) for task in line.tasks],
        "before": [[number[name] for name in task.after] for task in line.tasks],
        "current": [stations.index(task.current or "") for task in line.tasks],
        "pinned": [task.pinned for task in line.tasks],
    }
    path.write_text(json.dumps(tasks | {"stations": len(stations), "takt": takt, "places": places}))
    return path


def _given(name: str) -> steadyline.Line:
    """Every task is pinned, and the stations' loads differ up to threefold."""
    line = plant_line(name)
    factor = {station.name: 1 + 7 * s % 11 // 4 for s, station in enumerate(line.stations)}
    tasks = (
        replace(task, pinned=True, time={model: time * factor[task.current or ""] for model, time in task.time.items()})
        for task in line.tasks
    )
    return replace(line, tasks=tuple(tasks))


def _proofs(name: str) -> dict[str, Any]:
    line = _given(name)
    fastest, fewest = steadyline.best_staffing(line, 170), steadyline.fewest_places(line, line.takt, 4)
    return {
        "instance": name,
        "proven": fastest.proven and fewest.proven,
        "places_seconds": fastest.solution.seconds,
        "takt_seconds": fewest.solution.seconds,
    }


def _place_by_place(name: str, cv: float | None) -> dict[str, Any]:
    line = _given(name)
    counts = [len(line.stations) * 3 // 2 + more for more in range(8)]
    found = [steadyline.best_staffing(line, n, cv=cv, time_limit=STAFFING_SECONDS).solution for n in counts]
    spans = [solution.cycle_time_interval or (solution.cycle_time, solution.cycle_time) for solution in found]
    return {
        "instance": name,
        "cv": cv or 0.0,
        "cycle_times": " ".join(f"{solution.cycle_time:.1f}" for solution in found),
        "slower": sum(more[0] > fewer[1] for fewer, more in pairwise(spans)),
    }
