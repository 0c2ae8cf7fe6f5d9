"""What a researcher sees of a campaign, and what the command line may change in it."""

import os
import pty
import re
import select
import subprocess
import sys

import pytest
from campaign.folder import ROOT, TABLE3, TABLES

from steadyline import InputError
from steadyline.campaign.activity import Activity, ActivityLog
from steadyline.campaign.agenda import Agenda
from steadyline.campaign.config_file import ConfigSource
from steadyline.campaign.runs import PlannedRun, Solver
from steadyline.native import cores

SNAKEMAKE = [TABLES, "--snakefile", ROOT / "Snakefile", "--cores", 1]


def test_without_a_terminal_each_solve_prints_a_line_and_a_summary_ends_the_run(folder):
    folder.configure(formulations=["ordered", "fifo"], k=[1, 2])

    output = folder.run(TABLES)

    solves = re.findall(
        r"^\[(\d)/4\] table3, k = (\d), (\w+), seed 0: optimal after .* s, cycle time (\d+)$", output, re.M
    )
    assert [number for number, *_ in solves] == ["1", "2", "3", "4"]
    assert ("2", "fifo", "18") in [solve[1:] for solve in solves]
    rows = {line.split()[0]: line.split()[1:6] for line in output.splitlines() if line.startswith(("ordered", "fifo"))}
    assert rows == {"ordered": ["2", "2", "2", "0.00%", "0.00%"], "fifo": ["2", "2", "2", "0.00%", "2.94%"]}
    assert "Building DAG" not in output
    assert len(output.splitlines()) < 18
    assert any("Building DAG" in log.read_text() for log in folder.path.glob(".snakemake/log/*"))

    for words, program in ((["run", TABLES, "--verbose"], "steadyline"), (SNAKEMAKE, "snakemake")):
        output = folder.finish(folder.start(*words, "--forceall", program=program))
        assert ("Building DAG" in output, output.count("optimal after"), "Above best" in output) == (True, 4, True)


def test_snakemakes_own_errors_are_never_hidden(folder):
    folder.configure()
    assert "nonsense" in folder.run("nonsense", code=1)


def test_a_terminal_gets_one_live_display(folder):
    name = "[red]x[/red]\x1b[31m"
    folder.configure(instances=[{"path": "table3.yaml", "name": name}], formulations=["raises", "waits"], seeds=[1])
    ours, theirs = pty.openpty()
    environment = folder.env | {"TERM": "xterm", "COLUMNS": "110", "NO_COLOR": "1"}
    command = [sys.executable, "-m", "steadyline", "run", TABLES, "--cores", "1"]
    options = {"cwd": folder.path, "env": environment, "start_new_session": True}
    folder.processes.append(process := subprocess.Popen(command, stdout=theirs, stderr=theirs, **options))
    shown = ""
    while process.poll() is None or select.select([ours], [], [], 0)[0]:
        if select.select([ours], [], [], 0.1)[0]:
            shown += os.read(ours, 1 << 16).decode(errors="replace")
        if re.search(r"waits, seed 1 +\d+ s +\d+ ", shown):
            (folder / "go").touch()
    os.close(ours), os.close(theirs)

    assert (process.returncode, (folder / "go").exists()) == (0, True)
    assert re.search(r"1 of 2 solves, 1 failed, \S+ gone, about \S+ left", shown)
    assert r"failed: [red]x[/red]\x1b[31m, k = 1, raises, seed 1: error" in shown
    assert "[1/2]" not in shown
    assert "Building DAG" not in shown
    assert "2 runs: 1 done, 1 failed" in shown


def test_the_gap_and_the_time_left(tmp_path):
    solver = Solver(
        name="a",
        formulation="ordered",
        version="1",
        options={},
        time_limit=10,
        work_limit=None,
        threads=1,
        replications=3,
    )
    requests = [PlannedRun("line", 1, solver, seed) for seed in range(7)]
    activity, job = Activity(tmp_path, requests, 2, True), ActivityLog(tmp_path / "job")
    assert activity.seconds_left == 35
    job.ended("first", requests[0], "optimal", 2.0, failed=False)
    assert [ended.title for ended in activity.poll()] == ["first"]
    assert activity.seconds_left == 18
    job.started("second", requests[1])
    job.progressed(100.0, 95.0)
    with (tmp_path / "job").open("a") as file:
        file.write('{"event": "ended", "ti')
    assert activity.poll() == []
    assert [(run.title, run.gap) for run in activity.running.values()] == [("second", pytest.approx(0.05))]


def test_jobs_are_named_and_one_value_gives_a_job_per_run(folder):
    (folder / "odd {x}.yaml").write_text(TABLE3.read_text())
    keys = {"instances": ["table3.yaml", "odd*.yaml"], "formulations": ["quick", "fifo"], "k": [1, 2]}
    folder.configure(**keys)
    assert "Solve 8 runs of table3, odd {x}; k = 1, 2; fifo, quick; seed 0" in folder.run("--dry-run")

    folder.configure(**keys, job_per_run=True)
    graph = folder.run("--dag")
    assert graph.count("solve_one") == 8
    assert r"formulation: fifo\ninstance: odd-x\nk: 2\nseed: 0" in graph
    assert "Solve table3; k = 2; quick; seed 0" in folder.run("--dry-run")

    folder.configure(job_per_run=True, seeds=[0, 1])
    assert "Runs to solve: 2. Packs: 2." in folder.run(TABLES)
    assert [(row["seed"], row["verified"]) for row in folder.runs()] == [(0, True), (1, True)]
    assert "Nothing to be done" in folder.run(TABLES)


