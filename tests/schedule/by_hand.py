"""Lines and schedules made without any solver, from the constraints as the model states them."""

import random
from decimal import Decimal
from fractions import Fraction

from steadyline import Line, Row, Solution, Station, Status, Task


def station(name, **keys):
    return Station(name=str(name), **{k: Decimal(v) if k in ("space", "transfer") else v for k, v in keys.items()})


def task(name, time, **keys):
    times = time if isinstance(time, dict) else {"A": time}
    keys["space"] = Decimal(keys.get("space", 0))
    return Task(id=name, time={model: Decimal(value) for model, value in times.items()}, **keys)


def timed_line(times, stations=None, **keys):
    """A line whose balance is given, with one piece of each model."""
    count = len(next(iter(times.values())))
    return Line(
        name="line",
        models=dict.fromkeys(times, 1),
        stations=tuple(station(s + 1, **(stations[s] if stations else {})) for s in range(count)),
        station_times={model: tuple(map(Decimal, row)) for model, row in times.items()},
        **keys,
    )


def solution_of(cycle_time, rows, formulation="ordered", k=1, **keys):
    """Each row is a model, its entries and its exits, and perhaps a dict of further keys."""
    schedule = tuple(
        Row(model=row[0], enter=tuple(row[1]), leave=tuple(row[2]), **(row[3:] or [{}])[0]) for row in rows
    )
    stated = {"status": Status.FEASIBLE, "cycle_time": float(cycle_time), "cycle_time_exact": str(cycle_time)}
    return Solution(
        instance="line",
        formulation=formulation,
        k=k,
        sequence=tuple(row.model for row in schedule),
        schedule=schedule,
        **stated | keys,
    )


def random_line(seed, equal_k=False):
    """Up to 4 pieces on up to 3 stations, with buffers, transfers, pieces with no work, and k above the pieces."""
    draw = random.Random(seed)
    count = draw.randint(1, 3)
    stations = [
        {
            "buffer": draw.choice([0, 0, 1, 2]),
            "transfer": draw.choice(["0", "0", "0", "0.5"]),
            "parallel": None if equal_k else draw.choice([None, None, 1, 2, 3]),
        }
        for _ in range(count)
    ]
    times = {f"M{m}": [draw.choice([0, draw.randint(1, 20)]) for _ in range(count)] for m in range(draw.randint(1, 4))}
    times["M0"][0] += 1
    return timed_line(times, stations, parallel=draw.choice([1, 2, 2, 3, 5]))


def stages_of(line):
    """The station (None in a buffer) and the k of each stage."""
    return [
        (None if stage else s, k)
        for s, (each, k) in enumerate(zip(line.stations, line.places, strict=True))
        for stage in range(1 + each.buffer)
    ]


def random_ranks(line, seed):
    """`[boundary][row]`. Neighbours in the order of exit swap, as far as the stage's places allow."""
    draw, pieces = random.Random(seed), len(line.models)
    ranks = [list(range(pieces))]
    for _, k in stages_of(line):
        rank = list(ranks[-1])
        for _ in range(draw.randint(0, 6) if pieces > 1 else 0):
            early = draw.randrange(pieces)
            late = next(row for row in range(pieces) if (rank[row] - rank[early]) % pieces == 1)
            if rank[late] - 1 - ranks[-1][late] > -k:
                rank[early], rank[late] = rank[early] + 1, rank[late] - 1
        ranks.append(rank)
    return ranks


def arcs_of(line, formulation, ranks=None):
    """`(u, v, work, cycles)`: crossing v, `cycles` later, is at least `work` after u. A crossing is (b, row)."""
    models, stages = list(line.models), stages_of(line)
    pieces = len(models)
    ranks = ranks or [list(range(pieces))] * (len(stages) + 1)

    def at(b, rank):
        row = next(row for row in range(pieces) if (rank - ranks[b][row]) % pieces == 0)
        return (b, row), (rank - ranks[b][row]) // pieces

    arcs = []
    for b, (s, k) in enumerate(stages):
        for row, model in enumerate(models):
            work = 0 if s is None else Fraction(line.station_times[model][s] + line.stations[s].transfer)
            arcs.append(((b, row), (b + 1, row), work, 0))
            entry, cycles = at(b, ranks[b + 1][row] + k)
            arcs.append(((b + 1, row), entry, 0, cycles))
    if formulation in ("fifo", "free"):
        for b in range(len(stages) + 1):
            for row in range(pieces):
                following, cycles = at(b, ranks[b][row] + 1)
                arcs.append(((b, row), following, 0, cycles))
    return arcs


def earliest(arcs, cycle_time, start=None):
    """The least times from `start` on that keep every arc, by Bellman and Ford; or else a loop of arcs that gains."""
    times = dict(start or {arc[0]: Fraction(0) for arc in arcs})
    cause = {}
    for _ in range(len(times) + 1):
        raised = None
        for arc in arcs:
            u, v, work, cycles = arc
            if times[u] + work - cycles * cycle_time > times[v]:
                times[v], cause[v], raised = times[u] + work - cycles * cycle_time, arc, v
        if raised is None:
            return times, None
    for _ in times:
        raised = cause[raised][0]
    loop = [cause[raised]]
    while loop[-1][0] != raised:
        loop.append(cause[loop[-1][0]])
    return None, loop


def steady_state(arcs):
    cycle_time = Fraction(0)
    while True:
        times, loop = earliest(arcs, cycle_time)
        if times:
            return cycle_time, times
        cycle_time = Fraction(sum(arc[2] for arc in loop), sum(arc[3] for arc in loop))


def solution_from(line, formulation, cycle_time, times, ranks=None):
    entries = [b for b, (s, _) in enumerate(stages_of(line)) if s is not None]
    rows = [
        (
            model,
            [float(times[b, row]) for b in entries],
            [float(times[b + 1, row]) for b in entries],
            {"rank": tuple(rank[row] for rank in ranks)} if ranks else {},
        )
        for row, model in enumerate(line.models)
    ]
    return solution_of(cycle_time, rows, formulation, line.parallel)
