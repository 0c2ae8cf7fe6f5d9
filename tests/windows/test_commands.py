"""The commands in the Windows build of Python. `make test-windows` sets it up under Wine, and names it here."""

import json
import os
import shutil
import signal
import subprocess

import openpyxl
import pytest
from cli.commands import ROOT, TABLE3
from planner_page.client import PUMPS
from playwright.sync_api import expect

import steadyline

PYTHON = os.environ.get("WINDOWS_PYTHON", "")
COMMAND = [PYTHON, "-m", "steadyline"]
CAPTURED = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
LARGE = ROOT / "data" / "bench" / "common-100-15-10-1.yaml"
# No code page has all of these.
FOREIGN = "Łódź линия 組立"

pytestmark = pytest.mark.skipif(not PYTHON, reason="run `make test-windows`")


@pytest.fixture(scope="module", autouse=True)
def new_cache(tmp_path_factory):
    """So the first test is a first start."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("STEADYLINE_CACHE", f"Z:{tmp_path_factory.mktemp('cache')}/{FOREIGN}")
        patch.delenv("PYTHONPATH", raising=False)
        yield


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    folder = tmp_path / FOREIGN
    folder.mkdir()
    shutil.copy(TABLE3, folder)
    shutil.copy(LARGE, folder / "large.yaml")
    (folder / f"{FOREIGN}.csv").write_text(PUMPS.replace("Wire the motor", FOREIGN), encoding="utf-8")
    monkeypatch.chdir(folder)
    return folder


def run(*arguments, code=0, command=COMMAND):
    done = subprocess.run([*command, *arguments], timeout=600, **CAPTURED)
    assert done.returncode == code, done.stdout + done.stderr
    assert "Traceback" not in done.stderr
    return done


def test_the_page_says_that_it_compiles_and_then_takes_an_edit_and_optimises(browser):
    with subprocess.Popen([*COMMAND, "open", f"{FOREIGN}.csv", "--no-browser"], **CAPTURED) as server:
        try:
            page = browser.new_page()
            page.set_default_timeout(600_000)
            page.goto(server.stdout.readline().strip())
            expect(page.get_by_text("compiles the solvers")).to_be_visible()
            page.locator("[data-task='70']", has_text=FOREIGN).click()
            expect(page.locator("#cycle-time")).to_have_text("73")
            page.keyboard.press("Shift+ArrowRight")
            expect(page.locator("#cycle-time")).to_have_text("63", timeout=60_000)
            page.get_by_role("button", name="Optimise", exact=True).click()
            expect(page.locator("#outcome")).to_contain_text("No plan is faster", timeout=60_000)
            assert float(page.locator("#cycle-time").inner_text()) < 63
            server.send_signal(signal.SIGINT)
            _, remarks = server.communicate(timeout=60)
        finally:
            server.kill()
    assert (server.returncode, "Compiling" in remarks, "Traceback" in remarks) == (0, True, False)


@pytest.mark.parametrize(
    ("options", "cycle_time"),
    [
        ([], 34),
        (["--formulation", "free", "-k", "2", "--threads", "2"], 16),
        (["--formulation", "published"], 34),
    ],
)
def test_a_solution_is_verified_and_plotted(folder, options, cycle_time):
    solution = json.loads(run("solve", "table3.yaml", *options, "--json", "-o", "plan.json").stdout)
    assert (solution["status"], solution["cycle_time"]) == ("optimal", cycle_time)
    run("verify", "table3.yaml", "plan.json")
    run("plot", "table3.yaml", "plan.json", "-o", "plan.png")
    assert (folder / "plan.png").read_bytes().startswith(b"\x89PNG")


def test_a_work_limit_gives_the_answer_that_it_gives_here():
    there = json.loads(run("solve", "large.yaml", "--work-limit", "0.3", "--json").stdout)
    here = steadyline.solve(steadyline.read(LARGE), work_limit=0.3)
    assert (there["cycle_time"], there["assignment"]) == (here.cycle_time, here.assignment)


def test_compare_reads_and_writes_names_in_any_script(folder):
    assert FOREIGN in run("compare", f"{FOREIGN}.csv", "-o", f"{FOREIGN}.xlsx").stdout
    workbook = openpyxl.load_workbook(folder / f"{FOREIGN}.xlsx")
    assert any(FOREIGN in row for sheet in workbook for row in sheet.values)


def test_a_workbook_that_is_open_is_left_alone_and_the_result_is_saved_beside_it(folder):
    (folder / "plan.xlsx").write_text("the old plan")
    script = "from steadyline.__main__ import main; held = open('plan.xlsx'); main()"
    done = run("solve", "table3.yaml", "-o", "plan.xlsx", "-o", "plan.json", code=2, command=[PYTHON, "-c", script])
    assert "is open in another program" in done.stderr
    assert "plan-2.xlsx" in done.stderr
    assert (folder / "plan.xlsx").read_text() == "the old plan"
    assert openpyxl.load_workbook(folder / "plan-2.xlsx").sheetnames
    assert json.loads((folder / "plan.json").read_text())["cycle_time"] == 34


@pytest.mark.parametrize("formulation", ["free", "published"])
def test_ctrl_c_keeps_the_best_answer_so_far(formulation):
    script = """
import signal
from steadyline.__main__ import main
from steadyline.formulations.job import Job

def interrupt_at_the_first_plan(job, record):
    if record.plan and not job.budget.stop.is_set():
        signal.raise_signal(signal.SIGINT)

Job._show = interrupt_at_the_first_plan
main()
"""
    run("generate", "common-100-7-5-1", "-o", "line.yaml")
    options = ["--formulation", formulation, "-k", "2", "--threads", "2", "--time-limit", "500", "--json"]
    solution = json.loads(run("solve", "line.yaml", *options, command=[PYTHON, "-c", script]).stdout)
    assert (solution["status"], solution["interrupted"]) == ("feasible", True)


def test_the_other_commands(folder):
    run("init", "demo")
    run("convert", "demo/data/raw/bicycles.yaml", "-o", "line.parquet")
    run("solve", "line.parquet", "--threads", "2", "--time-limit", "2", "-o", "plan.json")
    assert "Cycle time" in run("simulate", "line.parquet", "plan.json", "--cv", "0.1").stdout
    assert json.loads(run("equipment", "line.parquet", "--time-limit", "2", "--json").stdout)["base"]["cycle_time"]
    assert "system: Windows" in run("--version", "--verbose").stdout
    assert "this is a folder" in run("solve", "demo", code=2).stderr


@pytest.mark.parametrize("command", ["run", "status"])
def test_a_campaign_says_that_it_needs_wsl(command):
    assert "WSL" in run(command, code=2).stderr
