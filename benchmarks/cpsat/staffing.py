"""The CP-SAT peer for staffing a line of one model. It shares no code with the product.

There are as many stations as places, and those in use come first. A station holds its places times the cycle time,
which is counted in sixths of a tick, so that 1, 2 and 3 places all give whole numbers.
"""

import argparse
import json
import time
from math import lcm
from pathlib import Path
from typing import Any

from ortools.sat.python import cp_model


def build(line: dict[str, Any], parts: int) -> cp_model.CpModel:
    model, times, stations = cp_model.CpModel(), line["times"], range(line["places"])
    total = sum(times) * parts
    cycle_time = model.new_int_var(-(-total // line["places"]), total, "")
    at = [[model.new_bool_var("") for _ in stations] for _ in times]
    for own, before in zip(at, line["before"], strict=True):
        model.add_exactly_one(own)
        for earlier in before:
            model.add(sum(s * at[earlier][s] for s in stations) <= sum(s * own[s] for s in stations))
    has = [[model.new_bool_var("") for _ in range(line["max_parallel"] + 1)] for _ in stations]
    model.add(sum(k * chosen for own in has for k, chosen in enumerate(own)) <= line["places"])
    for s in stations:
        model.add_exactly_one(has[s])
        if s:
            model.add_implication(has[s - 1][0], has[s][0])
        load = sum(parts * task_time * own[s] for task_time, own in zip(times, at, strict=True))
        for k, chosen in enumerate(has[s]):
            model.add(load <= k * cycle_time).only_enforce_if(chosen)
        installed = {machine: model.new_bool_var("") for machine in line["machines"] if machine}
        for own, machine in zip(at, line["machines"], strict=True):
            if machine:
                model.add_implication(own[s], installed[machine])
        model.add(sum(installed.values()) <= line["max_machines"])
    model.minimize(cycle_time)
    return model


def solve(path: Path, time_limit: float) -> dict[str, Any]:
    line = json.loads(path.read_text())
    started, parts = time.monotonic(), lcm(*range(1, line["max_parallel"] + 1))
    model, solver = build(line, parts), cp_model.CpSolver()
    # One worker runs none of its neighbourhood searches unless they are interleaved.
    solver.parameters.num_workers, solver.parameters.interleave_search = 1, True
    solver.parameters.max_time_in_seconds = time_limit
    status = solver.solve(model)
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return {
        "instance": path.stem,
        "status": solver.status_name(status).lower(),
        "cycle_time": solver.objective_value / parts * line["tick"] if found else None,
        "lower_bound": solver.best_objective_bound / parts * line["tick"],
        "seconds": time.monotonic() - started,
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("line", type=Path)
    parser.add_argument("--time-limit", type=float, default=60)
    arguments = parser.parse_args()
    print(json.dumps(solve(arguments.line, arguments.time_limit)))
