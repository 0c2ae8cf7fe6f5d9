"""The CP-SAT peer for ALWABP. It shares no code with the product.

Each task has a person and a position, and each person a position of their own. That is far smaller than a model with a
variable for each task, person and station.
"""

import argparse
import json
import time
from pathlib import Path
from typing import Any

from ortools.sat.python import cp_model


def build(rows: list[list[str]]) -> cp_model.CpModel:
    count, model = int(rows[0][0]), cp_model.CpModel()
    times = [{p: int(cell) for p, cell in enumerate(row) if cell != "Inf"} for row in rows[1 : count + 1]]
    people = range(len(rows[1]))
    stands = [model.new_int_var(0, len(people) - 1, "") for _ in people]
    model.add_all_different(stands)
    does = [{person: model.new_bool_var("") for person in own} for own in times]
    position = [model.new_int_var(0, len(people) - 1, "") for _ in times]
    for task, choices in enumerate(does):
        model.add_exactly_one(choices.values())
        for person, chosen in choices.items():
            model.add(position[task] == stands[person]).only_enforce_if(chosen)
    for before, after in (map(int, row) for row in rows[count + 1 :]):
        if before > 0:
            model.add(position[before - 1] <= position[after - 1])
    cycle_time = model.new_int_var(0, sum(max(own.values()) for own in times), "")
    for p in people:
        model.add(sum(own[p] * choices[p] for own, choices in zip(times, does, strict=True) if p in own) <= cycle_time)
    model.minimize(cycle_time)
    return model


def solve(path: Path, time_limit: float) -> dict[str, Any]:
    rows = [line.split() for line in path.read_text().splitlines() if line.strip()]
    started, model, solver = time.monotonic(), build(rows), cp_model.CpSolver()
    # One worker runs none of its neighbourhood searches unless they are interleaved.
    solver.parameters.num_workers, solver.parameters.interleave_search = 1, True
    solver.parameters.max_time_in_seconds = time_limit
    found = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    figures = {"value": solver.objective_value if found else None, "bound": solver.best_objective_bound}
    return {"instance": path.stem, **figures, "seconds": time.monotonic() - started}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("line", type=Path)
    parser.add_argument("--time-limit", type=float, default=60)
    arguments = parser.parse_args()
    print(json.dumps(solve(arguments.line, arguments.time_limit)))
