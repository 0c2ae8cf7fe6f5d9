"""Under FREE the search also decides who takes whose place: at each stage, every piece hands its place to an heir.

The heir may be of a later or an earlier part set, which the handover's wraps count. A stage's stays and the pauses
between them add up to k cycles, so a stage that is nearly full leaves little room for either.
"""

from typing import NamedTuple

from steadyline.native.kernel import Ints, inline, routine
from steadyline.search.problem import NONE
from steadyline.search.proof.learning.clauses import BY_WORKLOAD, FALSE, TRUE, Clauses, assign
from steadyline.search.proof.learning.distances import ARC_PENALTY, KINDS, Distances, raise_arc
from steadyline.search.proof.learning.reasons import begin_reason, note_literal, note_path, note_run, run_entry
from steadyline.search.proof.learning.windows import Workload

# The heir enters after the piece has left. The other pieces' work limits the time from the piece's entry to the
# heir's, and the stage's load limits the pause. The stay is limited whoever the heir is.
_HANDOVER, _TURN, _PAUSE, _STAY = range(KINDS)


class Handovers(NamedTuple):
    is_heir: Ints  # [stage, piece, heir]: a literal
    first: Ints  # [stage, piece, heir]: the literal of the handover with the fewest wraps, which the others follow
    wraps: Ints  # [stage, piece, heir]: the two ends of their range
    places: Ints


class _Known(NamedTuple):
    """The work that a stage has at least, in all and without one piece, and the runs that say so."""

    load: int
    load_run: int
    others: int
    others_run: int


@routine
def lay_handovers(
    handovers: Handovers, workload: Workload, distances: Distances, clauses: Clauses, sequence: Ints
) -> bool:
    """Lay the arcs of the handovers that hold. False where one closes a cycle that is too long."""
    length, state = distances.length, clauses.state[0]
    for stage in range(len(handovers.is_heir)):
        load, load_run = _least_load(workload, stage)
        for piece in range(len(sequence)):
            known = _Known(load, load_run, *_others(workload, stage, sequence[piece]))
            heir, wraps, literal = _chosen(handovers, clauses, stage, piece)
            state.effort += 30
            for kind in range(_STAY if literal == TRUE else 0, KINDS):
                tail, head, arc, run = _arc(handovers, distances, known, kind, stage, piece, heir, wraps)
                if arc <= length[tail, head]:
                    continue
                needs = TRUE if kind == _STAY else literal
                if arc + length[head, tail] > 0:
                    _note_cycle(workload, distances, sequence, FALSE, state.assigned, tail, head, arc, run)
                    note_literal(workload.reasons[FALSE >> 1], needs)
                    return assign(clauses, FALSE, BY_WORKLOAD, 0)
                state.effort += raise_arc(distances, kind, tail, head, arc, needs, run)
    return True


@routine
def strike_handovers(
    handovers: Handovers, workload: Workload, distances: Distances, clauses: Clauses, sequence: Ints
) -> None:
    """Rule out each open handover that would close a cycle that is too long."""
    state = clauses.state[0]
    stamp = state.assigned
    for stage in range(len(handovers.is_heir)):
        load, load_run = _least_load(workload, stage)
        for piece in range(len(sequence)):
            known = _Known(load, load_run, *_others(workload, stage, sequence[piece]))
            for heir in range(len(sequence)):
                if clauses.value[handovers.is_heir[stage, piece, heir]] < 0:
                    continue
                fewest, end = handovers.wraps[stage, piece, heir, 0], handovers.wraps[stage, piece, heir, 1]
                for wraps in range(fewest, end):
                    literal = handovers.first[stage, piece, heir] + 2 * (wraps - fewest)
                    state.effort += 2
                    for kind in range(0 if clauses.value[literal] else _STAY):
                        tail, head, arc, run = _arc(handovers, distances, known, kind, stage, piece, heir, wraps)
                        state.effort += 3
                        if arc + distances.length[head, tail] > 0:
                            _note_cycle(workload, distances, sequence, literal ^ 1, stamp, tail, head, arc, run)
                            assign(clauses, literal ^ 1, BY_WORKLOAD, 0)
                            state.effort += 100
                            break


@inline
def _chosen(handovers: Handovers, clauses: Clauses, stage: int, piece: int) -> tuple[int, int, int]:
    """The heir, the wraps and the literal of the handover that holds. The literal is TRUE while none does."""
    for heir in range(handovers.is_heir.shape[2]):
        if clauses.value[handovers.is_heir[stage, piece, heir]] > 0:
            fewest, end = handovers.wraps[stage, piece, heir, 0], handovers.wraps[stage, piece, heir, 1]
            for wraps in range(fewest, end):
                literal = handovers.first[stage, piece, heir] + 2 * (wraps - fewest)
                if clauses.value[literal] > 0:
                    return heir, wraps, literal
    return piece, 0, TRUE


@inline
def _arc(
    handovers: Handovers, distances: Distances, known: _Known, kind: int, stage: int, piece: int, heir: int, wraps: int
) -> tuple[int, int, int, int]:
    """Its tail, head and length, and the run whose work it counts."""
    state = distances.state[0]
    entry, next_entry = piece * distances.boundaries + stage, heir * distances.boundaries + stage
    if kind == _HANDOVER:
        return entry + 1, next_entry, state.instant - wraps * state.trial - ARC_PENALTY, NONE
    back = -handovers.places[stage] * state.trial - ARC_PENALTY
    if kind == _TURN:
        return next_entry, entry, back + wraps * state.trial + known.others * state.tick, known.others_run
    if kind == _PAUSE:
        return next_entry, entry + 1, back + wraps * state.trial + known.load * state.tick, known.load_run
    return entry + 1, entry, back + known.others * state.tick, known.others_run


@inline
def _least_load(workload: Workload, stage: int) -> tuple[int, int]:
    """A station has at least what the others of any run around it have no room for."""
    station, load_row = workload.station_at[stage], len(workload.confined) - 1
    if workload.station_at[stage + 1] == station:
        return 0, NONE
    least, run = workload.slack[load_row, station, station], run_entry(workload, load_row, station, station)
    for first in range(station, -1, -1):
        for last in range(station, len(workload.load_limit)):
            if workload.slack[load_row, first, last] < least:
                least, run = workload.slack[load_row, first, last], run_entry(workload, load_row, first, last)
    return workload.load_limit[station, station] - least, run


@inline
def _others(workload: Workload, stage: int, model: int) -> tuple[int, int]:
    station, rows = workload.station_at[stage], len(workload.confined)
    if workload.station_at[stage + 1] == station:
        return 0, NONE
    work = workload.confined[rows - 1, station, station] - workload.confined[model, station, station]
    return work, run_entry(workload, rows + model, station, station)


@inline
def _note_cycle(
    workload: Workload,
    distances: Distances,
    sequence: Ints,
    literal: int,
    stamp: int,
    tail: int,
    head: int,
    arc: int,
    run: int,
) -> None:
    reason, excess = workload.reasons[literal >> 1], arc + distances.length[head, tail]
    begin_reason(reason, TRUE, stamp, (excess - 1) // distances.state[0].tick)
    if run != NONE:
        note_run(workload, sequence, reason, run)
    note_path(workload, distances, sequence, reason, head, tail)
