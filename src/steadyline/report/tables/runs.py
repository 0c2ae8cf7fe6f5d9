"""The paper's Table 2 for a campaign: every run, and each formulation side by side with the reference."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from steadyline.line.errors import counted
from steadyline.line.flows import CYCLE_TIME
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
_STATUS = ReportColumn("status", "Status", "text")
_UB, _LB = ReportColumn("cycle_time", "UB"), ReportColumn("lower_bound", "LB")
_TIMES = [ReportColumn("seconds_to_best", "TBS", "seconds"), ReportColumn("seconds", "RT", "seconds")]
_TRANSIENT = [ReportColumn("worst_case", "WC"), ReportColumn("average", "AV")]
_RATIOS = [ReportColumn("worst_case_ratio", "WC/UB", "ratio"), ReportColumn("average_ratio", "AV/UB", "ratio")]

_TERMS = "UB is the cycle time per part set, LB its lower bound, TBS the time to the best solution and RT the run time."
_TRANSIENT_TERMS = (
    " WC and AV are the largest and the mean time between a piece's departures in a makespan run's last two part sets."
)


def all_runs(results: Results) -> ReportTable:
    columns = [*_CASE, FORMULATION, SEED, _STATUS]
    columns += [_UB, _LB, ReportColumn("gap", "Gap", "percent"), *_TIMES]
    note = _TERMS
    if any(run.measure != CYCLE_TIME for run in results.runs):
        at = columns.index(_UB)
        columns[at:at] = plain_columns("text", "objective") + plain_columns("number", "value", "bound")
        note += " Status and gap speak of the objective."
    if any(run.bound_checked is not None for run in results.runs):
        columns.append(ReportColumn("bound_checked", "Bound checked"))
        note += " Bound checked is as much of the bound as the verifier confirmed: at the value, the proof is checked."
    if any(run.known[1] is not None for run in results.runs):
        columns.append(ReportColumn("best_known", "Best known"))
    if any(run.moves is not None for run in results.runs):
        columns += [ReportColumn("todays_cycle_time", "Today"), *plain_columns("count", "moves")]
    rows = [[_cell(run, column) for column in columns] for run in results.runs]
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


def side_by_side(results: Results, suffix: str = "") -> list[ReportTable]:
    stems = file_names(results.contenders[1:])
    return [_versus(results, name, f"versus-{stem}{suffix}") for name, stem in stems.items()]


def _versus(results: Results, name: str, stem: str) -> ReportTable:
    reference = results.contenders[0]
    partner = _partners(results, reference)
    pairs = [(run, other) for run in results.by_formulation[name] if (other := partner(run))]
    transient = _TRANSIENT if any(run.worst_case is not None for run, _ in pairs) else []
    bounded = not results.by_formulation[name][0].has_own_objective
    # As in the paper, pieces go unsaid where each model has one.
    plain = all(run.pieces == run.models for run, _ in pairs)
    case = [column for column in _CASE if not (plain and column.key == "pieces")] + [SEED] * (len(results.seeds) > 1)
    is_timed = results.measure == CYCLE_TIME
    upper, lower = (_UB, _LB) if is_timed else (replace(_UB, key="value"), replace(_LB, key="bound"))
    left, right = [_STATUS, *transient, upper, *[lower] * bounded, *_TIMES], [_STATUS, upper, lower, *_TIMES]
    terms = _TERMS if is_timed else _TERMS.replace("cycle time per part set", results.score_words)
    ratios = [*(_RATIOS if transient else []), ReportColumn(f"{upper.key}_ratio", "UB/UB", "ratio")]
    rows: list[list[Value]] = [
        [getattr(run, column.key) for column in case]
        + _outcome(run, left)
        + _outcome(other, right)
        + _ratios(run, other, [*transient, upper])
        for run, other in pairs
    ]
    both = [row for row, (run, other) in zip(rows, pairs, strict=True) if run.solved and other.solved]
    figures = [
        [value for value in values if isinstance(value, int | float)]
        for values in list(zip(*both, strict=True))[len(case) :]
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
        note=f"{terms}{_TRANSIENT_TERMS if transient else ''} Ratios are to the UB of {reference}. "
        f"Average and maximum are over the {counted(len(both), 'row')} that both solved.",
        links={upper.key: [run.run for run, _ in pairs], f"reference_{upper.key}": [other.run for _, other in pairs]},
    )


def _partners(results: Results, name: str) -> Callable[[RunRow], RunRow | None]:
    index = {(run.case, run.seed): run for run in results.by_formulation[name]}
    return lambda run: index.get((run.case, run.seed))


def _outcome(run: RunRow, columns: Sequence[ReportColumn]) -> list[Value]:
    return [None if run.failed and column is not _STATUS else _cell(run, column) for column in columns]


def _ratios(run: RunRow, other: RunRow | None, columns: Sequence[ReportColumn]) -> list[Value]:
    below = other.score if other and other.has_answer and run.has_answer else None
    return [ratio(getattr(run, column.key), below) for column in columns]


def _cell(run: RunRow, column: ReportColumn) -> Value:
    if column.key == "best_known":
        return run.known[1]
    return getattr(run, {"status": "outcome", "gap": "gap_left"}.get(column.key, column.key))
