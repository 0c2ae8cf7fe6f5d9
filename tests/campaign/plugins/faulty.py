"""Formulations that go wrong on purpose. Files in the campaign's folder steer them."""

import os
import signal
import time
from pathlib import Path

from steadyline import Answer


def any_order(line):
    return Answer(assignment={}, sequence=[model for model, count in line.part_set.items() for _ in range(count)])


def quick(line, run):
    """Answers at once, and notes each call."""
    with Path("calls.txt").open("a") as calls:
        print(run.seed, file=calls)
    return any_order(line)


def crashes(line, run):
    if not Path("mended").exists():
        print("last words", flush=True)
        os.kill(os.getpid(), signal.SIGSEGV)
    return any_order(line)


def raises(line, run):
    raise RuntimeError("no luck")


def hangs(line, run):
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    Path("hanging").write_text(str(os.getpid()))
    time.sleep(600)


def swells(line, run):
    """Takes its memory in a child, as SCIP does."""
    child = os.fork()
    if child == 0:
        Path("swelling").write_text(str(os.getpid()))
        ballast = b"x" * (700 * 2**20)
        time.sleep(600)
        os._exit(len(ballast) % 2)
    os.waitpid(child, 0)


def waits(line, run):
    """Seed 0 answers at once. Any other has an answer, and goes on until it is stopped or the file `go` appears."""
    answer = quick(line, run)
    run.report(answer)
    if run.seed:
        Path("waiting").touch()
        while not run.stopped() and not Path("go").exists():
            time.sleep(0.02)
    return answer
