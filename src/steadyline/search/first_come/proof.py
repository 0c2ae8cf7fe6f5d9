"""Proof with fixed times: run every allowed launch order on every balance whose loads leave room for a better plan."""

from fractions import Fraction
from math import factorial, gcd, inf, prod

from steadyline.native.kernel import Ints, ints, kernel
from steadyline.search.budget import SLICE, Search
from steadyline.search.first_come.balances import balances_within
from steadyline.search.first_come.incumbents import FirstComeIncumbents
from steadyline.search.first_come.rows import Rows, rows_for, steady_laps
from steadyline.search.goal import PlanArrays
from steadyline.search.launching import orders
from steadyline.search.launching.orders import EXHAUSTED, FOUND, Cursor, Rules, step_to_order
from steadyline.search.record import fits
from steadyline.search.timing.timetable import largest_load

_NO_REPEAT = -1
_MOST_OPEN_TASKS = 20
# A few minutes' worth. `level` and `spacing` leave a small share of the orders, which is not known in advance.
_MOST_ORDERS, _MOST_ORDERS_WITH_RULES = 2 * 10**8, 10**14


def suits(incumbents: FirstComeIncumbents, length: int) -> bool:
    problem, line = incumbents.problem, incumbents.problem.line
    count = (problem.count * length).tolist()
    choices = 1 if problem.sequence is not None else factorial(sum(count)) // prod(map(factorial, count))
    most = _MOST_ORDERS_WITH_RULES if line.level is not None or line.launch_spacing else _MOST_ORDERS
    return choices <= most and (problem.tasks.allowed.sum(axis=1) > 1).sum() <= _MOST_OPEN_TASKS


def try_all_plans(incumbents: FirstComeIncumbents, length: int) -> Search:
    """A balance on which some order is not seen to repeat is left undecided, and its load remains as the bound."""
    problem = incumbents.problem
    undecided: list[Fraction] = []
    for balance in balances_within(problem, lambda: incumbents.value):
        if isinstance(balance, int):
            yield balance
        elif fits(problem, PlanArrays(balance, ints(0))):
            yield from _try_all_orders(incumbents, length, balance, undecided)
    if undecided:
        incumbents.raise_bound(min(incumbents.value, *undecided), length)
    elif incumbents.plan is not None:
        incumbents.close(length)


def _try_all_orders(incumbents: FirstComeIncumbents, length: int, balance: Ints, undecided: list[Fraction]) -> Search:
    problem, annealer = incumbents.problem, incumbents.annealers[length]
    work, rows = problem.work(balance), rows_for(problem.places)
    load = largest_load(work @ problem.count, problem.places)
    if problem.sequence is not None:
        entry = incumbents.offer(PlanArrays(balance, problem.sequence))
        undecided += [load] * bool(entry and entry.is_estimate)
        yield incumbents.take_effort()
        return
    cursor = orders.cursor_for(annealer.rules, rotations_differ=not incumbents.keeps_turn)
    costs = orders.effort_per_step(annealer.rules), int(annealer.effort_per_row * len(cursor.order))
    outcome = FOUND
    while outcome != EXHAUSTED and (
        load < incumbents.value or (load == incumbents.value and incumbents.wants_tie(length))
    ):
        aim = incumbents.value * length
        # Past 63 bits it cannot be the time of some laps, so no order ties with it.
        to_beat = (0, 0) if incumbents.wants_tie(length) or aim.numerator >= 2**63 else aim.as_integer_ratio()
        laps = incumbents.most_laps(length)
        outcome, effort = _next_rival(annealer.rules, cursor, rows, work, laps, float(aim), *to_beat, *costs)
        if outcome in (FOUND, _NO_REPEAT):
            entry = incumbents.offer(PlanArrays(balance, cursor.order))
            if entry and entry.is_estimate:
                undecided.append(load)
                outcome = EXHAUSTED
        yield effort + 50_000 + incumbents.take_effort()


@kernel
def _next_rival(
    rules: Rules,
    cursor: Cursor,
    rows: Rows,
    work: Ints,
    most_laps: int,
    aim: float,
    tied_time: int,
    tied_laps: int,
    effort_per_step: int,
    effort_per_lap: int,
) -> tuple[int, int]:
    """Move on to an order whose lap may take `aim` or less, other than exactly tied_time / tied_laps. Returns the
    outcome and the effort. Floats only sift: what passes is timed again in fractions.
    """
    effort = 0
    while True:
        steps = cursor.state[0].steps
        outcome = step_to_order(rules, cursor, steps + (SLICE - effort) // effort_per_step)
        effort += (cursor.state[0].steps - steps) * effort_per_step
        if outcome != FOUND:
            return outcome, effort
        time, laps, run = steady_laps(rows, work, cursor.order, most_laps, inf)
        effort += run * effort_per_lap
        if laps < 0:
            return _NO_REPEAT, effort
        if time <= aim * laps * (1 + 1e-12):
            divisor = gcd(time, laps)
            if time // divisor != tied_time or laps // divisor != tied_laps:
                return FOUND, effort
