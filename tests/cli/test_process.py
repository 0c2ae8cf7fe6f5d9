"""What only a process of its own shows: imports, a terminal, and signals."""

import json
import os
import pty
import select
import signal
import subprocess
import sys

import pytest
from cli.commands import COMMAND, ROOT

import steadyline


def output_and_packages(*arguments):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], *arguments], capture_output=True, text=True
    )
    return done.stdout, {line.rpartition("|")[2].strip().partition(".")[0] for line in done.stderr.splitlines()}


@pytest.mark.parametrize("formulation", ["ordered", "first_come"])
def test_a_solve_runs_without_the_compiler(formulation):
    output, loaded = output_and_packages("solve", ROOT / "data" / "raw" / "table3.yaml", "--formulation", formulation)
    assert "proven optimal" in output
    assert not loaded & {"numba", "scipy", "polars"}


def test_help_loads_no_solver():
    output, loaded = output_and_packages("--help")
    assert "solve" in output
    assert "typer" in loaded
    assert not loaded & {"numba", "numpy", "pyscipopt", "polars", "snakemake", "altair", "openpyxl", "pydantic"}


def test_version():
    assert subprocess.check_output([*COMMAND, "--version"], text=True) == f"steadyline {steadyline.__version__}\n"


@pytest.mark.parametrize("signal_number", [signal.SIGINT, signal.SIGTERM])
def test_a_terminal_shows_progress_and_a_signal_returns_the_best_so_far(signal_number):
    line = ROOT / "data" / "bench" / "common-100-15-10-1.yaml"
    screen, terminal = pty.openpty()
    with subprocess.Popen(
        [*COMMAND, "solve", line, "--time-limit", "600", "--json"],
        stdout=subprocess.PIPE,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm"},
        start_new_session=True,
    ) as process:
        os.close(terminal)
        try:
            shown = b""
            while b"%" not in shown:
                assert select.select([screen], [], [], 600)[0]
                shown += os.read(screen, 4096)
            # As a terminal does, to every process of the command.
            os.killpg(process.pid, signal_number)
            printed, _ = process.communicate(timeout=120)
        finally:
            process.kill()
            os.close(screen)
    solution = json.loads(printed)
    assert all(word in shown for word in (b"incumbent", b"bound", b"gap"))
    assert (process.returncode, solution["status"], solution["interrupted"]) == (0, "feasible", True)
