"""A results folder of any release, as runs that each know their case."""

import json
from collections.abc import Hashable
from contextlib import suppress
from functools import cache
from pathlib import Path

import polars as pl

from steadyline.campaign.store import FORMAT_VERSION, Store, read_json
from steadyline.campaign.tables import RUN_KEYS
from steadyline.formats.files import check_version, naming
from steadyline.line import InputError
from steadyline.report.results import RunRow, rows_of


def runs_in(folder: Path) -> list[RunRow]:
    """`folder` may be the campaign's own, if its results are in their usual place."""
    if not (folder / "runs.parquet").is_file() and (folder / "results" / "runs.parquet").is_file():
        folder = folder / "results"
    runs = rows_of(_table(folder), {})
    _bring_up_to_date([run for run in runs if run.request is None], folder)
    return runs


def case_of(run: RunRow) -> Hashable:
    """What a pair of runs shares. A name is no part of it, but for an instance that could not be read."""
    return run.instance_hash or run.instance, run.k, run.request, run.problem, run.stated_variation


def _table(folder: Path) -> pl.DataFrame:
    if (file := folder / "runs.parquet").is_file():
        with naming(file):
            try:
                with file.open("rb") as opened:
                    check_version(pl.read_parquet_metadata(opened).get("format_version", 1), FORMAT_VERSION)
                table = pl.read_parquet(file, glob=False)
            except pl.exceptions.PolarsError:
                raise InputError("this table is damaged: `steadyline run collect` writes it again") from None
            if missing := {*RUN_KEYS, "base_formulation", "problem", "status"} - set(table.columns):
                raise InputError(f"this is no campaign's table: it has no column {min(missing)!r}")
        return table
    store = Store(folder)
    if folder.is_dir() and (latest := read_json(store.latest_agenda)):
        from steadyline.campaign.agenda import Agenda
        from steadyline.campaign.collect import gathered

        return gathered(*Agenda.read(store.agenda(latest["plan"])))[0]
    cause = "this is no results folder: it has no runs.parquet" if folder.exists() else "no such folder"
    raise InputError(cause, file=str(folder))


def _bring_up_to_date(runs: list[RunRow], folder: Path) -> None:
    """An earlier release recorded no request, and left the unit and the launch order out of its hash."""

    @cache
    def identity(file: str | None) -> tuple[str | None, str]:
        from steadyline.formats import parquet
        from steadyline.formats.fingerprint import content_hash

        if file is None:
            return None, "{}"
        most = (read_json((folder / file).with_suffix(".json")) or {}).get("max_pieces")
        request = json.dumps({"max_pieces": most} if most else {})
        with suppress(InputError):
            return content_hash(parquet.read(folder / file)), request
        return None, request

    for run in runs:
        content, run.request = identity(run.instance_file)
        run.instance_hash = content or run.instance_hash
