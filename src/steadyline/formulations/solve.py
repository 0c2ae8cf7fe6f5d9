"""Solve a line: check the request, run the formulation, and verify what it found."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import replace
from fractions import Fraction
from math import inf
from numbers import Integral, Real
from pathlib import Path
from threading import Event
from typing import Any

from steadyline.formulations import registry
from steadyline.line import InputError, Line, Progress, Solution, Status
from steadyline.line.limits import MAX_K, MAX_PIECES
from steadyline.line.mix import closest_mix, describe_mix
from steadyline.line.validate import check_part_set, validate

MAX_REPLICATIONS = 100
MAX_THREADS = 256


def solve(
    line: Line,
    k: int | None = None,
    formulation: str = "ordered",
    time_limit: float | None = 60.0,
    seed: int = 0,
    *,
    threads: int = 1,
    replications: int = 3,
    work_limit: float | None = None,
    max_pieces: int | None = None,
    target: Fraction | float | None = None,
    options: Mapping[str, Any] | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    log: Path | None = None,
    stop: Event | None = None,
) -> Solution:
    """Choose balance, sequence and schedule together for the least cycle time. The answer has passed the verifier.

    `k` replaces the line's `parallel`. `time_limit` is in seconds. `work_limit` counts operations, about a second's
    worth to the unit, so that a solve which it ends is the same on every machine. A part set of more than
    `max_pieces` is replaced by the closest mix, with a warning. With a `target` cycle time, the solve ends as soon as
    that is reached or proven out of reach. Once `stop` is set, it returns the best so far. `log` takes SCIP's log.

    Raises InputError, or its subclass Unsupported where the formulation cannot express the line.
    """
    registry.check_options(formulation, options)
    _check_whole("k", 1 if k is None else k, 1, MAX_K)
    _check_whole("max_pieces", 1 if max_pieces is None else max_pieces, 1, MAX_PIECES)
    _check_whole("threads", threads, 1, MAX_THREADS)
    _check_whole("replications", replications, 1, MAX_REPLICATIONS)
    _check_whole("seed", seed, -(2**63), 2**63 - 1)
    limits = _limit("time limit", time_limit), _limit("work limit", work_limit)
    line = line if k is None else replace(line, parallel=int(k))
    solved = _with_workable_mix(line, max_pieces)
    formulate = registry.load(formulation)

    from steadyline.formulations.job import Job
    from steadyline.formulations.outcome import solution_of
    from steadyline.search.budget import Budget
    from steadyline.search.problem import problem_from

    budget = Budget(*limits, seed=int(seed), threads=int(threads), stop=stop or Event())
    problem = problem_from(solved)
    aim = None if target is None else Fraction(str(target)) / problem.tick
    job = Job(problem, budget, int(replications), aim, options or {}, on_progress, log)
    solution = solution_of(job, formulation, formulate(job))
    solution = replace(solution, seconds=budget.seconds, mix=None if solved is line else solved.part_set)
    return _checked(line, solution)


def _check_whole(name: str, value: object, lowest: int, highest: int) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or not lowest <= int(value) <= highest:
        raise InputError(f"{name} must be a whole number from {lowest:,} to {highest:,}, not {value!r}")


def _limit(name: str, value: float | None) -> float:
    if value is not None and not (isinstance(value, Real) and value > 0):
        raise InputError(f"the {name} must be a number above 0, not {value!r}")
    return inf if value is None else float(value)


def _with_workable_mix(line: Line, max_pieces: int | None) -> Line:
    validate(line)
    if not line.stations:
        raise InputError("the line states no stations: say how many with --stations")
    mix = line.part_set if line.sequence is not None else closest_mix(line.models, max_pieces)
    check_part_set(line, mix)
    if mix == line.part_set:
        return line
    warnings.warn(describe_mix(line.models, mix), stacklevel=3)
    return replace(line, models=mix)


def _checked(line: Line, solution: Solution) -> Solution:
    from steadyline.schedule.infeasible import explain
    from steadyline.schedule.verify import verify

    if solution.status is Status.INFEASIBLE:
        return replace(solution, message=explain(line))
    if solution.schedule and not (verdict := verify(line, solution)):
        raise RuntimeError(f"{solution.formulation} gave an answer that the verifier refuses: {verdict.violations[0]}")
    return solution
