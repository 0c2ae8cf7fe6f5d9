"""Every lineup and every balance of a tiny line that runs, straight from the definitions."""

import random
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import combinations_with_replacement, product

import numpy as np
from solvers import brute_force
from solvers.random_lines import with_rules

from steadyline import Line, Station, Task


def running_line(seed, models=1, tasks=6):
    """With ties, pins, new tasks, a station that is gone, transfers, limits and rules, each now and then."""
    rng = random.Random(f"running {seed}")
    names, demand = "abc"[: rng.randint(2, 3)], dict.fromkeys("AB"[:models], 1)

    def task(n):
        at = rng.choice(names) if rng.random() < 0.15 else names[n * len(names) // tasks]
        is_pinned = rng.random() < 0.1
        return Task(
            id=f"t{n}",
            time={model: Decimal(rng.randint(0, 9)) for model in demand},
            after=tuple(f"t{other}" for other in range(n) if rng.random() < 0.3),
            current=at if is_pinned or not n or rng.random() < 0.85 else rng.choice([None, "gone"]),
            pinned=is_pinned,
            stations=tuple(sorted({at, rng.choice(names)})) if rng.random() < 0.15 else None,
        )

    stations = tuple(
        Station(
            name=name,
            transfer=Decimal(rng.randint(1, 3) if rng.random() < 0.15 else 0),
            **rng.choice([{}] * 6 + [{"max_parallel": 1}, {"parallel": 2}] * (models == 1)),
        )
        for name in names
    )
    line = Line(name=f"running-{seed}", models=demand, stations=stations, tasks=tuple(map(task, range(tasks))))
    line = with_rules(line, seed, 0.3) if rng.random() < 0.4 else line
    return replace(line, max_moves=rng.randint(1, 4)) if rng.random() < 0.2 else line


def lineups(line, most, max_parallel):
    """As lines, with at most so many places."""

    def sizes(station):
        if max_parallel is None:
            return [station.parallel or line.parallel]
        return range(1, (station.max_parallel or max_parallel) + 1)

    for own in product(*([None, *(replace(s, parallel=k) for k in sizes(s))] for s in line.stations)):
        kept = [station for station in own if station]
        room = most - sum(station.parallel for station in kept)
        for count in range(not kept, room + 1):
            gaps = combinations_with_replacement(range(len(kept) + 1), count)
            for where, ks in product(gaps, product(sizes(Station(name="")), repeat=count)):
                stations = list(kept)
                for n, (gap, k) in enumerate(zip(where, ks, strict=True)):
                    stations.insert(gap + n, Station(name=f"new{n}", parallel=k))
                if sum(ks) <= room:
                    yield replace(line, stations=tuple(stations))


def cycle_times(line, work):
    """Of one model, or of several at one place each."""
    if len(line.models) == 1:
        return [Fraction(sixths, 6) for sixths in (work[:, :, 0] * 6 // line.places).max(axis=1).tolist()]
    return np.min(
        [brute_force.serial_cycle_times(work, order) for order in brute_force.sequences(line)], axis=0
    ).tolist()


def outcomes(line, most, max_parallel=None, figures=cycle_times):
    """The least figure for each (places, stations, moves)."""
    least = {}
    times = np.array([[int(task.time[model]) for model in line.models] for task in line.tasks])
    for laid in lineups(line, most, max_parallel):
        if not (balances := brute_force.balances(laid)):
            continue
        at, names = np.array(balances), [station.name for station in laid.stations]
        work = np.stack([(at == s) @ times + int(each.transfer) for s, each in enumerate(laid.stations)], axis=1)
        moves = sum((np.array(names)[at[:, n]] != t.current) for n, t in enumerate(line.tasks) if t.current)
        for moved, figure in set(zip(moves.tolist(), figures(laid, work), strict=True)):
            key = sum(laid.places), len(names), moved
            least[key] = min(least.get(key, figure), figure)
    return least
