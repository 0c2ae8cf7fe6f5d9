"""A balance as literals: "this task is done before that boundary", "this taker is at that station".

Under FREE there is also "this piece hands its place to that one".
"""

from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from steadyline.native.kernel import Ints, ints
from steadyline.search.arrays import NONE, lists_from, owners, rows_of
from steadyline.search.goal import Goal
from steadyline.search.problem import Problem
from steadyline.search.proof.bounds import confined_to_runs, windows
from steadyline.search.proof.learning.capacity import Capacity
from steadyline.search.proof.learning.clauses import FALSE, FIRST_FREE_VARIABLE, TRUE, Clauses, clauses_from
from steadyline.search.proof.learning.handovers import Handovers
from steadyline.search.proof.learning.reasons import HEADER
from steadyline.search.proof.learning.windows import Workload
from steadyline.search.proof.network import node_count
from steadyline.search.resources import scarcities


class Encoding(NamedTuple):
    clauses: Clauses
    capacity: Capacity
    workload: Workload
    handovers: Handovers
    units: Ints  # literals that hold from the start


def encode(goal: Goal, wraps: Ints) -> Encoding:
    """`wraps` is [stage, piece, heir]: the range of a handover's wraps. It has no stages unless the rule is FREE."""
    encoder = _Encoder(goal.problem)
    encoder.keep_precedence()
    encoder.limit_resources()
    encoder.limit_moves()
    handovers = encoder.hand_over(wraps)
    return Encoding(
        clauses_from(encoder.variables, lists_from(encoder.implied()), [c for c in encoder.clauses if len(c) > 2]),
        encoder.capacity(),
        encoder.workload(node_count(goal)),
        handovers,
        np.array([clause[0] if clause else FALSE for clause in encoder.clauses if len(clause) < 2], np.int64),
    )


