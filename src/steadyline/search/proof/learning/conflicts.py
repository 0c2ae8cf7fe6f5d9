"""Learning a clause from a conflict, at its first unique implication point."""

from typing import NamedTuple

import numpy as np

from steadyline.native.kernel import Flags, Ints, inline, ints
from steadyline.search.proof.learning.capacity import explain_capacity
from steadyline.search.proof.learning.clauses import (
    ARRANGED,
    BY_CAPACITY,
    BY_CLAUSE,
    BY_LITERAL,
    HEADER,
    SIZE,
    Clauses,
)
from steadyline.search.proof.learning.encoding import Encoding
from steadyline.search.proof.learning.reasons import explain_workload

_ACTIVITY_DECAY = 0.92


class Lesson(NamedTuple):
    literals: Ints  # the learned clause: the literal that it asserts, then the one of the highest level left
    causes: Ints
    seen: Flags  # [variable]
    level_seen: Flags


def lesson_for(encoding: Encoding) -> Lesson:
    variables, workload = len(encoding.clauses.trail), encoding.workload
    most_causes = variables + 3 + 2 * len(workload.time) * workload.reasons.shape[1]
    return Lesson(ints(variables + 1), ints(most_causes), np.zeros(variables, bool), np.zeros(variables + 2, bool))


@inline
def learn(encoding: Encoding, lesson: Lesson) -> tuple[int, int]:
    """Fill `lesson.literals` from a conflict above level 1. Returns its size and its number of levels."""
    clauses, seen = encoding.clauses, lesson.seen
    state = clauses.state[0]
    literal, kind, reason = state.conflict_literal, state.conflict_kind, state.conflict_reason
    size, open_paths, position = 1, 0, state.assigned
    while True:
        count = _explain(encoding, literal, kind, reason, lesson.causes)
        if position == state.assigned:
            lesson.causes[count] = literal ^ 1
            count += 1
        for cause in lesson.causes[:count]:
            level = clauses.level[cause >> 1]
            # All of level 1 follows from the arrangement.
            variable = cause >> 1 if level > 1 else ARRANGED >> 1
            if level == 0 or seen[variable]:
                continue
            seen[variable] = True
            clauses.activity[variable] += state.bump
            if level == state.level:
                open_paths += 1
            else:
                lesson.literals[size] = (cause if level > 1 else ARRANGED) ^ 1
                size += 1
        position -= 1
        while not seen[clauses.trail[position] >> 1]:
            position -= 1
        literal = clauses.trail[position]
        seen[literal >> 1] = False
        open_paths -= 1
        if open_paths == 0:
            break
        kind, reason = clauses.reason_kind[literal >> 1], clauses.reason[literal >> 1]
    lesson.literals[0] = literal ^ 1
    _age_activities(clauses)
    size = _drop_implied(clauses, lesson, size)
    return size, _count_levels(clauses, lesson, size)


@inline
def _explain(encoding: Encoding, literal: int, kind: int, reason: int, causes: Ints) -> int:
    clauses = encoding.clauses
    clauses.state[0].effort += 30
    if kind == BY_LITERAL:
        causes[0] = reason
        return 1
    if kind == BY_CLAUSE:
        count = 0
        for other in clauses.arena[reason + HEADER : reason + HEADER + clauses.arena[reason + SIZE]]:
            causes[count] = other ^ 1
            count += other != literal
        return count
    if kind == BY_CAPACITY:
        return explain_capacity(encoding.capacity, clauses, reason, literal, causes)
    return explain_workload(encoding.workload, clauses, literal, causes)


@inline
def _drop_implied(clauses: Clauses, lesson: Lesson, size: int) -> int:
    """Leave out each literal whose cause is in the clause too, directly or through a chain of precedence."""
    literals, kept = lesson.literals, 1
    for index in range(1, size):
        lesson.causes[index] = literals[index]
    for literal in lesson.causes[1:size]:
        variable, is_implied = literal >> 1, False
        while not is_implied and clauses.reason_kind[variable] == BY_LITERAL and clauses.level[variable] > 1:
            variable = clauses.reason[variable] >> 1
            is_implied = lesson.seen[variable]
        if not is_implied and clauses.reason_kind[variable] == BY_CLAUSE:
            clause, is_implied = clauses.reason[variable], True
            for other in clauses.arena[clause + HEADER : clause + HEADER + clauses.arena[clause + SIZE]]:
                source = other >> 1 if clauses.level[other >> 1] != 1 else ARRANGED >> 1
                is_implied &= source == variable or lesson.seen[source] or clauses.level[source] == 0
        if not is_implied:
            literals[kept] = literal
            kept += 1
    for literal in lesson.causes[1:size]:
        lesson.seen[literal >> 1] = False
    return kept


@inline
def _count_levels(clauses: Clauses, lesson: Lesson, size: int) -> int:
    """This also brings the literal of the second highest level to the front, where it is watched."""
    literals, levels = lesson.literals, 1
    for index in range(1, size):
        level = clauses.level[literals[index] >> 1]
        levels += not lesson.level_seen[level]
        lesson.level_seen[level] = True
        if level > clauses.level[literals[1] >> 1]:
            literals[1], literals[index] = literals[index], literals[1]
    for literal in literals[1:size]:
        lesson.level_seen[clauses.level[literal >> 1]] = False
    return levels


@inline
def _age_activities(clauses: Clauses) -> None:
    state = clauses.state[0]
    state.bump /= _ACTIVITY_DECAY
    if state.bump > 1e100:
        state.bump *= 1e-100
        for variable in range(len(clauses.activity)):
            clauses.activity[variable] *= 1e-100
