"""The verifier's own random pieces: their models, their options and the times of their tasks."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from steadyline.line import Line
from steadyline.line.first_come import cv_of
from steadyline.line.options import NOT
from steadyline.native.kernel import Floats, Ints, inline
from steadyline.verifier.work import work_in_ticks


class Pieces(NamedTuple):
    """A row stands for a model, or for an order. A cell is `station * models + model`."""

    rows: Ints  # of the launch order, or to draw from
    is_drawn: bool
    model: Ints  # [row]
    chance: Floats  # [row, option]
    steady: Floats  # [station, model]: the work that does not vary
    first_varying: Ints  # [cell], and one more: the part of the next three that is that cell's
    time: Floats
    cv: Floats
    needs: Ints  # [varying time, condition]: 1 + the option, negative if a piece must lack it, or 0 for none


def at_their_means(line: Line, assignment: Mapping[str, str], order: Sequence[str]) -> tuple[Pieces, int]:
    """With the ticks that make 1."""
    ticks, scale = work_in_ticks(line, assignment)
    steady = np.array(list(ticks.values()), np.float64).T.copy()
    models, none = {model: n for n, model in enumerate(line.models)}, np.zeros(0)
    rows, cells = np.array([models[model] for model in order], np.int64), np.zeros(steady.size + 1, np.int64)
    no_options, no_needs = np.zeros((len(models), 0)), np.zeros((0, 0), np.int64)
    return Pieces(rows, False, np.arange(len(models)), no_options, steady, cells, none, none, no_needs), scale


def at_random(line: Line, assignment: Mapping[str, str], order: Sequence[str], is_drawn: bool) -> Pieces:
    """In the line's unit of time. A given station time counts as one task."""
    models, stations = ({name: n for n, name in enumerate(of)} for of in (line.models, (s.name for s in line.stations)))
    named = list(dict.fromkeys(word.removeprefix(NOT) for task in line.tasks for word in task.when))
    signed = {name: n for n, name in enumerate(named, 1)} | {NOT + name: -n for n, name in enumerate(named, 1)}
    times = [(assignment[t.id], *item, cv_of(line, t), t.when) for t in line.tasks for item in t.time.items()]
    for model, given in (line.station_times or {}).items():
        times += [(name, model, time, cv_of(line), ()) for name, time in zip(stations, given, strict=True)]
    steady = np.array([[float(station.transfer)] * len(models) for station in line.stations])
    most, varying = max((len(task.when) for task in line.tasks), default=0), []
    for at, model, time, cv, when in times:
        if time and (cv or when):
            needs = [signed[word] for word in when] + [0] * (most - len(when))
            varying.append((stations[at] * len(models) + models[model], float(time), float(cv), *needs))
        else:
            steady[stations[at], models[model]] += float(time)
    table = np.array(sorted(varying)).reshape(len(varying), 3 + most)
    if line.orders:
        model_of = [models[each.model] for each in line.orders]
        chance = [[float(name in each.options) for name in named] for each in line.orders]
        rows = [n for n, each in enumerate(line.orders) for _ in range(each.quantity)]
    else:
        model_of, rows = list(models.values()), [models[model] for model in order]
        chance = [[float(line.options[name].get(model, 0)) for name in named] for model in models]
    return Pieces(
        rows=np.array(rows, np.int64),
        is_drawn=is_drawn or bool(line.orders),
        model=np.array(model_of, np.int64),
        chance=np.array(chance).reshape(len(model_of), len(named)),
        steady=steady,
        first_varying=np.searchsorted(table[:, 0], np.arange(steady.size + 1)),
        time=table[:, 1].copy(),
        cv=table[:, 2].copy(),
        needs=table[:, 3:].astype(np.int64),
    )


def varying_per_piece(pieces: Pieces) -> float:
    return float(
        np.diff(pieces.first_varying).reshape(pieces.steady.shape).sum(axis=0)[pieces.model[pieces.rows]].mean()
    )


@inline
def row_of(pieces: Pieces, random: np.random.Generator, piece: int) -> int:
    return pieces.rows[int(random.random() * len(pieces.rows)) if pieces.is_drawn else piece % len(pieces.rows)]


@inline
def time_at(pieces: Pieces, random: np.random.Generator, piece: int, row: int, station: int) -> float:
    model = pieces.model[row]
    total, cell = pieces.steady[station, model], station * pieces.steady.shape[1] + model
    for entry in range(pieces.first_varying[cell], pieces.first_varying[cell + 1]):
        time, square = pieces.time[entry], pieces.cv[entry] ** 2
        for condition in range(pieces.needs.shape[1]):
            need = pieces.needs[entry, condition]
            if need:
                time *= (_lot(piece, abs(need)) < pieces.chance[row, abs(need) - 1]) == (need > 0)
        total += time * square * random.standard_gamma(1 / square) if square else time
    return total


@inline
def _lot(piece: int, option: int) -> float:
    """From 0 to 1, and the same at every station. It is the last step of Appleby's MurmurHash3."""
    bits = np.uint64(piece) << np.uint64(16) | np.uint64(option)
    for factor in (np.uint64(0xFF51AFD7ED558CCD), np.uint64(0xC4CEB9FE1A85EC53)):
        bits = (bits ^ (bits >> np.uint64(33))) * factor
    return np.int64(bits >> np.uint64(11)) / 2.0**53
