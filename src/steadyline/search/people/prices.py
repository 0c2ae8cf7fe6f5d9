"""What each person's time is worth, and the lower bound that follows from it.

At any prices, a task costs at least what the cheapest person takes for it, and a cycle time buys no more than that
time of each person. The best prices are the duals of the LP that shares the tasks out with no regard to their order.
"""

from fractions import Fraction
from math import ceil

import numpy as np

from steadyline.native.kernel import Floats
from steadyline.search.arrays import owners
from steadyline.search.people.workforce import Workforce

_MOST_ROUNDS, _TIMES_IN_ALL_ROUNDS, _SHARPNESS, _FIRST_STEP = 120, 3_000_000, 40, 0.25
# The share of its neighbours' excess that a task bears, and the largest excess in tasks of the third cheapest person.
_SHARE_OF_AN_EXCESS, _LARGEST_EXCESS = 0.3, 2.0
_NOISE_OF_A_COST, _NOISE_OF_THE_SHARE = 0.1, 0.4
# Sums of floats are off by far less.
CLEAR_OF_ROUNDING = 1e-9


def prices_of(load: Floats, places: int) -> Floats:
    """[person], up to 1. Somebody can do each task. Those who are given more than their share get dearer."""
    least, able = load.min(axis=0), load < np.inf
    load, able, least = load[:, least > 0], able[:, least > 0], least[least > 0]
    finite = np.where(able, load, 0.0)
    prices = np.maximum((able @ least) / np.maximum(finite.sum(axis=1), 1e-300), 1e-6)
    best, rounds = prices, min(_MOST_ROUNDS, _TIMES_IN_ALL_ROUNDS // max(load.size, 1)) * bool(load.size)
    for done in range(rounds):
        cost = prices[:, None] * load
        shares = (cost.min(axis=0) / cost) ** _SHARPNESS
        given = (shares / shares.sum(axis=0) * finite).sum(axis=1) / _least_load(load, prices, places)
        is_placed = prices >= np.sort(prices)[-places]
        prices = prices * np.exp(np.clip(given - is_placed, -1, 1) * _FIRST_STEP * (1 - done / rounds) ** 2)
        best = max(best, prices, key=lambda each: _least_load(load, each, places))
    return np.asarray(best / best.max())


def guessed_costs(force: Workforce, prices: Floats, draws: np.random.Generator) -> tuple[Floats, Floats]:
    """Prices, and what each task [person, task] is likely to cost. They guide a search, and bound nothing.

    Whoever takes a task mostly has to take the tasks just before or after it too. So it is dearer to a person who is
    slow at those. Some noise keeps a series of passes from all making the same early mistake.
    """
    prices = prices * draws.lognormal(0, _NOISE_OF_A_COST, len(prices))
    cost = prices[:, None] * force.load
    least, third = np.sort(cost, axis=0)[[0, min(2, len(prices) - 1)]]
    excess = np.minimum(cost - least, _LARGEST_EXCESS * np.where(third < np.inf, third, least).mean())
    share = _SHARE_OF_AN_EXCESS * draws.lognormal(0, _NOISE_OF_THE_SHARE)
    for neighbours in (force.problem.tasks.before, force.problem.tasks.after):
        tasks = owners(neighbours)
        np.add.at(cost.T, tasks, (share * excess[:, neighbours.items] / np.diff(neighbours.start)[tasks]).T)
    cost *= draws.lognormal(0, _NOISE_OF_A_COST, len(least))
    return prices, cost * (least.sum() / cost.min(axis=0).sum() if least.any() else 1)


def _least_load(load: Floats, prices: Floats, places: int) -> float:
    return float((prices[:, None] * load).min(axis=0).sum() / np.sort(prices)[-places:].sum())


def load_bound(force: Workforce, prices: Floats, places: int) -> int:
    """In ticks. With at most so many places, some station's load is this or more, and may be a fraction less."""
    load = force.load
    by_task = (1 / np.maximum(np.sort(load, axis=0)[: min(force.widest, places)], 1e-9)).sum(axis=0)
    # Of as many of the longest tasks as there are places, and one more, two are one person's.
    longest = np.sort(load.min(axis=0))[::-1]
    crowded = longest[places - 1 : places + 1].sum() if force.widest == 1 and len(longest) > places else 0
    least = max(_least_load(load, prices, places), float(1 / by_task.min()), float(crowded)) * (1 - CLEAR_OF_ROUNDING)
    return ceil(least) if force.widest == 1 else int(least)


def figure_bound(force: Workforce, prices: Floats, places: int) -> Fraction:
    bound = figure_from_load(force, load_bound(force, prices, places))
    for each in (prices, np.ones_like(prices)) if force.is_paced else ():
        work = (each[:, None] * force.load).min(axis=0).sum() * (1 - CLEAR_OF_ROUNDING) / force.problem.pieces
        time = force.takt * np.sort(each)[-places:].sum() * (1 + CLEAR_OF_ROUNDING)
        bound = max(bound, Fraction(int(work - time)))
    return bound


def figure_from_load(force: Workforce, load: int) -> Fraction:
    """The least figure of a plan in which some station has that load."""
    return max(Fraction(load, force.problem.pieces) - force.takt, Fraction(0)) if force.is_paced else Fraction(load)
