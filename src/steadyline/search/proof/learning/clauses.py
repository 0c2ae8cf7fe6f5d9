"""Literals, the trail that assigns them, and clauses with two watched literals.

Variable v has the literals 2v (true) and 2v + 1 (false), so `literal ^ 1` negates.
"""

from typing import NamedTuple

import numpy as np

from steadyline.native.kernel import Floats, Ints, Scalars, SmallInts, inline, ints, scalars
from steadyline.search.arrays import NONE, Lists

TRUE, FALSE = 0, 1
# The first decision: "the present arrangement holds". Clauses that rest on it are dropped with the arrangement.
ARRANGED = 2
FIRST_FREE_VARIABLE = 2

# Why a literal holds.
DECIDED, BY_LITERAL, BY_CLAUSE, BY_CAPACITY, BY_WORKLOAD = range(5)

# A clause in the arena: this header, then its literals. The first two are watched.
SIZE, GLUE, NEXT_WATCH, HEADER = 0, 1, 2, 4
_ARENA_SIZE = 1 << 21


class Clauses(NamedTuple):
    value: SmallInts  # [literal]: 1 if it holds, -1 if not, 0 while open
    level: Ints  # [variable]
    position: Ints  # [variable]: on the trail
    reason_kind: Ints
    reason: Ints
    trail: Ints
    level_start: Ints
    implied: Lists  # [literal]: what the clauses of two literals make of it
    arena: SmallInts
    first_watch: SmallInts  # [literal]: twice a clause's offset, plus which of its two watches this is
    activity: Floats
    phase: Ints  # [variable]: the literal to try first
    state: Scalars


def clauses_from(variables: int, implied: Lists, long_clauses: list[list[int]]) -> Clauses:
    flat = [entry for clause in long_clauses for entry in (len(clause), 0, 0, 0, *clause)]
    arena = np.zeros(len(flat) + _ARENA_SIZE, np.int32)
    arena[: len(flat)] = flat
    value = np.zeros(2 * variables, np.int32)
    value[[TRUE, FALSE]] = 1, -1
    return Clauses(
        value=value,
        level=ints(variables),
        position=ints(variables, fill=NONE),
        reason_kind=ints(variables),
        reason=ints(variables),
        trail=ints(variables),
        level_start=ints(variables + 2),
        implied=implied,
        arena=arena,
        first_watch=np.full(2 * variables, NONE, np.int32),
        activity=np.zeros(variables),
        phase=2 * np.arange(variables) + 1,
        state=scalars(
            assigned=0,
            propagated=0,
            level=0,
            arena_end=len(flat),
            learned=0,
            effort=0,
            conflict_literal=0,
            conflict_kind=0,
            conflict_reason=0,
            bump=1.0,
        ),
    )


@inline
def assign(clauses: Clauses, literal: int, kind: int, reason: int) -> bool:
    """Make the literal hold. If it cannot, note the conflict and return False."""
    state = clauses.state[0]
    if clauses.value[literal] < 0:
        state.conflict_literal, state.conflict_kind, state.conflict_reason = literal, kind, reason
        return False
    if clauses.value[literal] == 0:
        variable = literal >> 1
        clauses.value[literal], clauses.value[literal ^ 1] = 1, -1
        clauses.level[variable], clauses.position[variable] = state.level, state.assigned
        clauses.reason_kind[variable], clauses.reason[variable] = kind, reason
        clauses.trail[state.assigned] = literal
        state.assigned += 1
    return True


@inline
def held_before(clauses: Clauses, literal: int, position: int) -> bool:
    return bool(clauses.value[literal] > 0 and clauses.position[literal >> 1] < position)


@inline
def propagate_clauses(clauses: Clauses) -> bool:
    state = clauses.state[0]
    while state.propagated < state.assigned:
        literal = clauses.trail[state.propagated]
        state.propagated += 1
        state.effort += 30
        for index in range(clauses.implied.start[literal], clauses.implied.start[literal + 1]):
            if not assign(clauses, clauses.implied.items[index], BY_LITERAL, literal):
                return False
        if not _visit_watches(clauses, literal ^ 1):
            return False
    return True


@inline
def add_clause(clauses: Clauses, literals: Ints, size: int, glue: int) -> int:
    state, arena = clauses.state[0], clauses.arena
    clause = state.arena_end
    arena[clause + SIZE], arena[clause + GLUE] = size, glue
    for index in range(size):
        arena[clause + HEADER + index] = literals[index]
    _watch(clauses, clause, 0)
    _watch(clauses, clause, 1)
    state.arena_end += HEADER + size
    state.learned += 1
    return int(clause)


@inline
def is_crowded(clauses: Clauses) -> bool:
    return bool(clauses.state[0].arena_end + 2 * (HEADER + len(clauses.trail)) > len(clauses.arena))


@inline
def tidy(clauses: Clauses, highest_glue: int, keep_arranged: bool) -> None:
    """At level 0: drop the clauses that are satisfied or of no more use, and watch the others afresh.

    The line's own clauses have glue 0, and stay.
    """
    state, arena = clauses.state[0], clauses.arena
    for literal in range(len(clauses.first_watch)):
        clauses.first_watch[literal] = NONE
    read, end, state.arena_end, state.learned = 0, state.arena_end, 0, 0
    state.effort += 2 * end
    while read < end:
        size, glue, clause = arena[read + SIZE], arena[read + GLUE], state.arena_end
        kept, is_wanted = 0, glue <= highest_glue
        for index in range(read + HEADER, read + HEADER + size):
            literal = arena[index]
            is_wanted &= clauses.value[literal] <= 0 and (keep_arranged or literal != ARRANGED ^ 1)
            if clauses.value[literal] == 0:
                arena[clause + HEADER + kept] = literal
                kept += 1
        read += HEADER + size
        if is_wanted:
            arena[clause + SIZE], arena[clause + GLUE] = kept, glue
            _watch(clauses, clause, 0)
            _watch(clauses, clause, 1)
            state.arena_end += HEADER + kept
            state.learned += glue > 0


@inline
def _watch(clauses: Clauses, clause: int, which: int) -> None:
    literal = clauses.arena[clause + HEADER + which]
    clauses.arena[clause + NEXT_WATCH + which] = clauses.first_watch[literal]
    clauses.first_watch[literal] = 2 * clause + which


@inline
def _visit_watches(clauses: Clauses, falsified: int) -> bool:
    arena, value = clauses.arena, clauses.value
    link, watch = NONE, clauses.first_watch[falsified]
    while watch != NONE:
        clause, which = watch >> 1, watch & 1
        following, other = arena[clause + NEXT_WATCH + which], arena[clause + HEADER + 1 - which]
        clauses.state[0].effort += 8
        substitute, end = clause + HEADER + 2, clause + HEADER + arena[clause + SIZE]
        if value[other] > 0:
            substitute = end
        while substitute < end and value[arena[substitute]] < 0:
            substitute += 1
        if substitute < end:
            arena[clause + HEADER + which], arena[substitute] = arena[substitute], falsified
            if link == NONE:
                clauses.first_watch[falsified] = following
            else:
                arena[link] = following
            _watch(clauses, clause, which)
        elif assign(clauses, other, BY_CLAUSE, clause):
            link = clause + NEXT_WATCH + which
        else:
            return False
        watch = following
    return True
