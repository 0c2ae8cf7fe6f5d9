"""Finds a launch order that keeps `level` and `spacing`, or rules among them that none can keep together."""

from collections.abc import Callable, Generator, Iterator
from itertools import combinations, islice
from math import log

from steadyline.line import Line, Spacing
from steadyline.native.kernel import Ints, copy, ints, kernel
from steadyline.native.random import Stream, stream, uniform
from steadyline.search.annealing.arrangement import Arrangement, resequence
from steadyline.search.budget import SLICE, Budget, Search, take_turns
from steadyline.search.launching import order_milp, orders
from steadyline.search.launching.orders import Rules, breach

LEVEL = "level"
Conflict = tuple[Spacing | str, ...]

_MOST_PAIRS = 30
_EFFORT_BEFORE_MILP = 5 * SLICE
_TEMPERATURE = 0.17  # a move that adds one piece of breach is taken about once in 350 times


def first_order(line: Line, count: Ints, fixed: Ints | None, budget: Budget) -> Generator[int, None, Ints | Conflict]:
    """For a launch order with these counts, which is `fixed` if the line has a sequence."""
    stated: Conflict = (*line.launch_spacing, *[LEVEL] * (line.level is not None))

    def rules_of(some: Conflict) -> Rules:
        return orders.rules_for(line, count, [rule for rule in some if isinstance(rule, Spacing)], LEVEL in some)

    order = orders.even_order(count) if fixed is None else fixed
    broken = [rule for rule in stated if not orders.judge_order(rules_of((rule,)), order)[0]]
    if not broken:
        return order
    if fixed is not None:
        return (broken[0],)
    # One rule or two are quick to refute, and say more than all of them.
    pairs = (pair for pair in combinations(stated, 2) if pair[0] in broken or pair[1] in broken)
    for some in [*((rule,) for rule in broken), *islice(pairs, _MOST_PAIRS)]:
        rules = orders.with_models_merged(rules_of(some))
        cursor = orders.cursor_for(rules, rotations_differ=False)
        if orders.next_order(rules, cursor, SLICE // orders.effort_per_step(rules)) == orders.EXHAUSTED:
            return some
        yield int(cursor.state["steps"][0]) * orders.effort_per_step(rules)

    answers: list[Ints | Conflict] = []

    def by_milp() -> Search:
        # The other two settle most cases before this one's first turn.
        yield _EFFORT_BEFORE_MILP
        for some in dict.fromkeys(filter(None, (line.launch_spacing, stated))):
            if (yield from order_milp.refutes(orders.with_models_merged(rules_of(some)), lambda: budget.seconds_left)):
                answers.append(some)
                break
        yield 0

    searches = [
        repair(rules_of(stated), order, budget.seed, answers.append),
        by_milp(),
        _walk_through(rules_of(stated), answers.append, lambda: answers.append(stated)),
    ]
    turns: Iterator[int] = take_turns(*((search, lambda: 1.0) for search in searches))
    while not answers:
        yield next(turns, 0)
    return answers[0]


def _walk_through(rules: Rules, on_order: Callable[[Ints], None], on_none: Callable[[], None]) -> Search:
    cursor = orders.cursor_for(rules, rotations_differ=False)
    while (outcome := orders.next_order(rules, cursor, SLICE // orders.effort_per_step(rules))) == orders.PAUSED:
        yield SLICE
    if outcome == orders.FOUND:
        on_order(cursor.order)
    else:
        on_none()
    yield 0


def repair(rules: Rules, order: Ints, seed: int, on_order: Callable[[Ints], None]) -> Search:
    arrangement, random = Arrangement(order.copy(), ints(1), ints(1, 1)), stream(seed, len(order))
    while not mend(rules, arrangement, order.copy(), random, SLICE // (2 * orders.effort_per_step(rules))):
        yield SLICE
    on_order(arrangement.sequence)
    yield 0


@kernel
def mend(rules: Rules, arrangement: Arrangement, accepted: Ints, random: Stream, moves: int) -> bool:
    """Anneal on the breach, and say whether it is gone."""
    order = arrangement.sequence
    copy(order, accepted)
    present = breach(rules, order, len(order))
    for _ in range(moves):
        if present == 0:
            break
        resequence(arrangement, random)
        changed = breach(rules, order, len(order))
        if changed <= present - _TEMPERATURE * log(uniform(random)):
            present = changed
            copy(order, accepted)
        else:
            copy(accepted, order)
    return present == 0
