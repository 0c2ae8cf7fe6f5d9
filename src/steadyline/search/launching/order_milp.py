"""A launch order in a MILP. Where no order keeps some rules, its cuts see conflicts that a search misses."""

from collections.abc import Callable, Generator
from typing import Any

from steadyline.search.launching.orders import ANY_LEAD, Rules

# Its root cannot pause, and takes about a second at this size.
_MOST_BINARIES = 1_500
_NODES_PER_STEP = 50
_EFFORT_PER_ITERATION_AND_BINARY = 200


def launch_order_in(milp: Any, rules: Rules) -> list[list[Any]]:
    """[model][position]: whether it is launched there, in an order that keeps the rules."""
    from pyscipopt import quicksum

    counts, length = rules.pieces.tolist(), int(rules.pieces.sum())
    is_at = [[milp.addVar(vtype="B") for _ in range(length)] for _ in counts]
    for choices in zip(*is_at, strict=True):
        milp.addCons(quicksum(choices) == 1)
    # Rotations keep the same rules.
    milp.addCons(is_at[counts.index(min(counts))][0] == 1)
    for own, count in zip(is_at, counts, strict=True):
        milp.addCons(quicksum(own) == count)
        if rules.largest_lead != ANY_LEAD:
            least, made = milp.addVar(lb=None), quicksum([])
            for position, chosen in enumerate(own, 1):
                made = made + chosen
                milp.addCons(least <= length * made - position * count)
                milp.addCons(length * made - position * count <= least + rules.largest_lead)
    for is_spaced, at_most, window in zip(rules.is_spaced, rules.at_most.tolist(), rules.window.tolist(), strict=True):
        spaced = [quicksum(is_at[model][n] for model in is_spaced.nonzero()[0]) for n in range(length)]
        for start in range(length):
            milp.addCons(quicksum(spaced[(start + n) % length] for n in range(window)) <= at_most)
    return is_at


def refutes(rules: Rules, seconds_left: Callable[[], float]) -> Generator[int, None, bool]:
    """False where there is an order, or the model would be too large."""
    from pyscipopt import Model

    counts, length = rules.pieces.tolist(), int(rules.pieces.sum())
    if len(counts) * length > _MOST_BINARIES:
        return False
    milp = Model()
    milp.hideOutput()
    milp.setParam("misc/catchctrlc", False)
    launch_order_in(milp, rules)
    iterations = 0
    while milp.getStatus() in ("unknown", "nodelimit", "timelimit"):
        milp.setParam("limits/nodes", milp.getNNodes() + _NODES_PER_STEP if iterations else 1)
        milp.setParam("limits/time", min(milp.getSolvingTime() + seconds_left(), milp.infinity()))
        milp.optimize()
        before, iterations = iterations, max(milp.getNLPIterations() if milp.getNNodes() else 0, iterations + 1)
        yield (iterations - before) * len(counts) * length * _EFFORT_PER_ITERATION_AND_BINARY
    return bool(milp.getStatus() == "infeasible")
