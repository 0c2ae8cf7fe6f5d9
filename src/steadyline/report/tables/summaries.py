"""The statistics as tables."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from steadyline.report.league import LeagueView
from steadyline.report.results import Results, grouped
from steadyline.report.statistics import seeds, summary
from steadyline.report.statistics.as_run import AsRun
from steadyline.report.statistics.gains import Gain
from steadyline.report.statistics.known import Standing
from steadyline.report.statistics.means import SHIFT_SECONDS
from steadyline.report.statistics.paired import PairedTest
from steadyline.report.tables.table import FORMULATION, K, ReportColumn, ReportTable, Value, plain_columns
from steadyline.report.text import listed

_CASES = ReportColumn("cases", "Cases", "count")


def quality_table(results: Results) -> ReportTable:
    shared = "On cases that all solved"
    columns = [
        FORMULATION,
        *plain_columns("count", "runs"),
        ReportColumn("schedules", "Solved", "count"),
        *plain_columns("count", "proven", *_claimed(results), "checked", "best_found", "unsupported", "failed"),
        ReportColumn("cases", "Cases", "count", shared),
        ReportColumn("bounded", "With a bound", "count", shared),
        ReportColumn("mean_gap", "Mean gap", "percent", shared),
        ReportColumn("mean_excess", "Above best", "percent", shared),
    ]
    note = (
        "A case is an instance at one k. Proven counts runs that proved an optimum of their own objective, or that no "
        "balance exists. Checked counts the optima that the verifier confirmed by itself, from the loads or a "
        "certificate. Best found counts runs with the best answer of any formulation on their case, and "
        "above best is the mean excess over it. The mean gap is over the runs with a bound. The virtual best takes the "
        "best run of each case and seed."
    )
    if idle := [name for name in results.formulations if name not in results.contenders]:
        note += f" The means leave out {listed(idle)}, which solved nothing."
    return _table("summary", "Answers, between all formulations", summary.quality(results), columns, note)


def speed_table(results: Results) -> ReportTable:
    solved, proved = "On cases that all solved", "On cases that all proved"
    columns = [
        ReportColumn("problem", "Problem", "text"),
        FORMULATION,
        *plain_columns("count", "runs", "proven", *_claimed(results), "best_found"),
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
    return _table("speed", "Times, within each problem", summary.speed(results), columns, note)


def _claimed(results: Results) -> list[str]:
    return ["claimed"] * any(run.claimed for run in (results.whole or results).runs)


def known_tables(standings: Sequence[Standing]) -> list[ReportTable]:
    columns = [FORMULATION, *plain_columns("count", "runs", "answers", "better", "equal", "worse", "closed")]
    columns.append(ReportColumn("mean_excess", "Mean excess", "percent"))
    note = (
        "Runs whose case has a known optimum or upper bound, and how their answers compare with it. Closed counts "
        "proofs where the known bounds differ."
    )
    return [_table("known", "Against the best known values", standings, columns, note)] if standings else []


def gain_tables(gains: Sequence[Gain]) -> list[ReportTable]:
    """Over all cases, and then k by k where there are several."""
    names = [FORMULATION, ReportColumn("baseline", "Over", "text")]
    figures = [*plain_columns("count", "cases", "shorter", "equal", "longer"), *_shares("gain")]
    note = "Gain is the share by which the answer is lower, on the cases that both solved, with seeds averaged."

    def values(gain: Gain) -> list[Value]:
        shares = gain.by_case.values()
        return [len(shares), *gain.tally, gain.mean, min(shares), max(shares)]

    rows: list[list[Value]] = [[gain.formulation, gain.baseline, *values(gain)] for gain in gains]
    tables = [ReportTable(name="gains", title="Gains", columns=names + figures, rows=rows, note=note)]
    rows = [[gain.formulation, gain.baseline, k, *values(part)] for gain in gains for k, part in gain.by_k().items()]
    if len(rows) > len(gains):
        columns = [*names, K, *figures]
        tables.append(ReportTable(name="gains-by-k", title="Gains at each k", columns=columns, rows=rows, note=note))
    return tables if gains else []


def as_run_tables(plans: Sequence[AsRun]) -> list[ReportTable]:
    mean_over_best, _, largest_over_best = _shares("over_best", "Above the best plan")
    columns = [FORMULATION, _CASES, *_shares("over_claim", "Above its own claim")]
    columns += [ReportColumn("shared_cases", "Cases", "count", mean_over_best.group), mean_over_best, largest_over_best]
    note = (
        "Each plan's balance and launch order are run first come, first served, with the line's cv. Its claim is the "
        "cycle time that its formulation reports, and the best plan is the one that runs fastest on the case. That "
        "is only over the cases that all solved, among the formulations that meet the same variation. Seeds "
        "are averaged, and estimates whose intervals overlap count as equal."
    )
    rows: list[list[Value]] = []
    for plan in plans:
        shares = plan.over_claim.values()
        over_best = len(plan.over_best), plan.mean_over_best, max(plan.over_best.values(), default=None)
        rows.append([plan.formulation, len(shares), plan.mean_over_claim, min(shares), max(shares), *over_best])
    table = ReportTable(name="as-run", title="The plans as they would run", columns=columns, rows=rows, note=note)
    return [table] if rows else []


def seed_tables(results: Results) -> list[ReportTable]:
    if len(results.seeds) < 2 or not results.contenders:
        return []
    columns = [
        FORMULATION,
        _CASES,
        ReportColumn("varying", "Cases that vary", "count"),
        *plain_columns("percent", "mean_range", "largest_range"),
        ReportColumn("time_ratio", "Slowest/fastest", "ratio"),
    ]
    note = (
        "Over the cases that it solved with every seed. A range is how far a case's worst answer lies above its "
        f"best. Slowest/fastest is that ratio's geometric mean, with run times shifted by {SHIFT_SECONDS} s."
    )
    return [_table("spread", "Spread over seeds", seeds.spreads(results), columns, note)]


def paired_tables(tests: Sequence[PairedTest]) -> list[ReportTable]:
    columns = [
        *plain_columns("text", "measure", "first", "second"),
        *plain_columns("count", "cases", "first_better", "second_better"),
        *plain_columns("ratio", "ratio", "low", "high", "effect"),
        ReportColumn("p", "p", "p"),
        ReportColumn("p_holm", "p (Holm)", "p"),
    ]
    note = (
        "Wilcoxon's two-sided signed-rank test on the logarithm of the ratio, with one pair for each case that both "
        "solved and its seeds averaged. Holm's correction covers all tests of one measure. With fewer than six cases "
        "that differ, p cannot fall below 0.05. The ratio is the geometric mean of first over second, "
        "from low to high at 95%. The effect is the rank-biserial correlation: 1 where the first always wins."
    )
    return [_table("paired-tests", "Paired tests", tests, columns, note)] if tests else []


def joined(leagues: Sequence[LeagueView], tables_of: Callable[[LeagueView], list[ReportTable]]) -> list[ReportTable]:
    """Each table once. Where there are several leagues, a first column says whose each row is."""
    if len(leagues) == 1:
        return tables_of(leagues[0])
    parts = grouped(((league, table) for league in leagues for table in tables_of(league)), lambda part: part[1].name)
    return [
        replace(
            own[0][1],
            columns=[ReportColumn("league", "Compared by", "text"), *own[0][1].columns],
            rows=[[league.title, *row] for league, table in own for row in table.rows],
        )
        for own in parts.values()
    ]


def _shares(of: str, group: str = "") -> list[ReportColumn]:
    return [ReportColumn(f"{key}_{of}", key.capitalize(), "percent", group) for key in ("mean", "least", "largest")]


def _table(name: str, title: str, items: Iterable[Any], columns: Sequence[ReportColumn], note: str) -> ReportTable:
    def cell(item: Any, key: str) -> Value:
        value = getattr(item, key)
        return "virtual best" if key == "formulation" and value is None else value

    rows = [[cell(item, column.key) for column in columns] for item in items]
    return ReportTable(name=name, title=title, columns=columns, rows=rows, note=note)
