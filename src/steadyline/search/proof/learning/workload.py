"""What the trial cycle time makes of the confined work.

A piece's work in a run of stations is limited by the graph, and the part set's by inequality (5).
"""

from steadyline.native.kernel import Ints, inline
from steadyline.search.arrays import NONE
from steadyline.search.proof.learning.clauses import BY_WORKLOAD, FALSE, TRUE, Clauses, assign
from steadyline.search.proof.learning.distances import Distances, ends_of, raise_work, time_allowed
from steadyline.search.proof.learning.reasons import begin_reason, note_path, note_run
from steadyline.search.proof.learning.windows import Workload

_WIDE = 2**60


@inline
def lay_work(workload: Workload, distances: Distances, clauses: Clauses, sequence: Ints) -> bool:
    """Lay the grown work arcs. False where a run is overfull. `sequence` is empty while no arrangement holds."""
    row, first, last = _overfull_run(workload, distances, clauses, sequence)
    if row == NONE:
        return True
    _store_reason(workload, distances, sequence, FALSE, TRUE, clauses.state[0].assigned, row, first, last, 0)
    return assign(clauses, FALSE, BY_WORKLOAD, 0)


@inline
def narrow_windows(workload: Workload, distances: Distances, clauses: Clauses, sequence: Ints) -> None:
    stamp, load_row = clauses.state[0].assigned, len(workload.confined) - 1
    _measure_slack(workload, distances, sequence)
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


@inline
def _pieces(distances: Distances, sequence: Ints) -> int:
    return distances.length.shape[1] // distances.boundaries if len(sequence) else 0


@inline
def _overfull_run(workload: Workload, distances: Distances, clauses: Clauses, sequence: Ints) -> tuple[int, int, int]:
    """A row and run, or NONE. It also fills the part set's row of `slack`."""
    slack, confined, stations = workload.slack, workload.confined, len(workload.load_limit)
    load_row, pieces = len(confined) - 1, _pieces(distances, sequence)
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
    return NONE, NONE, NONE


@inline
def _measure_slack(workload: Workload, distances: Distances, sequence: Ints) -> None:
    slack, confined, stations = workload.slack, workload.confined, len(workload.load_limit)
    for piece in range(_pieces(distances, sequence)):
        row = sequence[piece % len(sequence)]
        for first in range(stations):
            for last in range(first, stations):
                entry, departure = ends_of(distances, piece, first, last)
                left = time_allowed(distances, entry, departure) - confined[row, first, last]
                if left < slack[row, first, last]:
                    slack[row, first, last], workload.tightest_piece[row, first, last] = left, piece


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
    """Note the cycle that `added` more work in a run would make too long."""
    reason = workload.reasons[literal >> 1]
    begin_reason(reason, other_side, stamp, added - workload.slack[row, first, last] - 1)
    note_run(workload, reason, row, first, last)
    if row != len(workload.confined) - 1:
        entry, departure = ends_of(distances, workload.tightest_piece[row, first, last], first, last)
        note_path(workload, distances, sequence, reason, departure, entry)
