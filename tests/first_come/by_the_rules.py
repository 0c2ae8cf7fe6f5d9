"""The first-come rules and the rules of a launch order, as plainly as they can be written. Nothing here is shared."""

from fractions import Fraction
from itertools import count, permutations

from solvers.brute_force import balances


def stages_of(line, balance):
    """Each stage's places and its work by model."""
    stages = []
    for s, (station, k) in enumerate(zip(line.stations, line.places, strict=True)):
        work = {
            model: station.transfer + (line.station_times or {}).get(model, [0] * (s + 1))[s] for model in line.models
        }
        for task, at in zip(line.tasks, balance, strict=True):
            for model, time in task.time.items():
                work[model] += time * (at == s)
        stages += [(k, work)] + [(k, dict.fromkeys(work, 0))] * station.buffer
    return stages


def cycle_time(line, balance, order):
    """Per part set. A stage lists its pieces in the order of entry, each with the time at which it finishes."""
    stages, now, seen, launched = stages_of(line, balance), 0, {}, count()
    inside = [[] for _ in stages]
    while True:
        movable = [
            s
            for s, pieces in enumerate(inside)
            if any(done <= now for done, _ in pieces)
            and (s + 1 == len(stages) or len(inside[s + 1]) < stages[s + 1][0])
        ]
        if movable:
            s = movable[-1]
            first = min(inside[s], key=lambda piece: piece[0])
            inside[s].remove(first)
            if s + 1 < len(stages):
                inside[s + 1].append((now + stages[s + 1][1][first[1]], first[1]))
        elif len(inside[0]) < stages[0][0]:
            number = next(launched)
            if number % len(order) == 0:
                state = tuple(tuple((done - now, model) for done, model in pieces) for pieces in inside)
                if state in seen:
                    return Fraction(now - seen[state][0]) / (number - seen[state][1]) * sum(line.part_set.values())
                seen[state] = now, number
            model = order[number % len(order)]
            inside[0].append((now + stages[0][1][model], model))
        else:
            now = min(done for pieces in inside for done, _ in pieces if done > now)


def largest_lead(order):
    """Over every model and every stretch, wrapped."""
    twice = list(order) * 2
    return max(
        abs(twice[start : start + length].count(model) - Fraction(order.count(model) * length, len(order)))
        for model in set(order)
        for start in range(len(order))
        for length in range(1, len(order) + 1)
    )


def is_allowed(line, order):
    endless = list(order) * 12
    return (line.level is None or largest_lead(order) < line.level) and all(
        sum(model in rule.models for model in endless[start : start + rule.window]) <= rule.at_most
        for rule in line.spacing
        for start in range(len(order))
    )


def allowed_orders(line, part_sets):
    pieces = [model for model, made in line.part_set.items() for _ in range(made * part_sets)]
    orders = [tuple(line.sequence)] if line.sequence else sorted(set(permutations(pieces)))
    return [order for order in orders if is_allowed(line, order)]


def optimum(line, most_part_sets):
    """The least cycle time and the shortest launch order's length that reaches it, or None."""
    orders = [order for part_sets in range(1, most_part_sets + 1) for order in allowed_orders(line, part_sets)]
    plans = ((cycle_time(line, balance, order), len(order)) for balance in balances(line) for order in orders)
    return min(plans, default=None)


def named(line, balance):
    return {task.id: line.stations[at].name for task, at in zip(line.tasks, balance, strict=True)}
