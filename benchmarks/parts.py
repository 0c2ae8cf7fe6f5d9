"""The parts of the benchmark: what each runs, and the figures that it prints."""

from fractions import Fraction
from pathlib import Path

import numpy as np
import polars as pl
from campaigns import RESULTS, ROOT, Bench
from polars import col

from steadyline.formats import yaml_line
from steadyline.formats.generate import generate

LINES = ROOT / "data" / "bench"
REFERENCE = pl.read_csv(LINES / "reference.csv")
PAPER_SIZES = [
    (tasks, models, stations)
    for tasks, models in [(38, 5), (52, 7), (114, 5), (156, 7), (190, 5), (260, 7)]
    for stations in (3, 5)
]
MIDDLE_SIZES = [(50, 10, 8), (80, 12, 6), (100, 15, 10), (300, 20, 15)]
LARGE = REFERENCE.filter(col("free_k2").is_null())["instance"].to_list()
UNSEEN_SEED = 2
SHIFT = 0.1

PROVEN = col("status") == "optimal"
GAP_PERCENT = 100 * col("gap").fill_null(1)
ROUTED = col("instance").str.starts_with("routed")
MEAN_SECONDS = (col("seconds") + SHIFT).log().mean().exp() - SHIFT


def peers(bench: Bench) -> None:
    short = [{"name": f"ordered {limit} s", "formulation": "ordered", "time_limit": limit} for limit in (1, 3)]
    runs = bench.campaign(
        "peers", instances=[f"{LINES}/*.yaml"], formulations=["published", "ordered", *short], time_limit=60
    )
    full = runs.filter(col("time_limit") == 60)
    _proofs(full.filter(ROUTED), bench.cpsat("peers", sorted(LINES.glob("routed-*.yaml")), 60))
    _gaps(full.filter(~ROUTED & ~col("instance").is_in(LARGE)))
    values = runs.pivot("formulation", index="instance", values="cycle_time").join(REFERENCE, on="instance")
    for name in (variant["name"] for variant in short):
        count = values.select((col(name) <= col("published").fill_null(np.inf)).sum()).item()
        print(f"{name} is no worse than published at 60 s on {count} of {values.height} lines.\n")
    wide = full.pivot("formulation", index="instance", values=["lower_bound", "seconds", "peak_memory_mb"])
    values = values.join(wide, on="instance").sort("best_known")
    show(
        values.select(
            "instance",
            "best_known",
            "lower_bound",
            "published_cycle_time",
            "published",
            "ordered 1 s",
            "ordered",
            *wide.columns[1:],
        )
    )


def unseen(bench: Bench) -> None:
    """The paper's sizes from a generator seed that played no part in development."""
    routed, common = _unseen_lines("routed", PAPER_SIZES), _unseen_lines("common", PAPER_SIZES)
    solvers = [
        "published",
        "ordered",
        {"name": "ordered on SCIP", "formulation": "ordered", "options": {"method": "scip"}},
    ]
    runs = bench.campaign("unseen-routed", instances=routed, formulations=solvers, time_limit=60)
    _proofs(runs, bench.cpsat("unseen-routed", list(map(Path, routed)), 60))
    runs = bench.campaign("unseen-common", instances=common, time_limit=60)
    _gaps(runs)
    show(runs.filter(~PROVEN).select("instance", "cycle_time", "lower_bound", gap_percent=GAP_PERCENT))


def many_models(bench: Bench) -> None:
    """Lines with too many sequences for an exact search. At k = 2, `free` is held against `ordered`."""
    lines = _unseen_lines("common", MIDDLE_SIZES)
    runs = bench.campaign("many-models", instances=lines, time_limit=60)
    show(runs.select("instance", "cycle_time", "lower_bound", gap_percent=GAP_PERCENT))
    _gaps(runs)
    runs = bench.campaign("many-models-free", instances=lines, k=[2], formulations=["ordered", "free"], time_limit=10)
    show(runs.pivot("formulation", index="instance", values="cycle_time"))


def open_problem(bench: Bench) -> None:
    """`free` beside its own MILP."""
    solvers = ["free", {"name": "free on SCIP", "formulation": "free", "options": {"method": "scip"}}]
    lines = _unseen_lines("routed", PAPER_SIZES)
    runs = bench.campaign("open-problem", instances=lines, k=[2, 3], formulations=solvers, time_limit=20)
    _proofs(runs, against="free")
    _gaps(runs)
    unproven = runs.filter(~PROVEN, col("formulation") == "free")
    show(unproven.select("instance", "k", "cycle_time", "lower_bound", gap_percent=GAP_PERCENT))


