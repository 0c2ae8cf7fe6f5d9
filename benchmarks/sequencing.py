"""A day's orders: plants and public sets beside their references and CP-SAT, and a day of 5,000 orders.

    python benchmarks/sequencing.py [--data FOLDER] [--cores N]

The runs are kept under results/benchmarks/sequencing/: delete that folder to measure again.
"""

import argparse
import csv
import json
import resource
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from multiprocessing import get_context
from pathlib import Path
from random import Random
from typing import Any

import numpy as np
import plant_lines
import polars as pl
import yaml
from campaigns import RESULTS, ROOT, Bench
from parts import show
from polars import col

import steadyline
from steadyline.line.request import Question, Request
from steadyline.planning import sequencing

FOLDER = RESULTS / "sequencing"
SECONDS, DRIFT = 10, "0.25"
LARGE_SECONDS, LARGE_ORDERS, LARGE_OPTIONS, LARGE_STATIONS, TASKS_PER_STATION = 60, 5_000, 40, 100, 10


@dataclass(frozen=True)
class Case:
    group: str
    name: str
    line: Path
    orders: Path | None = None
    reference: float | None = None
    settings: dict[str, Any] = field(default_factory=dict)

    def read(self) -> steadyline.Line:
        return steadyline.read(self.line, orders=self.orders)


def plant_cases() -> Iterator[Case]:
    for name, row in _references(ROOT / "data" / "bench" / "plants.csv"):
        plant_lines.write(name, FOLDER)
        files = FOLDER / f"{name}.yaml", FOLDER / f"{name}-orders.csv"
        yield Case("plants, makespan", f"{name}-makespan", *files, float(row["sequenced_makespan"]))
        yield Case("plants, overload", f"{name}-overload", *files, float(row["sequenced_overload"]), {"drift": DRIFT})


def public_cases(data: Path) -> Iterator[Case]:
    for group, suffix, figure in (("cars", "txt", "breaches"), ("overload", "mix", "overload")):
        for name, row in _references(data / group / "reference.csv"):
            yield Case(group, name, data / group / f"{name}.{suffix}", reference=float(row[figure]))
    for name, row in _references(data / "orders" / "reference.csv"):
        files = data / "orders" / f"{name}.yaml", data / "orders" / f"{name}.txt"
        yield Case("orders", name, *files, float(row["breaches"]), {"frozen": int(row["frozen"])})


def _references(path: Path) -> list[tuple[str, dict[str, str]]]:
    with path.open() as file:
        return [(row["instance"], row) for row in csv.DictReader(file)]


def large_cases() -> list[Case]:
    """Every station has two tasks for options, and the mean work of a takt less 6%. The list comes model by model."""
    random, models = Random("a large day"), {"M1": 4, "M2": 3, "M3": 2, "M4": 1}
    rates = {f"option{n + 1}": round(random.uniform(0.05, 0.5), 2) for n in range(LARGE_OPTIONS)}
    takt, tasks = 90, []
    for station in range(1, LARGE_STATIONS + 1):
        options = list(rates)[station % LARGE_OPTIONS], random.choice(list(rates))
        whens = [[option] for option in options] + [[]] * (TASKS_PER_STATION - 2)
        weights = [random.uniform(1, 3) * (1.5 if when else 1) for when in whens]
        mean = sum(weight * (rates[when[0]] if when else 1) for weight, when in zip(weights, whens, strict=True))
        for weight, when in zip(weights, whens, strict=True):
            time = {model: round(weight / mean * takt / 1.06 * random.uniform(0.8, 1.2), 1) for model in models}
            tasks.append({"id": f"t{len(tasks) + 1}", "time": time, "when": when, "current": station})
    line = {"models": models, "takt": takt, "stations": LARGE_STATIONS, "tasks": tasks}
    rules = [{"options": [option], "at_most": int(6 * rate) + 1, "in": 6} for option, rate in rates.items()]
    (plain := FOLDER / "large.yaml").write_text(yaml.safe_dump(line))
    (ruled := FOLDER / "large-rules.yaml").write_text(yaml.safe_dump(line | {"spacing": rules}))
    with (orders := FOLDER / "large-orders.csv").open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["Order", "Model", *rates])
        for n, model in enumerate(sorted(random.choices(list(models), list(models.values()), k=LARGE_ORDERS))):
            writer.writerow([f"A{n}", model, *("x" * (random.random() < rate) for rate in rates.values())])
    asked = {
        "conveyor": (plain, {"drift": DRIFT}),
        "conveyor, a rule for each option": (ruled, {"drift": DRIFT}),
        "first come": (plain, {}),
        "first come, k = 2": (plain, {"k": 2}),
    }
    return [Case("large", name, file, orders, settings=settings) for name, (file, settings) in asked.items()]


