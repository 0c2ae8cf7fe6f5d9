"""The best bound that balances give by themselves, and with fixed times the proof over their launch orders."""

from collections.abc import Callable
from functools import partial
from math import inf

from steadyline.native.kernel import Ints
from steadyline.search.budget import SLICE, Search, while_
from steadyline.search.conveyor.balance_tree import BalanceTree, is_small
from steadyline.search.conveyor.bounds import Workloads
from steadyline.search.conveyor.incumbents import ConveyorIncumbents
from steadyline.search.conveyor.order_tree import next_within, order_tree
from steadyline.search.goal import PlanArrays
from steadyline.search.launching import orders
from steadyline.search.record import fits

_EFFORT_PER_BALANCE, _EFFORT_PER_STATION = 60_000, 6


def prove(incumbents: ConveyorIncumbents) -> Search:
    if not is_small(incumbents.problem):
        return
    yield from bound_balances(incumbents)
    for length in () if incumbents.is_random else incumbents.annealers:
        yield from while_(partial(incumbents.is_open, length), try_all_plans(incumbents, length))


def bound_balances(incumbents: ConveyorIncumbents) -> Search:
    """Raise the bound to the least of any balance. Resources are left out."""
    least, longest = inf, max(incumbents.annealers)

    def note(_: Ints, bound: int) -> Search:
        nonlocal least
        least = bound
        yield _EFFORT_PER_BALANCE

    bound = yield from _tree(incumbents, lambda: int(min(least - 1, incumbents.aim(longest) // longest)), note).search()
    if bound < inf:
        incumbents.raise_bound(incumbents.per_piece(int(bound), 1))


def try_all_plans(incumbents: ConveyorIncumbents, length: int) -> Search:
    visit = partial(_try_all_orders, incumbents, length)
    yield from _tree(incumbents, lambda: incumbents.aim(length) // length, visit).search()
    beyond = incumbents.per_piece(incumbents.aim(length) + 1, length)
    if beyond < incumbents.value:
        incumbents.raise_bound(beyond, length)
    elif incumbents.plan is not None:
        incumbents.close(length)


def _tree(incumbents: ConveyorIncumbents, most: Callable[[], int], visit: Callable[[Ints, int], Search]) -> BalanceTree:
    return BalanceTree(Workloads(incumbents.problem, incumbents.pacing), most, visit)


def _try_all_orders(incumbents: ConveyorIncumbents, length: int, balance: Ints, _: int) -> Search:
    problem, rules = incumbents.problem, incumbents.annealers[length].rules
    yield _EFFORT_PER_BALANCE
    if not fits(problem, PlanArrays(balance, problem.count)):
        return
    if problem.sequence is not None or problem.models == 1:
        order = orders.even_order(rules.pieces) if problem.sequence is None else problem.sequence
        incumbents.offer(PlanArrays(balance, order))
        yield incumbents.take_effort()
        return
    tree = order_tree(incumbents.pacing, rules, problem.work(balance) * incumbents.pacing.steps_per_tick)
    per_step, outcome = orders.effort_per_step(rules) + _EFFORT_PER_STATION * problem.stations, orders.PAUSED
    while outcome != orders.EXHAUSTED:
        before = int(tree.cursor.state["steps"][0])
        if (outcome := next_within(tree, incumbents.aim(length), SLICE // per_step + 1)) == orders.FOUND:
            incumbents.offer(PlanArrays(balance, tree.cursor.order))
        yield (int(tree.cursor.state["steps"][0]) - before) * per_step + 20_000 + incumbents.take_effort()
