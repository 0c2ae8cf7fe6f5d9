"""The SLURM profile against real daemons on loopback."""

import fcntl
import os
import re
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path

import pytest
from campaign.folder import TABLES, wait_until

from steadyline.campaign import slurm as asking

SCRIPT = Path(__file__).with_name("slurm.sh")
PROFILE = ["--profile", "workflow/profiles/slurm"]
HASTE = ["--slurm-init-seconds-before-status-checks", 1, "--seconds-between-status-checks", 1, "--jobs", 2]


@pytest.fixture
def slurm(monkeypatch, request):
    """It has no accounting database, unless its parameter is "accounting"."""
    kind = getattr(request, "param", "")
    monkeypatch.setenv("PATH", f"{os.environ['PATH']}:/usr/sbin")
    if missing := [
        name
        for name in ("slurmctld", "slurmd", "sbatch", "munged", *["slurmdbd", "mariadbd"] * bool(kind))
        if not shutil.which(name)
    ]:
        pytest.skip(f"SLURM is not installed: no {', '.join(missing)}")
    if os.geteuid() != 0:
        pytest.skip("starting SLURM's daemons needs root")
    # A socket's path must be short, and pytest's folders are not.
    with SCRIPT.open() as turn, tempfile.TemporaryDirectory() as state:
        # There is one slurm.conf, so tests in other processes take turns.
        fcntl.flock(turn, fcntl.LOCK_EX)
        if Path("/etc/slurm/slurm.conf").exists():
            pytest.skip("/etc/slurm/slurm.conf exists, and this test never touches a SLURM that it did not start")
        try:
            subprocess.run([SCRIPT, "start", state, kind], check=True)
            yield
        finally:
            subprocess.run([SCRIPT, "stop", state], check=True)


def squeue(*words):
    return subprocess.run(["squeue", "--noheader", *words], check=True, capture_output=True, text=True).stdout


def fails_at_first(folder, command, word):
    """The plugin gives up after five failures."""
    (script := folder.site / "bin" / command).parent.mkdir()
    (failures := folder / "failures").touch()
    script.write_text(
        f'#!/bin/sh\ncase "$*" in *"{word}"*) [ "$(wc -l <{failures})" -lt 6 ] && echo >>{failures} && exit 1; esac\n'
        f'exec {shutil.which(command)} "$@"\n'
    )
    script.chmod(0o755)
    folder.env["PATH"] = f"{script.parent}:{folder.env['PATH']}"


@pytest.mark.parametrize("slurm", ["accounting"], indirect=True)
def test_with_accounting_a_job_is_requeued_and_cancelled_and_the_campaign_ends(slurm, folder):
    def running_job(campaign):
        folder.wait_for("waiting", campaign)
        (folder / "waiting").unlink()
        return squeue("--states=running", "--format=%i").strip()

    folder.configure(formulations=["waits"], seeds=[0, 1], time_limit=600, pack_seconds=5000)
    campaign = folder.start("run", TABLES, *PROFILE, *HASTE[:-1], 1)
    subprocess.run(["scontrol", "requeue", job := running_job(campaign)], check=True)
    wait_until(lambda: squeue("--states=pending"))
    subprocess.run(["scontrol", "update", f"JobId={job}", "StartTime=now"], check=True)
    subprocess.run(["scancel", running_job(campaign)], check=True)
    output = folder.finish(campaign, code=1)
    assert re.findall(r"^\[(\d)/2\]", output, re.MULTILINE) == ["1", "2", "2"]
    [log] = folder.path.glob("results/jobs/plan-*/pack-0.log")
    assert log.read_text().count("interrupted") == 2
    assert "CANCELLED by" in subprocess.run(["sacct", "-XP", "-j", job], capture_output=True, text=True).stdout

    # Told to ask sacct, the plugin outlasts its failures, and never sees that the job was cancelled.
    fails_at_first(folder, "sacct", "JobIdRaw")
    campaign = folder.start("run", TABLES, *PROFILE, *HASTE, "--slurm-status-command", "sacct", "--latency-wait", 1)
    subprocess.run(["scancel", running_job(campaign)], check=True)
    assert "SLURM has none of the campaign's jobs any more" in folder.finish(campaign, code=1)


