"""A study: several solves of one line's variants, which share one time limit or one work limit."""

import logging
import math
import threading
from dataclasses import replace
from fractions import Fraction
from time import monotonic
from typing import TYPE_CHECKING, Any

from steadyline import formulations
from steadyline.formulations.statement import check_argument, terms_for
from steadyline.formulations.trial import Trial
from steadyline.line import InputError, Line, Solution, Status
from steadyline.line.first_come import SETTINGS
from steadyline.line.fit import as_solved
from steadyline.line.limits import MAX_PIECES
from steadyline.line.validate import check_part_set
from steadyline.line.verdicts import overlap, slowest
from steadyline.schedule.first_come.as_run import with_first_come_figure
from steadyline.verifier import BASELINES

if TYPE_CHECKING:
    from steadyline.search.budget import Budget

_LEAST_SECONDS = 0.02
_WORK_FOR_SCIP = 2.0
_WORK_PER_SOLVE, _WORK_PER_TIME = 0.003, 1e-5


def is_proven(solution: Solution) -> bool:
    """Whether no shorter cycle time exists. A baseline's `optimal` speaks of another objective."""
    return solution.status == Status.OPTIMAL and solution.formulation not in BASELINES


def meets(solution: Solution, target: Fraction | float) -> bool:
    """An estimate does if its whole interval does."""
    cycle_time = slowest(solution)
    return cycle_time is not None and cycle_time <= target


def is_as_fast(other: Solution, best: Solution) -> bool:
    """Two estimates whose intervals overlap count as equal."""
    if other.cycle_time is None or best.cycle_time is None:
        return other.cycle_time is not None
    is_estimated = bool(other.cycle_time_interval or best.cycle_time_interval)
    figures = other.cycle_time, other.cycle_time_interval, best.cycle_time, best.cycle_time_interval
    return meets(other, slowest(best) or Fraction()) or (is_estimated and overlap(*figures))


class Study:
    """Takes the arguments of `solve`. `line` is the line at the asked k, mix and settings, as all solves take it."""

    def __init__(
        self,
        line: Line,
        *,
        k: int | None = None,
        formulation: str | None = None,
        time_limit: float | None = 60.0,
        work_limit: float | None = None,
        max_pieces: int | None = None,
        stop: threading.Event | None = None,
        **settings: Any,
    ) -> None:
        limits = [limit for limit in (time_limit, work_limit) if limit is not None]
        if not limits or not all(0 < limit < math.inf for limit in limits):
            raise InputError("a time limit or a work limit is needed, and each must be a finite number above 0")
        stated = {key: settings.pop(key, None) for key in ("options", *SETTINGS)}
        self._terms = terms_for(line, k, formulation, max_pieces, **stated)
        self.line = replace(self._terms.line, models=self._terms.line.part_set)
        self.pieces = sum(self.line.part_set.values())
        self.formulation = self._terms.formulation
        check_part_set(self.line, self.line.part_set)
        formulations.prepare(self.formulation)

        from steadyline.formulations.tidy import last_step
        from steadyline.search.budget import Budget

        self._settings = settings
        self.stop = stop or threading.Event()
        self.seed = settings.get("seed", 0)
        check_argument("seed", self.seed, -(2**63), 2**63 - 1)
        whole = Budget(time_limit or math.inf, work_limit or math.inf, int(self.seed))
        self._tidying = last_step(self.line, whole)
        self._time_limit, self._work_left = time_limit and whole.time_limit, work_limit
        self._start = monotonic()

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

    def give_back(self, budget: "Budget") -> None:
        """What a search has left of its work."""
        if self._work_left is not None:
            self._work_left += budget.work_limit * max(1 - budget.share_used, 0)

    def solve(
        self, line: Line, share: float, doing: str, target: Fraction | None = None, trial: Trial | None = None
    ) -> Solution:
        return self._solve(line, *self._take(share, doing), target, trial or Trial())

    def solve_within(self, line: Line, work: float, doing: str, target: Fraction | None, trial: Trial) -> Solution:
        """One of many short solves. It is charged the work that it took, with that of setting it up and checking it."""
        from steadyline.schedule.first_come.floor import most_seconds

        logging.getLogger("steadyline.planning").debug(doing)
        seconds = None if self._time_limit is None else max(self._time_limit - self.seconds, _LEAST_SECONDS)
        trial.may_use_scip = work >= _WORK_FOR_SCIP
        solution = self._solve(line, seconds, min(work, self._work_left or work), target, trial)
        overhead = _WORK_PER_SOLVE + _WORK_PER_TIME * len(line.tasks) * len(line.models)
        trial.overhead = overhead + (most_seconds(line) if solution.cycle_time_interval else 0)
        if self._work_left is not None:
            self._work_left = max(self._work_left - trial.work - trial.overhead, 0)
        return solution

    def _solve(
        self, line: Line, seconds: float | None, work: float | None, target: Fraction | None, trial: Trial
    ) -> Solution:
        started, settings = self.seconds, self._settings.copy()
        settings["seed"] = self.seed if trial.seed is None else trial.seed
        solution = formulations.solve(
            line,
            formulation=self.formulation,
            time_limit=seconds,
            work_limit=work,
            max_pieces=min(sum(line.part_set.values()) * (line.part_sets or 1), MAX_PIECES),
            options=self._terms.options,
            target=target,
            stop=self.stop,
            _trial=trial,
            **settings,
        )
        if solution.seconds_to_best is None:
            return solution
        return replace(solution, seconds_to_best=started + solution.seconds_to_best)

    def final(self, solution: Solution, line: Line | None = None, tells_spare: bool = False) -> Solution:
        """The solution as the answer to the whole question. `line` is what it solved, if not the study's own."""
        from steadyline.formulations.conflict import with_conflict
        from steadyline.formulations.spare import with_spare_stations
        from steadyline.formulations.tidy import TIDIED, tidied

        line = as_solved(line or self.line, solution)
        untidy, solution = solution, with_conflict(line, tidied(line, solution, self._tidying), self.stop)
        if tells_spare and self.formulation in TIDIED:
            solution = with_spare_stations(line, solution, untidy, self._tidying)
        solution = replace(solution, seconds=self.seconds, interrupted=self.interrupted)
        return self._terms.answered_by(with_first_come_figure(line, solution))
