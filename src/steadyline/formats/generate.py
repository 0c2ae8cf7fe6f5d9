"""Seeded lines. The same arguments give the same line for ever, so the order of the random draws must not change."""

import random
from collections.abc import Sequence
from typing import Any

from steadyline.formats.document import from_document
from steadyline.line import InputError, Line, limits
from steadyline.line.checks import check_count, check_whole
from steadyline.line.errors import unknown
from steadyline.line.validate import validate

FAMILIES = ("routed", "common")


def generate(
    family: str, tasks: int, models: int, stations: int, seed: int, demand: Sequence[int] | None = None
) -> Line:
    """The line `family-tasks-models-stations-seed`. `demand` has a number per model, and defaults to one of each."""
    if family not in FAMILIES:
        raise InputError(unknown("generator", family, FAMILIES))
    check_whole(tasks, 1, limits.MAX_TASKS, "the number of tasks")
    check_whole(models, 1, limits.MAX_MODELS, "the number of models")
    check_whole(stations, 1, limits.MAX_STATIONS, "the number of stations")
    check_count(tasks * models, limits.MAX_TIMES, "times (tasks x models)")
    if demand and len(demand) != models:
        raise InputError(f"the demand has {len(demand)} numbers for {models} models")
    rng = random.Random(f"{family} {tasks} {models} {stations} {seed}")
    document = (_routed if family == "routed" else _common)(rng, tasks, models, stations)
    if demand:
        document["models"] = dict(zip(document["models"], demand, strict=True))
    line = from_document(document, f"{family}-{tasks}-{models}-{stations}-{seed}")
    validate(line)
    return line


def _routed(rng: random.Random, tasks: int, models: int, stations: int) -> dict[str, Any]:
    """Each model has its own chain of operations, and an operation's tool takes space wherever it is done."""
    longest_route = -(-tasks // models)
    kinds = 10 * round(tasks / models / 7.5)
    if kinds < longest_route:
        kinds += 10
    home = [kind * stations // kinds for kind in range(kinds)]
    time = [rng.randint(1, 6) for _ in range(kinds)]
    room = [rng.randint(1, 3) for _ in range(kinds)]
    allowed = [
        [s + 1 for s in range(max(0, own - 2), min(stations, own + 3)) if s == own or rng.random() < 0.7]
        for own in home
    ]
    names = [f"P{m + 1}" for m in range(models)]
    rows = []
    for m, model in enumerate(names):
        route = rng.sample(range(kinds), tasks // models + (m < tasks % models))
        route.sort(key=lambda kind: (home[kind], kind + rng.uniform(-2, 2)))
        after: list[str] = []
        for kind in route:
            tool = f"op{kind + 1}"
            task = f"{model}-{tool}"
            rows.append(
                {"id": task, "time": {model: time[kind]}, "tool": tool, "stations": allowed[kind], "after": after}
            )
            after = [task]
    needed = [0] * stations
    for own, space in zip(home, room, strict=True):
        needed[own] += space
    return {
        "models": names,
        "stations": [{"space": round(1.5 * space) + 1} for space in needed],
        "tools": {f"op{kind + 1}": space for kind, space in enumerate(room)},
        "tasks": rows,
    }


def _common(rng: random.Random, tasks: int, models: int, stations: int) -> dict[str, Any]:
    """All models share the tasks, each with its own times."""
    names = [f"M{m + 1}" for m in range(models)]
    rows = []
    for t in range(tasks):
        base = rng.randint(2, 40)
        time = {model: max(1, round(base * rng.uniform(0.4, 1.6))) for model in names if rng.random() > 0.2}
        window = range(max(0, t - max(3, tasks // 6)), t)
        after = sorted(rng.sample(window, min(len(window), rng.choice([0, 1, 1, 2, 2, 3]))))
        row: dict[str, Any] = {"id": f"t{t + 1}", "time": time or {names[0]: base}}
        row["after"] = [f"t{before + 1}" for before in after]
        if rng.random() < 0.1:
            home = t * stations // tasks + 1
            row["stations"] = list(range(max(1, home - 1), min(stations, home + 1) + 1))
        rows.append(row)
    return {"models": names, "stations": stations, "tasks": rows}