class _Encoder:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.variables = FIRST_FREE_VARIABLE
        self.clauses: list[list[int]] = []
        self.knapsacks: list[tuple[int, list[tuple[int, int]]]] = []
        self.choices = [np.flatnonzero(row).tolist() for row in problem.tasks.allowed]
        # Boundaries that have no allowed station between them share a literal.
        self.done_before = [[FALSE] * (problem.stations + 1) for _ in self.choices]
        for literals, choices in zip(self.done_before, self.choices, strict=True):
            for station in choices:
                literal = TRUE if station == choices[-1] else self.new_literal()
                literals[station + 1 :] = [literal] * (problem.stations - station)
                self.require(literals[station] ^ 1, literal)

    def new_literal(self) -> int:
        self.variables += 1
        return 2 * (self.variables - 1)

    def require(self, *literals: int) -> None:
        if TRUE not in literals:
            self.clauses.append([literal for literal in literals if literal != FALSE])

    def keep_precedence(self) -> None:
        for task, predecessors in enumerate(rows_of(self.problem.tasks.before)):
            for earlier in predecessors:
                for station in self.choices[task]:
                    self.require(self.done_before[task][station + 1] ^ 1, self.done_before[earlier][station + 1])

    def limit_resources(self) -> None:
        for station, room, takers in scarcities(self.problem.tasks.resources, self.problem.tasks.allowed):
            members = []
            for amount, tasks in takers:
                members.append((amount, self.new_literal()))
                for done in (self.done_before[task] for task in tasks):
                    self.require(done[station], done[station + 1] ^ 1, members[-1][1])
            self.knapsacks.append((room, members))

    def limit_moves(self) -> None:
        tasks = self.problem.tasks
        members = []
        for task, station in zip(owners(tasks.current).tolist(), tasks.current.items.tolist(), strict=True):
            moved, done = self.new_literal(), self.done_before[task]
            members.append((1, moved))
            stays = (done[station] ^ 1, done[station + 1]) if station in self.choices[task] else (FALSE,)
            for literal in stays:
                self.require(moved, literal)
        self.knapsacks.append((tasks.max_moves, members))

    def hand_over(self, wraps: Ints) -> Handovers:
        """At each stage every piece has one heir, and is one. The handovers wrap around k part sets in all."""
        stages, pieces, first_variable = len(wraps), range(wraps.shape[1]), self.variables
        is_heir, first = ints(*wraps.shape[:3]), ints(*wraps.shape[:3])
        for stage in range(stages):
            room, members = int(self.problem.places[stage]), []
            for piece in pieces:
                choices = []
                for heir, (fewest, end) in enumerate(wraps[stage, piece].tolist()):
                    is_heir[stage, piece, heir] = pair = self.new_literal()
                    first[stage, piece, heir] = 2 * self.variables
                    own = [(count, self.new_literal()) for count in range(fewest, end)]
                    self.require(pair ^ 1, *(literal for _, literal in own))
                    for _, literal in own:
                        self.require(literal ^ 1, pair)
                    choices += own
                room -= min((count for count, _ in choices), default=0)
                members += [(1, literal) for literal in self._count_in_unary(choices)]
            self.knapsacks.append((room, members))
            for pairs in (*is_heir[stage].tolist(), *is_heir[stage].T.tolist()):
                self.require(*pairs)
                for one, other in combinations(pairs, 2):
                    self.require(one ^ 1, other ^ 1)
        is_choice = np.arange(self.variables) >= first_variable
        is_choice[[literal >> 1 for _, members in self.knapsacks for _, literal in members]] = False
        return Handovers(is_heir, first, wraps, is_choice)

    def _count_in_unary(self, choices: list[tuple[int, int]]) -> list[int]:
        """For each number above the least: a literal that the chosen number is at least that."""
        numbers = [number for number, _ in choices]
        at_least = {
            number: self.new_literal() for number in range(min(numbers, default=0) + 1, max(numbers, default=0) + 1)
        }
        for number, literal in at_least.items():
            self.require(literal ^ 1, at_least.get(number - 1, TRUE))
            self.require(literal, *(choice for own, choice in choices if own < number))
        for number, choice in choices:
            self.require(choice ^ 1, at_least.get(number, TRUE))
            self.require(choice ^ 1, at_least.get(number + 1, FALSE) ^ 1)
        return list(at_least.values())

    def implied(self) -> list[list[int]]:
        implied: list[list[int]] = [[] for _ in range(2 * self.variables)]
        for one, other in (clause for clause in self.clauses if len(clause) == 2):
            implied[one ^ 1].append(other)
            implied[other ^ 1].append(one)
        return implied

    def capacity(self) -> Capacity:
        knapsack, weight = ints(self.variables, fill=NONE), ints(self.variables)
        members = []
        for index, (_, items) in enumerate(self.knapsacks):
            members.append([literal >> 1 for _, literal in sorted(items, reverse=True)])
            knapsack[members[-1]] = index
            weight[members[-1]] = sorted((space for space, _ in items), reverse=True)
        room = np.array([room for room, _ in self.knapsacks], np.int64)
        return Capacity(lists_from(members), room, room.copy(), knapsack, weight)

    def workload(self, nodes: int) -> Workload:
        problem = self.problem
        time = np.column_stack((problem.time, problem.task_load))
        fixed = np.column_stack((problem.fixed_work, problem.fixed_work @ problem.count))[problem.stage_of]
        if not nodes:
            time, fixed = time[:, -1:].copy(), fixed[:, -1:]
        task_of, edge = ints(self.variables, fill=NONE), ints(2 * self.variables)
        for task, choices in enumerate(self.choices):
            for station, following in pairwise(choices):
                literal = self.done_before[task][station + 1]
                task_of[literal >> 1], edge[literal], edge[literal ^ 1] = task, station, following
        confined = np.stack([confined_to_runs(problem, *row) for row in zip(time.T, fixed.T, strict=True)])
        low, high = windows(problem)
        return Workload(
            time=time,
            rows_of=lists_from([np.flatnonzero(row).tolist() for row in time]),
            tasks_of=lists_from([np.flatnonzero(column).tolist() for column in time.T]),
            before=problem.tasks.before,
            after=problem.tasks.after,
            done_before=np.array(self.done_before, np.int64).reshape(-1, problem.stations + 1),
            task_of=task_of,
            edge=edge,
            previous_edge=ints(self.variables),
            low=low,
            high=high,
            confined=confined,
            load_limit=ints(problem.stations, problem.stations),
            slack=np.zeros_like(confined),
            tightest_piece=np.zeros_like(confined),
            station_at=np.searchsorted(problem.stage_of, np.arange(problem.stages + 1)),
            reasons=ints(self.variables, HEADER + 1 + nodes),
            counted=np.zeros(len(time), bool),
        )
