"""Why no stations at all can do: tasks that are tied to today's stations, and do not fit them."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from steadyline.formulations.conflict import conflict_in, has_no_balance
from steadyline.line import Line, Solution, Status
from steadyline.line.errors import listed
from steadyline.line.verdicts import takt_in_words
from steadyline.planning.obstacles import obstacle_to_takt, without_launch_order
from steadyline.planning.rebalancing.attempts import Attempts
from steadyline.search.budget import Budget
from steadyline.search.goal import Goal, Objective
from steadyline.search.portfolio import portfolio, pursue
from steadyline.search.problem import problem_from
from steadyline.search.rebalancing.sites import Sites
from steadyline.search.record import Record

_WORK, _MOST_SHARE = 0.5, 0.05


def refusal(attempts: Attempts, target: Fraction | None) -> Solution | None:
    """The solution that says so, if a short look shows that no plan keeps the rules, or the target of a takt."""
    study, sites = attempts.study, attempts.sites
    if not sites.problem.tasks.allowed.any(axis=1).all():
        widest = replace(sites.problem.line, max_moves=None)
        return study.none(Status.INFEASIBLE, conflict_in(widest, study.stop, tells_count=False))
    tied, no_line = _tied_part(sites), f"No line keeps {takt_in_words(study.line)}"
    if len(sites.problem.tasks.resources.weight) and tied.tasks and has_no_balance(tied, study.stop):
        return study.none(Status.INFEASIBLE, conflict_in(tied, study.stop, tells_count=False))
    if target is not None:
        if obstacle := obstacle_to_takt(study, sites.problem, [each[-1] for each in sites.choices], sites.is_new):
            return study.none(Status.INFEASIBLE, f"{no_line}: {obstacle.cause}.", *obstacle.remedies)
        if any(len(task.stations or ()) > 1 for task in tied.tasks) and _is_too_slow(attempts, tied, target):
            stations = listed(dict.fromkeys(name for task in tied.tasks for name in task.stations or ()))
            cause = (
                f"tasks {listed(task.id for task in tied.tasks)} are tied to stations {stations}, and do not fit them"
            )
            return study.none(Status.INFEASIBLE, f"{no_line}: {cause}.")
    return without_launch_order(study)


def _tied_part(sites: Sites) -> Line:
    """Today's stations at their widest, with only the tasks that no new station can take."""
    line, allowed = sites.problem.line, sites.problem.tasks.allowed
    where = {
        task.id: tuple(line.stations[s].name for s in np.flatnonzero(allowed[n]))
        for n in np.flatnonzero(~allowed[:, sites.is_new].any(axis=1))
        for task in sites.problem.bundles[n]
    }
    tasks = (
        replace(task, stations=where[task.id], after=tuple(filter(where.__contains__, task.after)))
        for task in line.tasks
        if task.id in where
    )
    groups = {
        key: tuple(own for group in getattr(line, key) if len(own := tuple(filter(where.__contains__, group))) > 1)
        for key in ("together", "apart")
    }
    stations = (
        replace(
            line.stations[s],
            parallel=sites.choices[s][-1],
            transfer=line.stations[s].transfer * bool(sites.must_stay[s]),
        )
        for s in np.flatnonzero(~sites.is_new)
    )
    return replace(
        line,
        tasks=tuple(tasks),
        stations=tuple(stations),
        max_moves=None,
        together=groups["together"],
        apart=groups["apart"],
    )


def _is_too_slow(attempts: Attempts, line: Line, target: Fraction) -> bool:
    problem, limit = problem_from(line), attempts.limit_of(target)
    most = (limit.load + limit.spare) * attempts.sites.problem.tick / problem.tick
    record = Record(Goal(problem, Objective.LOAD), most)
    budget = Budget(work_limit=min(_WORK, _MOST_SHARE * attempts.study.work_left), stop=attempts.study.stop)
    pursue(record, budget, portfolio(record, budget))
    return record.bound > most
