"""Knapsack rules: each resource at each station, and the number of tasks that may move."""

from typing import NamedTuple

from steadyline.native.kernel import Ints, inline
from steadyline.search.arrays import NONE, Lists
from steadyline.search.proof.learning.clauses import BY_CAPACITY, FALSE, Clauses, assign, held_before


class Capacity(NamedTuple):
    members: Lists  # [knapsack]: its variables, heaviest first
    room: Ints  # [knapsack]
    left: Ints
    knapsack: Ints  # [variable], or NONE
    weight: Ints  # [variable]


@inline
def book_capacity(capacity: Capacity, literal: int, sign: int) -> None:
    variable = literal >> 1
    if not literal & 1 and capacity.knapsack[variable] != NONE:
        capacity.left[capacity.knapsack[variable]] -= sign * capacity.weight[variable]


@inline
def propagate_capacity(capacity: Capacity, clauses: Clauses) -> bool:
    for knapsack, left in enumerate(capacity.left):
        if left < 0:
            return assign(clauses, FALSE, BY_CAPACITY, knapsack)
        for index in range(capacity.members.start[knapsack], capacity.members.start[knapsack + 1]):
            variable = capacity.members.items[index]
            if capacity.weight[variable] <= left:
                break
            if clauses.value[2 * variable] == 0:
                assign(clauses, 2 * variable + 1, BY_CAPACITY, knapsack)
    return True


@inline
def explain_capacity(capacity: Capacity, clauses: Clauses, knapsack: int, literal: int, causes: Ints) -> int:
    """The heaviest members that leave no room for the literal's variable."""
    position = len(clauses.trail) if literal == FALSE else clauses.position[literal >> 1]
    left, count = capacity.room[knapsack] - capacity.weight[literal >> 1], 0
    for index in range(capacity.members.start[knapsack], capacity.members.start[knapsack + 1]):
        variable = capacity.members.items[index]
        if left >= 0 and held_before(clauses, 2 * variable, position):
            left -= capacity.weight[variable]
            causes[count] = 2 * variable
            count += 1
    return count