@pytest.mark.parametrize(
    ("storage", "age", "stated", "command", "wait"),
    [
        ("accounting_storage/slurmdbd", 300, None, "squeue", 40),
        ("accounting_storage/slurmdbd", 30, None, "sacct", None),
        ("accounting_storage/none", 30, None, "squeue", 10),
        ("(null)", 300, "sacct", "squeue", 40),
    ],
)
def test_the_cluster_decides_how_its_jobs_are_followed(monkeypatch, storage, age, stated, command, wait):
    monkeypatch.setattr(asking, "ask", lambda *_: f"AccountingStorageType   = {storage}\nMinJobAge   = {age} sec\n")
    settings = asking.status_settings(stated, 40)
    assert (settings["status_command"], settings.get("init_seconds_before_status_checks")) == (command, wait)


def test_slurm_survives_scancel_and_gives_the_results_of_local_cores(slurm, folder):
    line = {"generate": "routed", "tasks": 20, "models": 4, "stations": 3}
    exact = {"instances": ["table3.yaml", line], "k": [1, 2], "formulations": ["ordered", "published"]}
    folder.configure(**exact, results="local")
    folder.run(TABLES)

    folder.configure(formulations=["waits"], seeds=[1], time_limit=600)
    campaign = folder.start("run", TABLES, *PROFILE, *HASTE)
    folder.wait_for("waiting", campaign)
    job, cpus, memory, runtime = squeue("--states=running", "--format=%i %c %m %l").split()
    assert (cpus, memory, runtime) == ("1", "3101M", "22:00")
    subprocess.run(["scancel", job], check=True)
    folder.finish(campaign, code=1)
    assert [(row["interrupted"], row["verified"], row["status"]) for row in folder.runs()] == [(True, True, "feasible")]
    assert "1 waiting (1 of them interrupted)" in folder.status()

    before = len(squeue("--states=all").splitlines())
    folder.configure(**exact)
    fails_at_first(folder, "squeue", "%i|%T")
    folder.finish(folder.start("run", TABLES, *PROFILE, *HASTE))

    def proven(results):
        return {row["run"]: row["cycle_time_exact"] for row in folder.runs(results) if row["status"] == "optimal"}

    assert (folder / "failures").read_text().count("\n") == 6
    assert len({row["job_id"] for row in folder.runs()}) == 2
    assert len(proven("results")) == 8
    assert proven("results") == proven("local")
    # The warm-up, and two packs of four.
    assert len(squeue("--states=all").splitlines()) - before == 3


@pytest.mark.parametrize("command", ["squeue", "sbatch"])
def test_ctrl_c_leaves_no_job_during_a_status_query_or_a_submission(slurm, folder, command):
    """Once the solves are being submitted, the command takes its time, and says that it is running."""
    slow = folder.site / "bin" / command
    slow.parent.mkdir()
    is_due = f'[ "$({shutil.which("squeue")} --noheader | wc -l)" -ge {12 if command == "squeue" else 3} ]'
    slow.write_text(
        f'#!/bin/sh\nif {is_due}; then touch {folder / "busy"}; sleep 2; fi\nexec {shutil.which(command)} "$@"\n'
    )
    slow.chmod(0o755)
    folder.env["PATH"] = f"{slow.parent}:{folder.env['PATH']}"
    folder.configure(formulations=["waits"], seeds=list(range(1, 13)), time_limit=600)
    campaign = folder.start("run", TABLES, *PROFILE, *HASTE[:-1], 12)
    wait_until(lambda: campaign.poll() is not None or ((folder / "busy").exists() and squeue()))

    os.killpg(campaign.pid, signal.SIGINT)
    folder.finish(campaign, code=1)

    assert squeue() == ""
    submitted = len(squeue("--states=all").splitlines()) - 1
    assert submitted == 12 if command == "squeue" else submitted < 12


def test_a_dry_run_shows_the_packs_that_a_real_one_submits(folder):
    folder.configure(seeds=list(range(20)), time_limit=60)
    assert "Runs to solve: 20. Packs: 20." in folder.finish(folder.start("run", "--dry-run", *PROFILE))
