"""The CP-SAT peer for the fewest stations. It shares no code with the product.

Each task has the number of its station, and a cumulative constraint holds the stations to the takt. Where the pairs of
task and station are few, each has a variable too. A greedy plan is its hint.
"""

import argparse
import json
import time
from pathlib import Path
from typing import Any

from ortools.sat.python import cp_model

MOST_CHOICES = 20_000


def greedy(times: list[int], before: list[list[int]], takt: int) -> dict[int, int]:
    """Each task's start. The longest task that fits goes first."""
    start: dict[int, int] = {}
    now = 0
    while len(start) < len(times):
        ready = (t for t in range(len(times)) if t not in start and all(other in start for other in before[t]))
        task = max((t for t in ready if times[t] <= takt - now % takt), key=times.__getitem__, default=None)
        if task is None:
            now += takt - now % takt
        else:
            start[task], now = now, now + times[task]
    return start


def build(times: list[int], before: list[list[int]], takt: int) -> cp_model.CpModel:
    model, first = cp_model.CpModel(), greedy(times, before, takt)
    most = max(first.values()) // takt + 1
    count = model.new_int_var(-(-sum(times) // takt), most, "")
    station = [model.new_int_var(0, most - 1, "") for _ in times]
    for task, earlier in enumerate(before):
        model.add(station[task] < count)
        model.add_hint(station[task], first[task] // takt)
        for other in earlier:
            model.add(station[other] <= station[task])
    model.add_hint(count, most)
    if len(times) * most <= MOST_CHOICES:
        at = [[model.new_bool_var("") for _ in range(most)] for _ in times]
        for task, choices in enumerate(at):
            model.add_map_domain(station[task], choices)
        for s in range(most):
            model.add(sum(each * choices[s] for each, choices in zip(times, at, strict=True)) <= takt)
    model.add_cumulative([model.new_fixed_size_interval_var(own, 1, "") for own in station], times, takt)
    model.minimize(count)
    return model


def solve(path: Path, time_limit: float) -> dict[str, Any]:
    line = json.loads(path.read_text())
    model, solver = build(line["times"], line["before"], line["takt"]), cp_model.CpSolver()
    # One worker runs none of its neighbourhood searches unless they are interleaved.
    solver.parameters.num_workers, solver.parameters.interleave_search = 1, True
    solver.parameters.max_time_in_seconds, started = time_limit, time.monotonic()
    is_found = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return {
        "instance": path.stem,
        "stations": round(solver.objective_value) if is_found else None,
        "at_least": round(solver.best_objective_bound),
        "seconds": time.monotonic() - started,
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("line", type=Path, help="JSON with times, before and takt")
    parser.add_argument("--time-limit", type=float, default=60)
    arguments = parser.parse_args()
    print(json.dumps(solve(arguments.line, arguments.time_limit)))
