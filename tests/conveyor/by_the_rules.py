"""The conveyor's rules, as plainly as they can be written, and small lines to try them on."""

import random
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from first_come.by_the_rules import allowed_orders, stages_of
from solvers.brute_force import balances
from solvers.random_lines import random_line, with_rules

from steadyline import Spacing


def station_overload(work, k, takt, length):
    """Per piece. From an empty line, until the places start the launch order as late as they once did."""
    late, total, seen = [0] * k, 0, {}
    while tuple(late) not in seen:
        seen[tuple(late)] = total, len(seen)
        for time in work:
            end = late.pop(0) + time
            total += max(0, end - length)
            late.append(max(0, min(end, length) - k * takt))
    before, laps = seen[tuple(late)]
    return Fraction(total - before) / ((len(seen) - laps) * len(work))


def length_of(line, station, k):
    return (k + (line.drift or 0)) * line.takt if station.length is None else station.length


def overload(line, balance, order):
    return sum(
        station_overload([work[model] for model in order], k, line.takt, length_of(line, station, k))
        for station, (k, work) in zip(line.stations, stages_of(line, balance), strict=True)
    )


def optimum(line, most_part_sets):
    """The least overload and the shortest launch order's length that reaches it, or None."""
    orders = [order for part_sets in range(1, most_part_sets + 1) for order in allowed_orders(line, part_sets)]
    # A rotation of an order has the same overload.
    orders = orders if line.sequence else {min(own[n:] + own[:n] for n in range(len(own))) for own in orders}
    return min(((overload(line, at, order), len(order)) for at in balances(line) for order in orders), default=None)


def small_conveyor(seed, **sizes):
    """Its takt is near its mean load, so that the order matters."""
    rng = random.Random(seed)
    sizes = {"tasks": (0, 5), "stations": (1, 3), "pieces": (1, 3), "k": (1, rng.choice((1, 3)))} | sizes
    line = random_line(seed, **sizes)
    line = with_rules(line, seed, 0.3) if len(line.tasks) > 1 and rng.random() < 0.25 else line
    work = sum(task.time[model] * made for task in line.tasks for model, made in line.part_set.items())
    work += sum(sum(times) * line.part_set[model] for model, times in (line.station_times or {}).items())
    mean = work / sum(line.part_set.values()) / sum(line.places)
    takt = max(round(mean * Decimal(rng.uniform(0.8, 1.25)), rng.choice((0, 1))), Decimal(1))
    stations = (
        replace(station, buffer=0, length=Decimal(rng.randint(0, int(2 * k * takt))) if rng.random() < 0.3 else None)
        for station, k in zip(line.stations, line.places, strict=True)
    )
    spacing = (Spacing(models=(next(iter(line.models)),), at_most=rng.randint(1, 2), window=rng.randint(2, 3)),)
    return replace(
        line,
        stations=tuple(stations),
        takt=takt,
        drift=Decimal(rng.choice(("0", "0.25", "0.5", "1.5"))),
        part_sets=2,
        spacing=spacing * (rng.random() < 0.15),
        level=Decimal(rng.choice(("0.6", "1", "1.5"))) if rng.random() < 0.15 else None,
    )
