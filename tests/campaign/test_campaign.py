"""Whole campaigns: what they write, and what a change runs again."""

import json
import os
import shutil
import zipfile

import polars as pl
import pytest
from campaign.folder import FAULTY, ROOT, TABLE3, TABLES

import steadyline
from steadyline.formats import solution as solution_format


def test_a_campaign_writes_its_tables_and_a_change_of_the_report_solves_nothing(folder):
    (folder / "buffered.yaml").write_text("stations: [{name: a, buffer: 1}, {name: b}]\nstation_times: {m: [2, 3]}\n")
    known = [{"k": 2, "cycle_time": 17}]
    one_node = {"name": "one node", "formulation": "published", "options": {"scip": {"limits/nodes": 1}}}
    instances = [{"path": "table3.yaml", "known_optima": known}, "buffered.yaml"]
    folder.configure("mine.yaml", instances=instances, k=[1, 2], formulations=["published", "ordered", one_node])
    folder.configure(seeds=[7], results="elsewhere")
    command = ["--snakefile", ROOT / "Snakefile", "--cores", 1, "--configfile", "mine.yaml"]

    folder.finish(folder.start(*command, program="snakemake"))

    results = folder / "results"
    rows = {(row["instance"], row["k"], row["formulation"]): row for row in folder.runs()}
    assert len(rows) == len(folder.runs()) == 12
    assert {row["seed"] for row in rows.values()} == {0}
    for formulation in ("published", "ordered"):
        for k, optimum in ((1, 34), (2, 17)):
            row = rows["table3", k, formulation]
            assert (row["status"], row["cycle_time"], row["lower_bound"]) == ("optimal", optimum, optimum)
            assert (row["gap"], row["verified"], row["known_optimum"]) == (0, True, 17 if k == 2 else None)
            line = steadyline.read(results / row["instance_file"])
            assert steadyline.verify(line, solution_format.load(results / row["solution_file"]))
    row = rows["table3", 2, "published"]
    assert (row["problem"], row["tasks"], row["models"], row["pieces"], row["stations"]) == ("ordered", 0, 5, 5, 3)
    assert min(row["nodes"], row["variables"], row["constraints"], row["peak_memory_mb"]) > 0
    assert 0 < row["root_bound"] <= 17.001
    assert all(row[name] for name in ("instance_hash", "steadyline_version", "scip_version", "host", "cpu"))
    assert "SCIP Status" in (results / row["log_file"]).read_text()
    variant = rows["table3", 2, "one node"]
    assert (variant["base_formulation"], json.loads(variant["options"])) == ("published", one_node["options"])
    assert variant["nodes"] == 1 < row["nodes"]
    assert rows["buffered", 1, "published"]["status"] == "unsupported"
    assert "buffer" in rows["buffered", 1, "published"]["message"]
    trace = pl.read_parquet(results / "progress.parquet").filter(run=row["run"])
    assert trace["incumbent"][-1] == 17
    assert trace["seconds"].is_sorted()
    assert pl.read_parquet_metadata(results / "runs.parquet")["format_version"] == "1"
    provenance = json.loads((results / "provenance.json").read_text())
    assert (provenance["config"]["k"], provenance["versions"]["scip"]) == ([1, 2], row["scip_version"])
    assert provenance["hardware"][0]["host"] == row["host"]
    assert "buffered" in (results / "report.html").read_text()

    folder.finish(folder.start(*command, "--report", "archive.zip", program="snakemake"))
    assert any(name.endswith("runs.parquet") for name in zipfile.ZipFile(folder / "archive.zip").namelist())

    # A copy of the package, whose report can be edited.
    shutil.copytree(ROOT / "src" / "steadyline", folder.site / "steadyline")
    with (folder.site / "steadyline" / "report" / "__init__.py").open("a") as code:
        code.write("# changed\n")
    planned = folder.finish(folder.start(*command, "--dry-run", program="snakemake"))
    assert "Solve " not in planned
    assert {line.split()[-1] for line in planned.splitlines() if line.startswith(("rule ", "localrule "))} == {
        "report:",
        "all:",
    }


