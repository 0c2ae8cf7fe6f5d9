"""Seeded lines with a day's orders, and their figures by the definition."""

from decimal import Decimal
from itertools import permutations
from random import Random

from steadyline import Line, Order, Spacing, Station, Task
from steadyline.line.options import with_orders
from steadyline.line.request import Question, Request
from steadyline.planning.sequencing import stated_day
from steadyline.verifier.flows import day as checks

OPTIONS = ("cab", "hitch", "lights")
SHAPES = ("conveyor", "serial", "parallel", "rules")


def random_day(seed, orders=(1, 6), most_stations=4, most_rules=2, longest_window=4):
    """The line, and how many rows are frozen. The seeds take the shapes in turn."""
    random, shape = Random(seed), SHAPES[seed % len(SHAPES)]
    unit = Decimal(random.choice(["1", "0.5", "0.01"]))
    stations = [
        Station(
            name=f"S{s}",
            parallel=1 if shape == "serial" else random.choice([1, 1, 2, 3]),
            buffer=0 if shape == "conveyor" else random.choice([0, 0, 1, 2]),
            transfer=unit * random.choice([0, 0, 1]),
            length=unit * random.randint(5, 40) if shape == "conveyor" and random.random() < 0.4 else None,
        )
        for s in range(random.randint(1, most_stations) * (shape != "rules"))
    ]
    tasks = [
        Task(
            id=f"{station.name}-{n}",
            time={model: unit * random.randint(0, 9 * station.parallel) for model in "ABC" if random.random() < 0.9},
            when=tuple(random.choice(["", "", "not "]) + option for option in random.sample(OPTIONS, min(n, 2))),
            current=station.name,
        )
        for station in stations
        for n in range(random.randint(1, 3))
    ]
    listed = [
        Order(
            id=f"o{n}",
            model=random.choice("ABC"),
            options=tuple(option for option in OPTIONS if random.random() < 0.5),
            quantity=2 if n == 1 and random.random() < 0.3 else 1,
        )
        for n in range(random.randint(*orders))
    ]
    models = sorted({order.model for order in listed})
    rules = [
        Spacing(
            **(
                {"options": tuple(random.sample(OPTIONS, random.choice([1, 1, 2])))}
                if n % 3
                else {"models": (models[0],)}
            ),
            at_most=random.randint(0, (window := random.randint(1, longest_window)) // 2 + 1),
            window=window,
        )
        for n in range(1, 1 + random.choice([shape == "rules", random.randint(1, most_rules)]))
    ]
    line = Line(
        name=f"{shape}-{seed}",
        models=dict.fromkeys(models, 1),
        stations=tuple(stations),
        tasks=tuple(
            Task(**vars(task) | {"time": {m: t for m, t in task.time.items() if m in models}}) for task in tasks
        ),
        spacing=tuple(rules),
        takt=unit * random.randint(5, 9) if shape == "conveyor" else None,
        drift=Decimal(random.choice(["0", "0.25", "1.5"])) if shape == "conveyor" else None,
    )
    return with_orders(line, listed, OPTIONS), random.choice([0, 0, random.randint(0, min(len(listed), 4))])


def day_of(line, frozen):
    return stated_day(line, Request(question=Question.DAY, frozen=frozen)).day


def all_figures(line, frozen):
    """The breaches and the time of every order, by the verifier."""
    builds = checks._builds(line)
    work, scale = checks._work(line, {task.id: task.current for task in line.tasks}, set(builds.values()))
    rows = [[builds[name] for name in row] for row in checks._rows(line)]
    first, rest = ([piece for row in part for piece in row] for part in (rows[:frozen], rows[frozen:]))
    for order in set(permutations(rest)):
        times = [work[piece] for piece in (*first, *order)]
        time = sum(checks._overloads(line, times, scale)) if line.takt else times[0] and checks._makespan(line, times)
        yield checks._breaches(line, [*first, *order]), (time or 0) / scale
