"""The didppy peer for the fewest stations. It runs in an environment of its own, and shares no code with the product.

It is the usual dynamic program, solved by complete anytime beam search (CABS). A state is the open tasks and the room
left at the station, and more room dominates less. A station is opened only when no task fits. The dual bounds are the
three of bin packing: by load, by halves and by thirds. It prints one JSON object per line file.
"""

import argparse
import json
import time
from pathlib import Path
from typing import Any

import didppy as dp


def build(times: list[int], before: list[list[int]], takt: int) -> dp.Model:
    model = dp.Model()
    task_type = model.add_object_type(number=len(times))
    open_tasks = model.add_set_var(object_type=task_type, target=list(range(len(times))))
    room = model.add_int_resource_var(target=0, less_is_better=False)
    time_of = model.add_int_table(times)
    earlier = model.add_set_table(before, object_type=task_type)
    model.add_base_case([open_tasks.is_empty()])

    cannot_go = []
    for task in range(len(times)):
        is_open, fits = open_tasks.contains(task), time_of[task] <= room
        is_ready = open_tasks.isdisjoint(earlier[task])
        effects = [(open_tasks, open_tasks.remove(task)), (room, room - time_of[task])]
        model.add_transition(
            dp.Transition(
                name=str(task), cost=dp.IntExpr.state_cost(), effects=effects, preconditions=[is_open, fits, is_ready]
            )
        )
        cannot_go.append(~is_open | ~fits | ~is_ready)
    model.add_transition(
        dp.Transition(name="open", cost=dp.IntExpr.state_cost() + 1, effects=[(room, takt)], preconditions=cannot_go),
        forced=True,
    )

    def stations_for(shares: list[int], whole: int, at_hand: Any) -> Any:
        return (model.add_int_table(shares)[open_tasks] - at_hand + whole - 1) // whole

    halves = [(2 * each >= takt) + (2 * each > takt) for each in times]
    sixths = [
        3 * (3 * each > takt) + 2 * (3 * each == takt) + (3 * each == 2 * takt) + 3 * (3 * each > 2 * takt)
        for each in times
    ]
    model.add_dual_bound(stations_for(times, takt, room))
    model.add_dual_bound(stations_for(halves, 2, 0) - (2 * room >= takt).if_then_else(1, 0))
    model.add_dual_bound(stations_for(sixths, 6, 0) - (3 * room >= takt).if_then_else(1, 0))
    return model


def solve(path: Path, time_limit: float) -> dict[str, Any]:
    line = json.loads(path.read_text())
    model = build(line["times"], line["before"], line["takt"])
    started = time.monotonic()
    solution = dp.CABS(model, time_limit=time_limit, quiet=True).search()
    return {
        "instance": path.stem,
        "stations": solution.cost,
        "at_least": solution.cost if solution.is_optimal else solution.best_bound,
        "seconds": time.monotonic() - started,
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lines", nargs="+", type=Path, help="JSON with times, before and takt")
    parser.add_argument("--time-limit", type=float, default=60)
    arguments = parser.parse_args()
    for line_file in arguments.lines:
        print(json.dumps(solve(line_file, arguments.time_limit)), flush=True)
