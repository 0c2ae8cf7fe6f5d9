"""Tiny lines with people, and every plan of them, timed by the rules as they are worded."""

import random
from collections import Counter, deque
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import combinations_with_replacement, permutations, product
from math import lcm
from typing import NamedTuple

from steadyline import Line, Person, Station, Task

PACES = [Decimal(pace) for pace in ("0.5", "0.8", "1", "1.25", "2", "0")]
# Every scaled time is a whole number of these.
STEPS = 20


def random_line(seed, models=2, tasks=4, places=(1, 1, 1), people=4, rules=True, is_running=False, **keys):
    draw = random.Random(seed)
    names, stations = "AB"[:models], "abc"[: len(places)]
    at = sorted(draw.choice(stations) for _ in range(tasks))

    def sometimes(value, otherwise=None, share=0.25):
        return value if rules and draw.random() < share else otherwise

    listed = tuple(
        Task(
            id=f"t{n}",
            time={model: Decimal(draw.randint(1, 9)) for model in names if draw.random() < 0.85},
            after=tuple(f"t{m}" for m in range(n) if draw.random() < 0.3),
            machine=draw.choice(["lathe", "press", None]),
            stations=sometimes(tuple(sorted({at[n], draw.choice(stations)})), share=0.1),
            current=at[n] if is_running else None,
        )
        for n in range(tasks)
    )
    skills = sorted({*(task.id for task in listed), *filter(None, (task.machine for task in listed))})
    homes = [name for name, k in zip(stations, places, strict=True) for _ in range(k)]
    crowd = tuple(
        Person(
            name=f"P{n + 1}",
            pace=draw.choice([None, *PACES[:5], *PACES[:5]]),
            skills={skill: draw.choice(PACES) for skill in skills if draw.random() < 0.25},
            times={task.id: Decimal(draw.randint(1, 9)) for task in listed if draw.random() < 0.1},
            current=homes[n] if n < len(homes) else None,
            pinned=n < len(homes) and sometimes(True, False, 0.1),
        )
        for n in range(people)
    )
    is_paced = "takt" in keys and "drift" in keys
    return Line(
        name=f"people-{seed}",
        models={model: draw.randint(1, 2) if model == "A" else 1 for model in names},
        stations=tuple(
            Station(
                name=name,
                parallel=k if k > 1 else None,
                transfer=sometimes(Decimal(1), Decimal(0), 0.15),
                buffer=sometimes(int(not is_paced), 0, 0.15),
            )
            for name, k in zip(stations, places, strict=True)
        ),
        tasks=listed,
        people=crowd,
        apart=sometimes((("t0", "t2"),), ()),
        together=sometimes((("t1", "t3"),), (), 0.15),
        max_machines=sometimes(1),
        **keys,
    )


def time_of(person, task, model):
    """None if they cannot."""
    time = Fraction(task.time.get(model, 0))
    if task.id in person.times:
        return Fraction(person.times[task.id]) if time or (model in task.time and not any(task.time.values())) else time
    usual = 1 if person.pace is None and not person.skills and not person.times else person.pace
    pace = person.skills.get(task.id, person.skills.get(task.machine, usual))
    return round(time / Fraction(pace), 4) if pace else None


def steps_of(line):
    times = {(p.name, t.id, m): time_of(p, t, m) for p in line.people for t in line.tasks for m in line.models}
    return {key: None if time is None else int(time * STEPS) for key, time in times.items()}


@cache
def first_come(stages, order):
    """The time per piece. `stages` has each place's time by model."""
    free, held = [deque(range(len(places))) for places in stages], [[] for _ in stages]
    now, launched, seen = 0, 0, {}

    def enter(stage, model):
        place = free[stage].popleft()
        held[stage].append((now + stages[stage][place][model], place, model))
        held[stage].sort(key=lambda piece: piece[0])

    while True:
        can_go = [
            s for s in range(len(stages)) if held[s] and held[s][0][0] <= now and (s + 1 == len(stages) or free[s + 1])
        ]
        if can_go:
            _, place, model = held[can_go[-1]].pop(0)
            free[can_go[-1]].append(place)
            if can_go[-1] + 1 < len(stages):
                enter(can_go[-1] + 1, model)
        elif free[0]:
            if launched % len(order) == 0:
                state = *(tuple((max(done - now, 0), *rest) for done, *rest in own) for own in held), *map(tuple, free)
                if state in seen:
                    return Fraction(now - seen[state][0], launched - seen[state][1])
                seen[state] = now, launched
            enter(0, order[launched % len(order)])
            launched += 1
        else:
            now = min(done for own in held for done, _, _ in own if done > now)


