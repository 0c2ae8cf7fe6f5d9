"""A study: several solves of one line's variants, which share one time limit or one work limit."""

import logging
import math
import threading
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from time import monotonic
from typing import TYPE_CHECKING, Any

from steadyline.formulations import registry
from steadyline.formulations.formulation import Supports
from steadyline.formulations.solve import solve
from steadyline.formulations.statement import statement_of
from steadyline.formulations.trial import Trial
from steadyline.line import InputError, Line, Remedy, Solution, Status, Unsupported
from steadyline.line.first_come import is_random
from steadyline.line.fit import as_solved
from steadyline.line.flows import FIGURES, flow_named
from steadyline.line.limits import MAX_CROSSINGS, MAX_FILLING, MAX_PIECES, MAX_STATIONS
from steadyline.line.request import Request, Running
from steadyline.line.settings import settings_of
from steadyline.line.verdicts import at_worst, judged, overlap, takt_target

if TYPE_CHECKING:
    from steadyline.search.budget import Budget
    from steadyline.search.problem import Problem

_LEAST_SECONDS, _MOST_KEPT_BACK = 0.02, 0.1
_WORK_FOR_SCIP, _LEAST_TIMED_WORK = 2.0, 0.2
# Two different figures differ by more than this share.
_HAIR = Fraction(1, 2**200)
_WORK_PER_SOLVE, _WORK_PER_TIME = 0.003, 1e-5


def is_proven(solution: Solution) -> bool:
    """Whether no better figure exists. A baseline's `optimal` speaks of another objective."""
    return solution.status == Status.OPTIMAL and solution.objective in FIGURES


def meets(solution: Solution, target: Fraction | float) -> bool:
    """An estimate does if its whole interval does."""
    figure = at_worst(solution)
    return figure is not None and figure <= target


def just_below(figure: Fraction) -> Fraction:
    return figure - _HAIR * (figure or 1)


def is_as_good(other: Solution, best: Solution) -> bool:
    """Two estimates whose intervals overlap count as equal."""
    theirs, ours = judged(other), judged(best)
    if theirs.value is None or ours.value is None:
        return theirs.value is not None
    is_estimated = bool(theirs.interval or ours.interval)
    figures = theirs.value, theirs.interval, ours.value, ours.interval
    return meets(other, at_worst(best) or Fraction()) or (is_estimated and overlap(*figures))


def takt_of(line: Line) -> Decimal:
    if line.takt is None:
        by_shift = [Remedy("the pieces of a shift with {}", "per_shift")] * bool(line.shift)
        raise InputError("the line states no takt", Remedy("give one with {}", "takt"), *by_shift, kind="missing")
    return line.takt


