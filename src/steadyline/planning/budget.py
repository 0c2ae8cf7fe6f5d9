"""One time limit, or one work limit, shared out over several solves."""

import logging
import math
import threading
import warnings
from dataclasses import replace
from fractions import Fraction
from time import monotonic
from typing import Any

from steadyline import formulations
from steadyline.line import InputError, Line, Solution, Status
from steadyline.line.mix import closest_mix, describe_mix
from steadyline.line.validate import validate
from steadyline.schedule.rules import BASELINES

_LEAST_SECONDS = 0.02


def exact_cycle_time(solution: Solution) -> Fraction | None:
    return None if solution.cycle_time_exact is None else Fraction(solution.cycle_time_exact)


def is_proven(solution: Solution) -> bool:
    """Whether no shorter cycle time exists. A baseline's `optimal` speaks of another objective."""
    return solution.status == Status.OPTIMAL and solution.formulation not in BASELINES


def meets(solution: Solution, target: Fraction) -> bool:
    cycle_time = exact_cycle_time(solution)
    return cycle_time is not None and cycle_time <= target


class Budget:
    """Takes the arguments of `solve`. `line` is the line at the asked k and mix, so all solves make one part set."""

    def __init__(
        self,
        line: Line,
        *,
        k: int | None = None,
        formulation: str = "ordered",
        time_limit: float | None = 60.0,
        work_limit: float | None = None,
        max_pieces: int | None = None,
        stop: threading.Event | None = None,
        **settings: Any,
    ) -> None:
        limits = [limit for limit in (time_limit, work_limit) if limit is not None]
        if not limits or not all(0 < limit < math.inf for limit in limits):
            raise InputError("a time limit or a work limit is needed, and each must be a finite number above 0")
        line = line if k is None else replace(line, parallel=k)
        validate(line)
        mix = line.part_set if line.sequence else closest_mix(line.models, max_pieces)
        self.mix = None if mix == line.part_set else mix
        if self.mix:
            warnings.warn(describe_mix(line.models, mix), stacklevel=3)
        self.line = replace(line, models=mix)
        self.pieces = sum(mix.values())
        self.formulation = formulation
        formulations.check_options(formulation, settings.get("options") or {})
        formulations.prepare(formulation)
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

    def solve(self, line: Line, share: float, doing: str, target: Fraction | None = None) -> Solution:
        """Solve with a share of what is left. Unused time comes back; unused work does not, as it is not counted."""
        logging.getLogger("steadyline.planning").debug(doing)
        seconds = work = None
        if self._time_limit is not None:
            seconds = max((self._time_limit - self.seconds) * share, _LEAST_SECONDS)
        if self._work_left is not None:
            work = self._work_left * share
            self._work_left -= work
        started = self.seconds
        solution = formulations.solve(
            line,
            formulation=self.formulation,
            time_limit=seconds,
            work_limit=work,
            max_pieces=sum(line.part_set.values()),
            target=target,
            stop=self._stop,
            **self._settings,
        )
        if solution.seconds_to_best is None:
            return solution
        return replace(solution, seconds_to_best=started + solution.seconds_to_best)

    def final(self, solution: Solution) -> Solution:
        """The solution as the answer to the whole question."""
        return replace(solution, mix=self.mix, seconds=self.seconds, interrupted=self.interrupted)
