"""The searches for a conveyor's plan: annealing, the search for even loads, and the proof."""

from collections.abc import Generator
from functools import partial

from steadyline.search.budget import Budget, Search, Weighted, fading
from steadyline.search.conveyor.bounds import overload_bound, overload_from_load
from steadyline.search.conveyor.incumbents import ConveyorIncumbents
from steadyline.search.conveyor.proof import prove
from steadyline.search.launching.portfolio import load_start, settle

# Against the annealer's 1: at first, and after this effort. With random times it can only raise the bound.
_WEIGHTS_OF_THE_PROOF, _WEIGHTS_OF_THE_BOUND, _FIRST_EFFORT = (1.0, 0.4), (0.3, 0.03), 5 * 10**8


def search_conveyor(incumbents: ConveyorIncumbents, budget: Budget) -> None:
    problem, pacing = incumbents.problem, incumbents.pacing

    def searches(annealing: Search) -> Generator[int, None, list[Weighted]]:
        yield incumbents.take_effort()
        first, later = _WEIGHTS_OF_THE_BOUND if incumbents.is_random else _WEIGHTS_OF_THE_PROOF
        loads = load_start(incumbents, budget, partial(overload_from_load, problem, pacing))
        return [loads, (annealing, lambda: 1.0), fading(prove(incumbents), first, _FIRST_EFFORT, later)]

    settle(incumbents, budget, partial(overload_bound, problem, pacing), searches)
