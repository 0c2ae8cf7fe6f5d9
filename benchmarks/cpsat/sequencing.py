"""The CP-SAT peer for a day's orders, with one place at each station. It shares no code with the product.

Pieces that are alike are one kind, and each position has one kind. The list as given is the hint.
"""

import argparse
import json
import time
from collections import Counter
from pathlib import Path
from typing import Any

from ortools.sat.python import cp_model


def breaches(model: cp_model.CpModel, at: list[list[Any]], day: dict[str, Any]) -> Any:
    excesses = []
    for counted, at_most, window in zip(day["counted"], day["at_most"], day["window"], strict=True):
        has = [model.new_bool_var("") for _ in at]
        for own, kinds in zip(has, at, strict=True):
            model.add(own == cp_model.LinearExpr.weighted_sum(kinds, counted))
        model.add(sum(has) == sum(counted[kind] for kind in day["given"]))
        for start in range(len(at) - window + 1):
            excesses.append(model.new_int_var(0, window, ""))
            model.add(excesses[-1] >= sum(has[start : start + window]) - at_most)
    return sum(excesses)


def overload(model: cp_model.CpModel, at: list[list[Any]], day: dict[str, Any]) -> Any:
    overloads = []
    for times, length in zip(zip(*day["work"], strict=True), day["lengths"], strict=True):
        late: Any = 0
        for kinds in at:
            overloads.append(model.new_int_var(0, max(times), ""))
            end = late + cp_model.LinearExpr.weighted_sum(kinds, times) - overloads[-1]
            late = model.new_int_var(0, max(length - day["takt"], 0), "")
            model.add(end <= length)
            model.add(late >= end - day["takt"])
    return sum(overloads)


def makespan(model: cp_model.CpModel, at: list[list[Any]], day: dict[str, Any]) -> Any:
    by_station, horizon = list(zip(*day["work"], strict=True)), sum(sum(day["work"][kind]) for kind in day["given"])
    before: list[Any] = [0] * len(by_station)
    for kinds in at:
        leaves = [model.new_int_var(0, horizon, "") for _ in by_station]
        for s, (times, enters) in enumerate(zip(by_station, [before[0], *leaves], strict=False)):
            model.add(leaves[s] >= enters + cp_model.LinearExpr.weighted_sum(kinds, times))
            if s + 1 < len(by_station):
                model.add(leaves[s] >= before[s + 1])
        before = leaves
    return before[-1]


def solve(path: Path, time_limit: float) -> dict[str, Any]:
    day, model, solver = json.loads(path.read_text()), cp_model.CpModel(), cp_model.CpSolver()
    started, counts = time.monotonic(), Counter(day["given"])
    at = [[model.new_bool_var("") for _ in day["work"]] for _ in day["given"]]
    for position, (kinds, given) in enumerate(zip(at, day["given"], strict=True)):
        model.add_exactly_one(kinds)
        if position < day["frozen"]:
            model.add(kinds[given] == 1)
        for kind, chosen in enumerate(kinds):
            model.add_hint(chosen, kind == given)
    for kind, count in counts.items():
        model.add(sum(kinds[kind] for kinds in at) == count)
    objective = breaches if day["window"] else overload if day["takt"] else makespan
    model.minimize(objective(model, at, day))
    # One worker runs none of its neighbourhood searches unless they are interleaved.
    solver.parameters.num_workers, solver.parameters.interleave_search = 1, True
    solver.parameters.max_time_in_seconds = time_limit
    status = solver.solve(model)
    is_found, scale = status in (cp_model.OPTIMAL, cp_model.FEASIBLE), 1 if day["window"] else day["scale"]
    return {
        "instance": path.stem,
        "status": solver.status_name(status).lower(),
        "value": solver.objective_value / scale if is_found else None,
        "seconds": time.monotonic() - started,
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("day", type=Path)
    parser.add_argument("--time-limit", type=float, default=10)
    arguments = parser.parse_args()
    print(json.dumps(solve(arguments.day, arguments.time_limit)))
