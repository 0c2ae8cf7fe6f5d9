"""Lower bounds that take no search."""

from fractions import Fraction

import numpy as np

from steadyline.native.kernel import Ints, ints
from steadyline.search.goal import Goal, Lanes, Objective
from steadyline.search.problem import Problem


def quick_bound(goal: Goal) -> Fraction:
    problem = goal.problem
    if goal.objective is Objective.MAKESPAN:
        return makespan_bound(goal, load_bound(problem))
    bound = load_bound(problem)
    if goal.lanes:
        bound = max(bound, _lane_bound(problem, goal.lanes) * goal.lanes.scale)
    return bound


def load_bound(problem: Problem) -> Fraction:
    """Inequality (5) for every run of stations, over the tasks that cannot leave that run."""
    places = problem.places[problem.stage_of]
    fixed = problem.fixed_work[problem.stage_of] @ problem.count
    confined = confined_to_runs(problem, problem.task_load, fixed)
    edges = np.concatenate(([0], places.cumsum()))
    width = np.maximum(edges[1:] - edges[:-1, None], 1)
    # Floats only choose the run; its ratio is then taken exactly.
    run = np.unravel_index((confined / width).argmax(), width.shape)
    bound = Fraction(int(confined[run]), int(width[run]))
    if len(problem.task_load):
        crowded = _crowded_station(problem.task_load, problem.stations) + int(fixed.min())
        bound = max(bound, Fraction(crowded, int(places.max())))
    return bound


def makespan_bound(goal: Goal, load_per_place: Fraction) -> Fraction:
    """The busiest station's work on every replication, or the longest way of one piece through the line."""
    return max(load_per_place * goal.replications, Fraction(_longest_piece(goal.problem)))


def settled_work(problem: Problem) -> Ints:
    """[stage, model]: the work that every balance puts there."""
    allowed = problem.tasks.allowed
    settled = allowed.sum(axis=1) == 1
    work = problem.fixed_work.copy()
    np.add.at(work, problem.stage_of[allowed[settled].argmax(axis=1)], problem.time[settled])
    return work


def windows(problem: Problem) -> tuple[Ints, Ints]:
    """Each task's first and last allowed station."""
    allowed = problem.tasks.allowed
    return allowed.argmax(axis=1), problem.stations - 1 - allowed[:, ::-1].argmax(axis=1)


def confined_to_runs(problem: Problem, amount: Ints, fixed: Ints) -> Ints:
    """[first, last]: the sum of `amount` over the tasks that must lie in that run, and of `fixed` over its stations."""
    table = ints(problem.stations, problem.stations)
    np.add.at(table, windows(problem), amount)
    table[np.diag_indices(problem.stations)] += fixed
    return table[::-1].cumsum(axis=0)[::-1].cumsum(axis=1)


def _crowded_station(load: Ints, stations: int) -> int:
    """Of the n * S + 1 largest tasks, some station has n + 1."""
    sums = np.concatenate(([0], np.sort(load)[::-1].cumsum()))
    n = np.arange((len(load) - 1) // stations + 1)
    return int((sums[n * stations + 1] - sums[n * stations - n]).max())


def _lane_bound(problem: Problem, lanes: Lanes) -> Fraction:
    """A bound on the slowest serial lane.

    In a lane of n pieces, a piece must pass n stages before its twin of the next cycle can enter the first of them.
    """
    fewest_pieces = 1 if lanes.ends is None else int(lanes.ends[0])
    runs = min(-(-problem.stages // fewest_pieces), problem.stations)
    longest_step = max(int(problem.time.max(initial=0)), int(settled_work(problem).max()))
    return max(Fraction(_longest_piece(problem), runs), Fraction(longest_step))


def _longest_piece(problem: Problem) -> int:
    return int((problem.time.sum(axis=0) + problem.fixed_work.sum(axis=0)).max())
