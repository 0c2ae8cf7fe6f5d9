"""The paper's Table 2 for a campaign: every run, and each formulation side by side with the reference."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from steadyline.line.errors import counted
from steadyline.report.results import Results, RunRow
from steadyline.report.statistics.means import mean, ratio
from steadyline.report.tables.table import (
    FORMULATION,
    INSTANCE,
    SEED,
    K,
    ReportColumn,
    ReportTable,
    Value,
    plain_columns,
)
from steadyline.report.text import file_names

_CASE = [INSTANCE, *plain_columns("count", "tasks", "models", "pieces", "stations"), K]
_UB, _LB = ReportColumn("cycle_time", "UB"), ReportColumn("lower_bound", "LB")
_TIMES = [ReportColumn("seconds_to_best", "TBS", "seconds"), ReportColumn("seconds", "RT", "seconds")]
_TRANSIENT = [ReportColumn("worst_case", "WC"), ReportColumn("average", "AV")]
_RATIOS = [ReportColumn("worst_case_ratio", "WC/UB", "ratio"), ReportColumn("average_ratio", "AV/UB", "ratio")]

_TERMS = "UB is the cycle time per part set, LB its lower bound, TBS the time to the best solution and RT the run time."
_TRANSIENT_TERMS = (
    " WC and AV are the largest and the mean time between a piece's departures in a makespan run's last two part sets."
)


def all_runs(results: Results) -> ReportTable:
    columns = [*_CASE, FORMULATION, SEED, ReportColumn("status", "Status", "text")]
    columns += [_UB, _LB, ReportColumn("gap", "Gap", "percent"), *_TIMES]
    if any(run.has_answer and not run.has_schedule for run in results.runs):
        columns += plain_columns("text", "objective") + plain_columns("number", "value", "bound")
    note = _TERMS
    rows = [
        [_status(run) if column.key == "status" else getattr(run, column.key) for column in columns]
        for run in results.runs
    ]
    if any(run.worst_case is not None for run in results.runs):
        columns += _TRANSIENT + _RATIOS
        note += _TRANSIENT_TERMS
        steady = [name for name in results.contenders if not results.by_formulation[name][0].has_own_objective]
        partner = _partners(results, steady[0]) if steady else lambda run: run
        note += f" Their ratios are to the UB of {steady[0] if steady else 'the run itself'} on that case and seed."
        for row, run in zip(rows, results.runs, strict=True):
            row += [run.worst_case, run.average, *_ratios(run, partner(run), _TRANSIENT)]
    pages = [run.run for run in results.runs]
    return ReportTable(name="runs", title="Every run", columns=columns, rows=rows, note=note, links={"instance": pages})


def side_by_side(results: Results) -> list[ReportTable]:
    return [_versus(results, name, f"versus-{stem}") for name, stem in file_names(results.contenders[1:]).items()]


def _versus(results: Results, name: str, stem: str) -> ReportTable:
    reference = results.contenders[0]
    partner = _partners(results, reference)
    pairs = [(run, other) for run in results.by_formulation[name] if (other := partner(run))]
    transient = _TRANSIENT if any(run.worst_case is not None for run, _ in pairs) else []
    bounded = not results.by_formulation[name][0].has_own_objective
    # As in the paper, pieces go unsaid where each model has one.
    plain = all(run.pieces == run.models for run, _ in pairs)
    case = [column for column in _CASE if not (plain and column.key == "pieces")] + [SEED] * (len(results.seeds) > 1)
    left, right = [*transient, _UB, *[_LB] * bounded, *_TIMES], [_UB, _LB, *_TIMES]
    ratios = [*(_RATIOS if transient else []), ReportColumn("cycle_time_ratio", "UB/UB", "ratio")]
    rows: list[list[Value]] = [
        [getattr(run, column.key) for column in case]
        + _outcome(run, left)
        + _outcome(other, right)
        + _ratios(run, other, [*transient, _UB])
        for run, other in pairs
    ]
    both = [row for row, (run, other) in zip(rows, pairs, strict=True) if run.solved and other.solved]
    figures = [
        [value for value in values if value is not None] for values in list(zip(*both, strict=True))[len(case) :]
    ]
    blank = [None] * (len(case) - 1)
    footer: list[list[Value]] = [
        ["Average", *blank, *map(mean, figures)],
        ["Maximum", *blank, *(max(values, default=None) for values in figures)],
    ]
    return ReportTable(
        name=stem,
        title=f"{name} beside {reference}",
        columns=[
            *(replace(column, group="Problem data") for column in case),
            *(replace(column, group=name) for column in left),
            *(replace(column, group=reference, key=f"reference_{column.key}") for column in right),
            *(replace(column, group="Ratios") for column in ratios),
        ],
        rows=rows,
        footer=footer if both else [],
        note=f"{_TERMS}{_TRANSIENT_TERMS if transient else ''} Ratios are to the UB of {reference}. "
        f"Average and maximum are over the {counted(len(both), 'row')} that both solved.",
        links={"cycle_time": [run.run for run, _ in pairs], "reference_cycle_time": [other.run for _, other in pairs]},
    )


def _partners(results: Results, name: str) -> Callable[[RunRow], RunRow | None]:
    index = {(run.case, run.seed): run for run in results.by_formulation[name]}
    return lambda run: index.get((run.case, run.seed))


def _outcome(run: RunRow, columns: Sequence[ReportColumn]) -> list[Value]:
    return [None if run.failed else getattr(run, column.key) for column in columns]


def _ratios(run: RunRow, other: RunRow | None, columns: Sequence[ReportColumn]) -> list[Value]:
    below = other.cycle_time if other and other.has_schedule and run.has_schedule else None
    return [ratio(getattr(run, column.key), below) for column in columns]


def _status(run: RunRow) -> str:
    if run.failed and run.status != "error":
        return "unverified"
    return "interrupted" if run.interrupted else run.status
