"""An inquiry: several solves of one line's variants, which share one time limit or one work limit."""

import logging
import math
import threading
from dataclasses import replace
from fractions import Fraction
from time import monotonic
from typing import TYPE_CHECKING, Any

from steadyline import formulations
from steadyline.formulations.terms import terms_for
from steadyline.line import InputError, Line, Solution, Status
from steadyline.line.first_come import SETTINGS
from steadyline.line.limits import MAX_PIECES
from steadyline.line.verdicts import slowest
from steadyline.schedule.first_come.as_run import with_first_come_figure
from steadyline.schedule.rules import BASELINES

if TYPE_CHECKING:
    from steadyline.search.budget import Budget

_LEAST_SECONDS = 0.02


def is_proven(solution: Solution) -> bool:
    """Whether no shorter cycle time exists. A baseline's `optimal` speaks of another objective."""
    return solution.status == Status.OPTIMAL and solution.formulation not in BASELINES


def meets(solution: Solution, target: Fraction) -> bool:
    """An estimate does if its whole interval does."""
    cycle_time = slowest(solution)
    return cycle_time is not None and cycle_time <= target


class Inquiry:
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
        formulations.prepare(self.formulation)
        self._settings = settings
        self._stop = stop or threading.Event()
        self._time_limit, self._work_left = time_limit, work_limit
        self._start = monotonic()

    @property
    def seconds(self) -> float:
        return monotonic() - self._start

    @property
    def interrupted(self) -> bool:
        return self._stop.is_set()

    @property
    def spent(self) -> bool:
        out_of_time = self._time_limit is not None and self._time_limit - self.seconds < _LEAST_SECONDS
        return self.interrupted or out_of_time or self._work_left == 0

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
        return Budget(seconds or math.inf, work or math.inf, stop=self._stop)

    def solve(self, line: Line, share: float, doing: str, target: Fraction | None = None) -> Solution:
        seconds, work = self._take(share, doing)
        started = self.seconds
        solution = formulations.solve(
            line,
            formulation=self.formulation,
            time_limit=seconds,
            work_limit=work,
            max_pieces=min(sum(line.part_set.values()) * (line.part_sets or 1), MAX_PIECES),
            options=self._terms.options,
            target=target,
            stop=self._stop,
            _is_trial=True,
            **self._settings,
        )
        if solution.seconds_to_best is None:
            return solution
        return replace(solution, seconds_to_best=started + solution.seconds_to_best)

    def final(self, solution: Solution) -> Solution:
        """The solution as the answer to the whole question."""
        solution = replace(solution, seconds=self.seconds, interrupted=self.interrupted)
        return self._terms.answered_by(with_first_come_figure(self.line, solution))
