"""Builds and solves a MILP in a child process, which the parent can end at any moment.

SCIP overshoots its time limit in presolve and in long LPs, swallows SIGINT and has no SIGTERM handler, and building a
large model takes long too. The child sends every incumbent and bound as it goes, so ending it loses nothing.
"""

import os
import signal
import threading
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from math import inf
from multiprocessing.connection import Connection, Pipe
from typing import Any

from pyscipopt import SCIP_EVENTTYPE, Eventhdlr, Model

from steadyline.formulations.job import Job
from steadyline.formulations.scip_parameters import set_parameters
from steadyline.line import InputError
from steadyline.search.goal import PlanArrays
from steadyline.search.record import Record

# Time for SCIP to notice its own limit and write its statistics.
_GRACE_SECONDS = 0.4
_POLL_SECONDS = 0.05
_EFFORT_PER_ITERATION_AND_NONZERO = 12


@dataclass(frozen=True)
class Built:
    """A model's link to the search: how to read a plan from a solution, and the ticks per unit of its objective.

    With a `cutoff`, the model holds only plans within it, so "infeasible" rules those out and no more.
    """

    read_plan: Callable[[Any], PlanArrays]
    ticks_per_unit: float
    cutoff: Fraction | None = None


def safe_bound(ticks: float) -> Fraction:
    """A floating-point bound, less what the solver's tolerances may have added."""
    return Fraction(max(ticks * (1 - 1e-6) - 1e-6, 0.0))


def run_scip(job: Job, record: Record, build: Callable[[Model], Built], most_effort: float = inf) -> int:
    """Give SCIP what is left of the budget, and the record all that it finds. Returns the effort spent."""
    budget = job.budget
    with _child(lambda pipe: _solve(job, build, min(most_effort, budget.effort_left), pipe)) as pipe:
        while not budget.stop.is_set() and budget.seconds < budget.time_limit + _GRACE_SECONDS:
            if not pipe.poll(_POLL_SECONDS):
                continue
            try:
                kind, content = pipe.recv()
            except EOFError:
                raise RuntimeError("SCIP ended without an answer: it crashed, or ran out of memory") from None
            if kind == "plan":
                record.offer(content)
            elif kind == "bound":
                record.raise_bound(content)
            elif kind == "ruled out" and content is None:
                record.declare_infeasible()
            elif kind == "ruled out":
                record.rule_out(content)
            elif kind == "statistics":
                job.statistics.update(content)
            elif kind == "error":
                raise content
            else:
                return content
            if record.is_settled and not record.is_proven:
                break
    return 0


@contextmanager
def _child(work: Callable[[Connection], None]) -> Iterator[Connection]:
    ours, theirs = Pipe()
    with warnings.catch_warnings():
        # Python warns of forking beside threads. The child touches none of their locks.
        warnings.simplefilter("ignore", DeprecationWarning)
        process = os.fork()
    if process == 0:
        try:
            ours.close()
            for number in (signal.SIGINT, signal.SIGTERM, signal.SIGUSR2):
                signal.signal(number, signal.SIG_IGN)
            threading.Thread(target=_end_with_parent, args=(theirs,), daemon=True).start()
            work(theirs)
        except (InputError, MemoryError) as error:
            theirs.send(("error", error))
        except Exception:
            theirs.send(("error", RuntimeError(f"SCIP failed:\n{traceback.format_exc()}")))
        finally:
            os._exit(0)
    theirs.close()
    try:
        yield ours
    finally:
        ours.close()
        os.kill(process, signal.SIGKILL)
        os.waitpid(process, 0)


def _end_with_parent(pipe: Connection) -> None:
    """The parent never writes, so the pipe becomes readable only when the parent is gone."""
    pipe.poll(None)
    os._exit(0)


def _solve(job: Job, build: Callable[[Model], Built], effort: float, pipe: Connection) -> None:
    # Standard output is the parent's, and may be promised to a solution.
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    model = Model()
    model.hideOutput()
    if job.log is not None:
        model.setLogfile(str(job.log))
    built = build(model)
    pipe.send(("statistics", {"variables": model.getNVars(), "constraints": model.getNConss()}))
    model.setParam("misc/catchctrlc", False)
    model.setParam("randomization/randomseedshift", job.budget.seed % 2**30)
    set_parameters(model, job.options.get("scip", {}))
    model.setParam("limits/time", min(job.budget.seconds_left, model.getParam("limits/time")))
    reporter = _Reporter(built, pipe, effort, float(job.problem.tick))
    model.includeEventhdlr(reporter, "steadyline", "reports incumbents and bounds")
    model.optimizeNogil()
    reporter.finish()


class _Reporter(Eventhdlr):
    def __init__(self, built: Built, pipe: Connection, most_effort: float, tick: float) -> None:
        self._built, self._pipe, self._most_effort, self._tick = built, pipe, most_effort, tick
        self._nonzeros = 0
        self._bound = -inf

    def eventinit(self) -> None:
        self._nonzeros = sum(self.model.getConsNVars(row) for row in self.model.getConss(transformed=False))
        self.model.catchEvent(SCIP_EVENTTYPE.BESTSOLFOUND | SCIP_EVENTTYPE.DUALBOUNDIMPROVED, self)
        if self._most_effort < inf:
            self.model.catchEvent(SCIP_EVENTTYPE.NODESOLVED | SCIP_EVENTTYPE.LPSOLVED, self)

    def eventexec(self, event: Any) -> None:
        if event.getType() == SCIP_EVENTTYPE.BESTSOLFOUND:
            self._pipe.send(("plan", self._built.read_plan(self.model.getBestSol())))
        elif event.getType() == SCIP_EVENTTYPE.DUALBOUNDIMPROVED:
            self._send_bound()
        elif self._effort() >= self._most_effort:
            self.model.interruptSolve()

    def finish(self) -> None:
        model = self.model
        if model.getNSols():
            self._pipe.send(("plan", self._built.read_plan(model.getBestSol())))
        if model.getStatus() == "infeasible":
            self._pipe.send(("ruled out", self._built.cutoff))
        else:
            self._send_bound()
        statistics = {"nodes": model.getNTotalNodes()}
        if statistics["nodes"] and not model.isInfinity(abs(root := model.getDualboundRoot())):
            statistics["root_bound"] = root * self._built.ticks_per_unit * self._tick
        self._pipe.send(("statistics", statistics))
        self._pipe.send(("done", self._effort()))

    def _send_bound(self) -> None:
        bound = self.model.getDualbound()
        if bound > self._bound and not self.model.isInfinity(abs(bound)):
            self._bound = bound
            ticks = safe_bound(bound * self._built.ticks_per_unit)
            self._pipe.send(("bound", ticks if self._built.cutoff is None else min(ticks, self._built.cutoff)))

    def _effort(self) -> int:
        steps = self.model.getNLPIterations() + self.model.getNTotalNodes() if self.model.getNTotalNodes() else 0
        return steps * self._nonzeros * _EFFORT_PER_ITERATION_AND_NONZERO
