"""The order in which a schedule's pieces enter the line."""

from steadyline.line.solution import Solution, flow_of

# Entries closer than this share of the cycle time are one moment, told apart only by rounding.
_STEPS = 2**40


def launch_order(solution: Solution) -> list[int]:
    """The schedule's rows by their time of entry within the cycle, starting with the first row.

    Under `ordered` at k > 1 this may differ from `sequence`. Pieces that enter together keep their turn.
    """
    rows, cycle_time = solution.schedule, solution.cycle_time
    if not rows or not cycle_time:
        return list(range(len(rows)))

    def moment(n: int) -> tuple[int, int]:
        cycles, phase = divmod(round((rows[n].enter[0] - rows[0].enter[0]) / cycle_time * _STEPS), _STEPS)
        return phase, n - cycles * len(rows)

    order = sorted(range(len(rows)), key=moment)
    first = order.index(0)
    return order[first:] + order[:first]


def launched_models(solution: Solution) -> tuple[str, ...] | None:
    """The launch order that a planner is shown. None where nobody controls it."""
    if not flow_of(solution).is_steered:
        return solution.launch_order
    return tuple(solution.schedule[n].model for n in launch_order(solution))
