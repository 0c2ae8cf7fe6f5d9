"""Running a campaign again, in part, or where it cannot write."""

import os
import re
import shutil
import signal
import subprocess
import time

import psutil
import pytest
from campaign.folder import TABLE3, TABLES, wait_until
from campaign.test_faults import is_gone

from steadyline.campaign.activity import Activity, ActivityLog
from steadyline.campaign.config_file import ConfigSource
from steadyline.campaign.runs import PlannedRun, Solver


def test_a_rerun_says_what_there_is_and_an_old_report_says_that_it_is_old(folder):
    folder.configure(formulations=["waits", "raises"])
    folder.run(TABLES)
    output = folder.run()
    assert ("Traceback" in output, "[1/" in output) == (False, False)
    idle = folder.run()
    assert idle.startswith("Nothing to be done")
    assert all(
        said in idle for said in ("failed: table3, k = 1, raises", "--retry-failed", "Results: results/report.html")
    )

    page = folder / "results" / "report.html"
    assert "out-of-date" not in page.read_text()
    folder.configure(formulations=["waits"], seeds=[0, 1])
    campaign = folder.start("run", "--cores", 1)
    folder.wait_for("waiting", campaign)
    # Without a core of its own, as far as its clocks can tell.
    time.sleep(0.6)
    campaign.terminate()
    output = folder.finish(campaign, code=1)
    assert re.search(r"^waits +2 +1 ", output, re.MULTILINE)
    assert "warning: 1 run got less than 75% of a core" in output
    assert "This report is out of date" in page.read_text()
    (folder / "go").touch()
    folder.run("results/report/tables/runs.csv")
    assert "out-of-date" not in page.read_text()
    assert len((folder / "results/report/tables/runs.csv").read_text().splitlines()) == 3


def test_runs_are_named_to_solve_them_again_or_alone(folder):
    for side in ("east", "west"):
        (folder / side).mkdir()
        (folder / side / "line.yaml").write_text(f"station_times: {{m: [{len(side)}, {ord(side[0])}]}}\n")
    folder.configure(instances=["*/line.yaml"], seeds=[0, 1])
    target = folder / "results/solutions/line-2.kown.quick.s1.json"
    folder.run(target.relative_to(folder.path))
    assert (folder.calls(), f'"cycle_time": {ord("w")}.0' in target.read_text()) == ([1], True)

    folder.env["SLURM_JOB_ID"] = "4711"
    output = folder.run(TABLES, "--again", "instance=west/*,seed=1")
    assert folder.calls() == [0, 0, 1, 1]
    assert sorted(re.findall(r"\] (\S+), k = 1", output)) == ["east/line.yaml"] * 2 + ["west/line.yaml"] * 2
    assert all(row["job_id"] == "4711" and row["cpu_seconds"] > 0 and row["started"] for row in folder.runs())

    solution = folder / "results" / folder.runs()[0]["solution_file"]
    folder.run(solution.relative_to(folder.path), "--force")
    assert (folder.calls(), solution.exists()) == ([0], True)
    assert "'nobody' names no run" in folder.run("--again", "nobody", code=2)


def test_solves_stop_with_a_campaign_that_is_killed(folder):
    folder.configure(formulations=["waits"], seeds=[1, 2], time_limit=500)
    campaign = folder.start("run", TABLES, "--cores", 1)
    folder.wait_for("waiting", campaign)
    family = psutil.Process(campaign.pid).children(recursive=True)
    campaign.kill()
    campaign.wait()
    wait_until(lambda: all(is_gone(process.pid) for process in family))
    assert len(folder.calls()) == 1


def test_ctrl_c_while_it_starts_is_no_traceback(folder):
    folder.configure(formulations=["waits"], seeds=[1], time_limit=500)
    for delay in (0, 0.3):
        campaign = folder.start("run", "--cores", 1)
        wait_until(lambda: "--snakefile" in psutil.Process(campaign.pid).cmdline())  # noqa: B023
        time.sleep(delay)
        os.killpg(campaign.pid, signal.SIGINT)
        assert campaign.wait(timeout=100) != 0
        assert "Traceback" not in campaign.output.read_text()


@pytest.fixture
def small_disk(folder):
    if subprocess.run(["mount", "-t", "tmpfs", "-o", "size=3m", "tmpfs", folder.path], capture_output=True).returncode:
        pytest.skip("mounting a small disk needs root on Linux")
    shutil.copy(TABLE3, folder.path)
    yield folder
    folder.end_processes()
    subprocess.run(["umount", "--lazy", folder.path], check=True)


def test_a_full_or_read_only_disk_is_one_message(small_disk):
    folder = small_disk
    folder.configure(formulations=["waits"], seeds=[1], time_limit=500)
    campaign = folder.start("run", "--cores", 1)
    folder.wait_for("waiting", campaign)
    subprocess.run("cat /dev/zero >ballast; touch go", shell=True, cwd=folder.path, capture_output=True)
    output = folder.finish(campaign, code=2)
    assert "Traceback" not in output
    assert output.splitlines()[-1] == "error: results: the disk is full: make room, and run again to do the rest"
    assert re.fullmatch("error: .*: the disk is full: .*\n", folder.run(code=2))
    (folder / "ballast").unlink()
    folder.run(TABLES)
    assert [row["verified"] for row in folder.runs()] == [True]
    subprocess.run(["mount", "-o", "remount,ro", folder.path], check=True)
    assert re.fullmatch("error: .*: the folder is read-only.*\n", folder.run(code=2))


def test_a_requeued_job_counts_each_run_once(tmp_path):
    runs = [
        PlannedRun("line", 1, Solver(name="a", formulation="ordered", version="", options={}), seed) for seed in (0, 1)
    ]
    activity, job = Activity(tmp_path, runs, 1, False), ActivityLog(tmp_path / "job")
    for run, outcome, seconds in ((0, "optimal", 1), (1, "interrupted", 1), (0, "solved before", 0), (1, "optimal", 2)):
        job.ended("", runs[run], outcome, seconds, failed=outcome == "interrupted")
    assert [(ended.number, ended.outcome) for ended in activity.poll()] == [
        (1, "optimal"),
        (2, "interrupted"),
        (2, "optimal"),
    ]
    assert (activity.done, activity.failed, activity.seconds_left) == (2, 0, 0)


def test_true_on_the_command_line_is_a_truth_value_only_for_a_flag(tmp_path):
    (tmp_path / "config.yaml").write_text("instances: a.yaml\n")
    config = ConfigSource(
        [tmp_path / "config.yaml"], {"retry_failed": "true", "job_per_run": "false", "results": "true"}
    ).load()
    assert (config.retry_failed, config.job_per_run, config.results) == (True, False, "true")
