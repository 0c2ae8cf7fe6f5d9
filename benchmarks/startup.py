"""How long `steadyline solve` takes on the paper's Table 3: with an empty cache, and from then on."""

import os
import subprocess
import sys
import tempfile
from statistics import median
from time import perf_counter

import polars as pl
from campaigns import ROOT, Bench
from parts import show

WARM_RUNS = 9


def run(bench: Bench) -> None:
    rows = []
    for formulation in ("ordered", "first_come"):
        with tempfile.TemporaryDirectory() as cache:
            first, *warm = (_seconds_of_solve(formulation, cache) for _ in range(1 + WARM_RUNS))
        rows.append({"formulation": formulation, "first_seconds": first, "warm_seconds": median(warm)})
    show(pl.DataFrame(rows))


def _seconds_of_solve(formulation: str, cache: str) -> float:
    command = [sys.executable, "-m", "steadyline", "solve", ROOT / "data" / "raw" / "table3.yaml"]
    # An installed package has its bytecode, so a checkout may write its own.
    environment = os.environ | {"STEADYLINE_CACHE": cache, "PYTHONDONTWRITEBYTECODE": ""}
    started = perf_counter()
    subprocess.run([*command, "--formulation", formulation], env=environment, capture_output=True, check=True)
    return perf_counter() - started
