"""Solve a line: check the request, run the formulation, and verify what it found."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from math import inf
from numbers import Real
from pathlib import Path
from threading import Event
from typing import Any

from steadyline.formulations import registry
from steadyline.formulations.statement import check_argument, terms_for
from steadyline.formulations.trial import Trial
from steadyline.line import InputError, Line, Progress, Solution
from steadyline.line.validate import check_part_set

MAX_REPLICATIONS = 100
MAX_THREADS = 256


def solve(
    line: Line,
    k: int | None = None,
    formulation: str | None = None,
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
    cv: Decimal | float | None = None,
    random_order: bool | None = None,
    part_sets: int | None = None,
    level: Decimal | float | None = None,
    _trial: Trial | None = None,
    _tidies: bool = True,
) -> Solution:
    """Choose balance, sequence and schedule together for the least cycle time. The answer has passed the verifier.

    `k` replaces the line's `parallel`, and `cv`, `random_order`, `part_sets` and `level` the line's own. With any of
    those four, or `spacing`, the default formulation is `first_come`, and otherwise it is `ordered`.

    `time_limit` is in seconds. `work_limit` counts operations, about a second's worth to the unit, so that a solve
    which it ends is the same on every machine. A part set of more than `max_pieces` is replaced by the closest mix,
    with a warning. With a `target` cycle time, the solve ends as soon as that is reached or proven out of reach. Once
    `stop` is set, it returns the best so far. `log` takes SCIP's log.

    Raises InputError, or its subclass Unsupported where the formulation cannot express the line.
    """
    check_argument("threads", threads, 1, MAX_THREADS)
    check_argument("replications", replications, 1, MAX_REPLICATIONS)
    check_argument("seed", seed, -(2**63), 2**63 - 1)
    limits = _limit("time limit", time_limit), _limit("work limit", work_limit)
    terms = terms_for(
        line, k, formulation, max_pieces, options, cv=cv, random_order=random_order, part_sets=part_sets, level=level
    )
    line = terms.line
    if not line.stations:
        raise InputError("the line states no stations: say how many with --stations")
    check_part_set(line, Counter(line.sequence) if line.sequence else line.part_set)
    registry.load(terms.formulation)

    from steadyline.formulations.conflict import with_conflict
    from steadyline.formulations.job import Job
    from steadyline.formulations.spare import with_spare_stations
    from steadyline.formulations.tidy import TIDIED, last_step, tidied
    from steadyline.formulations.verified import formulate
    from steadyline.schedule.first_come.as_run import with_first_come_figure
    from steadyline.search.budget import Budget
    from steadyline.search.problem import problem_from

    budget = Budget(*limits, seed=int(seed), threads=int(threads), stop=stop or Event())
    tidying = last_step(line, budget) if _tidies and not _trial and line.tasks and terms.formulation in TIDIED else None
    problem = problem_from(line)
    aim = None if target is None else Fraction(str(target)) / problem.tick
    job = Job(problem, budget, int(replications), aim, terms.options, on_progress, log)
    solution = formulate(job, terms.formulation, _trial or Trial())
    # A planner's question makes many trials, and shows few of them.
    if _trial:
        return terms.answered_by(solution)
    if tidying:
        began = budget.seconds
        solution = with_spare_stations(line, tidied(line, solution, tidying), solution, tidying)
        solution = replace(solution, seconds=solution.seconds + budget.seconds - began)
    return terms.answered_by(with_first_come_figure(line, with_conflict(line, solution, budget.stop)))


def _limit(name: str, value: float | None) -> float:
    if value is not None and not (isinstance(value, Real) and value > 0):
        raise InputError(f"the {name} must be a number above 0, not {value!r}")
    return inf if value is None else float(value)
