"""The work that is confined to each run of stations.

A task counts toward a run once its window lies inside it. Rows are the models, and one more for a whole part set.
"""

from typing import NamedTuple

from steadyline.native.kernel import Flags, Ints, inline
from steadyline.search.arrays import NONE, Lists


class Workload(NamedTuple):
    time: Ints  # [task, row]
    rows_of: Lists  # [task]: the rows in which it takes time
    tasks_of: Lists  # [row]: the tasks that take time in it, predecessors first
    before: Lists
    after: Lists
    done_before: Ints  # [task, boundary]: the literal that puts the task before that boundary
    task_of: Ints  # [variable], or NONE
    edge: Ints  # [literal]: the task's first or last station once it holds
    previous_edge: Ints  # [variable]
    low: Ints  # [task]
    high: Ints
    confined: Ints  # [row, first, last]
    load_limit: Ints  # [first, last]
    slack: Ints  # [row, first, last]
    tightest_piece: Ints  # [row, first, last]
    station_at: Ints  # [boundary]: the station that starts there
    reasons: Ints  # [variable]
    counted: Flags  # [task]


@inline
def book_workload(workload: Workload, literal: int, sign: int) -> None:
    """Narrow the task's window to what the literal says, or with a negative sign widen it again."""
    task = workload.task_of[literal >> 1]
    if task == NONE:
        return
    window_edge = workload.low if literal & 1 else workload.high
    if sign > 0:
        workload.previous_edge[literal >> 1] = window_edge[task]
    old = workload.previous_edge[literal >> 1]
    new = max(old, workload.edge[literal]) if literal & 1 else min(old, workload.edge[literal])
    window_edge[task] = new if sign > 0 else old
    if new == old:
        return
    if literal & 1:
        firsts, lasts = range(old + 1, new + 1), range(workload.high[task], len(workload.load_limit))
    else:
        firsts, lasts = range(workload.low[task] + 1), range(new, old)
    for index in range(workload.rows_of.start[task], workload.rows_of.start[task + 1]):
        row = workload.rows_of.items[index]
        for first in firsts:
            for last in lasts:
                workload.confined[row, first, last] += sign * workload.time[task, row]
