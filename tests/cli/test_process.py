"""What only a process of its own shows: imports, a terminal, and signals."""

import json
import os
import pty
import select
import signal
import subprocess
import sys
from dataclasses import replace
from threading import Event

import pytest
from cli.commands import COMMAND, ROOT

import steadyline
from steadyline.cli.progress import SolveStatus
from steadyline.formats import yaml_line
from steadyline.native import cache

TABLE3 = ROOT / "data" / "raw" / "table3.yaml"


def output_and_packages(*arguments):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], *arguments], capture_output=True, text=True
    )
    return done.stdout, {line.rpartition("|")[2].strip().partition(".")[0] for line in done.stderr.splitlines()}


def test_a_small_solve_loads_only_what_it_needs():
    output, loaded = output_and_packages("solve", TABLE3)
    assert "proven optimal" in output
    assert not loaded & {"filelock", "polars", "snakemake", "altair"}


def test_help_loads_no_solver():
    output, loaded = output_and_packages("--help")
    assert "solve" in output
    assert "typer" in loaded
    assert not loaded & {"numba", "numpy", "pyscipopt", "polars", "snakemake", "altair", "openpyxl", "pydantic"}


def test_version():
    assert subprocess.check_output([*COMMAND, "--version"], text=True) == f"steadyline {steadyline.__version__}\n"


def test_the_verbose_version_has_what_a_bug_report_needs():
    lines = subprocess.check_output([*COMMAND, "--version", "--verbose"], text=True).splitlines()
    facts = dict(line.split(": ", 1) for line in lines[1:])
    assert {"system", "python", "numba", "scip", "cores"} <= facts.keys()
    assert facts["cache"] == str(cache.folder())
    assert int(facts["compiled kernels"].split()[0]) > 10


def test_an_ignored_sigchld_and_a_disabled_jit_change_nothing():
    ignoring = "import signal, sys, steadyline as s; signal.signal(signal.SIGCHLD, signal.SIG_IGN)"
    script = f"{ignoring}; print(s.solve(s.read(sys.argv[1]), formulation='published').cycle_time)"
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    done = subprocess.run([sys.executable, "-c", script, TABLE3], env=environment, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("34.0\n", "")


@pytest.mark.parametrize("module", ["typer", "numpy", "numba"])
def test_ctrl_c_in_the_midst_of_an_import_ends_the_command_without_a_word(module):
    script = f"""
import signal, sys
sys.addaudithook(lambda event, about: event == "import" and about[0] == {module!r} and signal.raise_signal(2))
signal.signal(signal.SIGINT, signal.default_int_handler)
from steadyline.__main__ import main
main()
"""
    done = subprocess.run([sys.executable, "-c", script, "solve", TABLE3], capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (-signal.SIGINT, "", "")


LARGE = ROOT / "data" / "bench" / "common-100-15-10-1.yaml"


def interrupted(*arguments, signal_number=signal.SIGINT, after=b""):
    """The command's JSON, if a signal comes once the terminal shows a gain, and what it showed."""
    screen, terminal = pty.openpty()
    with subprocess.Popen(
        [*COMMAND, *arguments, "--time-limit", "600", "--json"],
        stdout=subprocess.PIPE,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm"},
        start_new_session=True,
    ) as process:
        os.close(terminal)
        try:
            shown = b""
            while b"s ago. Ctrl-C stops and keeps" not in shown[shown.find(after) :]:
                assert select.select([screen], [], [], 600)[0]
                shown += os.read(screen, 4096)
            # As a terminal does, to every process of the command.
            os.killpg(process.pid, signal_number)
            printed, _ = process.communicate(timeout=120)
        finally:
            process.kill()
            os.close(screen)
    assert process.returncode == 0
    return json.loads(printed), shown


@pytest.mark.parametrize(
    ("signal_number", "options"),
    [(signal.SIGINT, []), (signal.SIGTERM, []), (signal.SIGINT, ["--cv", "0.1"])],
)
def test_a_terminal_shows_progress_and_a_signal_returns_the_best_so_far(signal_number, options):
    solution, shown = interrupted("solve", LARGE, *options, signal_number=signal_number)
    assert all(word in shown for word in (b"incumbent", b"bound", b"gap"))
    assert (solution["status"], solution["interrupted"]) == ("feasible", True)


def test_an_interrupt_keeps_the_fewest_stations(tmp_path):
    line = steadyline.read(LARGE)
    tasks = tuple(replace(task, stations=None) for task in line.tasks)
    (tmp_path / "line.yaml").write_text(yaml_line.dumps(replace(line, stations=(), tasks=tasks)))
    solution, _ = interrupted("solve", tmp_path / "line.yaml", "--takt", "120", after=b"balancing")
    assert solution["interrupted"]
    assert solution["cycle_time"] <= 120 * len(line.models)


def test_an_interrupt_keeps_the_answer_of_equipment():
    study, _ = interrupted("equipment", LARGE)
    assert study["base"]["cycle_time"]


def test_an_interrupt_keeps_the_answer_of_compare(tmp_path):
    line = steadyline.read(LARGE)
    today = steadyline.solve(line, time_limit=None, work_limit=0.01).assignment
    tasks = tuple(replace(task, current=today[task.id]) for task in line.tasks)
    (tmp_path / "line.yaml").write_text(yaml_line.dumps(replace(line, tasks=tasks)))
    comparison, _ = interrupted("compare", tmp_path / "line.yaml")
    assert comparison["best"]["interrupted"]
    assert comparison["best"]["cycle_time"] <= comparison["today"]["cycle_time"]


def test_only_a_better_plan_of_the_present_solve_is_a_gain():
    status = SolveStatus(stop := Event())
    for now, incumbent, bound in [(1, None, 5), (2, 12, 5), (3, 10, 5), (9, 10, 8), (10, 11, 8)]:
        status.update(steadyline.Progress(seconds=now, incumbent=incumbent, bound=bound), now)
    assert status.lines(15) == [
        " 15.0 s   incumbent 11   bound 8   gap 27.27%",
        "          Last gain 12 s ago. Ctrl-C stops and keeps the best answer so far.",
    ]
    status.begin("trying 4 stations")
    assert "gain" not in status.lines(16)[1]
    stop.set()
    assert "Stopping" in status.lines(17)[1]
