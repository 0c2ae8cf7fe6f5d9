"""The order that precedence puts tasks in."""

from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter
from heapq import heappop, heappush

from steadyline.line.errors import LineError, quoted
from steadyline.line.line import Task


def workable_order(tasks: Sequence[Task]) -> list[Task]:
    """Each task after its predecessors, and otherwise in the given order. A loop is refused by its tasks."""
    index = {task.id: n for n, task in enumerate(tasks)}
    if all(index[before] < n for n, task in enumerate(tasks) for before in task.after):
        return list(tasks)
    sorter = TopologicalSorter({n: [index[before] for before in task.after] for n, task in enumerate(tasks)})
    try:
        sorter.prepare()
    except CycleError as error:
        loop = error.args[1]
        names = [quoted(tasks[n].id) for n in loop]
        if len(names) > 30:
            names[15:-10] = [f"({len(names) - 25} more)"]
        raise LineError(f"precedence loop: {' -> '.join(names)}", "tasks", min(loop), "after") from None
    ready: list[int] = []
    order = []
    while sorter.is_active():
        for n in sorter.get_ready():
            heappush(ready, n)
        first = heappop(ready)
        order.append(tasks[first])
        sorter.done(first)
    return order
