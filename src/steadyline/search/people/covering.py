"""The covering bound where each station has one person: an LP in which each of them holds at most one load.

Its duals give the tasks weights, and each person a capacity that none of their loads exceeds. If the tasks weigh more
than those who can be placed hold, no plan keeps the trial's load.
"""

from collections.abc import Generator
from contextlib import suppress
from fractions import Fraction

import numpy as np

from steadyline.native.kernel import Ints
from steadyline.search.budget import Search
from steadyline.search.people.prices import figure_from_load
from steadyline.search.people.trials import LoadTrials
from steadyline.search.people.workforce import Workforce
from steadyline.search.problem import Weighing
from steadyline.search.proof.stations.master import Column, GivenUpError, Master
from steadyline.search.proof.stations.pricing import CAPACITY, lightened, pricer_for

_MOST_TASKS, _MOST_PEOPLE, _MOST_TASKS_PER_PLACE = 200, 50, 8
_MOST_ROUNDS, _COLUMNS_PER_PERSON, _STEADINESS = 300, 12, 0.6
_EFFORT_PER_TIME, _NOTHING_UNCOVERED = 2_000, 1e-6
# A trial lies so far up the gap. Those above the LP's reach take the longest, and show nothing.
_SHARE_OF_THE_GAP = Fraction(1, 3)
_LEAST_STEP = 0.002


def suits(force: Workforce, places: int) -> bool:
    is_small = len(force.people) <= _MOST_PEOPLE and len(force.problem.bundles) <= _MOST_TASKS
    return is_small and force.widest == 1 and len(force.problem.bundles) <= _MOST_TASKS_PER_PLACE * places


def raise_low(trials: LoadTrials) -> Search:
    """Refutes ever higher loads, until the LP allows the least that is left."""
    pool, allowed, columns = trials.pool, trials.high, list[Column]()
    with suppress(GivenUpError):
        while (gap := min(allowed, trials.high) - trials.low) > _LEAST_STEP * trials.low:
            load = trials.low + int(gap * _SHARE_OF_THE_GAP)
            if (yield from refutes(pool.force, trials.most.places, load, own := list(columns))):
                # They fit any higher load too.
                columns, trials.low = own, max(trials.low, load + 1)
                pool.raise_bound(trials.most, figure_from_load(pool.force, load + 1))
            else:
                allowed = load


def refutes(force: Workforce, places: int, load: int, columns: list[Column]) -> Generator[int, None, bool]:
    """Whether so many people cannot keep the load. It starts from the `columns`, and leaves those that it used."""
    problem, time = force.problem, np.where(force.able, force.time @ force.problem.count, load + 1)
    people, tasks = time.shape
    pricers = [pricer_for(problem.tasks, own, load, people) for own in time]
    master = Master(tasks, [1] * people + [places])
    # It asks how much stays uncovered.
    master.add([*((1, (task,)) for task in range(tasks)), *columns])
    yield _EFFORT_PER_TIME * time.size

    def excess(sizes: Ints) -> int:
        return int(sizes[:tasks].sum() - np.sort(sizes[tasks:])[-places:].sum())

    steady = None
    for _ in range(_MOST_ROUNDS):
        uncovered, duals = yield from master.solve()
        if uncovered < _NOTHING_UNCOVERED:
            break
        latest = CAPACITY * np.append(duals[:tasks].clip(max=1), duals[tasks:-1] + duals[-1]).clip(max=tasks)
        steady = latest if steady is None else _STEADINESS * steady + (1 - _STEADINESS) * latest
        for sizes in (steady.astype(np.int64), latest.astype(np.int64)):
            found: list[Column] = []
            for person, pricer in enumerate(pricers):
                sizes[:tasks], loads = yield from lightened(pricer, sizes[:tasks], int(sizes[tasks + person]))
                found += [(0, (*own, tasks + person, tasks + people)) for own in loads[-_COLUMNS_PER_PERSON:]]
            if excess(sizes) > 0:
                capacities = dict(zip((person.name for person in force.people), sizes[tasks:].tolist(), strict=True))
                room, most = Fraction(load, problem.pieces) * problem.tick, max(*capacities.values(), 1)
                problem.note(Weighing(room, places + 1, most, sizes[:tasks], capacities=capacities))
                return True
            columns += found
            if master.add(found):
                break
        else:
            break
    return False
