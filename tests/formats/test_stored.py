"""What the releases 843315f and 1b2d829 wrote opens whole, and what was written for them runs.

Their commands made these files, and only the host's name and the logs are gone. Each `program.txt` is the examples of
that release's page on Python.
"""

import json
import shutil
from dataclasses import replace

import polars as pl
import pytest
from cli.commands import ROOT, run

import steadyline
from steadyline import report
from steadyline.campaign.collect import collect
from steadyline.formats import solution as solution_format
from steadyline.formats.fingerprint import content_hash

RELEASES = sorted((ROOT / "tests" / "data").glob("stored-*"))
of_each_release = pytest.mark.parametrize("stored", RELEASES, ids=lambda path: path.name)
IMPLIED = {
    "published": ("ordered", "cycle_time"),
    "sequential": ("ordered", "largest_load"),
    "makespan": ("ordered", "makespan"),
    "takt": ("ordered", "stations"),
    "people": ("ordered", "places"),
}


@of_each_release
@pytest.mark.parametrize("name", ["line.yaml", "line.parquet"])
def test_a_line(stored, name):
    assert run("convert", stored / name).stdout == (stored / "line.yaml").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "path",
    [path for stored in RELEASES for path in sorted(stored.glob("*.json"))],
    ids=lambda path: f"{path.parent.name}-{path.stem}",
)
def test_a_solution(path):
    name, _, kind = path.stem.partition("-")
    line = steadyline.read(next(file for file in path.parent.glob(f"{name}.*") if file.suffix in (".yaml", ".csv")))
    solution, stored = steadyline.load(path), json.loads(path.read_text())
    assert steadyline.verify(line, solution)
    written = json.loads(solution_format.dumps(solution))
    assert {key: written[key] for key in stored} == stored
    assert (solution.flow, solution.objective) == IMPLIED.get(kind, (solution.formulation, "cycle_time"))
    assert solution.bound <= solution.value
    assert steadyline.evaluate(line, solution).cycle_time == solution.cycle_time


@of_each_release
def test_a_results_folder(stored, tmp_path):
    results = shutil.copytree(stored / "results", tmp_path / "results")
    collect(next(results.glob("jobs/*/plan.json")))
    runs = pl.read_parquet(results / "runs.parquet").sort("formulation")
    records = [json.loads(path.read_text()) for path in sorted(results.glob("runs/*/run.json"))]
    assert [{key: row[key] for key in each["row"]} for row, each in zip(runs.to_dicts(), records, strict=True)] == [
        each["row"] for each in records
    ]
    assert (runs["value"] >= runs["bound"]).all(ignore_nulls=False)
    # Those releases left these two out of the hash, and all else must hash as it did.
    line = replace(steadyline.read(next(results.glob("instances/*.parquet"))), unit=None, launch_order=None)
    assert content_hash(line) == records[0]["instance_hash"]


@of_each_release
def test_a_report_is_made_from_the_stored_tables(stored, tmp_path):
    results = shutil.copytree(stored / "results", tmp_path / "results")
    report.build(results)
    assert len(list(results.glob("report/runs/*.html"))) == len(list(results.glob("runs/*")))
    assert (results / "report/tables/attention.csv").read_text().count("\n") == 1


@of_each_release
def test_a_program(stored, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "data").symlink_to(ROOT / "data")
    exec((stored / "program.txt").read_text(encoding="utf-8"), {})
    assert (tmp_path / "plan.xlsx").exists()
