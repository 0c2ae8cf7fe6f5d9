"""A copy of the product gains a flow by two files, and no other change."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from campaign.folder import ROOT, Folder

TOY = Path(__file__).with_name("toy")
# The peak is least with a and b apart from c: 7, of model B at the second station.
LINE = """
models: [A, B]
stations: 2
tasks: [{id: a, time: {A: 4, B: 1}}, {id: b, time: 2, after: [a]}, {id: c, time: {A: 3, B: 7}, after: [b]}]
"""
PROGRAM = """
from dataclasses import replace
import steadyline

line = steadyline.read("line.yaml")
solution = steadyline.solve(line, formulation="toy")
assert (solution.flow, solution.objective, solution.value, solution.bound) == ("cells", "peak_work", 7, 7)
assert (solution.schedule, solution.cycle_time, solution.plan.assignment) == ((), None, {"a": "1", "b": "1", "c": "2"})
assert steadyline.verify(line, solution)
assert steadyline.evaluate(line, replace(solution.plan, assignment=dict.fromkeys("abc", "1"))).value == 10
print(steadyline.verify(line, replace(solution, value=6, bound=6)))
"""


@pytest.fixture
def folder(tmp_path):
    product = tmp_path / "product"
    for part in ("src", "workflow", "scripts", "envs"):
        shutil.copytree(ROOT / part, product / part)
    shutil.copy(ROOT / "Snakefile", product)
    shutil.copy(TOY / "declared.py", product / "src/steadyline/formulations/declared/toy.py")
    shutil.copy(TOY / "check.py", product / "src/steadyline/verifier/flows/cells.py")
    folder = Folder(tmp_path)
    folder.env["PYTHONPATH"] = str(product / "src")
    (folder / "line.yaml").write_text(LINE)
    yield folder
    folder.end_processes()


def test_from_python(folder):
    done = subprocess.run(
        [sys.executable, "-c", PROGRAM], cwd=folder.path, env=folder.env, capture_output=True, text=True
    )
    assert done.stdout == "value: it gives 6 for the peak work, and the plan has 7\n", done.stderr


def test_from_the_command_line(folder):
    def run(*words, code=0):
        return " ".join(folder.finish(folder.start(*words), code).split())

    summary = run("solve", "line.yaml", "--formulation", "toy", "-o", "toy.json")
    assert "Peak work 7 Status proven optimal for the peak work (under cells" in summary
    assert "toy.json is valid: peak work 7 under cells" in run("verify", "line.yaml", "toy.json")
    assert "no simulator for the flow cells" in run("simulate", "line.yaml", "toy.json", code=2)
    assert "toy cannot choose places" in run("solve", "line.yaml", "--formulation", "toy", "--places", 3, code=2)
    (folder / "false.json").write_text(
        json.dumps(json.loads((folder / "toy.json").read_text()) | {"value": 6, "bound": 6})
    )
    verdict = json.loads(run("verify", "line.yaml", "false.json", "--json", code=1))
    assert (verdict["valid"], [violation["rule"] for violation in verdict["violations"]]) == (False, ["value"])


def test_from_a_campaign(folder):
    folder.configure(instances=["line.yaml"], formulations=["toy"])
    folder.run()
    [run] = folder.runs()
    keys = "status", "verified", "flow", "objective", "value", "bound", "cycle_time"
    assert [run[key] for key in keys] == ["optimal", True, "cells", "peak_work", 7, 7, None]
    assert "1 run gave a verified answer that has no schedule" in (folder / "results/report.html").read_text()
    assert (folder / "results/report/tables/attention.csv").read_text().count("\n") == 1
