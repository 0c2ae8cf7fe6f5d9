"""The SLURM profile against real daemons on loopback."""

import fcntl
import os
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path

import pytest
from campaign.folder import TABLES, wait_until

SCRIPT = Path(__file__).with_name("slurm.sh")
# This SLURM has no accounting database.
PROFILE = ["--profile", "workflow/profiles/slurm", "--slurm-status-command", "squeue"]
HASTE = ["--slurm-init-seconds-before-status-checks", 1, "--seconds-between-status-checks", 1, "--jobs", 2]


@pytest.fixture
def slurm(monkeypatch):
    monkeypatch.setenv("PATH", f"{os.environ['PATH']}:/usr/sbin")
    if missing := [name for name in ("slurmctld", "slurmd", "sbatch", "munged") if not shutil.which(name)]:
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
            subprocess.run([SCRIPT, "start", state], check=True)
            yield
        finally:
            subprocess.run([SCRIPT, "stop", state], check=True)


def squeue(*words):
    return subprocess.run(["squeue", "--noheader", *words], check=True, capture_output=True, text=True).stdout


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
    folder.finish(folder.start("run", TABLES, *PROFILE, *HASTE))

    def proven(results):
        return {row["run"]: row["cycle_time_exact"] for row in folder.runs(results) if row["status"] == "optimal"}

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
