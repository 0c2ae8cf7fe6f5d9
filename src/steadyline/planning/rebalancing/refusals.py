"""Why a rebalancing has no plan: tasks that do not fit the stations they are tied to, or too few places or moves."""

from dataclasses import replace
from fractions import Fraction
from math import inf

import numpy as np

from steadyline.formulations.conflict import conflict_in, has_no_balance
from steadyline.line import Line, Solution, Status
from steadyline.line.errors import counted, listed
from steadyline.line.verdicts import takt_in_words
from steadyline.planning.obstacles import obstacle_to_takt, without_launch_order
from steadyline.planning.rebalancing import words
from steadyline.planning.rebalancing.attempts import Attempts
from steadyline.planning.rebalancing.front import Aim
from steadyline.planning.rebalancing.strategy import Rebalancer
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


def too_few(search: Rebalancer, at_least: int, every: int, most: int | None) -> Solution:
    """The loads need a size above the `most` that was asked for, or above that of `every` line which was looked at."""
    attempts, study = search.attempts, search.study
    cause = _too_few_moves(search, min(most or every, every), study.target)
    cause = cause or f"{'more than' if at_least > every else 'at least'} {words.size(attempts, min(at_least, every))}"
    no_line = f"No line of at most {words.size(attempts, most)}" if most else "No line"
    return study.none(Status.INFEASIBLE, f"{no_line} keeps {takt_in_words(attempts.line)}: it takes {cause}.")


def takt_missed(search: Rebalancer, at_least: int, most: int | None) -> Solution:
    """After a search in vain."""
    attempts, study, line = search.attempts, search.study, search.attempts.line
    kept = takt_in_words(line) + ("" if line.max_moves is None else f" with at most {counted(line.max_moves, 'move')}")
    if most and search.prove_moves(most, Aim(study.target), 0):
        return study.none(Status.INFEASIBLE, f"No line of at most {words.size(attempts, most)} keeps {kept}.")
    needed = words.size(attempts, at_least)
    return study.none(Status.UNKNOWN, f"No line was found that keeps {kept}. It needs at least {needed}.")


def none_within(search: Rebalancer, size: int) -> Solution:
    """After a search for any plan of that size."""
    attempts, sites = search.attempts, search.attempts.sites
    if search.loads.least_moves(size, attempts.beyond_all) == inf:
        names = [sites.problem.line.stations[site].name for site in np.flatnonzero(sites.must_stay)]
        cause = f"tasks are fixed to the stations {listed(names)}" if names else "a station has more"
    elif moves := _too_few_moves(search, size, attempts.beyond_all):
        cause = f"that takes {moves}"
    elif search.prove_figure(size, attempts.most_moves, 0):
        is_capped = attempts.line.max_moves is not None
        cause = f"no balance on so few keeps all the rules{' and the limit on moves' * is_capped}"
    else:
        return search.study.none(Status.UNKNOWN, None)
    return search.study.none(Status.INFEASIBLE, f"No line has only {words.size(attempts, size)}: {cause}.")


def _too_few_moves(search: Rebalancer, size: int, figure: Fraction) -> str | None:
    if not search.attempts.most_moves < (needed := search.loads.least_moves(size, figure)) < inf:
        return None
    return f"at least {counted(int(needed), 'move')}, and the limit on moves is {search.attempts.line.max_moves}"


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
