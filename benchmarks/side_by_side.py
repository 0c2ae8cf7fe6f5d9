"""This checkout's speed beside another's: the searches, a warm small solve, and a first solve.

    python benchmarks/side_by_side.py OTHER_CHECKOUT

The two take turns, so that a change in the machine's speed falls on both. Each figure is the least of its rounds.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from statistics import geometric_mean
from time import perf_counter

ROOT = Path(__file__).resolve().parents[1]
FORMULATIONS = ("ordered", "first_come")
# The formulation, the generator's family, tasks, stations, models and seed, k, and cv.
SEARCHES = [
    ("ordered", ("common", 52, 7, 5, 1), 1, None),
    ("ordered", ("routed", 100, 15, 10, 1), 2, None),
    ("ordered", ("common", 100, 15, 10, 1), 1, None),
    ("ordered", ("common", 300, 20, 15, 1), 2, None),
    ("first_come", ("common", 52, 7, 5, 1), 2, None),
    ("first_come", ("common", 100, 15, 10, 1), 1, 0.15),
    ("first_come", ("common", 300, 20, 15, 1), 2, 0.15),
]
WORK_LIMIT = 1.0
SEARCH_ROUNDS, WARM_ROUNDS = 5, 9
# Solves each line of its input, and prints the seconds and the answer.
SEARCHER = """
import json, sys, time
import steadyline
from steadyline.formats.generate import generate

for request in sys.stdin:
    formulation, size, k, cv, work = json.loads(request)
    line, started = generate(*size), time.process_time()
    found = steadyline.solve(line, k, formulation, None, work_limit=work, cv=cv)
    answer = found.cycle_time, found.lower_bound, found.sequence, sorted(found.assignment.items())
    print(json.dumps([time.process_time() - started, answer]), flush=True)
"""

Environment = dict[str, str]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("other", type=Path, help="the other checkout, whose libraries must be installed here too")
    parser.add_argument("--cache", type=Path, help="keep the compiled code here, and leave out the first solves")
    given = parser.parse_args()
    if not (given.other / "src" / "steadyline").is_dir():
        parser.error(f"{given.other} is not a checkout of Steadyline")
    print("| What | The other | This | Ratio |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        for formulation in FORMULATIONS:
            cache = given.cache or Path(scratch) / formulation
            both = [environment_of(checkout, cache, Path(scratch)) for checkout in (given.other.resolve(), ROOT)]
            solves = [partial(seconds_of_command, environment, formulation) for environment in both]
            first = least_of(solves, rounds=1)
            if not given.cache:
                report(f"First solve of Table 3, `{formulation}`", first)
            report(f"Warm solve of Table 3, `{formulation}`", least_of(solves, WARM_ROUNDS))
        compare_searches(both)


def environment_of(checkout: Path, cache: Path, scratch: Path) -> Environment:
    # An installed package has its bytecode, and neither checkout is written to.
    bytecode = {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(scratch / "bytecode")}
    environment = os.environ | bytecode | {"PYTHONPATH": str(checkout / "src"), "STEADYLINE_CACHE": str(cache)}
    subprocess.run([sys.executable, "-c", "import numba, pyscipopt, steadyline.cli"], env=environment, check=True)
    return environment


def seconds_of_command(environment: Environment, formulation: str) -> float:
    command = [sys.executable, "-m", "steadyline", "solve", ROOT / "data" / "raw" / "table3.yaml"]
    started = perf_counter()
    subprocess.run([*command, "--formulation", formulation], env=environment, capture_output=True, check=True)
    return perf_counter() - started


def compare_searches(both: list[Environment]) -> None:
    """In CPU time, and with a check that the answers are the same."""
    ratios: dict[str, list[float]] = {formulation: [] for formulation in FORMULATIONS}
    with ExitStack() as stack:
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        searchers = [
            stack.enter_context(subprocess.Popen([sys.executable, "-c", SEARCHER], env=environment, **pipes))
            for environment in both
        ]
        for search in SEARCHES:
            formulation, (family, tasks, stations, models, _), k, cv = search
            answers: set[str] = set()
            seconds = least_of([partial(seconds_of_search, each, search, answers) for each in searchers], SEARCH_ROUNDS)
            what = f"`{formulation}`, {family} {tasks} × {stations} × {models}, k = {k}" + f", cv {cv}" * bool(cv)
            report(what + ": THE ANSWERS DIFFER" * (len(answers) > 1), seconds)
            ratios[formulation].append(seconds[1] / seconds[0])
    for formulation, own in ratios.items():
        print(f"| Searches of `{formulation}`, geometric mean | | | {geometric_mean(own):.2f} |")


def seconds_of_search(searcher: subprocess.Popen, search: tuple, answers: set[str]) -> float:
    print(json.dumps([*search, WORK_LIMIT]), file=searcher.stdin, flush=True)
    seconds, answer = json.loads(searcher.stdout.readline())
    answers.add(str(answer))
    return seconds


def least_of(measures: list[Callable[[], float]], rounds: int) -> list[float]:
    return [min(own) for own in zip(*([measure() for measure in measures] for _ in range(rounds)), strict=True)]


def report(what: str, seconds: list[float]) -> None:
    other, this = seconds
    print(f"| {what} | {other:.2f} s | {this:.2f} s | {this / other:.2f} |", flush=True)


if __name__ == "__main__":
    main()
