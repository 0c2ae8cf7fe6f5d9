"""Each fault that a night on a cluster may bring, with real processes."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time

import psutil
import pytest
from campaign.folder import ROOT, TABLE3, TABLES, wait_until


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_failed_solves_become_rows_and_only_they_are_retried(folder):
    (folder / "broken.yaml").write_text("models: [A]\nstations: 2\ntasks:\n  - {id: a, time: 1, after: [nowhere]}\n")
    hangs = {"name": "hangs", "time_limit": 0.1}
    everything = ["crashes", "raises", hangs, "swells", "quick"]
    settings = {"instances": ["table3.yaml", "broken.yaml"], "memory_mb": 600, "grace_seconds": 2}
    folder.configure(formulations=everything, **settings)

    output = folder.run()

    rows = {row["formulation"]: row for row in folder.runs() if row["instance"] == "table3"}
    assert (rows["quick"]["status"], rows["quick"]["verified"]) == ("feasible", True)
    causes = {"crashes": "Segmentation fault", "raises": "no luck", "hangs": "hung", "swells": "out of memory"}
    for name, cause in causes.items():
        assert (rows[name]["status"], rows[name]["verified"], rows[name]["cycle_time"]) == ("error", False, None)
        assert cause in rows[name]["message"]
        assert cause in (folder / "results" / rows[name]["log_file"]).read_text()
    assert "last words" in (folder / "results" / rows["crashes"]["log_file"]).read_text()
    assert rows["swells"]["peak_memory_mb"] > 600 > rows["quick"]["peak_memory_mb"] > 10
    for stopped in ("hanging", "swelling"):
        wait_until(lambda: is_gone(int((folder / stopped).read_text())))  # noqa: B023
    unread = [row for row in folder.runs() if row["instance"] == "broken"]
    assert len(unread) == 5
    assert all(row["status"] == "error" and "broken.yaml: line 4" in row["message"] for row in unread)
    assert "nowhere" in (folder / "results" / "report.html").read_text()
    assert "10 runs: 1 done, 9 failed, 0 waiting" in output
    assert "Every run failed" not in output
    assert folder.calls() == [0]

    (folder / "mended").touch()
    folder.configure(formulations=["crashes", "quick"], **settings)
    assert "4 runs: 1 done, 3 failed, 0 waiting" in folder.status()
    folder.run(TABLES, "--retry-failed")

    assert [row["status"] for row in folder.runs()] == ["feasible", "feasible", "error", "error"]
    assert folder.calls() == []


def kill_by_side_thread(pid, number):
    """Once the main thread has nothing to wake it. Linux prefers the thread whose id is given."""
    if sys.platform != "linux":
        pytest.skip("only on Linux does a thread have a process id")
    time.sleep(2)
    os.kill(max(thread.id for thread in psutil.Process(pid).threads() if thread.id != pid), number)


@pytest.mark.parametrize(
    ("send", "number"),
    [(os.kill, signal.SIGTERM), (os.killpg, signal.SIGINT), (kill_by_side_thread, signal.SIGINT)],
    ids=["sigterm", "ctrl-c", "side-thread"],
)
def test_a_signal_keeps_the_best_so_far_and_the_next_run_solves_it_again(folder, send, number):
    folder.configure(formulations=["waits"], seeds=[0, 1, 2], time_limit=500)
    campaign = folder.start("run", TABLES, "--cores", 1)
    folder.wait_for("waiting", campaign)

    send(campaign.pid, number)
    output = folder.finish(campaign, code=1)

    [stopped] = [row for row in folder.runs() if row["interrupted"]]
    assert (stopped["status"], stopped["verified"]) == ("feasible", True)
    solution = json.loads((folder / "results" / stopped["solution_file"]).read_text())
    assert (solution["interrupted"], solution["cycle_time"]) == (True, stopped["cycle_time"])
    assert "(1 of them interrupted)" in output
    finished = set(folder.calls()) - {stopped["seed"]}

    (folder / "go").touch()
    folder.run(TABLES)

    assert folder.calls() == sorted({0, 1, 2} - finished)
    assert [row["interrupted"] for row in folder.runs()] == [False] * 3


def test_a_job_outlives_sges_warning_of_a_suspend_and_keeps_its_best_at_that_of_a_kill(folder):
    folder.configure(formulations=["waits"], seeds=[1], time_limit=500)
    (folder / "go").touch()
    folder.run(TABLES)
    (folder / "go").unlink()
    (folder / "waiting").unlink(missing_ok=True)
    [record] = folder.path.glob("results/runs/*/run.json")
    record.unlink()
    [pack] = folder.path.glob("results/jobs/plan-*/pack-0.json")
    script = (ROOT / "workflow" / "sge-jobscript.sh").read_text()
    (folder / "job.sh").write_text(
        script.format(properties="", exec_job=f"{sys.executable} {ROOT}/scripts/solve.py {pack}")
    )
    job = subprocess.Popen(["sh", "job.sh"], cwd=folder.path, env=folder.env, start_new_session=True)
    folder.processes.append(job)
    wait_until((folder / "waiting").exists)

    os.killpg(job.pid, signal.SIGUSR1)
    os.killpg(job.pid, signal.SIGUSR2)

    assert job.wait(timeout=100) == 128 + signal.SIGTERM
    row = json.loads(record.read_text())["row"]
    assert (row["status"], row["interrupted"], row["verified"]) == ("feasible", True, True)


def test_a_campaign_in_which_every_run_failed_ends_by_saying_so(folder):
    folder.configure(formulations=["raises"], seeds=[0, 1])
    last = folder.run(TABLES).splitlines()[-1]
    assert last.startswith("Every run failed. The cause: ")
    assert last.endswith("no luck")


def test_a_live_campaign_is_refused_and_a_killed_one_resumes(folder):
    folder.configure(formulations=["waits"], seeds=[0, 1], time_limit=20)
    # Plain Snakemake leaves its own lock behind, too.
    first = folder.start(TABLES, "--snakefile", ROOT / "Snakefile", "--cores", 1, program="snakemake")
    folder.wait_for("waiting", first)
    family = psutil.Process(first.pid).children(recursive=True)
    for process in family:
        # Frozen, so that the time limit cannot end the wait.
        process.suspend()

    assert "another campaign is still running" in folder.run(code=2)
    assert "The campaign is running" in folder.status()

    os.killpg(first.pid, signal.SIGKILL)
    first.wait()
    wait_until(lambda: all(is_gone(process.pid) for process in family))
    assert folder.calls() == [0, 1]
    [unfinished] = (folder / "results" / "runs").glob("*-s1-*")
    (unfinished / "solution.json").write_text('{"format_version": 1, "cycle_ti')
    (unfinished / "run.json").write_text('{"format_version": 1, "has_sol')
    (folder / "go").touch()

    folder.run(TABLES)

    assert folder.calls() == [1]
    assert [(row["seed"], row["verified"]) for row in folder.runs()] == [(0, True), (1, True)]


def test_names_stay_text_and_equal_stems_stay_apart(folder):
    names = ["a b, 'c' \"d\"", "$(touch hacked); `touch hacked`", "組立ライン", "линия", "{k}[1]", "-k"]
    for directory in ("odd", "east", "west", "copy"):
        (folder / directory).mkdir()
    for name in names:
        shutil.copy(TABLE3, folder / "odd" / f"{name}.yaml")
    (folder / "east" / "line.yaml").write_text("station_times: {m: [3, 1]}\n")
    (folder / "west" / "line.yaml").write_text("station_times: {m: [5, 1]}\n")
    shutil.copy(folder / "west" / "line.yaml", folder / "copy")
    variant = {"name": "../$(touch hacked)", "formulation": "quick"}
    folder.configure(instances=["odd/*", "*/line.yaml"], formulations=[variant], results="my 'results'")

    folder.run(TABLES)

    rows = {row["instance"]: row for row in folder.runs("my 'results'")}
    assert set(rows) == {*names, "east/line.yaml", "west/line.yaml", "copy/line.yaml"}
    assert all(row["verified"] and row["formulation"] == variant["name"] for row in rows.values())
    assert [rows[f"{side}/line.yaml"]["cycle_time"] for side in ("east", "west", "copy")] == [3, 5, 5]
    assert len({row["run"] for row in rows.values()}) == len(rows)
    assert all(row["run"].replace("-", "").isalnum() and row["run"].isascii() for row in rows.values())
    assert not list(folder.path.rglob("hacked"))
