"""The annealing loop."""

from math import exp, inf, log
from typing import Any, NamedTuple

from steadyline.native.kernel import Ints, Scalars, SmallInts, by_type, copy, implements, inline, kernel, scalars
from steadyline.native.random import Stream, below, uniform
from steadyline.search.annealing.arrangement import Arrangement, change_lane, copy_arrangement, overtake, resequence
from steadyline.search.annealing.balance import (
    Balance,
    book_rules,
    book_work,
    pick_task_in_need,
    propose,
    regroup,
    retract,
)
from steadyline.search.annealing.cost import measure
from steadyline.search.annealing.journal import Journal, has_news, read_move, write_move
from steadyline.search.annealing.tidiness import Tidiness, untidiness
from steadyline.search.problem import Tasks
from steadyline.search.resources import UNIT_OF_SHORTAGE

_TRIES_PER_TEMPERATURE = 64
_EFFORT_PER_TRY = 40
NOT_TRIED, FAILED, PROPOSED = range(3)


class Terrain(NamedTuple):
    """What stays the same during a run. Times are coarse enough for 32 bits."""

    tasks: Tasks
    time: SmallInts
    task_load: Ints
    stage_of: Ints
    is_tight: bool
    counts_moves: bool
    tidiness: Tidiness
    arrangement_share: float  # of the moves
    keeps_sequence: bool
    changes_lanes: bool
    overtakes: bool


class Walker(NamedTuple):
    balance: Balance
    arrangement: Arrangement
    accepted: Arrangement  # to go back to when a move is refused
    best_station: Ints
    best_arrangement: Arrangement
    gauge: Any  # a named tuple with `places`, for which `measure` has a version
    random: Stream
    journal: Journal
    state: Scalars


def fresh_state() -> Scalars:
    return scalars(cost=inf, best=inf, price=0.0, tries=0, measured=0, accepted=0, read=0)


@kernel
def walk(terrain: Terrain, walker: Walker, hot: float, cold: float, effort: int, floor: float) -> int:
    """Anneal from one temperature to the other, or until the objective is down to `floor`. Returns the effort spent.

    It always replays the journal to its end, even with no effort to spend.
    """
    state, balance, arrangement = walker.state[0], walker.balance, walker.arrangement
    spent, temperature = 0, hot
    while True:
        is_replay = state.cost < inf and has_news(walker.journal, state.read)
        if is_replay:
            state.read, state.cost = read_move(walker.journal, state.read, balance, arrangement, terrain.overtakes)
        elif state.cost == inf:
            # The start has not been measured yet: take a move that changes nothing.
            balance.tally[0].shifts = 0
        elif spent >= effort or state.best <= floor:
            return spent
        else:
            if state.tries % _TRIES_PER_TEMPERATURE == 0:
                temperature = hot * exp(log(cold / hot) * spent / effort)
                _adjust_price(terrain, walker, temperature)
            state.tries += 1
            spent += _EFFORT_PER_TRY
            if not _propose(terrain, walker):
                continue

        excess = _excess(terrain, balance)
        if terrain.is_tight:
            book_rules(terrain.tasks, balance, False)
        book_work(terrain.time, terrain.task_load, terrain.stage_of, balance, False)
        if is_replay:
            _keep(terrain, walker)
            continue
        fine = state.price * (_excess(terrain, balance) - excess)
        ceiling = state.cost - fine - temperature * log(uniform(walker.random))
        value, cost, took = _judge(terrain, walker, ceiling)
        spent += took
        state.measured += 1
        if cost <= ceiling and _publish(terrain, walker, cost):
            _keep(terrain, walker)
            _note(terrain, walker, value, cost)
        else:
            _take_back(terrain, walker)


@inline
def _judge(terrain: Terrain, walker: Walker, ceiling: float) -> tuple[float, float, int]:
    """As `measure`. While the walk tidies, untidiness is its objective, among the plans that are fast enough."""
    tidiness, rank, mess = terrain.tidiness, 0.0, 0.0
    if tidiness.is_wanted:
        rank, mess = untidiness(tidiness, terrain.stage_of, walker.balance)
        if mess > ceiling:
            return inf, inf, len(terrain.stage_of)
        ceiling = tidiness.slowest + (ceiling - mess) / tidiness.price_of_time
    value, cost, took = measure(walker.gauge, walker.balance, walker.arrangement, ceiling)
    if not tidiness.is_wanted:
        return value, cost, took
    delay = max(value - tidiness.slowest, 0.0)
    return inf if delay else rank, mess + tidiness.price_of_time * delay, took


