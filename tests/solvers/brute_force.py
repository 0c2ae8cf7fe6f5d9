"""Optima by exhaustion, straight from the definitions. Nothing here is shared with the solvers or the verifier."""

from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import permutations, product

import numpy as np


def balances(line):
    """Every feasible balance, as a station index per task."""
    names = [station.name for station in line.stations]
    index = {task.id: number for number, task in enumerate(line.tasks)}
    found = [()]
    for task in line.tasks:
        allowed = [s for s, name in enumerate(names) if task.stations is None or name in task.stations]
        allowed = [s for s in allowed if not task.pinned or names[s] == task.current]
        earlier = [index[name] for name in task.after]
        found = [(*start, s) for start in found for s in allowed if all(start[other] <= s for other in earlier)]
    return [balance for balance in found if all(keeps(line, balance) for keeps in RULES)]


def _has_space(line, balance):
    for s, station in enumerate(line.stations):
        if station.space is not None:
            here = [task for task, at in zip(line.tasks, balance, strict=True) if at == s]
            tools = {task.tool for task in here} - {None}
            if sum(task.space for task in here) + sum(line.tools[tool] for tool in tools) > station.space:
                return False
    return True


def _moves_few(line, balance):
    pairs = zip(line.tasks, balance, strict=True)
    return line.max_moves is None or line.max_moves >= sum(
        t.current not in (None, line.stations[s].name) for t, s in pairs
    )


def _keeps_groups(line, balance):
    at = {task.id: s for task, s in zip(line.tasks, balance, strict=True)}
    return all(len({at[name] for name in group}) == 1 for group in line.together) and all(
        len({at[name] for name in group}) == len(group) for group in line.apart
    )


def _keeps_limits(line, balance):
    for s, station in enumerate(line.stations):
        most = line.max_machines if station.max_machines is None else station.max_machines
        if most is None and not line.limits and not station.limits:
            continue
        here = [task for task, at in zip(line.tasks, balance, strict=True) if at == s]
        if most is not None and len({task.machine for task in here} - {None}) > most:
            return False
        if any(
            sum(t.uses.get(name, 0) for t in here) > limit for name, limit in (line.limits | station.limits).items()
        ):
            return False
    return True


RULES = _keeps_groups, _keeps_limits, _has_space, _moves_few


def work_tables(line):
    """[balance, stage, model] in whole time units, and each stage's places."""
    all_balances = balances(line)
    chosen = np.array(all_balances, int).reshape(len(all_balances), len(line.tasks))
    times = np.array([[int(task.time.get(model, 0)) for model in line.models] for task in line.tasks], int)
    stages, places = [], []
    for s, station in enumerate(line.stations):
        given = [int(line.station_times[model][s]) if line.station_times else 0 for model in line.models]
        work = (chosen == s) @ times.reshape(-1, len(line.models)) + int(station.transfer) + given
        stages += [work] + [0 * work] * station.buffer
        places += [station.parallel or line.parallel] * (1 + station.buffer)
    return np.unique(np.stack(stages, axis=1), axis=0), places


def sequences(line, cyclic=True):
    models = list(line.models)
    if line.sequence:
        return [tuple(map(models.index, line.sequence))]
    pieces = [models.index(model) for model in Counter(line.part_set).elements()]
    return sorted({order for order in permutations(pieces) if not cyclic or order[0] == 0})


