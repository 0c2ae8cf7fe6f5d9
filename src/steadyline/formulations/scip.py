"""Builds and solves a MILP in a child process, which the parent can end at any moment.

SCIP overshoots its time limit in presolve and in long LPs, swallows SIGINT and has no SIGTERM handler, and building a
large model takes long too. The child sends every incumbent and bound as it goes, so ending it loses nothing.
"""

import traceback
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import inf
from pathlib import Path
from queue import Empty
from time import monotonic
from typing import Any, Protocol

from pyscipopt import SCIP_EVENTTYPE, Eventhdlr, Model

from steadyline.formulations.job import Job
from steadyline.formulations.scip_parameters import set_parameters
from steadyline.line import InputError
from steadyline.native import child
from steadyline.search.goal import PlanArrays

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


class Findings(Protocol):
    """Where SCIP's plans and bounds go: a `Record`, or what stands for one."""

    @property
    def is_proven(self) -> bool: ...
    @property
    def is_settled(self) -> bool: ...
    def offer(self, plan: PlanArrays) -> object: ...
    def raise_bound(self, bound: Fraction) -> None: ...
    def rule_out(self, limit: Fraction) -> None: ...
    def declare_infeasible(self) -> None: ...


def safe_bound(ticks: float) -> Fraction:
    """A floating-point bound, less what the solver's tolerances may have added."""
    return Fraction(max(ticks * (1 - 1e-6) - 1e-6, 0.0))


def run_scip(job: Job, record: Findings, build: Callable[[Model], Built], most_effort: float = inf) -> int:
    """Give SCIP what is left of the budget, and the record all that it finds. Returns the effort spent.

    `build` must be picklable.
    """
    budget = job.budget
    run = _ScipRun(
        build=build,
        parameters=dict(job.options.get("scip", {})),
        seed=budget.seed,
        deadline=monotonic() + budget.seconds_left,
        most_effort=min(most_effort, budget.effort_left),
        tick=float(job.problem.tick),
        log=job.log,
    )
    with child.started(run, may_fork=True) as messages:
        while not budget.stop.is_set() and budget.seconds < budget.time_limit + _GRACE_SECONDS:
            try:
                message = messages.get(timeout=_POLL_SECONDS)
            except Empty:
                continue
            if message is child.ENDED:
                raise RuntimeError("SCIP ended without an answer: it crashed, or ran out of memory")
            kind, content = message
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


@dataclass(frozen=True)
class _ScipRun:
    """What the child does. `monotonic` reads the same in every process of a machine."""

    build: Callable[[Model], Built]
    parameters: Mapping[str, Any]
    seed: int
    deadline: float
    most_effort: float
    tick: float
    log: Path | None

    def __call__(self, send: child.Send) -> None:
        try:
            self._solve(send)
        except (InputError, MemoryError) as error:
            send(("error", error))
        except Exception:
            send(("error", RuntimeError(f"SCIP failed:\n{traceback.format_exc()}")))

    def _solve(self, send: child.Send) -> None:
        model = Model()
        model.hideOutput()
        if self.log is not None:
            model.setLogfile(str(self.log))
        built = self.build(model)
        send(("statistics", {"variables": model.getNVars(), "constraints": model.getNConss()}))
        model.setParam("misc/catchctrlc", False)
        model.setParam("randomization/randomseedshift", self.seed % 2**30)
        set_parameters(model, self.parameters)
        model.setParam("limits/time", min(max(self.deadline - monotonic(), 0.0), model.getParam("limits/time")))
        reporter = _Reporter(built, send, self.most_effort, self.tick)
        model.includeEventhdlr(reporter, "steadyline", "reports incumbents and bounds")
        model.optimizeNogil()
        reporter.finish()


class _Reporter(Eventhdlr):
    def __init__(self, built: Built, send: child.Send, most_effort: float, tick: float) -> None:
        self._built, self._send, self._most_effort, self._tick = built, send, most_effort, tick
        self._nonzeros = 0
        self._bound = -inf

    def eventinit(self) -> None:
        self._nonzeros = sum(self.model.getConsNVars(row) for row in self.model.getConss(transformed=False))
        self.model.catchEvent(SCIP_EVENTTYPE.BESTSOLFOUND | SCIP_EVENTTYPE.DUALBOUNDIMPROVED, self)
        if self._most_effort < inf:
            self.model.catchEvent(SCIP_EVENTTYPE.NODESOLVED | SCIP_EVENTTYPE.LPSOLVED, self)

    def eventexec(self, event: Any) -> None:
        if event.getType() == SCIP_EVENTTYPE.BESTSOLFOUND:
            self._send(("plan", self._built.read_plan(self.model.getBestSol())))
        elif event.getType() == SCIP_EVENTTYPE.DUALBOUNDIMPROVED:
            self._send_bound()
        elif self._effort() >= self._most_effort:
            self.model.interruptSolve()

    def finish(self) -> None:
        model = self.model
        if model.getNSols():
            self._send(("plan", self._built.read_plan(model.getBestSol())))
        if model.getStatus() == "infeasible":
            self._send(("ruled out", self._built.cutoff))
        else:
            self._send_bound()
        statistics = {"nodes": model.getNTotalNodes()}
        if statistics["nodes"] and not model.isInfinity(abs(root := model.getDualboundRoot())):
            statistics["root_bound"] = root * self._built.ticks_per_unit * self._tick
        self._send(("statistics", statistics))
        self._send(("done", self._effort()))

    def _send_bound(self) -> None:
        bound = self.model.getDualbound()
        if bound > self._bound and not self.model.isInfinity(abs(bound)):
            self._bound = bound
            ticks = safe_bound(bound * self._built.ticks_per_unit)
            self._send(("bound", ticks if self._built.cutoff is None else min(ticks, self._built.cutoff)))

    def _effort(self) -> int:
        steps = self.model.getNLPIterations() + self.model.getNTotalNodes() if self.model.getNTotalNodes() else 0
        return steps * self._nonzeros * _EFFORT_PER_ITERATION_AND_NONZERO
