"""The work that is confined to each run of stations, and what the trial cycle time makes of it.

A task counts toward a run once its window lies inside it. Rows are the models, and one more for a whole part set.
A piece's work in a run is limited by the graph, and the part set's by inequality (5).
"""

from typing import NamedTuple

from steadyline.native.kernel import Flags, Ints, inline
from steadyline.search.problem import NONE, Lists
from steadyline.search.proof.learning.clauses import ARRANGED, BY_WORKLOAD, FALSE, TRUE, Clauses, assign, held_before
from steadyline.search.proof.learning.distances import Distances, ends_of, next_on_path, raise_work, time_allowed

# A stored reason: this header, then one entry for each run whose work it counts.
RUNS, SPARE, STAMP, OTHER_SIDE, USES_GRAPH, HEADER = range(6)
_WIDE = 2**60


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


@inline
def propagate_workload(workload: Workload, distances: Distances, clauses: Clauses, sequence: Ints) -> bool:
    """`sequence` is empty while no arrangement holds."""
    stamp, load_row = clauses.state[0].assigned, len(workload.confined) - 1
    row, first, last = _measure_slack(workload, distances, clauses, sequence)
    if row != NONE:
        _store_reason(workload, distances, sequence, FALSE, TRUE, stamp, row, first, last, 0)
        return assign(clauses, FALSE, BY_WORKLOAD, 0)
    for task in range(len(workload.low)):
        if workload.low[task] == workload.high[task]:
            continue
        # Backwards, so that the part set's row comes first: its reasons outlive the arrangement.
        for index in range(workload.rows_of.start[task + 1] - 1, workload.rows_of.start[task] - 1, -1):
            row = workload.rows_of.items[index]
            if row != load_row and not len(sequence):
                break
            clauses.state[0].effort += 15
            first, last = _run_too_full(workload, task, row)
            if first == NONE:
                continue
            inside, short_of = workload.done_before[task, first] ^ 1, workload.done_before[task, last + 1]
            literal, other = (short_of ^ 1, inside) if first <= workload.low[task] else (inside ^ 1, short_of)
            if clauses.value[literal] == 0:
                time = workload.time[task, row]
                _store_reason(workload, distances, sequence, literal, other, stamp, row, first, last, time)
                assign(clauses, literal, BY_WORKLOAD, 0)
    return True


@inline
def explain_workload(workload: Workload, clauses: Clauses, literal: int, causes: Ints) -> int:
    """The literals that confined the tasks of a stored reason, less those that it can spare or that others imply."""
    reason, stations = workload.reasons[literal >> 1], len(workload.load_limit)
    causes[0], causes[1] = reason[OTHER_SIDE], ARRANGED if reason[USES_GRAPH] else TRUE
    count, spare, counted = 2, reason[SPARE], workload.counted
    for entry in reason[HEADER : HEADER + reason[RUNS]]:
        row, first, last = entry // stations**2, entry // stations % stations, entry % stations
        tasks = workload.tasks_of.items[workload.tasks_of.start[row] : workload.tasks_of.start[row + 1]]
        clauses.state[0].effort += 10 * len(tasks)
        for task in tasks:
            counted[task] = held_before(clauses, workload.done_before[task, last + 1], reason[STAMP]) and held_before(
                clauses, workload.done_before[task, first] ^ 1, reason[STAMP]
            )
        for is_emitting in (False, True):
            for side in range(2):
                beyond = workload.before if side else workload.after
                for index in range(len(tasks)):
                    task = tasks[index if side else len(tasks) - 1 - index]
                    if not counted[task]:
                        continue
                    cause = workload.done_before[task, first] ^ 1 if side else workload.done_before[task, last + 1]
                    if clauses.level[cause >> 1] == 0 or _any_counted(beyond, task, counted):
                        continue
                    if is_emitting:
                        causes[count] = cause
                        count += 1
                    elif workload.time[task, row] <= spare and clauses.level[cause >> 1] > 1:
                        spare -= workload.time[task, row]
                        counted[task] = False
        for task in tasks:
            counted[task] = False
    return count


