"""The search loop for one arrangement: propagate, learn from a conflict or else decide, and restart now and then."""

from typing import NamedTuple

from steadyline.native.kernel import Ints, Scalars, inline, kernel, scalars
from steadyline.search.arrays import NONE
from steadyline.search.proof.learning.capacity import book_capacity, propagate_capacity
from steadyline.search.proof.learning.clauses import (
    ARRANGED,
    BY_CLAUSE,
    DECIDED,
    FIRST_FREE_VARIABLE,
    Clauses,
    add_clause,
    assign,
    is_crowded,
    propagate_clauses,
    tidy,
)
from steadyline.search.proof.learning.conflicts import Lesson, learn
from steadyline.search.proof.learning.distances import Distances, recall, remember
from steadyline.search.proof.learning.encoding import Encoding
from steadyline.search.proof.learning.handovers import HOLDS, OPEN, propagate_handovers
from steadyline.search.proof.learning.windows import book_workload
from steadyline.search.proof.learning.workload import lay_work, narrow_windows

PAUSED, SATISFIED, REFUTED, REFUTED_FOR_ALL = range(4)
# How to take up the search.
GO_ON, TIGHTENED, REARRANGED = range(3)

_CONFLICTS_PER_RESTART = 50
_MOST_LEARNED = 4_000
_KEPT_GLUE = 5


class Learning(NamedTuple):
    encoding: Encoding
    distances: Distances
    lesson: Lesson
    progress: Scalars


def fresh_progress() -> Scalars:
    return scalars(booked=0, conflicts=0, restarts=0, next_restart=0, most_learned=_MOST_LEARNED, is_started=0)


@kernel
def search(solver: Learning, sequence: Ints, entry: int, effort: int) -> tuple[int, int]:
    """Look for a balance that keeps `sequence` within the trial. Returns the outcome and the effort spent."""
    clauses, progress = solver.encoding.clauses, solver.progress[0]
    state = clauses.state[0]
    state.effort = 0
    if not progress.is_started:
        progress.is_started = 1
        tidy(clauses, 0, False)
        for literal in solver.encoding.units:
            if not assign(clauses, literal, DECIDED, 0):
                return REFUTED_FOR_ALL, 0
    target_level = NONE if entry == GO_ON else 0
    keeps_arranged, has_decided = entry != REARRANGED, False
    while True:
        if target_level != NONE:
            _backtrack(solver, target_level)
            target_level = NONE
        if not _propagate(solver, sequence if state.level else sequence[:0]):
            if state.level < 2:
                return REFUTED if state.level else REFUTED_FOR_ALL, state.effort
            _learn_and_jump(solver)
        elif state.level == 0:
            if _withdraw_refutation(solver) and keeps_arranged:
                return REFUTED, state.effort
            _arrange(solver, keeps_arranged)
            keeps_arranged = True
        elif has_decided and state.effort >= effort:
            return PAUSED, state.effort
        elif progress.conflicts >= progress.next_restart or is_crowded(clauses):
            progress.restarts += 1
            progress.next_restart = progress.conflicts + _CONFLICTS_PER_RESTART * _luby(progress.restarts)
            target_level = 0 if is_crowded(clauses) or state.learned > progress.most_learned else 1
        elif _decide(solver):
            has_decided = True
        else:
            return SATISFIED, state.effort


@inline
def _withdraw_refutation(solver: Learning) -> bool:
    """Whether level 0 has refuted the arrangement. The next one reuses its variable, so that fact must not stay."""
    clauses = solver.encoding.clauses
    state = clauses.state[0]
    if clauses.value[ARRANGED] == 0:
        return False
    clauses.value[ARRANGED] = clauses.value[ARRANGED ^ 1] = 0
    state.assigned = state.propagated = solver.progress[0].booked = state.assigned - 1
    clauses.trail[clauses.position[ARRANGED >> 1]] = clauses.trail[state.assigned]
    return True


