"""The annealer's moves of people."""

from steadyline.native.kernel import implements, routine
from steadyline.native.random import Stream, below, uniform
from steadyline.search.annealing.arrangement import Arrangement
from steadyline.search.annealing.balance import TRAIL_LENGTH, Balance, record_shift, retract, shift_pushing, window_of
from steadyline.search.annealing.walk import FAILED, NOT_TRIED, PROPOSED, move_people
from steadyline.search.arrays import NONE
from steadyline.search.people.gauge import CrewGauge
from steadyline.search.problem import Tasks

# Tasks that are passed over for their predecessors are tried again.
_ROUNDS = 2


@implements(move_people, CrewGauge)
def _move_people(gauge: CrewGauge, tasks: Tasks, balance: Balance, arrangement: Arrangement, random: Stream) -> int:
    """Two people change places. Where they are near, they often take their tasks along."""
    if uniform(random) >= gauge.setting[0].share_of_people:
        return NOT_TRIED
    ledger, crew = gauge.ledger, arrangement.crew
    balance.tally[0].shifts, places = 0, len(ledger.station_of)
    place, is_near = below(random, places), below(random, 2)
    other = place + (1 + below(random, 1 + below(random, 3))) * (2 * below(random, 2) - 1)
    other = other if is_near else below(random, len(crew))
    if not 0 <= other < len(crew) or other == place:
        return FAILED
    here, there = ledger.station_of[place], ledger.station_of[other] if other < places else NONE
    if here != there and (gauge.is_pinned[crew[place]] or gauge.is_pinned[crew[other]]):
        return FAILED
    takes_tasks = is_near and there != NONE and here != there and below(random, 4) > 0
    if takes_tasks and not _exchange_tasks(tasks, balance, here, there):
        retract(balance)
        return FAILED
    crew[place], crew[other] = crew[other], crew[place]
    return PROPOSED


@routine
def _exchange_tasks(tasks: Tasks, balance: Balance, here: int, there: int) -> bool:
    """Those of one station push their way to the other, whose own come back as far as precedence lets them."""
    for task in balance.members[balance.first[here] : balance.first[here + 1]]:
        is_free = balance.station[task] == here and tasks.allowed[task, there]
        if is_free and not shift_pushing(tasks, balance, task, there, NONE, TRAIL_LENGTH):
            return False
    for _ in range(_ROUNDS):
        for task in balance.members[balance.first[there] : balance.first[there + 1]]:
            low, high = window_of(tasks, balance, task)
            is_free = balance.station[task] == there and tasks.allowed[task, here] and low <= here <= high
            if is_free and not record_shift(balance, task, here, TRAIL_LENGTH):
                return False
    return True
