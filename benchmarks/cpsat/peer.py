"""The CP-SAT peer, for k = 1. It runs in an environment of its own, and shares no code with the product.

The model has a circuit on successor literals, cumulative precedence, integer times, and the cut that a station's
stays fit into a cycle. It reads lines of the two generated families, and prints one JSON object per line file.
"""

import argparse
import json
import time
from itertools import permutations
from pathlib import Path
from typing import Any

import yaml
from ortools.sat.python import cp_model


def build(line: dict[str, Any]) -> cp_model.CpModel:
    model = cp_model.CpModel()
    pieces, tasks = list(line["models"]), line["tasks"]
    stations = [{}] * line["stations"] if isinstance(line["stations"], int) else line["stations"]
    count = len(stations)
    total = sum(sum(task["time"].values()) for task in tasks)

    at = {
        task["id"]: {int(s) - 1: model.new_bool_var("") for s in task.get("stations", range(1, count + 1))}
        for task in tasks
    }
    for task in tasks:
        model.add_exactly_one(at[task["id"]].values())
        for earlier in task.get("after", ()):
            for last in range(count - 1):
                done = [sum(x for s, x in at[name].items() if s <= last) for name in (task["id"], earlier)]
                model.add(done[0] <= done[1])
    for s, station in enumerate(stations):
        if "space" in station:
            installed = {tool: model.new_bool_var("") for tool in line["tools"]}
            for task in tasks:
                if s in at[task["id"]]:
                    model.add_implication(at[task["id"]][s], installed[task["tool"]])
            model.add(sum(space * installed[tool] for tool, space in line["tools"].items()) <= station["space"])

    cycle_time = model.new_int_var(0, total, "")
    crossing = {piece: [model.new_int_var(0, total, "") for _ in range(count + 1)] for piece in pieces}
    model.add(crossing[pieces[0]][0] == 0)
    for s in range(count):
        work = {
            piece: sum(task["time"].get(piece, 0) * at[task["id"]][s] for task in tasks if s in at[task["id"]])
            for piece in pieces
        }
        for piece in pieces:
            model.add(crossing[piece][s + 1] >= crossing[piece][s] + work[piece])
        model.add(cycle_time >= sum(work.values()))
        model.add(cycle_time >= sum(crossing[piece][s + 1] - crossing[piece][s] for piece in pieces))

    arcs = [(i, j, model.new_bool_var("")) for i, j in permutations(range(len(pieces)), 2)]
    model.add_circuit(arcs)
    for i, j, follows in arcs:
        for s in range(count):
            entry = crossing[pieces[j]][s] + (cycle_time if j == 0 else 0)
            model.add(entry >= crossing[pieces[i]][s + 1]).only_enforce_if(follows)
    model.minimize(cycle_time)
    return model


def solve(path: Path, time_limit: float) -> dict[str, Any]:
    line = yaml.safe_load(path.read_text())
    started = time.monotonic()
    model = build(line)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_time_in_seconds = time_limit
    status = solver.solve(model)
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return {
        "instance": path.stem,
        "status": solver.status_name(status).lower(),
        "cycle_time": solver.objective_value if found else None,
        "lower_bound": solver.best_objective_bound,
        "seconds": time.monotonic() - started,
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lines", nargs="+", type=Path)
    parser.add_argument("--time-limit", type=float, default=60)
    arguments = parser.parse_args()
    for line_file in arguments.lines:
        print(json.dumps(solve(line_file, arguments.time_limit)), flush=True)
