"""The statistics as tables."""

from collections.abc import Iterable, Sequence
from typing import Any

from steadyline.report.results import Results
from steadyline.report.statistics import summary
from steadyline.report.statistics.means import SHIFT_SECONDS
from steadyline.report.tables.table import Column, Table, Value
from steadyline.report.text import listed

_FORMULATION = Column("formulation", "Formulation", "text")
_CASES = Column("cases", "Cases", "count")
_RUNS, _PROVEN = Column("runs", "Runs", "count"), Column("proven", "Proven", "count")
_BEST = Column("best_found", "Best found", "count")


def quality_table(results: Results) -> Table:
    shared = "On cases that all solved"
    columns = [
        _FORMULATION,
        _RUNS,
        Column("schedules", "Schedules", "count"),
        _PROVEN,
        _BEST,
        Column("unsupported", "Unsupported", "count"),
        Column("failed", "Failed", "count"),
        Column("cases", "Cases", "count", shared),
        Column("mean_gap", "Mean gap", "percent", shared),
        Column("mean_excess", "Above best", "percent", shared),
    ]
    note = (
        "A case is an instance at one k. Proven counts runs that proved an optimum of their own objective, or that no "
        "balance exists. Best found counts runs with the shortest cycle time of any formulation on their case, and "
        "above best is the mean excess over it. The virtual best takes the best run of each case and seed."
    )
    if idle := [name for name in results.formulations if name not in results.contenders]:
        note += f" The means leave out {listed(idle)}, which solved nothing."
    rows = _rows(summary.quality(results), columns)
    return Table(name="summary", title="Cycle times, between all formulations", columns=columns, rows=rows, note=note)


def speed_table(results: Results) -> Table:
    solved, proved = "On cases that all solved", "On cases that all proved"
    columns = [
        Column("problem", "Problem", "text"),
        _FORMULATION,
        _RUNS,
        _PROVEN,
        _BEST,
        Column("cases", "Cases", "count", solved),
        Column("seconds", "RT", "seconds", solved),
        Column("seconds_to_best", "TBS", "seconds", solved),
        Column("primal_integral", "Primal integral", "seconds", solved),
        Column("proven_cases", "Cases", "count", proved),
        Column("proof_seconds", "RT", "seconds", proved),
    ]
    note = (
        "Compare times only within one problem. Run time (RT) and time to the best solution (TBS) are geometric means "
        f"shifted by {SHIFT_SECONDS} s. The primal integral is the incumbent's relative distance from the best value "
        "found for the problem, integrated up to the time limit, and lower is better."
    )
    rows = _rows(summary.speed(results), columns)
    return Table(name="speed", title="Times, within each problem", columns=columns, rows=rows, note=note)


def _rows(items: Iterable[Any], columns: Sequence[Column]) -> list[list[Value]]:
    def cell(item: Any, key: str) -> Value:
        value = getattr(item, key)
        return "virtual best" if key == "formulation" and value is None else value

    return [[cell(item, column.key) for column in columns] for item in items]