@cache
def overload(places, order, takt, drift):
    """Of one station, per piece."""
    k, late, seen, total, piece = len(places), [0] * len(places), {}, 0, 0
    while piece % lcm(k, len(order)) or tuple(late) not in seen:
        if piece % lcm(k, len(order)) == 0:
            seen[tuple(late)] = total, piece
        end, length = late[piece % k] + places[piece % k][order[piece % len(order)]], (k + drift) * takt
        total, late[piece % k] = total + max(end - length, 0), max(min(end, length) - k * takt, 0)
        piece += 1
    return Fraction(total - seen[tuple(late)][0], piece - seen[tuple(late)][1])


class Found(NamedTuple):
    figure: Fraction
    moves: int
    people_moved: int
    places: int


def figure_of(line, steps, stations, crews, at, orders):
    """The best of the orders, or None if somebody cannot do a task."""
    stages = []
    for n, (station, crew) in enumerate(zip(stations, crews, strict=True)):
        own = [task for task in line.tasks if at[task.id] == n]
        times = [[[steps[person.name, task.id, model] for task in own] for model in line.models] for person in crew]
        if any(None in each for by_model in times for each in by_model):
            return None
        stages.append(
            tuple(tuple(sum(each) + int(station.transfer) * STEPS for each in by_model) for by_model in times)
        )
        stages += [((0,) * len(line.models),) * len(crew)] * station.buffer
    if line.drift is not None:
        return (
            min(
                sum(overload(s, order, int(line.takt) * STEPS, Fraction(line.drift)) for s in stages)
                for order in orders
            )
            / STEPS
        )
    if len(line.models) == 1 and all(len(places) == 1 for places in stages):
        return Fraction(max(places[0][0] for places in stages), STEPS)
    return min(first_come(tuple(stages), order) for order in orders) * sum(line.part_set.values()) / STEPS


def orders_of(line, part_sets=1):
    pieces = [n for n, count in enumerate(line.part_set.values()) for _ in range(count)]
    return {order for length in range(1, part_sets + 1) for order in permutations(pieces * length)}


def keeps_rules(line, stations, at):
    for task in line.tasks:
        if any(at[before] > at[task.id] for before in task.after):
            return False
        if task.stations and stations[at[task.id]].name not in task.stations:
            return False
    machines = Counter(station for station, _ in {(at[t.id], t.machine) for t in line.tasks if t.machine})
    return (
        max(machines.values(), default=0) <= (line.max_machines or 9)
        and all(len({at[name] for name in group}) == 1 for group in line.together)
        and all(len({at[name] for name in group}) == len(group) for group in line.apart)
    )


def every_plan(line, lineups=None, part_sets=1):
    """A lineup is a list of stations, each with its places."""
    present, orders = [person for person in line.people if not person.absent], orders_of(line, part_sets)
    steps = steps_of(line)
    for lineup in [list(zip(line.stations, line.places, strict=True))] if lineups is None else lineups:
        stations, sizes = zip(*lineup, strict=True)
        choices = product(range(len(stations)), repeat=len(line.tasks))
        balances = [dict(zip((task.id for task in line.tasks), choice, strict=True)) for choice in choices]
        balances = [at for at in balances if keeps_rules(line, stations, at)]
        for standing in permutations(present, sum(sizes)):
            crews = [standing[sum(sizes[:n]) :][:k] for n, k in enumerate(sizes)]
            where = {
                person.name: station.name for station, crew in zip(stations, crews, strict=True) for person in crew
            }
            if any(person.pinned and where.get(person.name) != person.current for person in present):
                continue
            moved = sum(person.current not in (None, where.get(person.name)) for person in present)
            for at in balances:
                if (figure := figure_of(line, steps, stations, crews, at, orders)) is not None:
                    moves = sum(task.current not in (None, stations[at[task.id]].name) for task in line.tasks)
                    yield Found(figure, moves, moved, sum(sizes))


def every_lineup(line, places, most_parallel=1):
    """Today's stations in their order, or some of them, with new ones anywhere."""
    for count in range(1, places + 1):
        for kinds in product((False, True), repeat=count):
            for own in combinations_with_replacement(line.stations, sum(kinds)):
                if len({station.name for station in own}) == len(own):
                    left = iter(own)
                    stations = [next(left) if is_own else Station(name=f"new {n}") for n, is_own in enumerate(kinds)]
                    for sizes in product(range(1, most_parallel + 1), repeat=count):
                        if sum(sizes) <= places:
                            yield list(zip(stations, sizes, strict=True))
