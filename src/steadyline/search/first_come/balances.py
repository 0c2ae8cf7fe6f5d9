"""Every balance of a line with few tasks."""

from collections.abc import Callable, Iterator
from fractions import Fraction

from steadyline.native.kernel import Ints
from steadyline.search.arrays import rows_of
from steadyline.search.problem import Problem
from steadyline.search.proof.bounds import windows

_EFFORT_PER_STEP = 2_000


def balances_within(problem: Problem, largest_load: Callable[[], Fraction]) -> Iterator[int | Ints]:
    """Every balance that keeps precedence and this load per place, and in between the effort spent."""
    station = windows(problem)[0]
    open_tasks = (problem.tasks.allowed.sum(axis=1) > 1).nonzero()[0].tolist()
    before, task_load = rows_of(problem.tasks.before), problem.task_load.tolist()
    places = problem.places[problem.stage_of].tolist()
    load = (problem.work(station) @ problem.count)[problem.stage_of].tolist()
    for task in open_tasks:
        load[station[task]] -= task_load[task]

    def extend(depth: int) -> Iterator[int | Ints]:
        if depth == len(open_tasks):
            yield station.copy()
            return
        yield _EFFORT_PER_STEP
        task, most = open_tasks[depth], largest_load()
        for choice in range(max((station[other] for other in before[task]), default=0), problem.stations):
            if problem.tasks.allowed[task, choice] and load[choice] + task_load[task] <= most * places[choice]:
                station[task] = choice
                load[choice] += task_load[task]
                yield from extend(depth + 1)
                load[choice] -= task_load[task]

    return extend(0)