@inline
def _any_counted(neighbours: Lists, task: int, counted: Flags) -> bool:
    for arc in range(neighbours.start[task], neighbours.start[task + 1]):  # noqa: SIM110 (numba has no generator here)
        if counted[neighbours.items[arc]]:
            return True
    return False


@inline
def _measure_slack(workload: Workload, distances: Distances, clauses: Clauses, sequence: Ints) -> tuple[int, int, int]:
    """Lay the grown work arcs, and fill `slack`. Returns a row and run that is overfull, or NONE."""
    slack, confined, stations = workload.slack, workload.confined, len(workload.load_limit)
    load_row, pieces = len(confined) - 1, distances.length.shape[1] // distances.boundaries if len(sequence) else 0
    clauses.state[0].effort += len(workload.low) + 3 * stations**2 * (pieces + 1)
    for first in range(stations):
        for last in range(first, stations):
            slack[load_row, first, last] = workload.load_limit[first, last] - confined[load_row, first, last]
            if slack[load_row, first, last] < 0:
                return load_row, first, last
            for row in range(load_row):
                slack[row, first, last] = _WIDE
    for piece in range(pieces):
        row = sequence[piece % len(sequence)]
        for first in range(stations - 1, -1, -1):
            for last in range(first, stations):
                entry, departure = ends_of(distances, piece, first, last)
                work = confined[row, first, last]
                if work * distances.state[0].tick + distances.length[departure, entry] > 0:
                    slack[row, first, last] = time_allowed(distances, entry, departure) - work
                    workload.tightest_piece[row, first, last] = piece
                    return row, first, last
                clauses.state[0].effort += raise_work(distances, entry, departure, last, work)
    for piece in range(pieces):
        row = sequence[piece % len(sequence)]
        for first in range(stations):
            for last in range(first, stations):
                entry, departure = ends_of(distances, piece, first, last)
                left = time_allowed(distances, entry, departure) - confined[row, first, last]
                if left < slack[row, first, last]:
                    slack[row, first, last], workload.tightest_piece[row, first, last] = left, piece
    return NONE, NONE, NONE


@inline
def _run_too_full(workload: Workload, task: int, row: int) -> tuple[int, int]:
    """A run that covers one end of the task's window, but has no room for it."""
    low, high, time, slack = workload.low[task], workload.high[task], workload.time[task, row], workload.slack[row]
    for last in range(high - 1, low - 1, -1):
        for first in range(low + 1):
            if slack[first, last] < time:
                return first, last
    for first in range(low + 1, high + 1):
        for last in range(len(slack) - 1, high - 1, -1):
            if slack[first, last] < time:
                return first, last
    return NONE, NONE


@inline
def _store_reason(
    workload: Workload,
    distances: Distances,
    sequence: Ints,
    literal: int,
    other_side: int,
    stamp: int,
    row: int,
    first: int,
    last: int,
    added: int,
) -> None:
    """Note the runs on the cycle that `added` more work would make too long. Few reasons are ever spelled out."""
    reason, stations = workload.reasons[literal >> 1], len(workload.load_limit)
    reason[SPARE], reason[STAMP], reason[OTHER_SIDE] = added - workload.slack[row, first, last] - 1, stamp, other_side
    reason[USES_GRAPH] = row != len(workload.confined) - 1
    reason[HEADER], runs = (row * stations + first) * stations + last, 1
    if reason[USES_GRAPH]:
        goal, node = ends_of(distances, workload.tightest_piece[row, first, last], first, last)
        while node != goal:
            piece, boundary = divmod(node, distances.boundaries)
            node, last = next_on_path(distances, node, goal)
            if last != NONE:
                row = sequence[piece % len(sequence)]
                reason[HEADER + runs] = (row * stations + workload.station_at[boundary]) * stations + last
                runs += 1
    reason[RUNS] = runs
