"""The statistics as tables."""

from collections.abc import Iterable, Sequence
from typing import Any

from steadyline.report.results import Results
from steadyline.report.statistics import seeds, summary
from steadyline.report.statistics.as_run import AsRun
from steadyline.report.statistics.gains import Gain
from steadyline.report.statistics.means import SHIFT_SECONDS
from steadyline.report.tables.table import ReportColumn, ReportTable, Value
from steadyline.report.text import listed

_FORMULATION = ReportColumn("formulation", "Formulation", "text")
_CASES = ReportColumn("cases", "Cases", "count")
_RUNS, _PROVEN = ReportColumn("runs", "Runs", "count"), ReportColumn("proven", "Proven", "count")
_BEST = ReportColumn("best_found", "Best found", "count")


def quality_table(results: Results) -> ReportTable:
    shared = "On cases that all solved"
    columns = [
        _FORMULATION,
        _RUNS,
        ReportColumn("schedules", "Schedules", "count"),
        _PROVEN,
        _BEST,
        ReportColumn("unsupported", "Unsupported", "count"),
        ReportColumn("failed", "Failed", "count"),
        ReportColumn("cases", "Cases", "count", shared),
        ReportColumn("mean_gap", "Mean gap", "percent", shared),
        ReportColumn("mean_excess", "Above best", "percent", shared),
    ]
    note = (
        "A case is an instance at one k. Proven counts runs that proved an optimum of their own objective, or that no "
        "balance exists. Best found counts runs with the shortest cycle time of any formulation on their case, and "
        "above best is the mean excess over it. The virtual best takes the best run of each case and seed."
    )
    if idle := [name for name in results.formulations if name not in results.contenders]:
        note += f" The means leave out {listed(idle)}, which solved nothing."
    rows = _rows(summary.quality(results), columns)
    return ReportTable(
        name="summary", title="Cycle times, between all formulations", columns=columns, rows=rows, note=note
    )


def speed_table(results: Results) -> ReportTable:
    solved, proved = "On cases that all solved", "On cases that all proved"
    columns = [
        ReportColumn("problem", "Problem", "text"),
        _FORMULATION,
        _RUNS,
        _PROVEN,
        _BEST,
        ReportColumn("cases", "Cases", "count", solved),
        ReportColumn("seconds", "RT", "seconds", solved),
        ReportColumn("seconds_to_best", "TBS", "seconds", solved),
        ReportColumn("primal_integral", "Primal integral", "seconds", solved),
        ReportColumn("proven_cases", "Cases", "count", proved),
        ReportColumn("proof_seconds", "RT", "seconds", proved),
    ]
    note = (
        "Compare times only within one problem. Run time (RT) and time to the best solution (TBS) are geometric means "
        f"shifted by {SHIFT_SECONDS} s. The primal integral is the incumbent's relative distance from the best value "
        "found for the problem, integrated up to the time limit, and lower is better."
    )
    rows = _rows(summary.speed(results), columns)
    return ReportTable(name="speed", title="Times, within each problem", columns=columns, rows=rows, note=note)


def gain_tables(gains: Sequence[Gain]) -> list[ReportTable]:
    """Over all cases, and then k by k where there are several."""
    names = [_FORMULATION, ReportColumn("baseline", "Over", "text")]
    figures = [
        _CASES,
        *(ReportColumn(key, key.capitalize(), "count") for key in ("shorter", "equal", "longer")),
        *(ReportColumn(f"{key}_gain", key.capitalize(), "percent") for key in ("mean", "least", "largest")),
    ]
    note = "Gain is the share by which the cycle time is shorter, on the cases that both solved, with seeds averaged."

    def values(gain: Gain) -> list[Value]:
        shares = gain.by_case.values()
        return [len(shares), *gain.tally, gain.mean, min(shares), max(shares)]

    rows: list[list[Value]] = [[gain.formulation, gain.baseline, *values(gain)] for gain in gains]
    tables = [ReportTable(name="gains", title="Gains", columns=names + figures, rows=rows, note=note)]
    rows = [[gain.formulation, gain.baseline, k, *values(part)] for gain in gains for k, part in gain.by_k().items()]
    if len(rows) > len(gains):
        columns = [*names, ReportColumn("k", "k", "count"), *figures]
        tables.append(ReportTable(name="gains-by-k", title="Gains at each k", columns=columns, rows=rows, note=note))
    return tables if gains else []


def as_run_tables(plans: Sequence[AsRun]) -> list[ReportTable]:
    claim, best = "Above its own claim", "Above the best plan"
    columns = [
        _FORMULATION,
        _CASES,
        *(
            ReportColumn(f"{key}_over_claim", key.capitalize(), "percent", claim)
            for key in ("mean", "least", "largest")
        ),
        *(ReportColumn(f"{key}_over_best", key.capitalize(), "percent", best) for key in ("mean", "largest")),
    ]
    note = (
        "Each plan's balance and launch order are run first come, first served, with the line's cv. Its claim is the "
        "cycle time that its formulation reports, and the best plan is the one that runs fastest on the case. Seeds "
        "are averaged, and estimates whose intervals overlap count as equal."
    )
    rows: list[list[Value]] = []
    for plan in plans:
        shares = plan.over_claim.values()
        over_best = plan.mean_over_best, max(plan.over_best.values())
        rows.append([plan.formulation, len(shares), plan.mean_over_claim, min(shares), max(shares), *over_best])
    table = ReportTable(name="as-run", title="The plans as they would run", columns=columns, rows=rows, note=note)
    return [table] if rows else []


def seed_tables(results: Results) -> list[ReportTable]:
    if len(results.seeds) < 2 or not results.contenders:
        return []
    columns = [
        _FORMULATION,
        _CASES,
        ReportColumn("varying", "Cases that vary", "count"),
        ReportColumn("mean_range", "Mean range", "percent"),
        ReportColumn("largest_range", "Largest range", "percent"),
        ReportColumn("time_ratio", "Slowest/fastest", "ratio"),
    ]
    note = (
        "Over the cases that it solved with every seed. A range is how far a case's longest cycle time lies above its "
        f"shortest. Slowest/fastest is that ratio's geometric mean, with run times shifted by {SHIFT_SECONDS} s."
    )
    rows = _rows(seeds.spreads(results), columns)
    tables = [ReportTable(name="spread", title="Spread over seeds", columns=columns, rows=rows, note=note)]
    columns = [
        *(ReportColumn(key, key.capitalize(), "text") for key in ("measure", "first", "second")),
        _CASES,
        ReportColumn("first_better", "First better", "count"),
        ReportColumn("second_better", "Second better", "count"),
        ReportColumn("p", "p", "p"),
        ReportColumn("p_holm", "p (Holm)", "p"),
    ]
    note = (
        "Wilcoxon's two-sided signed-rank test on the logarithm of the ratio, with one pair for each case that both "
        "solved and its seeds averaged. Holm's correction covers all tests of one measure. With fewer than six cases "
        "that differ, p cannot fall below 0.05."
    )
    if rows := _rows(seeds.paired_tests(results), columns):
        tables.append(ReportTable(name="paired-tests", title="Paired tests", columns=columns, rows=rows, note=note))
    return tables


def _rows(items: Iterable[Any], columns: Sequence[ReportColumn]) -> list[list[Value]]:
    def cell(item: Any, key: str) -> Value:
        value = getattr(item, key)
        return "virtual best" if key == "formulation" and value is None else value

    return [[cell(item, column.key) for column in columns] for item in items]
