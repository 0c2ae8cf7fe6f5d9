"""The kinds of piece that a search plans for: a model with or without each option, and what each task takes it.

Where there are too many, a sample stands for them, in which each option has its take rate as nearly as it can.
"""

from collections.abc import Mapping
from math import prod
from typing import NamedTuple

import numpy as np

from steadyline.line import Line
from steadyline.line.first_come import cv_of
from steadyline.line.options import conditions_of, named_options, ordered_kinds
from steadyline.native.kernel import Flags, Floats, Ints
from steadyline.search.problem import Problem

_MOST_KINDS, _MOST_KINDS_BY_PERSON, _MOST_TIMES = 2_048, 256, 4_000_000


class Kinds(NamedTuple):
    """They are sorted by model. Times are in ticks, and `fixed` is what a stage takes without any task."""

    model: Ints
    share: Floats  # of all pieces
    time: Floats  # [task, kind]
    variance: Floats
    fixed: Floats  # [stage, kind]
    fixed_variance: Floats


def kinds_of(problem: Problem, seed: int, own_times: Mapping[str, Floats] | None = None) -> Kinds:
    """On a line without options they are the models.

    `own_times` has each task's by person and model. Then `time` and `variance` are [task, person, kind].
    """
    line, tick, people = (
        problem.line,
        float(problem.tick),
        next(iter((own_times or {}).values()), np.zeros(0)).shape[:-1],
    )
    most = min(_MOST_KINDS_BY_PERSON if people else _MOST_KINDS, _MOST_TIMES // max(len(line.tasks) * prod(people), 1))
    most, random = max(most, 1), np.random.default_rng(seed % 2**64)
    model, share, has = _ordered(line, most, random) if line.orders else _by_rates(line, most, random)
    column = {option: n for n, option in enumerate(named_options(line))}
    time, variance = np.zeros((2, len(problem.bundles), *people, len(model)))
    for n, bundle in enumerate(problem.bundles):
        for task in bundle:
            own = own_times[task.id] if own_times else np.array([task.time.get(m, 0) for m in line.models], np.float64)
            own = own[..., model] / tick
            for option, is_wanted in conditions_of(task).items():
                own *= has[:, column[option]] == is_wanted
            time[n] += own
            variance[n] += (own * float(cv_of(line, task))) ** 2
    fixed = np.zeros((problem.stages, len(model)))
    if line.station_times:
        fixed[problem.stage_of] = (
            np.array([line.station_times[name] for name in line.models], np.float64)[model].T / tick
        )
    fixed_variance = (fixed * float(cv_of(line))) ** 2
    fixed[problem.stage_of] += np.array([[float(station.transfer) / tick] for station in line.stations])
    return Kinds(model, share / share.sum(), time, variance, fixed, fixed_variance)


def _ordered(line: Line, most: int, random: np.random.Generator) -> tuple[Ints, Floats, Flags]:
    number = {model: n for n, model in enumerate(line.models)}
    counted = sorted((number[model], has, count) for (model, has), count in ordered_kinds(line).items())
    model, has, count = (np.array(column) for column in zip(*counted, strict=True))
    if len(counted) > most:
        evenly = (np.arange(most) + random.random()) * count.sum() / most
        picked, count = np.unique(np.searchsorted(count.cumsum(), evenly), return_counts=True)
        model, has = model[picked], has[picked]
    return model.astype(np.int64), count.astype(np.float64), has


def _by_rates(line: Line, most: int, random: np.random.Generator) -> tuple[Ints, Floats, Flags]:
    named, pieces = named_options(line), sum(line.part_set.values())
    shares, options = [], []
    for model, count in line.part_set.items():
        rate = np.array([line.options[option].get(model, 0) for option in named], np.float64)
        is_open = (rate > 0) & (rate < 1)
        room = max(int(most * (count / pieces + 1 / len(line.models)) / 2), 2)
        if (combinations := 2 ** int(is_open.sum())) <= room:
            has = np.tile(rate == 1, (combinations, 1))
            has[:, is_open] = np.arange(combinations)[:, None] >> np.arange(is_open.sum()) & 1
            share = np.where(has, rate, 1 - rate).prod(axis=1)
        else:
            strata = random.permuted(np.tile(np.arange(room)[:, None], len(named)), axis=0)
            has, share = (strata + random.random(len(named))) / room < rate, np.full(room, 1 / room)
        shares.append(share * count)
        options.append(has)
    return np.repeat(np.arange(len(shares)), list(map(len, shares))), np.concatenate(shares), np.vstack(options)
