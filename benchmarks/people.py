"""The parts on people: ALWABP beside the MILP and CP-SAT, and a line of 300 tasks and 60 people."""

import random
import resource
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Any

import polars as pl
from campaigns import Bench
from parts import show
from rebalancing import plant_line
from staffing import measured

import steadyline

SECONDS, LARGE_SECONDS, MORNING_SECONDS = 20, 60, 10
# The peers seldom end early, so they get every so many of the lines.
LINES_PER_PEERS_ONE = 13
MACHINES, SKILLS_EACH = 12, 7


def alwabp(bench: Bench) -> None:
    folder = bench.folders["alwabp"]
    assert folder is not None
    known = pl.read_csv(folder / "best.csv").select("instance", "tasks", "people", "lower_bound", best="cycle_time")
    files = [folder / f"{name}.txt" for name in sorted(known["instance"])]
    ours = measured(bench, "alwabp", _solved, [(file, "ordered") for file in files]).join(known, on="instance")
    show(_summary(ours, ["tasks", "people"]))
    show(ours.filter((pl.col("value") < pl.col("best")) | (pl.col("bound") > pl.col("best"))))
    few = files[::LINES_PER_PEERS_ONE]
    milp = measured(bench, "alwabp-milp", _solved, [(file, "people_milp") for file in few])
    cpsat = bench.peer("cpsat", "alwabp", few, SECONDS, "people.py")
    sides = {"Steadyline": ours.select(milp.columns), "people_milp": milp, "CP-SAT": cpsat}
    rows = pl.concat([side.with_columns(solver=pl.lit(name)) for name, side in sides.items()], how="diagonal_relaxed")
    rows = rows.join(known, on="instance").filter(pl.col("instance").is_in(milp["instance"].to_list()))
    show(_summary(rows.with_columns(is_large=pl.col("tasks") > 30), ["is_large", "solver"]))


def _summary(rows: pl.DataFrame, by: list[str]) -> pl.DataFrame:
    value, best = pl.col("value"), pl.col("best")
    figures = {
        "lines": pl.len(),
        "with_a_plan": value.count(),
        "proven": (value == pl.col("bound")).sum(),
        "at_best": (value <= best).sum(),
        "percent_above": (100 * (value / best - 1)).mean(),
        "bound_percent": (100 * pl.col("bound") / best).mean(),
        "seconds": (pl.col("seconds") + 0.1).log().mean().exp() - 0.1,
        "longest": pl.col("seconds").max(),
    }
    return rows.group_by(by).agg(**figures).sort(by)


def _solved(file: Path, formulation: str) -> dict[str, Any]:
    solution = steadyline.solve(steadyline.read(file), formulation=formulation, time_limit=SECONDS)
    return {"instance": file.stem, "value": solution.value, "bound": solution.bound, "seconds": solution.seconds}


def large(bench: Bench) -> None:
    show(measured(bench, "large-people", _with_an_absence, [({},), ({"cv": 0.15},)]))


def line_with_people(seed: int) -> steadyline.Line:
    """Each has a pace for some of the machines, among them those of their station."""
    line, draw = plant_line(f"plain-300-5-60-{seed}"), random.Random(seed)
    tasks = tuple(replace(task, machine=f"M{draw.randrange(MACHINES)}", pinned=False) for task in line.tasks)
    people = []
    for n, station in enumerate(line.stations, 1):
        own = {task.machine or "" for task in tasks if task.current == station.name}
        skills = own | {f"M{machine}" for machine in draw.sample(range(MACHINES), SKILLS_EACH)}
        paces = {skill: Decimal(draw.randint(70, 125)) / 100 for skill in sorted(skills)}
        people.append(steadyline.Person(name=f"P{n}", skills=paces, current=station.name))
    return replace(line, tasks=tasks, people=tuple(people))


def _with_an_absence(settings: dict[str, Any]) -> dict[str, Any]:
    line = line_with_people(1)
    solution = steadyline.solve(line, time_limit=LARGE_SECONDS, **settings)
    morning = steadyline.compare_with_today(line, without="P30", time_limit=MORNING_SECONDS, **settings)
    return {
        "settings": str(settings),
        "today": morning.today and morning.today.cycle_time,
        "cycle_time": solution.cycle_time,
        "bound": solution.bound,
        "seconds": solution.seconds,
        "morning": morning.best.cycle_time,
        "morning_seconds": morning.best.seconds,
        "trade_off": ", ".join(f"{point.moves}: {point.cycle_time:.0f}" for point in morning.trade_off),
        "megabytes": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024,
    }
