"""The pieces of a line that nobody steers: which comes next, which options it has, and the work that it takes.

Whether a piece has an option follows from a hash of the two numbers. So every task that names the option sees the same
piece, and nothing has to travel down the line with it.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from steadyline.line import Line
from steadyline.line.first_come import cv_of
from steadyline.line.options import at_mean_options, conditions_of, named_options, options_vary, ordered_kinds
from steadyline.native.kernel import Flags, Floats, Ints, inline, kernel


class Draws(NamedTuple):
    """A sort of piece is a model, or a row of the order list. Varying tasks are listed by station, then by model."""

    launches: Ints  # sorts: the launch order, or the pieces to draw from
    is_drawn: bool
    model_of: Ints  # [sort]
    rate: Floats  # [sort, option]
    key: Ints  # of the hash, in one element
    steady_work: Floats  # [station, model]: the transfer, and the tasks that take every piece the same time
    first_task: Ints  # [station * models + model], and one more
    time: Floats  # [task]
    gamma_shape: Floats  # [task], or 0 where its time is fixed
    first_condition: Ints  # [task], and one more
    option: Ints  # [condition]
    is_wanted: Flags


def draws_for(line: Line, assignment: Mapping[str, str], launches: Sequence[str], scale: int = 1) -> Draws:
    """Times are multiplied by `scale`. The `launches` are drawn from where the order is random."""
    if not line.orders and not options_vary(line):
        line = at_mean_options(line)
    models, options = ({name: n for n, name in enumerate(names)} for names in (line.models, named_options(line)))
    position = {station.name: s for s, station in enumerate(line.stations)}
    steady = [[station.transfer * scale] * len(models) for station in line.stations]
    timed = [(position[assignment[t.id]], t.time, cv_of(line, t), conditions_of(t)) for t in line.tasks]
    for s in position.values() if line.station_times else ():
        timed.append((s, {model: times[s] for model, times in (line.station_times or {}).items()}, cv_of(line), {}))
    varying = []
    for s, times, cv, conditions in timed:
        for model, time in times.items():
            if time and (cv or conditions):
                varying.append((s * len(models) + models[model], float(time * scale), float(cv), conditions))
            else:
                steady[s][models[model]] += time * scale
    varying.sort(key=lambda entry: entry[0])
    every_condition = [condition for *_, conditions in varying for condition in conditions.items()]
    model_of, rate, sorts = _sorts(line, launches)
    return Draws(
        launches=sorts,
        is_drawn=line.random_order or bool(line.orders),
        model_of=model_of,
        rate=rate.reshape(len(model_of), len(options)),
        key=np.zeros(1, np.int64),
        steady_work=np.array(steady, np.float64),
        first_task=np.searchsorted([cell for cell, *_ in varying], np.arange(len(steady) * len(models) + 1)),
        time=np.array([time for _, time, _, _ in varying], np.float64),
        gamma_shape=np.array([cv and cv**-2 for _, _, cv, _ in varying], np.float64),
        first_condition=np.cumsum([0, *(len(conditions) for *_, conditions in varying)], dtype=np.int64),
        option=np.array([options[option] for option, _ in every_condition], np.int64),
        is_wanted=np.array([is_wanted for _, is_wanted in every_condition], np.bool_),
    )


def _sorts(line: Line, launches: Sequence[str]) -> tuple[Ints, Floats, Ints]:
    """Each sort's model and take rates, and the sorts of the launches."""
    number = {model: n for n, model in enumerate(line.models)}
    if kinds := ordered_kinds(line):
        model_of = np.array([number[model] for model, _ in kinds], np.int64)
        pieces = np.repeat(np.arange(len(kinds)), list(kinds.values()))
        return model_of, np.array([has for _, has in kinds], np.float64), pieces
    named = named_options(line)
    rate = np.array([[line.options[option].get(model, 0) for option in named] for model in number], np.float64)
    return np.arange(len(number)), rate, np.array([number[model] for model in launches], np.int64)


def seeded(draws: Draws, seed: int) -> np.random.Generator:
    """Sets the hash, and gives the generator of the order and the times."""
    draws.key[0] = np.random.default_rng([seed, 1]).integers(2**62)
    return np.random.default_rng(seed)


def draws_per_piece(draws: Draws) -> float:
    by_model = np.diff(draws.first_task).reshape(draws.steady_work.shape).sum(axis=0)
    return float(by_model[draws.model_of[draws.launches]].mean())


@inline
def next_sort(draws: Draws, random: np.random.Generator, piece: int) -> int:
    count = len(draws.launches)
    return draws.launches[int(random.random() * count) if draws.is_drawn else piece % count]


@inline
def has_option(draws: Draws, piece: int, sort: int, option: int) -> bool:
    """By Steele, Lea and Flood's SplitMix."""
    bits = np.uint64(draws.key[0] + piece * draws.rate.shape[1] + option) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(bits >> np.uint64(11)) < draws.rate[sort, option] * 2.0**53


@inline
def work_on(draws: Draws, random: np.random.Generator, piece: int, sort: int, station: int) -> float:
    model = draws.model_of[sort]
    work, cell = draws.steady_work[station, model], station * draws.steady_work.shape[1] + model
    for task in range(draws.first_task[cell], draws.first_task[cell + 1]):
        is_done = True
        for condition in range(draws.first_condition[task], draws.first_condition[task + 1]):
            is_done &= has_option(draws, piece, sort, draws.option[condition]) == draws.is_wanted[condition]
        shape = draws.gamma_shape[task]
        work += is_done * draws.time[task] * (random.standard_gamma(shape) / shape if shape else 1.0)
    return work


@kernel
def draw_work(draws: Draws, random: np.random.Generator, first_piece: int, work: Floats, sorts: Ints) -> None:
    """Fills `work`, which is [piece, station], and each piece's sort."""
    for n in range(len(work)):
        sorts[n] = sort = next_sort(draws, random, first_piece + n)
        for station in range(work.shape[1]):
            work[n, station] = work_on(draws, random, first_piece + n, sort, station)


def sample_of(draws: Draws, pieces: int, seed: int) -> tuple[Floats, Ints]:
    """The first pieces' work by station, and their models."""
    work, sorts = np.zeros((pieces, len(draws.steady_work))), np.zeros(pieces, np.int64)
    draw_work(draws, seeded(draws, seed), 0, work, sorts)
    return work, draws.model_of[sorts]


def without_condition(draws: Draws, option: int, is_wanted: bool) -> Draws:
    """The same pieces, on which the tasks that have this condition take no time."""
    conditions = np.flatnonzero((draws.option == option) & (draws.is_wanted == is_wanted))
    time = draws.time.copy()
    time[np.searchsorted(draws.first_condition, conditions, side="right") - 1] = 0
    return draws._replace(time=time)
