"""What release 843315f wrote opens whole. Its commands made these files; only the host's name and the logs are gone."""

import json
import shutil

import polars as pl
import pytest
from cli.commands import ROOT, run

import steadyline
from steadyline import report
from steadyline.campaign.collect import collect
from steadyline.formats import solution as solution_format
from steadyline.formats.fingerprint import content_hash

STORED = ROOT / "tests" / "data" / "stored-843315f"


@pytest.mark.parametrize("name", ["line.yaml", "line.parquet"])
def test_a_line(name):
    assert run("convert", STORED / name).stdout == (STORED / "line.yaml").read_text(encoding="utf-8")


@pytest.mark.parametrize("path", sorted(STORED.glob("*.json")), ids=lambda path: path.stem)
def test_a_solution(path):
    solution, stored = solution_format.read(path), json.loads(path.read_text())
    assert solution.schedule
    assert steadyline.verify(steadyline.read(STORED / f"{path.stem.partition('-')[0]}.yaml"), solution)
    written = json.loads(solution_format.dumps(solution))
    assert {key: written[key] for key in stored} == stored


def test_a_results_folder(tmp_path):
    results = shutil.copytree(STORED / "results", tmp_path / "results")
    collect(next(results.glob("jobs/*/plan.json")))
    runs = pl.read_parquet(results / "runs.parquet").sort("formulation")
    stored = [json.loads(path.read_text()) for path in sorted(results.glob("runs/*/run.json"))]
    assert runs["formulation"].to_list() == ["free", "ordered"]
    assert [{key: row[key] for key in each["row"]} for row, each in zip(runs.to_dicts(), stored, strict=True)] == [
        each["row"] for each in stored
    ]
    assert content_hash(steadyline.read(next(results.glob("instances/*.parquet")))) == stored[0]["instance_hash"]
    report.build(results)
    assert len(list(results.glob("report/runs/*.html"))) == 2
