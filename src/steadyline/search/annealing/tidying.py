"""A few short runs for a tidier balance that is no slower."""

from fractions import Fraction
from math import inf
from typing import Any

from steadyline.search.annealing.annealer import Annealer
from steadyline.search.annealing.journal import journal_for
from steadyline.search.annealing.tidiness import UNWANTED, Tidiness
from steadyline.search.budget import Budget
from steadyline.search.goal import PlanArrays

# Moves for each task that has a choice: where stations are empty or machines can be saved, and for even loads.
_MOVES_TO_SAVE, _MOVES_TO_EVEN = 8_000, 300
_LEAST_EFFORT = 3_000_000
# Each run's price of being one typical change too slow, in steps of the untidiness. A low one crosses slower plans.
_PRICES = (1e9, 8.0, 2.0, 30.0)
_HOT, _COLD = 0.5, 0.03
_NO_FLOOR = Fraction(-1)


def tidier(annealer: Annealer, gauge: Any, plan: PlanArrays, counts_machines: bool, budget: Budget) -> PlanArrays:
    """The plan itself where none is found. The gauge may round, so the caller times the result again."""
    problem = annealer.goal.problem

    def run(start: PlanArrays, tidiness: Tidiness, step: float, effort: int, number: int) -> tuple[float, PlanArrays]:
        annealer.terrain = annealer.terrain._replace(tidiness=tidiness)
        walker = annealer.walker_at(start, journal_for(1), budget.seed, number)._replace(gauge=gauge)
        annealer.advance(walker, _HOT * step, _COLD * step, effort, _NO_FLOOR)
        return float(walker.state["best"][0]), annealer.best_plan(walker)

    slowest, _ = run(plan, UNWANTED, 1.0, 0, 0)
    fixed_load = (annealer.fixed_work[:, : problem.models] @ problem.count)[problem.stage_of]
    places = problem.places[problem.stage_of]
    tidiness = Tidiness(True, slowest * (1 + 1e-12), 1.0, places, fixed_load, counts_machines)
    rank, _ = run(plan, tidiness, 1.0, 0, 0)
    if rank == inf or not annealer.open_tasks:
        return plan
    # About what one move does to the unevenness.
    even_step = problem.stations / len(problem.bundles) ** 2
    phases = [(1.0, _MOVES_TO_SAVE)] * (rank >= 1) + [(min(even_step, 0.1), _MOVES_TO_EVEN)]
    efforts = [max(moves * annealer.open_tasks * annealer.effort_per_move, _LEAST_EFFORT) for _, moves in phases]
    for (step, _), effort in zip(phases, efforts, strict=True):
        each = int(min(effort, budget.effort_left / len(phases)) / len(_PRICES))
        for number, price in enumerate(_PRICES):
            # A search that overshoots its limit must not cost the plan the first run too.
            if not budget.seconds_left and (number or step != phases[0][0]):
                break
            priced = tidiness._replace(price_of_time=price * step / annealer.typical_change(plan))
            found_rank, found = run(plan, priced, step, each, number)
            if found_rank < rank - 1e-9:
                rank, plan = found_rank, found
    return plan