class Study:
    """`line` is at the asked k, mix and settings, as all solves take it. The formulation must support `needed`.

    `load` makes any further compiled code ready before the clock starts.
    """

    def __init__(
        self, line: Line, request: Request, needed: Supports = Supports.STUDIES, load: Callable[[], None] | None = None
    ) -> None:
        time_limit, work_limit = request.time_limit, request.work_limit
        if {time_limit, work_limit} == {None} or math.inf in (time_limit, work_limit):
            raise InputError("a time limit or a work limit is needed, and each must be a finite number above 0")
        self._statement = statement = statement_of(line, request)
        self.line, self.formulation = replace(statement.line, models=statement.line.part_set), statement.formulation
        self.pieces = sum(self.line.part_set.values())
        self.flow = flow_named(self.formulation.flow)
        if needed not in self.formulation.supports:
            what = "choose places or buffers" if needed is Supports.STAFFING else "answer this question"
            raise Unsupported(f"{self.formulation.name} cannot {what}: use {registry.supporting(needed)}")
        if line.people:
            registry.load_for_people()
        else:
            registry.load(self.formulation.name)
        if load:
            load()

        from steadyline.formulations.tidy import last_step
        from steadyline.search.budget import Budget

        self.stop, self.seed = request.stop or threading.Event(), int(request.seed)
        # The line has these by now.
        applied: dict[str, Any] = dict.fromkeys(("k", *settings_of(Running)))
        self._each = replace(
            request, formulation=self.formulation.name, options=statement.options, stop=self.stop, **applied
        )
        whole = Budget(time_limit or math.inf, work_limit or math.inf, self.seed)
        self.tidying = last_step(self.line, whole) if request.tidies else None
        self.tidies, self.is_helped, self.options = request.tidies, request.is_helped, statement.options
        self._time_limit, self._work_left = time_limit and whole.time_limit, work_limit
        self._start = monotonic()

    @property
    def target(self) -> Fraction:
        """The figure up to which a plan keeps the line's takt."""
        return takt_target(self.line, self.flow)

    @property
    def spare_load(self) -> Fraction:
        """Of a part set: the work that may be beyond the places, since a conveyor's helper does it."""
        return self.target * self.pieces * self.flow.is_paced

    @property
    def most_stations(self) -> int:
        """That a solve takes, each with the line's k."""
        is_first_come = self.flow.has_launch_order and not self.flow.is_paced
        filling = math.isqrt(MAX_FILLING // self.line.parallel) if is_first_come else MAX_STATIONS
        return min(MAX_STATIONS, MAX_CROSSINGS // (self.pieces * (self.line.part_sets or 1)), filling)

    def least_figure(self, load: Fraction, places: int = 1) -> Fraction:
        """Of a plan in which so many places have this load each, on average."""
        if not self.flow.is_paced:
            return load
        return max(load / self.pieces - Fraction(self.line.takt or 0), Fraction()) * places

    @property
    def seconds(self) -> float:
        return monotonic() - self._start

    @property
    def interrupted(self) -> bool:
        return self.stop.is_set()

    @property
    def spent(self) -> bool:
        out_of_time = self._time_limit is not None and self._time_limit - self.seconds < _LEAST_SECONDS
        return self.interrupted or out_of_time or self._work_left == 0

    @property
    def work_left(self) -> float:
        """About how many units. Under a work limit the clock only ever ends a study, and never steers it."""
        return max((self._time_limit or 0) - self.seconds, 0) if self._work_left is None else self._work_left

    def _take(self, share: float, doing: str) -> tuple[float | None, float | None]:
        """A share of the time and work that are left. Unused time comes back; unused work does not."""
        logging.getLogger("steadyline.planning").debug(doing)
        seconds = work = None
        if self._time_limit is not None:
            seconds = max((self._time_limit - self.seconds) * share, _LEAST_SECONDS)
        if self._work_left is not None:
            work = self._work_left * share
            self._work_left -= work
        return seconds, work

    def budget(self, share: float, doing: str) -> "Budget":
        """For a search that is no solve."""
        from steadyline.search.budget import Budget

        seconds, work = self._take(share, doing)
        return Budget(seconds or math.inf, math.inf if work is None else max(work, 1e-9), stop=self.stop)

    def part(self, share: float, doing: str) -> Request:
        """For a study within this one."""
        seconds, work = self._take(share, doing)
        pieces = min(self.pieces * (self.line.part_sets or 1), MAX_PIECES)
        return replace(self._each, time_limit=seconds, work_limit=work, max_pieces=pieces, tidies=False)

    def keep_back(self, seconds: float) -> None:
        """Of a time limit, for what follows the searches."""
        if self._time_limit is not None:
            self._time_limit -= min(seconds, _MOST_KEPT_BACK * self._time_limit)

    def share_of(self, work: float) -> float:
        return min(work / max(self.work_left, 1e-9), 1.0)

    def whole(self) -> "Budget":
        """All that is left, for a formulation that answers the question by itself."""
        return replace(self.budget(1, "asking the formulation"), seed=self.seed, threads=self._each.threads)

    def give_back(self, budget: "Budget") -> None:
        """What a search has left of its work."""
        if self._work_left is not None:
            self._work_left += budget.work_limit * max(1 - budget.share_used, 0)

    def solve(
        self, line: Line, share: float, doing: str, target: Fraction | None = None, trial: Trial | None = None
    ) -> Solution:
        return self._solve(line, *self._take(share, doing), target, trial or Trial())

    def solve_for(self, line: Line, work: float, doing: str, target: Fraction | None, trial: Trial) -> Solution:
        """As `solve_within`, but where only the clock limits the study, a long solve goes by the clock too."""
        if self._work_left is None and work >= _LEAST_TIMED_WORK:
            trial.may_use_scip = work >= _WORK_FOR_SCIP
            return self.solve(line, self.share_of(work), doing, target, trial)
        return self.solve_within(line, max(work, _WORK_PER_SOLVE), doing, target, trial)

    def solve_within(self, line: Line, work: float, doing: str, target: Fraction | None, trial: Trial) -> Solution:
        """One of many short solves. It is charged the work that it took, with that of setting it up and checking it."""
        logging.getLogger("steadyline.planning").debug(doing)
        seconds = None if self._time_limit is None else max(self._time_limit - self.seconds, _LEAST_SECONDS)
        trial.may_use_scip = work >= _WORK_FOR_SCIP
        solution = self._solve(line, seconds, min(work, self._work_left or work), target, trial)
        trial.overhead = self.overhead_of(line, judged(solution).interval is not None)
        if self._work_left is not None:
            self._work_left = max(self._work_left - trial.work - trial.overhead, 0)
        return solution

    def overhead_of(self, line: Line, is_estimated: bool | None = None) -> float:
        """The work of a solve besides its search."""
        from steadyline.schedule.first_come.floor import most_seconds

        is_estimated = is_random(line) and not self.flow.is_steered if is_estimated is None else is_estimated
        overhead = _WORK_PER_SOLVE + _WORK_PER_TIME * len(line.tasks) * len(line.models)
        return overhead + (most_seconds(line) if is_estimated else 0)

    def _solve(
        self, line: Line, seconds: float | None, work: float | None, target: Fraction | None, trial: Trial
    ) -> Solution:
        started, pieces = self.seconds, min(sum(line.part_set.values()) * (line.part_sets or 1), MAX_PIECES)
        seed = self.seed if trial.seed is None else trial.seed
        request = replace(self._each, time_limit=seconds, work_limit=work, max_pieces=pieces, target=target, seed=seed)
        solution = solve(line, request, trial)
        if solution.seconds_to_best is None:
            return solution
        return replace(solution, seconds_to_best=started + solution.seconds_to_best)

    def certified(self, solution: Solution, problem: "Problem") -> Solution:
        """The final answer with a certificate, from the searches on a problem whose stations are all plain."""
        from steadyline.formulations.certified import certified

        is_ours = not (self.formulation.is_plugin or self.formulation.is_baseline or self.spent)
        return certified(self.line, solution, problem, self.budget(1, "writing the proof down") if is_ours else None)

    def none(self, status: Status, message: str | None, *remedies: Remedy) -> Solution:
        """The solution where there is no plan."""
        return replace(self.formulation.solution(self.line, status, message or None), layout=None, remedies=remedies)

    def final(self, solution: Solution, line: Line | None = None, tells_spare: bool = False, **asked: Any) -> Solution:
        """The solution as the answer to the whole question, which adds `asked` to its scope.

        `line` is what it solved, if not the study's own.
        """
        from steadyline.formulations.last_steps import finished

        tidying = self.tidying if Supports.TIDYING in self.formulation.supports and not self.line.people else None
        solution = finished(as_solved(line or self.line, solution), solution, tidying, self.stop, tells_spare)
        return self._statement.answered_by(
            replace(solution, seconds=self.seconds, interrupted=self.interrupted), **asked
        )
