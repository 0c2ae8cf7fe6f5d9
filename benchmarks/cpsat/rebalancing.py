"""The CP-SAT peer for the fewest moves that keep a takt on so many places. It shares no code with the product.

The line has one model. Two new stations may open in each gap, and any station may close. A task may go anywhere between
its predecessors' and its successors' stations of today, and two stations beyond, which keeps the model small.
"""

import argparse
import json
import time
from pathlib import Path
from typing import Any

from ortools.sat.python import cp_model

NEW_PER_GAP, REACH = 2, 2


def build(line: dict[str, Any]) -> cp_model.CpModel:
    model, step = cp_model.CpModel(), NEW_PER_GAP + 1
    sites = range(line["stations"] * step + NEW_PER_GAP)
    is_open = [model.new_bool_var("") for _ in sites]
    model.add(sum(is_open) <= line["places"])
    for site in sites:
        if 0 < site % step < NEW_PER_GAP:
            model.add_implication(is_open[site], is_open[site - 1])
    homes = [station * step + NEW_PER_GAP for station in line["current"]]
    at, position = [], []
    last = [
        min((h for h, before in zip(homes, line["before"], strict=True) if n in before), default=len(sites))
        for n in range(len(homes))
    ]
    for home, is_pinned, before, high in zip(homes, line["pinned"], line["before"], last, strict=True):
        low = max((homes[earlier] for earlier in before), default=0)
        near = [home] if is_pinned else [site for site in sites if low - REACH * step <= site <= high + REACH * step]
        at.append(own := {site: model.new_bool_var("") for site in near})
        model.add_exactly_one(own.values())
        position.append(model.new_int_var(near[0], near[-1], ""))
        model.add(position[-1] == sum(site * chosen for site, chosen in own.items()))
        for earlier in before:
            model.add(position[earlier] <= position[-1])
        for site, chosen in own.items():
            model.add_hint(chosen, site == home)
    for site in sites:
        load = sum(task_time * own[site] for task_time, own in zip(line["times"], at, strict=True) if site in own)
        model.add(load <= line["takt"] * is_open[site])
    model.minimize(sum(1 - own[home] for own, home in zip(at, homes, strict=True)))
    return model


def solve(path: Path, time_limit: float) -> dict[str, Any]:
    started, model, solver = time.monotonic(), build(json.loads(path.read_text())), cp_model.CpSolver()
    # One worker runs none of its neighbourhood searches unless they are interleaved.
    solver.parameters.num_workers, solver.parameters.interleave_search = 1, True
    solver.parameters.max_time_in_seconds = time_limit
    found = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return {
        "case": path.stem,
        "cpsat_moves": round(solver.objective_value) if found else None,
        "cpsat_seconds": time.monotonic() - started,
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("line", type=Path)
    parser.add_argument("--time-limit", type=float, default=60)
    arguments = parser.parse_args()
    print(json.dumps(solve(arguments.line, arguments.time_limit)))
