"""This checkout's speed beside another's: the searches, a warm small solve, and a first solve.

    python benchmarks/side_by_side.py OTHER_CHECKOUT

A change in the machine's speed falls on both: commands take turns, and searches share one core at the same time. A
figure is the median of its rounds.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path
from statistics import geometric_mean, median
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
SEARCH_ROUNDS, WARM_ROUNDS = 3, 9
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
            first, *warm = ([seconds_of_command(own, formulation) for own in both] for _ in range(1 + WARM_ROUNDS))
            if not given.cache:
                report(f"First solve of Table 3, `{formulation}`", [first])
            report(f"Warm solve of Table 3, `{formulation}`", warm)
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
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    with ExitStack() as stack:
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        searchers = [
            stack.enter_context(subprocess.Popen([sys.executable, "-c", SEARCHER], env=environment, **pipes))
            for environment in both
        ]
        for search in SEARCHES:
            formulation, (family, tasks, stations, models, _), k, cv = search
            rounds = [race(searchers, search) for _ in range(SEARCH_ROUNDS)]
            what = f"`{formulation}`, {family} {tasks} × {stations} × {models}, k = {k}" + f", cv {cv}" * bool(cv)
            what += ": THE ANSWERS DIFFER" * any(other != this for _, (other, this) in rounds)
            ratios[formulation].append(report(what, [seconds for seconds, _ in rounds]))
    for formulation, own in ratios.items():
        print(f"| Searches of `{formulation}`, geometric mean | | | {geometric_mean(own):.2f} |")


def race(searchers: list[subprocess.Popen], search: tuple) -> tuple[list[float], list[object]]:
    """The seconds and the answers of both."""
    for searcher in searchers:
        print(json.dumps([*search, WORK_LIMIT]), file=searcher.stdin, flush=True)
    results = [json.loads(searcher.stdout.readline()) for searcher in searchers]
    return [seconds for seconds, _ in results], [answer for _, answer in results]


def report(what: str, rounds: list[list[float]]) -> float:
    other, this = map(median, zip(*rounds, strict=True))
    ratio = median(this / other for other, this in rounds)
    print(f"| {what} | {other:.2f} s | {this:.2f} s | {ratio:.2f} |", flush=True)
    return ratio


if __name__ == "__main__":
    main()
