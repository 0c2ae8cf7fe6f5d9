"""The verifier's own run of a conveyor. It keeps the clock time at which each place is free, and no lateness."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import ceil, gcd, lcm, sqrt

import numpy as np

from steadyline.line import Line
from steadyline.native.kernel import Floats, Ints, kernel
from steadyline.verifier.people import places_as_stations
from steadyline.verifier.pieces import Pieces, at_random, row_of, time_at, varying_per_piece
from steadyline.verifier.work import work_in_ticks

# A run is cut into equal parts, of which the first few are warm-up. A step is a station or a drawn time.
_PARTS, _WARM_UP_PARTS, _STEPS = 25, 5, 12_000_000


def stays_of(line: Line) -> list[Fraction]:
    takt = Fraction(line.takt or 0)
    return [
        takt * (k + Fraction(line.drift or 0)) if station.length is None else Fraction(station.length)
        for station, k in zip(line.stations, line.places, strict=True)
    ]


def exact_overloads(line: Line, assignment: Mapping[str, str], order: Sequence[str]) -> list[Fraction]:
    """By station and per piece, for fixed times."""
    ticks, scale = work_in_ticks(*places_as_stations(line, assignment))
    overloads, workers = [], _workers(line).tolist()
    for s, (k, stay) in enumerate(zip(line.places, stays_of(line), strict=True)):
        pace = k * Fraction(line.takt or 0)
        fine, total = lcm(scale, pace.denominator, stay.denominator), 0
        # Where people are alike, the other places meet the same pieces in the same order as one of these.
        for place in range(places := k if line.crews else gcd(k, len(order))):
            met = (order[n % len(order)] for n in range(place, place + lcm(k, len(order)), k))
            work = [ticks[model][workers[s][place]] * (fine // scale) for model in met]
            total += _long_run(work, int(pace * fine), int(stay * fine))
        overloads.append(Fraction(total * k, fine * places * lcm(k, len(order))))
    return overloads


def _workers(line: Line) -> Ints:
    """[station, place]: whose times it takes, by the stations of `places_as_stations`."""
    places = np.array(line.places, np.int64)
    if line.crews:
        return (places.cumsum() - places)[:, None] + np.arange(places.max())
    return np.repeat(np.arange(len(places))[:, None], places.max(), axis=1)


def _long_run(work: list[int], pace: int, stay: int) -> int:
    """From an empty line, a place falls behind until a lap leaves it no further behind. Halving finds that point."""

    def lap(free: int) -> tuple[int, int]:
        undone = 0
        for n, time in enumerate(work):
            finish = max(free, n * pace) + time
            free = min(finish, n * pace + stay)
            undone += finish - free
        return free - len(work) * pace, undone

    low, high = 0, max(stay - pace, 0)
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if lap(middle)[0] <= middle else (middle + 1, high)
    return lap(low)[1]


@kernel
def _run(
    pieces: Pieces,
    random: np.random.Generator,
    takt: float,
    stays: Floats,
    places: Ints,
    workers: Ints,
    free: Floats,
    part: int,
    undone: Floats,
) -> None:
    """Fills `undone`, which is [part, station]. Each station counts time from when the first piece reaches it."""
    for piece in range(part * len(undone)):
        row, arrival, own = row_of(pieces, random, piece), piece * takt, undone[piece // part]
        for s in range(len(stays)):
            place = piece % places[s] if places[s] > 1 else 0
            finish = max(free[s, place], arrival) + time_at(pieces, random, piece, row, workers[s, place])
            free[s, place] = min(finish, arrival + stays[s])
            own[s] += finish - free[s, place]


def estimate(
    line: Line, assignment: Mapping[str, str], order: Sequence[str] | None, seed: int, pieces: int | None = None
) -> tuple[Floats, Floats]:
    """The overload per piece and its standard error: of each station, and last of the whole line."""
    models = order or [model for model, count in line.part_set.items() for _ in range(count)]
    drawn = at_random(*places_as_stations(line, assignment), models, order is None)
    places = np.array(line.places, np.int64)
    wanted = pieces or max(_STEPS / (len(places) + varying_per_piece(drawn)), 40 * places.max())
    part, undone = ceil(wanted / _PARTS / len(models)) * len(models), np.zeros((_PARTS, len(places)))
    stays, free = np.array(stays_of(line), np.float64), np.zeros((len(places), places.max()))
    _run(drawn, np.random.default_rng(seed), float(line.takt or 0), stays, places, _workers(line), free, part, undone)
    batches = np.column_stack((undone, undone.sum(axis=1)))[_WARM_UP_PARTS:] / part
    return batches.mean(axis=0), batches.std(axis=0, ddof=1) / sqrt(len(batches))
