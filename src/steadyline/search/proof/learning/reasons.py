"""Why a cycle is too long: noted in a few numbers when a literal is derived, and spelled out if a conflict needs it."""

from steadyline.native.kernel import Flags, Ints, inline
from steadyline.search.arrays import NONE, Lists
from steadyline.search.proof.learning.clauses import ARRANGED, TRUE, Clauses, held_before
from steadyline.search.proof.learning.distances import Distances, next_on_path
from steadyline.search.proof.learning.windows import Workload

# A stored reason: this header, then its entries. Each is a run whose work it counts, or minus a handover's literal.
ENTRIES, SPARE, STAMP, OTHER_SIDE, USES_GRAPH, HEADER = range(6)


@inline
def begin_reason(reason: Ints, other_side: int, stamp: int, spare: int) -> None:
    """The cycle is still too long with `spare` ticks less. Only the literals before `stamp` on the trail count."""
    reason[ENTRIES], reason[SPARE], reason[STAMP], reason[OTHER_SIDE] = 0, spare, stamp, other_side
    reason[USES_GRAPH] = False


@inline
def note_run(workload: Workload, reason: Ints, row: int, first: int, last: int) -> None:
    stations = len(workload.load_limit)
    _note(reason, (row * stations + first) * stations + last)


@inline
def note_path(workload: Workload, distances: Distances, sequence: Ints, reason: Ints, node: int, goal: int) -> None:
    """Add the work and the handovers on the longest path between two crossings."""
    reason[USES_GRAPH] = True
    while node != goal:
        piece, boundary = divmod(node, distances.boundaries)
        node, last, handover = next_on_path(distances, node, goal)
        if last != NONE:
            note_run(workload, reason, sequence[piece % len(sequence)], workload.station_at[boundary], last)
        elif handover != NONE:
            _note(reason, -handover)


@inline
def _note(reason: Ints, entry: int) -> None:
    reason[HEADER + reason[ENTRIES]] = entry
    reason[ENTRIES] += 1


@inline
def explain_workload(workload: Workload, clauses: Clauses, literal: int, causes: Ints) -> int:
    """The literals that confined the tasks of a stored reason, less those that it can spare or that others imply."""
    reason, stations = workload.reasons[literal >> 1], len(workload.load_limit)
    causes[0], causes[1] = reason[OTHER_SIDE], ARRANGED if reason[USES_GRAPH] else TRUE
    count, spare, counted = 2, reason[SPARE], workload.counted
    for entry in reason[HEADER : HEADER + reason[ENTRIES]]:
        if entry < 0:
            causes[count] = -entry
            count += 1
            continue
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