def test_lists_on_the_command_line(folder):
    folder.configure(k=1)
    folder.run(TABLES, "--config", "k=[2,3]", "seeds=[1,2]")
    assert [(row["k"], row["seed"]) for row in folder.runs()] == [(2, 1), (2, 2), (3, 1), (3, 2)]
    planned = folder.finish(folder.start(*SNAKEMAKE, "--dry-run", "--config", "parallel=[4,5]", program="snakemake"))
    assert "k = 4, 5" in planned


def test_values_inside_an_override_get_their_types_and_names_stay_text(tmp_path):
    (tmp_path / "config.yaml").write_text("instances: a.yaml\nparallel: [2]\n")
    variant = {"name": "007", "formulation": "first_come", "time_limit": "1.5", "options": {"random_order": "true"}}
    overrides = {"formulations": [variant], "instances": [{"path": "2024", "sheet": "1.10", "stations": ["4"]}]}
    config = ConfigSource([tmp_path / "config.yaml"], overrides).load()
    [files], [variant] = config.instances, config.formulations
    assert (config.k, files.path, files.sheet, files.stations) == ([2], "2024", "1.10", [4])
    assert (variant.name, variant.time_limit, variant.options) == ("007", 1.5, {"random_order": True})
    (tmp_path / "config.yaml").write_text("instances: a.yaml\nparallel: [0]\n")
    with pytest.raises(InputError, match="line 2"):
        ConfigSource([tmp_path / "config.yaml"]).load()


def test_a_misspelt_scip_parameter_is_a_config_error(tmp_path):
    variant = "{formulation: published, options: {scip: {limits/nods: 1}}}"
    (tmp_path / "config.yaml").write_text(f"instances: {TABLE3}\nformulations: [{variant}]\n")
    with pytest.raises(InputError, match=r"line 2.*no parameter 'limits/nods'; did you mean 'limits/nodes'"):
        Agenda.of(ConfigSource([tmp_path / "config.yaml"]))


def test_no_more_threads_are_used_or_recorded_than_there_are_cores(folder):
    folder.configure(threads=4)
    assert "warning: threads is 4 and --cores is 1" in folder.run(TABLES)
    assert [row["threads"] for row in folder.runs()] == [1]
    assert "1 run: 1 done" in folder.status()


def test_more_cores_than_the_machine_has_get_a_warning(folder):
    folder.configure()
    assert "skews every time" in folder.finish(folder.start("run", "--dry-run", "--cores", cores.usable_cores() + 1))


@pytest.mark.parametrize(
    ("files", "usable"),
    [
        ({"cpu.max": "250000 100000"}, 2),
        ({"cpu.max": "max 100000", "pod/cpu.max": "300000 100000", "pod/job/cpu.max": "max 100000"}, 3),
        ({"cpu/cpu.cfs_quota_us": "50000\n", "cpu/cpu.cfs_period_us": "100000\n"}, 1),
        ({"cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n"}, 64),
    ],
)
def test_a_containers_quota_limits_the_cores(tmp_path, monkeypatch, files, usable):
    for name, text in (files | {"own": "0::/pod/job\n"}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(cores, "CGROUPS", tmp_path)
    monkeypatch.setattr(cores, "OWN_CGROUPS", tmp_path / "own")
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(64)))
    assert cores.usable_cores() == usable


def test_a_conda_job_is_lent_steadyline_and_its_plugins_and_nothing_else(folder):
    """Asked as the Snakefile asks, since there is no conda here."""
    folder.configure()
    script = """
import os, subprocess, sys, types
from unittest.mock import MagicMock
from steadyline.campaign.workflow import Campaign

workflow = MagicMock(basedir=".", is_main_process=True, local_exec=True, dryrun=False)
workflow.config_settings.configfiles, workflow.config_settings.config = [], {}
workflow.deployment_settings.deployment_method = [types.SimpleNamespace(name="CONDA")]
workflow.resource_settings.cores = 1
campaign = Campaign(workflow)
campaign.start()
lent = campaign.command("solve")[1].removeprefix("PYTHONPATH=")
print("lent:", *sorted(os.listdir(lent)))
plugins = "import steadyline.formulations.plugins.finding as f; print('found:', 'quick' in f.installed())"
subprocess.run([sys.executable, "-S", "-c", plugins], env={"PYTHONPATH": lent}, check=True)
"""
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=folder.path, env=folder.env, capture_output=True, text=True
    )
    assert set(done.stdout.splitlines()) == {"lent: faulty-1.0.dist-info faulty.py steadyline", "found: True"}, (
        done.stderr
    )
