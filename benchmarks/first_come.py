"""The first-come part of the benchmark: plans against a plain annealer's, a large line, and the kernels' speed."""

from dataclasses import replace
from decimal import Decimal
from time import perf_counter

import numba
import numpy as np
import polars as pl
from campaigns import RESULTS, ROOT, Bench
from parts import show
from polars import col

import steadyline
from steadyline.formats import solution as solution_file
from steadyline.native.vector import WIDTH
from steadyline.search.annealing.annealer import first_plan
from steadyline.search.first_come.incumbents import FirstComeIncumbents
from steadyline.search.problem import problem_from

LINES = ROOT / "data" / "bench" / "first_come"
LARGE = ROOT / "data" / "bench" / "common-300-20-15-1.yaml"
CV = 0.15
LONG_RUN = 100_000  # part sets


def run(bench: Bench) -> None:
    _against_the_reference(bench)
    _large_line(bench)
    _crossings_per_second()


def _with_long_runs(runs: pl.DataFrame, name: str, cycles: int) -> pl.DataFrame:
    """Each plan once more in the simulator, on numbers that its solve never drew."""
    folder = RESULTS / name / "results"
    figures = [
        steadyline.simulate(
            steadyline.read(folder / line), solution_file.load(folder / plan), first_come=True, cycles=cycles, seed=1
        ).cycle_time
        for line, plan in runs.select("instance_file", "solution_file").iter_rows()
    ]
    return runs.with_columns(long_run=pl.Series(figures))


def _against_the_reference(bench: Bench) -> None:
    parts = []
    for name, ks, options in (("first-come", [1, 2, 3], {}), ("random-order", [2], {"random_order": True})):
        variant = {"formulation": "first_come", "options": {"cv": CV} | options}
        runs = bench.campaign(name, instances=[f"{LINES}/*.yaml"], k=ks, formulations=[variant], time_limit=10)
        parts.append(_with_long_runs(runs, name, LONG_RUN).with_columns(random_order=bool(options)))
    reference = pl.read_csv(LINES / "reference.csv").with_columns(col("random_order").is_not_null())
    rows = pl.concat(parts).join(reference, on=["instance", "k", "random_order"], maintain_order="left")
    shares = {f"over_{peer}": 100 * (col("long_run") / col(peer) - 1) for peer in ("annealer", "free", "ordered")}
    rows = rows.with_columns(**shares, printed_off=100 * (col("cycle_time") / col("long_run") - 1).abs())
    figures = [*shares, "printed_off", "seconds"]
    show(rows.select("instance", "k", "random_order", "long_run", *figures))
    show(rows.select(figures).describe().filter(col("statistic").is_in(["mean", "min", "max"])))


def _large_line(bench: Bench) -> None:
    variants = [{"formulation": name, "options": {"cv": CV}} for name in ("first_come", "ordered", "free")]
    runs = bench.campaign("first-come-large", instances=[str(LARGE)], k=2, formulations=variants, time_limit=60)
    runs = _with_long_runs(runs, "first-come-large", LONG_RUN // 5)
    show(runs.select("formulation", "cycle_time", "first_come_cycle_time", "long_run", "peak_memory_mb"))


@numba.njit
def _plain_recursion(mean, deviation, k, order, normal, rows):
    """The peer: one stream, the first to finish found by a scan, and normal numbers that are drawn beforehand."""
    stages = len(mean)
    done, model, left = np.zeros((stages, k)), np.zeros((stages, k), np.int64), np.zeros(stages + 1)
    vacant, draw, position = np.zeros(stages, np.int64), 0, 0
    for _ in range(rows):
        time, piece = left[0], order[position]
        position = position + 1 if position + 1 < len(order) else 0
        for stage in range(stages):
            draw = (draw + 1) & (len(normal) - 1)
            done[stage, vacant[stage]] = time + max(mean[stage, piece] + deviation[stage, piece] * normal[draw], 0.0)
            model[stage, vacant[stage]] = piece
            first = 0
            for place in range(1, k):
                if done[stage, place] < done[stage, first]:
                    first = place
            time, piece = max(done[stage, first], left[stage + 1]), model[stage, first]
            left[stage], vacant[stage] = time, first
    return left[0]


def _seconds(function, *arguments) -> float:
    times = []
    for _ in range(4):
        start = perf_counter()
        function(*arguments)
        times.append(perf_counter() - start)
    return min(times)


def _crossings_per_second() -> None:
    rows, normal, table = 400_000, np.random.default_rng(0).standard_normal(2**16), []
    for path, k in [*((LINES / "four-50-8.yaml", k) for k in (1, 2, 3)), (LINES / "bicycles.yaml", 2), (LARGE, 2)]:
        line = replace(steadyline.read(path), parallel=k, cv=Decimal(str(CV)))
        solution = steadyline.solve(line, time_limit=1, part_sets=1)
        problem = problem_from(line)
        plan = replace(first_plan(problem), station=problem.balance_of(solution.assignment))
        variance = np.zeros(problem.fixed_work.shape)
        np.add.at(variance, plan.station, (CV * problem.time) ** 2)
        mean, crossings = problem.work(plan.station).astype(float), rows * problem.stages / 1e6
        plain = crossings / _seconds(_plain_recursion, mean, variance**0.5, k, plan.sequence, normal, rows)
        # The annealer's warm-up is made too, and not counted.
        ours = (
            WIDTH
            * crossings
            / _seconds(FirstComeIncumbents(problem, [1], 0).annealers[1].expected_value, plan, 0, rows)
        )
        checking = _seconds(steadyline.verify, line, solution)
        table.append((path.stem, k, plain, ours, ours / plain, checking))
    columns = ["instance", "k", "plain, million/s", "search, million/s", "ratio", "verify, s"]
    show(pl.DataFrame(table, schema=columns, orient="row"))
