"""Walks that weigh moves against the figure: back to the tasks' current stations, and away from them."""

from collections.abc import Callable
from fractions import Fraction
from math import inf
from typing import Any

from steadyline.search.annealing.annealer import Annealer
from steadyline.search.annealing.cooling import EFFORT_PER_CALL
from steadyline.search.annealing.journal import journal_for
from steadyline.search.annealing.tidiness import UNWANTED
from steadyline.search.annealing.walk import Walker
from steadyline.search.budget import SLICE, Budget
from steadyline.search.goal import PlanArrays

# In moves: the temperatures, and the first price of being one typical change too slow.
_HOT, _COLD, _FIRST_PRICE = 0.6, 0.15, 100.0
# After each slice the price rises if the walk is too slow, and falls if not. So it keeps near that border.
_RISE, _FALL = 1.05, 1.2
_MOST_TRIES_PER_TASK, _TRIES_FOR_HEAT, _FEWEST_SLICES = 20_000, 20_000, 300
# On the way out: the temperature, the gain that the first move must bring, and how fast the price of time follows.
_WARM, _FIRST_GAIN, _STEP = 0.12, 0.01, 1.06


def homeward(
    annealer: Annealer, gauge: Any, plan: PlanArrays, most: Callable[[float], float], budget: Budget
) -> PlanArrays:
    """One run. `most` takes the plan's value in ticks, as the gauge sees it, and gives the worst that will do.

    If the plan is worse than that, the walk first makes the moves that gain the most. It may end with the plan itself.
    """
    walker = _measured_at(annealer, gauge, plan, budget.seed)
    if (value := float(walker.state["best"][0])) == inf:
        return plan
    slowest = most(annealer.in_ticks(value)) / annealer.in_ticks(1) * (1 + 1e-12)
    tidiness = UNWANTED._replace(is_wanted=True, slowest=slowest, counts_moves=True)
    length = _MOST_TRIES_PER_TASK * annealer.open_tasks * annealer.effort_per_move
    step = int(min(SLICE, min(length, budget.nominal_effort) / _FEWEST_SLICES)) + 1
    price, walker.state["best"] = _FIRST_PRICE / annealer.typical_change(plan), inf
    price = price if value <= slowest else 1 / (_FIRST_GAIN * value)
    # Heat scatters tasks, and a short run has no time to gather them.
    tries = min(length, budget.nominal_effort) / annealer.effort_per_move / max(annealer.open_tasks, 1)
    hot = max(_HOT * min(tries / _TRIES_FOR_HEAT, 1) ** 0.3, _COLD)
    while not budget.is_spent and (way := max(budget.share_used, budget.effort / length)) < 1:
        annealer.terrain = annealer.terrain._replace(tidiness=tidiness._replace(price_of_time=price))
        temperature, walker.state["cost"] = hot * (_COLD / hot) ** way, inf
        budget.effort += annealer.advance(walker, temperature, temperature, step, Fraction(0)) + EFFORT_PER_CALL
        price *= _RISE if walker.state["cost"][0] > walker.balance.tally["moved"][0] else 1 / _FALL
    return annealer.best_plan(walker) if walker.state["best"][0] < inf else plan


def outward(annealer: Annealer, gauge: Any, plan: PlanArrays, moves: int, budget: Budget) -> PlanArrays:
    """The best plan within the moves that one run meets.

    It is all but greedy, since each move must pay for itself. Where measuring is slow, that goes further than annealing
    under a cap, which spends the moves on noise while it is hot. The price of time rises while moves are left.
    """
    walker = _measured_at(annealer, gauge, plan, budget.seed)
    if (least := float(walker.state["best"][0])) in (0, inf):
        return plan
    tidiness, tally = UNWANTED._replace(is_wanted=True, counts_moves=True), walker.balance.tally
    length = _MOST_TRIES_PER_TASK * min(annealer.open_tasks, moves) * annealer.effort_per_move
    step, price = int(min(length, budget.nominal_effort) / _FEWEST_SLICES) + 1, 1 / (_FIRST_GAIN * least)
    while not budget.is_spent and budget.effort < length:
        annealer.terrain = annealer.terrain._replace(tidiness=tidiness._replace(price_of_time=price))
        walker.state["cost"] = inf
        budget.effort += annealer.advance(walker, _WARM, _WARM, min(step, SLICE), Fraction(0)) + EFFORT_PER_CALL
        value = (walker.state["cost"][0] - (moved := tally["moved"][0])) / price
        if moved <= moves and not tally["shortage"][0] and value < least * (1 - 1e-9):
            least, plan = value, PlanArrays(walker.balance.station.copy(), plan.sequence)
        price = min(price * _STEP if moved <= moves else price / _STEP, 1e6 / least)
    return plan


def _measured_at(annealer: Annealer, gauge: Any, plan: PlanArrays, seed: int) -> Walker:
    """A walker that counts moves, and whose best value is the plan's."""
    annealer.terrain = annealer.terrain._replace(is_tight=True, counts_moves=True)
    walker = annealer.walker_at(plan, journal_for(1), seed)._replace(gauge=gauge)
    annealer.advance(walker, 1.0, 1.0, 0, Fraction(0))
    return walker
