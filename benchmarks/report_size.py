"""Time the report of a campaign of 5,040 runs: building it, opening it in Chromium, and a `diff` of two such.

The runs are the 28 lines of data/bench at k = 1, 2, 3 under six formulations, with ten seeds. Each case is solved once,
briefly, and that solution stands for all its seeds: the report still reads and draws every run on its own.

    python benchmarks/report_size.py [FOLDER]    # keeps the runs in FOLDER, and reuses those that are there
"""

import random
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import asdict
from itertools import product
from pathlib import Path

import polars as pl
from playwright.sync_api import sync_playwright

import steadyline
from steadyline import report
from steadyline.campaign.tables import RUNS
from steadyline.formats import parquet
from steadyline.formats import solution as solution_file
from steadyline.formulations.registry import problem_of

LINES = sorted((Path(__file__).parents[1] / "data" / "bench").glob("*.yaml"))
FORMULATIONS = ["ordered", "published", "fifo", "free", "sequential", "makespan"]
SEEDS, SECONDS = 10, 0.1


def make_runs(folder: Path) -> None:
    rows, events, draw = [], [], random.Random(0)
    for path in LINES:
        line = steadyline.read(path)
        parquet.write(line, folder / f"{line.name}.parquet")
        for k, name in product((1, 2, 3), FORMULATIONS):
            progress: list[steadyline.Progress] = []
            # In so short a time `published` would find nothing, and a run without a schedule is the cheapest to report.
            solver = "ordered" if name == "published" else name
            solution = steadyline.solve(line, k, solver, SECONDS, on_progress=progress.append)
            stem = f"{line.name}-{k}-{name}"
            solution_file.save(solution, folder / f"{stem}.json")
            for seed in range(SEEDS):
                run, pace = f"{stem}-{seed}", draw.uniform(0.5, 2)
                sizes = {"tasks": len(line.tasks), "models": len(line.models), "stations": len(line.stations)}
                files = {"instance_file": f"{line.name}.parquet", "solution_file": f"{stem}.json"}
                rows.append(
                    {column: getattr(solution, column, None) for column in RUNS}
                    | {
                        "run": run,
                        "formulation": name,
                        "base_formulation": name,
                        "problem": problem_of(name),
                    }
                    | {
                        "seed": seed,
                        "seconds": pace * solution.seconds,
                        "verified": True,
                        "pieces": len(solution.sequence),
                    }
                    | sizes
                    | files
                )
                events += [asdict(step) | {"run": run, "seconds": pace * step.seconds} for step in progress]
    pl.DataFrame(events, infer_schema_length=None).write_parquet(folder / "progress.parquet")
    pl.DataFrame(rows, schema=RUNS).write_parquet(folder / "runs.parquet")


def measure_diff(folder: Path) -> None:
    """Against runs that all differ, so that the page lists every pair. Both are read as an earlier release's are."""
    with tempfile.TemporaryDirectory() as other:
        for instance in folder.glob("*.parquet"):
            shutil.copy(instance, other)
        slower = pl.col("cycle_time") * 1.01, pl.col("seconds") * 2, pl.lit("feasible").alias("status")
        pl.read_parquet(folder / "runs.parquet").with_columns(slower).write_parquet(Path(other, "runs.parquet"))
        start = time.perf_counter()
        command = [sys.executable, "-m", "steadyline", "diff", folder, other, "-o", Path(other, "diff.html")]
        said = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        print(f"diff, with its page, in {time.perf_counter() - start:.1f} s: {said.splitlines()[0]}")


def measure(folder: Path) -> None:
    if not (folder / "runs.parquet").exists():
        # In another process, whose memory does not count.
        subprocess.run([sys.executable, __file__, folder, "make"], check=True)
    start = time.perf_counter()
    report.build(folder)
    seconds = time.perf_counter() - start
    pages = sorted((folder / "report" / "runs").iterdir(), key=lambda page: page.stat().st_size)
    size = sum(page.stat().st_size for page in pages) / 1e6
    print(f"{len(pages)} runs built in {seconds:.1f} s; their pages take {size:.0f} MB")
    print(f"peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**10:.0f} MB")
    measure_diff(folder)
    shown = {"report": folder / "report.html", "median run page": pages[len(pages) // 2], "largest run page": pages[-1]}
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        for name, path in shown.items():
            start = time.perf_counter()
            page.goto(path.resolve().as_uri())
            loaded = time.perf_counter() - start
            page.wait_for_selector("body[data-drawn]")
            drawn = time.perf_counter() - start
            print(
                f"{name}: {path.stat().st_size / 1e6:.2f} MB, loaded in {loaded:.1f} s, charts drawn in {drawn:.1f} s"
            )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        (make_runs if sys.argv[2:] else measure)(Path(sys.argv[1] if len(sys.argv) > 1 else scratch))