def test_a_change_solves_exactly_the_runs_that_it_affects(folder):
    (folder / "other.yaml").write_text("station_times: {m: [3, 1]}\n")
    slow = {"name": "slow", "formulation": "quick", "time_limit": 9}
    folder.configure(instances=["table3.yaml", "other.yaml"], formulations=["quick", slow])
    folder.run(TABLES)
    assert len(folder.calls()) == 4

    os.utime(folder / "table3.yaml")
    assert "Nothing to be done" in folder.run(TABLES)

    # A comment changes no run, a time changes two, and a variant's limit changes one more.
    (folder / "table3.yaml").write_text(TABLE3.read_text() + "# checked\n")
    (folder / "other.yaml").write_text("station_times: {m: [4, 1]}\n")
    folder.configure(instances=["table3.yaml", "other.yaml"], formulations=["quick", slow | {"time_limit": 8}])
    folder.run(TABLES)
    assert len(folder.calls()) == 3
    assert [row["cycle_time"] for row in folder.runs() if row["instance"] == "other"] == [4, 4]

    (folder / "third.yaml").write_text("station_times: {m: [7, 1]}\n")
    folder.configure(instances=["*r*.yaml"], k=[1, 2], seeds=[0, 1])
    folder.run(TABLES)
    assert folder.calls() == [0] * 3 + [1] * 4
    assert len(folder.runs()) == 8

    folder.configure(instances=["third.yaml"])
    folder.run(TABLES)
    assert (folder.calls(), len(folder.runs())) == ([], 1)

    folder.install("faulty", (folder.site / "faulty.py").read_text(), FAULTY, version="1.1")
    assert "1 run: 0 done, 0 failed, 1 waiting" in folder.status()


def test_a_work_limit_gives_the_same_results_when_all_is_solved_again(folder):
    family = {"generate": "common", "tasks": 60, "models": 8, "stations": [6], "seeds": [1, 2]}
    folder.configure(instances=[family], formulations=["ordered"], work_limit=0.2)

    def results():
        rows = folder.runs()
        solutions = [json.loads((folder / "results" / row["solution_file"]).read_text()) for row in rows]
        answers = [[one[key] for key in ("cycle_time", "lower_bound", "assignment", "sequence")] for one in solutions]
        return answers, [row["seconds"] for row in rows]

    folder.run(TABLES)
    answers, seconds = results()
    folder.run(TABLES, "--forceall")

    assert results()[0] == answers
    assert all(again != first for again, first in zip(results()[1], seconds, strict=True))
    assert [(row["instance"], row["status"], row["time_limit"]) for row in folder.runs()] == [
        ("common-60-8-6-1", "feasible", None),
        ("common-60-8-6-2", "feasible", None),
    ]


def test_a_bad_config_is_one_message(folder):
    (folder / "config.yaml").write_text("instances: [table3.yaml]\ntime_limt: 5\n")

    output = folder.run(code=2)

    assert output.strip() == "error: config.yaml: line 2, time_limt: unknown key; did you mean `time_limit`?"
    assert not (folder / "results").exists()


def test_first_come_is_a_formulation_and_every_run_says_how_it_would_run(folder):
    variants = [
        {"name": "one part set", "formulation": "first_come", "options": {"part_sets": 1}},
        {"name": "varied", "formulation": "first_come", "options": {"cv": 0.15, "part_sets": 1}},
        {"name": "too level", "formulation": "first_come", "options": {"level": 0.5}},
        {"name": "levelled", "formulation": "fifo", "options": {"level": 2}},
    ]
    folder.configure(k=2, formulations=["fifo", *variants], work_limit=0.5)

    folder.run()

    rows = {row["formulation"]: row for row in folder.runs()}
    assert [row["status"] for row in rows.values()] == ["optimal", "optimal", "feasible", "infeasible", "unsupported"]
    assert (rows["one part set"]["cycle_time"], rows["one part set"]["first_come_cycle_time"]) == (16, 16)
    assert 16 <= rows["fifo"]["first_come_cycle_time"] <= rows["fifo"]["cycle_time"] == 18
    assert 0 < rows["varied"]["cycle_time_error"] == rows["varied"]["first_come_error"] < 0.05
    assert (rows["varied"]["verified"], rows["varied"]["pieces"]) == (True, 5)
    tables = folder / "results" / "report" / "tables"
    as_run = {row["formulation"]: row for row in pl.read_csv(tables / "as-run.csv").to_dicts()}
    assert as_run["fifo"]["mean_over_claim"] == pytest.approx(rows["fifo"]["first_come_cycle_time"] / 18 - 1)
    assert (as_run["varied"]["mean_over_claim"], as_run["varied"]["mean_over_best"]) == (0, 0)
    assert "contradiction" not in (tables / "attention.csv").read_text()