def least_cycle_time(work, places, sequence, ranks=None, in_order=False):
    """The least, over the balances in `work`, of the largest cycle ratio of the constraint graph."""
    pieces, stages = len(sequence), len(places)
    ranks = ranks or [range(pieces)] * (stages + 1)
    arcs = []  # (boundary, rank) -> (boundary, rank), with the work in between
    for stage, piece in product(range(stages), range(pieces)):
        arcs.append(
            ((stage, ranks[stage][piece]), (stage + 1, ranks[stage + 1][piece]), work[:, stage, sequence[piece]])
        )
        arcs.append(((stage + 1, piece), (stage, piece + places[stage]), 0 * work[:, 0, 0]))
    if in_order:
        arcs += [((b, r), (b, r + 1), 0 * work[:, 0, 0]) for b in range(stages + 1) for r in range(pieces)]
    edges = [
        (b * pieces + r % pieces, c * pieces + q % pieces, q // pieces - r // pieces, weight)
        for (b, r), (c, q), weight in arcs
    ]
    return _least_ratio(edges, (stages + 1) * pieces, sum(places) + 1)


def _least_ratio(edges, nodes, most_cycles):
    """Bisect on "some balance has no positive cycle", then take the one fraction that is left in the interval."""
    unit = 4 * most_cycles**2
    low, high = -1, unit * int(sum(weight for *_, weight in edges).min())
    alive = np.ones(len(edges[0][3]), bool)
    while high - low > 1:
        trial = (low + high) // 2
        lengths = [(tail, head, unit * weight[alive] - cycles * trial) for tail, head, cycles, weight in edges]
        time = np.zeros((nodes, alive.sum()), int)
        for _ in range(nodes + 1):
            before = time.copy()
            for tail, head, length in lengths:
                np.maximum(time[head], time[tail] + length, out=time[head])
            if (settled := (time == before).all(axis=0)).all():
                break
        if settled.any():
            high, alive[alive] = trial, settled
        else:
            low = trial
    return Fraction(high, unit).limit_denominator(most_cycles)


def serial_cycle_times(work, lane):
    """[balance]: the longest path that returns to the same boundary one part set later."""
    stages = work.shape[1]
    best = np.zeros(len(work), int)
    for anchor in range(stages):
        left = [np.full(len(work), 0 if stage == anchor else -(10**15)) for stage in range(stages + 1)]
        for model in lane:
            time = left[0]
            for stage in range(stages):
                left[stage] = time = np.maximum(time + work[:, stage, model], left[stage + 1])
        best = np.maximum(best, left[anchor])
    return best


def makespans(work, places, sequence, replications):
    left = []
    for piece, model in enumerate(sequence * replications):
        time, exits = np.zeros(len(work), int), []
        for stage, k in enumerate(places):
            if piece >= k:
                time = np.maximum(time, left[piece - k][stage])
            if stage:
                exits.append(time)
            time = time + work[:, stage, model]
        left.append([*exits, time])
    return np.max([exits[-1] for exits in left], axis=0)


@cache
def _overtakings(pieces, k):
    """Every way to map entry ranks to exit ranks, as a shift per entry rank."""
    shifts = product(range(1 - k, (pieces - 1) * (k - 1) + 1), repeat=pieces)
    return [s for s in shifts if sum(s) == 0 and len({(r + d) % pieces for r, d in enumerate(s)}) == pieces]


def _rankings(pieces, places):
    for choice in product(*(_overtakings(pieces, k) for k in places)):
        ranks = [list(range(pieces))]
        for shifts in choice:
            ranks.append([rank + shifts[rank % pieces] for rank in ranks[-1]])
        yield ranks


def optimum(line, objective, replications=1):
    """The least value of `ordered`, `fifo`, `free`, `dedicated`, `makespan` or `load`; None if infeasible."""
    work, places = work_tables(line)
    if not len(work):
        return None
    if objective == "load":
        loads = np.unique(work @ list(line.part_set.values()), axis=0).tolist()
        return min(max(map(Fraction, load, places)) for load in loads)
    if objective == "makespan":
        return min(int(makespans(work, places, order, replications).min()) for order in sequences(line, cyclic=False))
    if objective == "dedicated":
        return min(_dedicated(work, order, places[0]) for order in sequences(line, cyclic=False))
    if objective == "free":
        rankings = list(_rankings(sum(line.part_set.values()), places))
        return min(
            least_cycle_time(work, places, order, ranks, True) for order in sequences(line) for ranks in rankings
        )
    return min(least_cycle_time(work, places, order, in_order=objective == "fifo") for order in sequences(line))


def _dedicated(work, order, lanes):
    best = None
    for cuts in product(range(len(order) + 1), repeat=lanes - 1):
        if list(cuts) == sorted(cuts):
            parts = [order[begin:end] for begin, end in zip((0, *cuts), (*cuts, len(order)), strict=True)]
            value = int(np.max([serial_cycle_times(work, part) for part in parts], axis=0).min())
            best = value if best is None else min(best, value)
    return best


def serial_optimum(line):
    """`ordered` at k = 1, fast enough for lines with many thousands of balances."""
    work, _ = work_tables(line)
    return min(int(serial_cycle_times(work, order).min()) for order in sequences(line)) if len(work) else None
