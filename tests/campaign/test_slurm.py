"""The SLURM profile against real daemons on loopback."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest
from campaign.folder import TABLES

SCRIPT = Path(__file__).with_name("slurm.sh")
# This SLURM has no accounting database.
PROFILE = ["--profile", "workflow/profiles/slurm", "--slurm-status-command", "squeue", "--slurm-no-account"]
HASTE = ["--slurm-init-seconds-before-status-checks", 1, "--seconds-between-status-checks", 1, "--jobs", 2]


@pytest.fixture
def slurm(monkeypatch):
    monkeypatch.setenv("PATH", f"{os.environ['PATH']}:/usr/sbin")
    if missing := [name for name in ("slurmctld", "slurmd", "sbatch", "munged") if not shutil.which(name)]:
        pytest.skip(f"SLURM is not installed: no {', '.join(missing)}")
    if os.geteuid() != 0:
        pytest.skip("starting SLURM's daemons needs root")
    if Path("/etc/slurm/slurm.conf").exists():
        pytest.skip("/etc/slurm/slurm.conf exists, and this test never touches a SLURM that it did not start")
    # A socket's path must be short, and pytest's folders are not.
    with tempfile.TemporaryDirectory() as state:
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