def formulations(bench: Bench) -> None:
    names = ["ordered", "free", "sequential", "makespan"]
    routed = bench.campaign(
        "formulations", instances=[f"{LINES}/routed-*.yaml"], k=[1, 2, 3], formulations=names, time_limit=20
    )
    ordered = routed.filter(col("formulation") == "ordered").select("instance", "k", ub="cycle_time")
    ratios = [(col(name) / col("ub")).mean().alias(f"{name}/UB") for name in ("cycle_time", "average", "worst_case")]
    ratio = col("cycle_time") / col("ub")
    counts = {"cases": pl.len(), "proven": PROVEN.sum(), "better": (ratio < 1).sum(), "worse": (ratio > 1).sum()}
    joined = routed.join(ordered, on=["instance", "k"])
    for cases in (joined, joined.filter(col("k") > 1)):
        show(
            cases.group_by("formulation")
            .agg(*ratios, least=ratio.min(), most=ratio.max(), **counts)
            .sort("formulation")
        )

    paths = [str(LINES / "common-{}-{}-{}-1.yaml".format(*size)) for size in PAPER_SIZES]
    common = bench.campaign("free", instances=paths, k=[2, 3], formulations=names[:2], time_limit=20)
    runs = pl.concat([routed.filter(col("k") > 1), common]).pivot(
        "formulation", index=["instance", "k"], values="cycle_time"
    )
    known = pl.when(col("k") == 2).then("free_k2").otherwise("free_k3")
    runs = runs.join(REFERENCE, on="instance").select(
        "instance", "k", "ordered", "free", known=known.map_elements(lambda text: float(Fraction(text)), pl.Float64)
    )
    free = col("free")
    show(
        runs.select(
            cases=pl.len(),
            worse_than_ordered=(free > col("ordered")).sum(),
            better_than_ordered=(free < col("ordered")).sum(),
            largest_gain=(1 - free / col("ordered")).max(),
            at_least_reference=(free <= col("known")).sum(),
            better_than_reference=(free < col("known")).sum(),
        )
    )
    show(runs.filter((free > col("known")) | (free > col("ordered"))))


def threads(bench: Bench) -> None:
    """A long run's schedule depends on its limit, so the speed-up is read off the curve of quality against limit."""
    settings = [(1, 2.0), (1, 3.2), (1, 5.0), (2, 2.0)]
    variants = [
        {"name": f"{count} in {limit} s", "formulation": "ordered", "threads": count, "time_limit": limit}
        for count, limit in settings
    ]
    paths = [str(LINES / f"{name}.yaml") for name in LARGE]
    runs = bench.campaign("threads", instances=paths, formulations=variants, seeds=list(range(6)))
    runs = runs.join(REFERENCE.select("instance", "best_known"), on="instance")
    excess = 100 * (col("cycle_time") / col("best_known") - 1)
    runs = runs.with_columns(noise=excess - excess.mean().over("instance", "formulation"))
    quality = runs.group_by("threads", "time_limit").agg(
        percent_over_best_known=excess.mean(), error=col("noise").std() / pl.len().sqrt()
    )
    show(quality.sort("threads", "time_limit"))
    one, two = (quality.filter(col("threads") == count) for count in (1, 2))
    slope, intercept = np.polyfit(np.log(one["time_limit"]), one["percent_over_best_known"], 1)
    equal = np.exp((two["percent_over_best_known"].item() - intercept) / slope)
    print(f"One thread needs {equal / two['time_limit'].item():.2f} times as long for the quality of two.")


def demand(bench: Bench) -> None:
    """Repeated models: three of them with demand 10, 6 and 4."""
    (RESULTS / "demand").mkdir(parents=True, exist_ok=True)
    path = RESULTS / "demand" / "demand.yaml"
    path.write_text(yaml_line.dumps(generate("common", 40, 3, 5, UNSEEN_SEED, [10, 6, 4])))
    runs = bench.campaign("demand", instances=[str(path)], formulations=["published", "ordered"], time_limit=10)
    show(runs.select("formulation", "status", "cycle_time", "lower_bound", "seconds_to_best", "seconds"))


def _unseen_lines(family: str, sizes: list[tuple[int, int, int]]) -> list[str]:
    folder = RESULTS / "unseen-lines"
    folder.mkdir(parents=True, exist_ok=True)
    lines = {folder / f"{line.name}.yaml": line for line in (generate(family, *size, UNSEEN_SEED) for size in sizes)}
    for path, line in lines.items():
        path.write_text(yaml_line.dumps(line))
    return list(map(str, lines))


def _proofs(runs: pl.DataFrame, cpsat: pl.DataFrame | None = None, against: str = "ordered") -> None:
    if cpsat is not None:
        runs = pl.concat([runs.select(cpsat.columns), cpsat], how="vertical_relaxed").with_columns(k=1)
    bounds = runs.group_by("instance", "k").agg(col("lower_bound").max(), col("cycle_time").min())
    if bounds.filter(col("lower_bound") > col("cycle_time") + 1e-6).height:
        raise SystemExit(f"the solvers contradict each other: {bounds}")
    table = runs.group_by("formulation").agg(
        lines=pl.len(), proven=PROVEN.sum(), seconds=MEAN_SECONDS, longest=col("seconds").max()
    )
    ratio = col("seconds") / col("seconds").filter(col("formulation") == against).first()
    show(table.with_columns(ratio=ratio).sort("seconds"))


def _gaps(runs: pl.DataFrame) -> None:
    gap = GAP_PERCENT.mean()
    show(
        runs.group_by("formulation").agg(lines=pl.len(), proven=PROVEN.sum(), mean_gap_percent=gap).sort("formulation")
    )


def show(table: pl.DataFrame) -> None:
    style = {"tbl_formatting": "MARKDOWN", "tbl_hide_column_data_types": True, "tbl_hide_dataframe_shape": True}
    with pl.Config(tbl_rows=-1, tbl_cols=-1, tbl_width_chars=400, fmt_str_lengths=60, float_precision=3, **style):
        print(table, end="\n\n", flush=True)