@inline
def _arrange(solver: Learning, keeps_arranged: bool) -> None:
    clauses, progress = solver.encoding.clauses, solver.progress[0]
    state = clauses.state[0]
    is_full = is_crowded(clauses) or state.learned > progress.most_learned
    if is_full or not keeps_arranged:
        highest_glue = _KEPT_GLUE if is_full else len(clauses.trail)
        while True:
            tidy(clauses, highest_glue, keeps_arranged)
            if not highest_glue or 2 * state.arena_end < len(clauses.arena):
                break
            highest_glue = min(highest_glue, _KEPT_GLUE) - 1
        progress.most_learned = state.learned + _MOST_LEARNED
    if not keeps_arranged:
        progress.restarts, progress.next_restart = 0, progress.conflicts + _CONFLICTS_PER_RESTART
    recall(solver.distances, 0)
    _open_level(clauses, ARRANGED)


@inline
def _propagate(solver: Learning, sequence: Ints) -> bool:
    encoding, progress = solver.encoding, solver.progress[0]
    clauses, workload, distances = encoding.clauses, encoding.workload, solver.distances
    state = clauses.state[0]
    while propagate_clauses(clauses):
        for literal in clauses.trail[progress.booked : state.assigned]:
            book_capacity(encoding.capacity, literal, 1)
            book_workload(workload, literal, 1)
        progress.booked = state.assigned
        if not propagate_capacity(encoding.capacity, clauses):
            return False
        if state.assigned > progress.booked:
            continue
        if not (
            lay_work(workload, distances, clauses, sequence)
            and propagate_handovers(encoding.handovers, workload, distances, clauses, sequence, HOLDS)
        ):
            return False
        narrow_windows(workload, distances, clauses, sequence)
        if state.assigned == progress.booked:
            propagate_handovers(encoding.handovers, workload, distances, clauses, sequence, OPEN)
        if state.assigned == progress.booked:
            return True
    return False


@inline
def _learn_and_jump(solver: Learning) -> None:
    clauses, literals = solver.encoding.clauses, solver.lesson.literals
    size, glue = learn(solver.encoding, solver.lesson)
    solver.progress[0].conflicts += 1
    _backtrack(solver, clauses.level[literals[1] >> 1] if size > 1 else 0)
    if size == 1:
        assign(clauses, literals[0], DECIDED, 0)
    else:
        assign(clauses, literals[0], BY_CLAUSE, add_clause(clauses, literals, size, glue))


@inline
def _backtrack(solver: Learning, level: int) -> None:
    encoding, progress = solver.encoding, solver.progress[0]
    clauses = encoding.clauses
    state = clauses.state[0]
    if level >= state.level:
        return
    for position in range(state.assigned - 1, clauses.level_start[level + 1] - 1, -1):
        literal = clauses.trail[position]
        if position < progress.booked:
            book_capacity(encoding.capacity, literal, -1)
            book_workload(encoding.workload, literal, -1)
        clauses.value[literal] = clauses.value[literal ^ 1] = 0
        clauses.phase[literal >> 1] = literal
    state.assigned = state.propagated = clauses.level_start[level + 1]
    progress.booked = min(progress.booked, state.assigned)
    state.level = level
    recall(solver.distances, level)


@inline
def _decide(solver: Learning) -> bool:
    clauses = solver.encoding.clauses
    chosen, highest = NONE, -1.0
    for variable in range(FIRST_FREE_VARIABLE, len(clauses.activity)):
        if clauses.activity[variable] > highest and clauses.value[2 * variable] == 0:
            chosen, highest = variable, clauses.activity[variable]
    if chosen == NONE:
        return False
    clauses.state[0].effort += len(clauses.activity) + solver.distances.length.size // 4
    remember(solver.distances, clauses.state[0].level)
    # To deny one handover of many decides next to nothing.
    _open_level(clauses, 2 * chosen if solver.encoding.handovers.is_choice[chosen] else clauses.phase[chosen])
    return True


@inline
def _open_level(clauses: Clauses, literal: int) -> None:
    state = clauses.state[0]
    state.level += 1
    clauses.level_start[state.level] = state.assigned
    assign(clauses, literal, DECIDED, 0)


@inline
def _luby(index: int) -> int:
    """1, 1, 2, 1, 1, 2, 4, ..."""
    while True:
        span = 1
        while span < index:
            span = 2 * span + 1
        if span == index:
            return (span + 1) // 2
        index -= span // 2
