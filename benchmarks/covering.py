"""Each use of the covering bound, and lines on which it is of none, in this checkout beside another.

    python benchmarks/covering.py OTHER_CHECKOUT --otto FOLDER --salbp2 FOLDER [--only WORD]

Both solve each case at the same time. Where the time counts they share one core, and elsewhere each has its own.
"""

import argparse
import csv
import json
import os
import random
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import replace
from decimal import Decimal
from functools import partial
from pathlib import Path
from statistics import mean

import steadyline
from steadyline import Line, Solution

ROOT = Path(__file__).resolve().parents[1]
SECONDS, LINES_PER_USE = 5, 10
# Where only the time counts, a solve that needs more is cut off in both.
WORK = {"time_limit": None, "work_limit": 0.5}

Case = Callable[[], Solution]


def rows(file: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(file.read_text().splitlines()))


def timed_groups(otto: Path, scholl: Path) -> Iterator[tuple[str, list[Case]]]:
    routed = [steadyline.read(file) for file in sorted((ROOT / "data" / "bench").glob("routed-*.yaml"))]
    yield "`routed-*`, k = 1 to 3", [partial(steadyline.solve, line, k) for line in routed for k in (1, 2, 3)]
    short = [row for row in rows(otto / "best.csv") if "middle" not in row["times"]]
    for tasks, stride in ((100, 5), (1000, 3)):
        names = [row["instance"] for row in short if int(row["tasks"]) == tasks][::stride]
        lines = [steadyline.read(otto / f"{name}.alb") for name in names]
        yield f"Otto's short and bimodal times, {tasks:,} tasks", [partial(_fewest, line, **WORK) for line in lines]
    graphs = {file.stem: steadyline.read(file) for file in scholl.glob("*.IN2")}
    lines = [replace(graphs[row["graph"]], takt=Decimal(row["cycle_time"])) for row in rows(scholl / "salbp1.csv")]
    yield "Scholl's fewest stations", [partial(_fewest, line, **WORK) for line in lines[::3]]
    lines = [graphs[row["graph"]].with_stations(int(row["stations"])) for row in rows(scholl / "optima.csv")]
    yield (
        "Scholl's known cycle times",
        [partial(steadyline.solve, line, time_limit=None, work_limit=5) for line in lines],
    )


def uses(otto: Path) -> Iterator[tuple[str, list[Case]]]:
    """On lines of 100 tasks with long times."""
    long = [row for row in rows(otto / "best.csv") if row["tasks"] == "100" and "middle" in row["times"]]
    long = [row for row in long if row["lower"] != row["upper"]][:: 100 // LINES_PER_USE]
    lines = [steadyline.read(otto / f"{row['instance']}.alb").with_stations(int(row["upper"])) for row in long]
    asked = {
        "The least cycle time": lambda line: steadyline.solve(line, time_limit=SECONDS),
        "The least cycle time, three models": lambda line: steadyline.solve(_mixed(line), time_limit=SECONDS),
        "The fewest stations, three models": lambda line: _fewest(_mixed(line), time_limit=SECONDS),
        "The fewest stations, one machine each": lambda line: _fewest(_with_machines(line), time_limit=SECONDS),
        "The fewest places, one machine each": _fewest_places,
        "Rebalancing for a shorter takt": _rebalanced,
    }
    for name, ask in asked.items():
        yield name, [partial(ask, line) for line in lines]


def _fewest(line: Line, **limits: float | None) -> Solution:
    return steadyline.fewest_stations(line, **limits).solution


def _mixed(line: Line) -> Line:
    draw = random.Random(0)

    def times(task: steadyline.Task) -> dict[str, Decimal]:
        return {model: Decimal(int(int(sum(task.time.values())) * draw.uniform(0.85, 1))) for model in "ABC"}

    return replace(line, models=dict.fromkeys("ABC", 1), tasks=tuple(replace(t, time=times(t)) for t in line.tasks))


def _with_machines(line: Line) -> Line:
    draw = random.Random(0)
    return replace(line, max_machines=1, tasks=tuple(replace(t, machine=draw.choice("abcde")) for t in line.tasks))


def _fewest_places(line: Line) -> Solution:
    return steadyline.fewest_places(_with_machines(line), 700, max_parallel=2, time_limit=SECONDS).solution


def _rebalanced(line: Line) -> Solution:
    today = _fewest(replace(line, takt=Decimal(1100)), time_limit=None, work_limit=0.002)
    line = replace(line, tasks=tuple(replace(task, current=today.assignment[task.id]) for task in line.tasks))
    return steadyline.compare_with_today(line.with_stations(len(today.layout)), takt=1000, time_limit=SECONDS).best


def serve(groups: dict[str, list[Case]]) -> None:
    cores = os.sched_getaffinity(0)
    for request in sys.stdin:
        name, number, shares_a_core = json.loads(request)
        os.sched_setaffinity(0, {max(cores)} if shares_a_core else cores)
        started, solution = time.process_time(), groups[name][number]()
        print(json.dumps([time.process_time() - started, solution.value, solution.bound]), flush=True)


def compare(servers: list[subprocess.Popen], name: str, cases: int, is_timed: bool) -> None:
    def race(number: int) -> list[list[float]]:
        for server in servers:
            print(json.dumps([name, number, is_timed]), file=server.stdin, flush=True)
        return [json.loads(server.stdout.readline()) for server in servers]

    race(0)
    other, this = zip(*map(race, range(cases)), strict=True)
    seconds = [sum(run[0] for run in runs) for runs in (other, this)]
    proven = [sum(value == bound for _, value, bound in runs) for runs in (other, this)]
    gaps = [f"{mean(1 - bound / value for _, value, bound in runs):.2%}" for runs in (other, this)]
    plans = mean(ours[1] / theirs[1] for ours, theirs in zip(this, other, strict=True))
    times = f"{seconds[0]:.1f} s", f"{seconds[1]:.1f} s", f"{seconds[1] / seconds[0]:.2f}"
    print("|", " | ".join(map(str, (name, cases, *proven, *gaps, f"{plans:.4f}", *times))), "|", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("other", type=Path, help="the other checkout, whose libraries must be installed here too")
    parser.add_argument("--otto", type=Path, required=True, help="as for run.py")
    parser.add_argument("--salbp2", type=Path, required=True, help="as for run.py")
    parser.add_argument("--only", nargs="+", default=[""], help="the groups that have one of these words")
    parser.add_argument("--serve", action="store_true", help=argparse.SUPPRESS)
    given = parser.parse_args()
    timed = dict(timed_groups(given.otto, given.salbp2))
    groups = timed | dict(uses(given.otto))
    if given.serve:
        serve(groups)
        return
    print("| Lines | Number | Proven: other | This | Gap: other | This | Plans | Time: other | This | Ratio |")
    print("|---" * 10 + "|")
    with ExitStack() as stack:
        command = [sys.executable, __file__, *sys.argv[1:], "--serve"]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        environments = (os.environ | {"PYTHONPATH": str(own / "src")} for own in (given.other.resolve(), ROOT))
        servers = [stack.enter_context(subprocess.Popen(command, env=own, **pipes)) for own in environments]
        for name, cases in groups.items():
            if any(word in name for word in given.only):
                compare(servers, name, len(cases), name in timed)


if __name__ == "__main__":
    main()