@by_type
def move_people(gauge: Any, tasks: Tasks, balance: Balance, arrangement: Arrangement, random: Stream) -> int:
    """Now and then it changes the crew, and perhaps shifts tasks too. If it has FAILED, nothing has changed."""
    raise NotImplementedError


@implements(move_people, None)
def _move_nobody(gauge: Any, tasks: Tasks, balance: Balance, arrangement: Arrangement, random: Stream) -> int:
    return NOT_TRIED


@inline
def _propose(terrain: Terrain, walker: Walker) -> bool:
    """A move that leaves the trail empty is a change of arrangement."""
    outcome = move_people(walker.gauge, terrain.tasks, walker.balance, walker.arrangement, walker.random)
    if outcome != NOT_TRIED:
        return outcome == PROPOSED
    if uniform(walker.random) >= terrain.arrangement_share:
        tasks, balance, random = terrain.tasks, walker.balance, walker.random
        if terrain.counts_moves:
            task = pick_task_in_need(tasks, balance, terrain.stage_of, walker.gauge.places, random)
        else:
            task = below(random, len(balance.station))
        return propose(tasks, balance, task, random)
    walker.balance.tally[0].shifts = 0
    if _rearrange(terrain, walker):
        return True
    copy_arrangement(walker.accepted, walker.arrangement, terrain.overtakes)
    return False


@inline
def _rearrange(terrain: Terrain, walker: Walker) -> bool:
    if terrain.overtakes and (terrain.keeps_sequence or below(walker.random, 4)):
        return overtake(walker.arrangement, walker.gauge.places, terrain.keeps_sequence, walker.random)
    if terrain.changes_lanes and below(walker.random, 2):
        return change_lane(walker.arrangement, walker.random)
    return resequence(walker.arrangement, walker.random)


@inline
def _publish(terrain: Terrain, walker: Walker, cost: float) -> bool:
    state = walker.state[0]
    if not len(walker.journal.entries) or state.cost == inf:
        return True
    read = state.read
    state.read = write_move(walker.journal, read, cost, walker.balance, walker.arrangement, terrain.overtakes)
    return bool(state.read > read)


@inline
def _keep(terrain: Terrain, walker: Walker) -> None:
    if walker.balance.tally[0].shifts:
        regroup(walker.balance)
    if not walker.balance.tally[0].shifts or len(walker.arrangement.crew):
        copy_arrangement(walker.arrangement, walker.accepted, terrain.overtakes)


@inline
def _note(terrain: Terrain, walker: Walker, value: float, cost: float) -> None:
    state = walker.state[0]
    state.cost = cost
    state.accepted += 1
    if value < state.best and _excess(terrain, walker.balance) == 0:
        state.best = value
        copy(walker.balance.station, walker.best_station)
        copy_arrangement(walker.arrangement, walker.best_arrangement, terrain.overtakes)


@inline
def _take_back(terrain: Terrain, walker: Walker) -> None:
    if not walker.balance.tally[0].shifts:
        copy_arrangement(walker.accepted, walker.arrangement, terrain.overtakes)
        return
    copy(walker.accepted.crew, walker.arrangement.crew)
    book_work(terrain.time, terrain.task_load, terrain.stage_of, walker.balance, True)
    if terrain.is_tight:
        book_rules(terrain.tasks, walker.balance, True)
    retract(walker.balance)


@inline
def _excess(terrain: Terrain, balance: Balance) -> float:
    tally = balance.tally[0]
    return tally.shortage / UNIT_OF_SHORTAGE + max(tally.moved - terrain.tasks.max_moves, 0)


@inline
def _adjust_price(terrain: Terrain, walker: Walker, temperature: float) -> None:
    """Steer the price of an excess so that the walk is feasible about half of the time."""
    state = walker.state[0]
    factor = 1.02 if _excess(terrain, walker.balance) else 0.98
    state.price = min(max(state.price * factor, temperature), temperature * 1e9)