def _solved(case: Case, seconds: float) -> dict[str, Any]:
    solution = steadyline.sequence(case.read(), time_limit=seconds, **case.settings)
    given, figure = solution.as_given, "makespan" if solution.overload is None else "overload"
    return {
        "group": case.group,
        "instance": case.name,
        "reference": case.reference,
        **{key: getattr(solution, key) for key in ("value", "bound", "status", "seconds", "seconds_to_best")},
        "given_breaches": given.breaches,
        "breaches": solution.breaches,
        "given_time": getattr(given, figure),
        "time": getattr(solution, figure),
        "megabytes": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024,
    }


def _measured(bench: Bench, name: str, cases: Sequence[Case], seconds: float) -> pl.DataFrame:
    """Each in a new process, so that its memory is its own."""
    if not (stored := FOLDER / f"{name}.json").exists():
        with ProcessPoolExecutor(bench.cores, get_context("spawn"), max_tasks_per_child=1) as pool:
            stored.write_text(json.dumps(list(pool.map(_solved, cases, [seconds] * len(cases)))))
    return pl.read_json(stored, infer_schema_length=None)


def _written_for_peer(case: Case) -> Path:
    day = sequencing.stated_day(case.read(), Request(question=Question.DAY, **case.settings)).day
    (path := FOLDER / f"{case.name}.json").write_text(json.dumps(vars(day), default=np.ndarray.tolist))
    return path


def beside_references(bench: Bench, cases: Sequence[Case]) -> None:
    ours = _measured(bench, "steadyline", cases, SECONDS)
    peer = bench.peer("cpsat", FOLDER.name, list(map(_written_for_peer, cases)), SECONDS, "sequencing.py")
    runs = ours.join(
        peer.select("instance", cpsat="value", cpsat_status="status"), on="instance", maintain_order="left"
    )
    show(runs.select("instance", "reference", "value", "bound", "status", "seconds_to_best", "cpsat", "cpsat_status"))
    value, reference, cpsat = col("value"), col("reference"), col("cpsat").fill_null(float("inf"))
    figures = {
        "lists": pl.len(),
        "sum_of_references": reference.sum(),
        "sum": value.sum(),
        "better": (value < reference).sum(),
        "worse": (value > reference).sum(),
        "proven": (col("status") == "optimal").sum(),
        "cpsat_sum": col("cpsat").sum(),
        "cpsat_better": (cpsat < value).sum(),
        "cpsat_equal": (cpsat == value).sum(),
        "cpsat_proven": (col("cpsat_status") == "optimal").sum(),
        "cpsat_no_order": cpsat.is_infinite().sum(),
    }
    show(runs.group_by("group", maintain_order=True).agg(**figures))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument(
        "--data",
        type=Path,
        help="the folders cars (.txt), overload (.mix) and orders (.yaml and .txt), each with a reference.csv: "
        "instance, and breaches or overload; for orders also frozen",
    )
    parser.add_argument("--cores", type=int, default=2, help="solves at a time; no more than the physical cores")
    arguments = parser.parse_args()
    bench = Bench(arguments.cores, {})
    FOLDER.mkdir(parents=True, exist_ok=True)
    sequencing.load()
    beside_references(bench, [*plant_cases(), *(public_cases(arguments.data) if arguments.data else ())])
    large = _measured(bench, "large", large_cases(), LARGE_SECONDS)
    show(large.select("instance", "given_breaches", "breaches", "given_time", "time", "bound", "seconds", "megabytes"))


if __name__ == "__main__":
    main()
