"""A difference as tables, as JSON and as a page."""

from collections.abc import Sequence
from dataclasses import asdict
from datetime import datetime
from typing import Any

from steadyline.line.errors import counted
from steadyline.report.diff.pairs import Changes, Difference, Pair
from steadyline.report.results import RunRow
from steadyline.report.statistics.means import SHIFT_SECONDS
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

FORMAT_VERSION = 1
_WHICH = [INSTANCE, K, FORMULATION, SEED]
_SIDE = [
    *plain_columns("text", "status"),
    *plain_columns("number", "value", "bound"),
    ReportColumn("seconds", "RT", "seconds"),
]


def sentences(found: Difference) -> list[str]:
    total = found.changes[-1]
    counts = f"{total.better:,} better, {total.worse:,} worse, {total.same:,} the same"
    lines = [f"{counted(total.pairs, 'pair')} of runs: {counts}."]
    if not total.pairs:
        lines = ["No run has a partner: a pair has the same line, request, k, formulation and seed."]
    if found.contradictions:
        lines.insert(0, f"{counted(len(found.contradictions), 'contradiction')}: a bound or a proof is wrong.")
    if times := total.time_ratio:
        spread = "" if times.low is None else f" ({times.low:.2f} to {times.high:.2f} at 95%)"
        cases = f"the {counted(total.timed_cases, 'case')} that both settled"
        lines.append(f"On {cases}, the new runs took {times.ratio:.2f} times as long{spread}.")
    elif total.pairs:
        lines.append("No case was settled by both, so their times are not compared.")
    for side, runs in (("old", found.only_old), ("new", found.only_new)):
        lines += [f"{counted(len(runs), 'run')} only in the {side} folder."] * bool(runs)
    return [*lines, *found.cautions]


def tables(found: Difference) -> list[ReportTable]:
    """Those that have a row."""
    contradictions = ReportTable(
        name="contradictions",
        title="Contradictions",
        columns=[INSTANCE, K, ReportColumn("detail", "Detail", "prose")],
        rows=[[new.instance, new.k, detail] for _, new, detail in found.contradictions],
    )
    every = [
        contradictions,
        _changes_table(found.changes if len(found.changes) > 2 else found.changes[:-1]),
        *(
            _pair_table(verdict, [pair for pair in found.pairs if pair.verdict == verdict])
            for verdict in ("worse", "better")
        ),
        _alone_table("old", found.only_old),
        _alone_table("new", found.only_new),
    ]
    return [table for table in every if table.rows]


def _changes_table(changes: Sequence[Changes]) -> ReportTable:
    timed = "Time, on cases that both settled"
    columns = [
        FORMULATION,
        *plain_columns("count", "pairs", "better", "worse", "same"),
        *plain_columns("ratio", "value_ratio"),
        ReportColumn("timed_cases", "Cases", "count", timed),
        *(
            ReportColumn(key, title, "ratio", timed)
            for key, title in (("ratio", "Time ratio"), ("low", "Low"), ("high", "High"))
        ),
    ]
    rows: list[list[Value]] = [
        [
            each.formulation or "all",
            each.pairs,
            each.better,
            each.worse,
            each.same,
            each.value_ratio,
            each.timed_cases,
            *(getattr(each.time_ratio, key, None) for key in ("ratio", "low", "high")),
        ]
        for each in changes
    ]
    note = f"Ratios are geometric means of new over old, with {SHIFT_SECONDS} s added to times. Low to high: 95%."
    return ReportTable(name="formulations", title="By formulation", columns=columns, rows=rows, note=note)


def _pair_table(verdict: str, pairs: Sequence[Pair]) -> ReportTable:
    sides = [
        ReportColumn(f"{side}_{each.key}", each.title, each.kind, side.capitalize())
        for side in ("old", "new")
        for each in _SIDE
    ]
    rows = [
        [*_which(new).values(), detail, *_side(old).values(), *_side(new).values()] for old, new, _, detail in pairs
    ]
    columns = [*_WHICH, ReportColumn("by", "By", "text"), *sides]
    return ReportTable(name=verdict, title=verdict.capitalize(), columns=columns, rows=rows)


def _alone_table(side: str, runs: Sequence[RunRow]) -> ReportTable:
    rows = [[*_which(run).values(), *_side(run).values()] for run in runs]
    return ReportTable(name=f"only-{side}", title=f"Only in the {side} folder", columns=_WHICH + _SIDE, rows=rows)


def _which(run: RunRow) -> dict[str, Any]:
    return {column.key: getattr(run, column.key) for column in _WHICH}


def _side(run: RunRow) -> dict[str, Any]:
    return {"status": run.outcome, "value": run.score, "bound": run.score_bound, "seconds": run.seconds}


def document(found: Difference, old: str, new: str) -> dict[str, Any]:
    def whole(run: RunRow) -> dict[str, Any]:
        return {"run": run.run, **_which(run), "objective": run.measure, **_side(run)}

    def changed(verdict: str) -> list[dict[str, Any]]:
        pairs = (pair for pair in found.pairs if pair.verdict == verdict)
        return [
            {**_which(pair.new), "by": pair.detail, "old": whole(pair.old), "new": whole(pair.new)} for pair in pairs
        ]

    total = asdict(found.changes[-1])
    return {
        "format_version": FORMAT_VERSION,
        "old": old,
        "new": new,
        **{key: total[key] for key in ("pairs", "same", "value_ratio", "timed_cases", "time_ratio")},
        "better": changed("better"),
        "worse": changed("worse"),
        "contradictions": [
            {"detail": each.detail, "old": whole(each.old), "new": whole(each.new)} for each in found.contradictions
        ],
        "formulations": list(map(asdict, found.changes[:-1])),
        "only_old": list(map(whole, found.only_old)),
        "only_new": list(map(whole, found.only_new)),
        "cautions": found.cautions,
    }


def page(found: Difference, old: str, new: str) -> str:
    from steadyline.report.pages.html import render

    written = f"{datetime.now().astimezone():%Y-%m-%d at %H:%M %Z}"
    content: dict[str, Any] = {
        "sentences": sentences(found),
        "tables": tables(found),
        "contradicts": bool(found.contradictions),
    }
    return render("diff.html", (), title="Two campaigns compared", old=old, new=new, written=written, **content)
