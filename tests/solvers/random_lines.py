"""Seeded lines that use every key of the format."""

import itertools
import random
from dataclasses import replace
from decimal import Decimal

from steadyline import Line, Station, Task


def random_line(
    seed, *, tasks=(0, 6), stations=(1, 3), pieces=(1, 4), k=(1, 3), top=12, arcs=0.3, extras=0.25, space=0.3
):
    """Ranges are inclusive. `extras` is the chance of each of buffers, transfers, unequal k and a fixed sequence."""
    rng = random.Random(f"line {seed}")
    station_count, task_count, size = rng.randint(*stations), rng.randint(*tasks), rng.randint(*pieces)
    models = [f"M{rng.randrange(size) if rng.random() < 0.3 else piece}" for piece in range(size)]
    demand = {model: models.count(model) for model in models}
    names = [f"S{number}" for number in range(station_count)]
    has_buffer, has_transfer, is_uneven, is_fixed, is_limited = (rng.random() < extras for _ in range(5))
    is_tight = rng.random() < space
    room = 2 + 2 * task_count // station_count

    def time():
        return Decimal(rng.randint(0, top) if rng.random() < 0.8 else 0)

    def task(number):
        return Task(
            id=f"t{number}",
            time={model: time() for model in demand},
            after=tuple(f"t{other}" for other in range(max(0, number - 5), number) if rng.random() < arcs),
            stations=tuple(rng.sample(names, rng.randint(1, len(names)))) if rng.random() < 0.6 / task_count else None,
            space=Decimal(rng.randint(0, 2) if is_tight else 0),
            tool=rng.choice(["press", "drill", "oven", None]) if is_tight else None,
            current=names[number * station_count // task_count] if is_limited else None,
        )

    line = Line(
        name=f"random-{seed}",
        models=demand,
        parallel=rng.randint(*k),
        stations=tuple(
            Station(
                name=name,
                parallel=rng.randint(*k) if is_uneven else None,
                space=Decimal(room + rng.randint(-1, 2)) if is_tight and rng.random() < 0.8 else None,
                buffer=int(has_buffer and name == names[len(names) // 2 - 1]),
                transfer=Decimal(rng.randint(0, 3) if has_transfer else 0),
            )
            for name in names
        ),
        tasks=tuple(map(task, range(task_count))),
        station_times=None if task_count else {model: tuple(time() for _ in names) for model in demand},
        tools={"press": Decimal(2), "drill": Decimal(1), "oven": Decimal(2)} if is_tight else {},
        max_moves=rng.randint(0, task_count // 2) if is_limited and task_count else None,
    )
    order = [model for model, count in line.part_set.items() for _ in range(count)]
    rng.shuffle(order)
    return Line(**{**vars(line), "sequence": tuple(order)}) if is_fixed else line


def first_that(suits, make, seed):
    """What `make` gives for the seed, or else for the first further one that suits the test."""
    return next(filter(suits, map(make, itertools.count(seed, 1000))))


def with_rules(line, seed, chance=0.5):
    """Each of `together`, `apart`, `max_machines` and `limits` by that chance, and now and then a station's own."""
    rng = random.Random(f"rules {seed}")
    ids, stations = [task.id for task in line.tasks], len(line.stations) or 3

    def groups(largest):
        count = rng.randint(1, 2) if rng.random() < chance and len(ids) > 1 else 0
        return tuple(tuple(rng.sample(ids, rng.randint(2, min(largest, len(ids))))) for _ in range(count))

    tasks = tuple(
        replace(
            task,
            machine=rng.choice(["saw", "saw", "iron", "iron", "welder", None]),
            uses={name: Decimal(rng.randint(0, 4)) / 2 for name in ("strain", "power") if rng.random() < 0.7},
        )
        for task in line.tasks
    )
    most = Decimal(2 + rng.randint(0, 2) * len(ids) // stations)

    def own(station):
        return replace(station, max_machines=rng.choice([0, 1, 2, 3]), limits={rng.choice(["strain", "power"]): most})

    return replace(
        line,
        tasks=tasks,
        stations=tuple(own(station) if rng.random() < chance / 4 else station for station in line.stations),
        together=groups(2 if rng.random() < 0.8 else 3),
        apart=groups(max(stations, 2) if rng.random() < 0.3 else 2),
        max_machines=rng.choice([1, 2, 2]) if rng.random() < chance else None,
        limits={"strain": most - Decimal("0.25")} if rng.random() < chance else {},
    )
