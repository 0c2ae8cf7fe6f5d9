"""The maximal, undominated loads of one station, one after another."""

from typing import NamedTuple

from steadyline.native.kernel import Flags, Ints, Scalars, inline, ints, scalars
from steadyline.search.proof.stations.reductions import Trial


class Filler(NamedTuple):
    is_done: Flags  # [task]: at an earlier station, or in the load
    waiting: Ints  # [task]: predecessors that are not done
    chain: Ints  # [task]: the heaviest chain of open tasks that ends with it
    candidates: Ints
    weight_from: Ints  # [index]: of the candidates from there on
    chosen: Ints  # [depth]: an index into `candidates`
    idle_allowed: Ints  # [depth]
    state: Scalars


def filler_for(tasks: int) -> Filler:
    return Filler(
        is_done=ints(tasks).astype(bool),
        waiting=ints(tasks),
        chain=ints(tasks),
        candidates=ints(tasks),
        weight_from=ints(tasks + 1),
        chosen=ints(tasks),
        idle_allowed=ints(tasks + 1),
        state=scalars(count=0, depth=0, index=0, room=0, steps=0),
    )


@inline
def begin_loads(trial: Trial, filler: Filler, station: int, most_idle: int) -> bool:
    """List the open tasks that could go into this station. False if one that must go there cannot."""
    state, capacity = filler.state[0], trial.capacity[station]
    state.count = state.depth = state.index = state.steps = 0
    state.room, filler.idle_allowed[0] = capacity, most_idle
    for task in range(len(trial.weight)):
        if filler.is_done[task]:
            continue
        waiting = chain = 0
        for arc in range(trial.before.start[task], trial.before.start[task + 1]):
            earlier = trial.before.items[arc]
            if not filler.is_done[earlier]:
                waiting += 1
                chain = max(chain, filler.chain[earlier])
        filler.waiting[task] = waiting
        filler.chain[task] = chain + trial.weight[task] if trial.allowed[station, task] else capacity + 1
        if filler.chain[task] <= capacity:
            filler.candidates[state.count] = task
            state.count += 1
        elif trial.latest[task] <= station:
            return False
    filler.weight_from[state.count] = 0
    for index in range(state.count - 1, -1, -1):
        filler.weight_from[index] = filler.weight_from[index + 1] + trial.weight[filler.candidates[index]]
    return True


@inline
def next_load(trial: Trial, filler: Filler, station: int, most_steps: int) -> bool:
    """Leave the next load in `chosen[:depth]`. False when there is none, or when the steps are used up."""
    state = filler.state[0]
    while state.steps < most_steps:
        state.steps += 1
        index, idle_allowed = state.index, filler.idle_allowed[state.depth]
        if index > state.count or idle_allowed < 0 or state.room - filler.weight_from[index] > idle_allowed:
            if not _leave_out_last(trial, filler, station):
                return False
        elif index == state.count:
            state.index += 1
            if not _is_dominated(trial, filler):
                return True
        else:
            task = filler.candidates[index]
            state.index += 1
            if not filler.waiting[task] and trial.weight[task] <= state.room:
                filler.chosen[state.depth] = index
                state.depth += 1
                filler.idle_allowed[state.depth] = idle_allowed
                _book(trial, filler, task, 1)
            elif trial.latest[task] == station:
                filler.idle_allowed[state.depth] = -1
    return False


@inline
def _leave_out_last(trial: Trial, filler: Filler, station: int) -> bool:
    """A load that leaves out a task which was ready is maximal only if its idle time is less than that task."""
    state = filler.state[0]
    if state.depth == 0:
        return False
    state.depth -= 1
    state.index = filler.chosen[state.depth] + 1
    task = filler.candidates[state.index - 1]
    _book(trial, filler, task, -1)
    idle_allowed = -1 if trial.latest[task] == station else trial.weight[task] - 1
    filler.idle_allowed[state.depth] = min(filler.idle_allowed[state.depth], idle_allowed)
    return True


@inline
def _book(trial: Trial, filler: Filler, task: int, sign: int) -> None:
    filler.is_done[task] = sign > 0
    filler.state[0].room -= sign * trial.weight[task]
    for arc in range(trial.after.start[task], trial.after.start[task + 1]):
        filler.waiting[trial.after.items[arc]] -= sign


@inline
def _is_dominated(trial: Trial, filler: Filler) -> bool:
    state = filler.state[0]
    state.steps += state.count // 2
    for other in filler.candidates[: state.count]:
        if filler.is_done[other] or filler.waiting[other]:
            continue
        for index in filler.chosen[: state.depth]:
            task = filler.candidates[index]
            if trial.dominates[other, task] and trial.weight[other] - trial.weight[task] <= state.room:
                return True
    return False
