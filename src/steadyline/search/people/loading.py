"""Goes through the sets of tasks that one crew can take next, as far as they may be worth enough."""

from math import inf, sqrt

from steadyline.native.kernel import inline
from steadyline.search.people.course import CrewBeam
from steadyline.search.people.fronts import NEXT, PEOPLE_STAYING, TASKS_STAYING, flip, has, keep, score_to_beat
from steadyline.search.people.judging import is_within_aim
from steadyline.search.resources import take

_HALVINGS, _CLEAR_OF_ROUNDING = 5, 1e-9


@inline
def try_loads(beam: CrewBeam, site: int) -> bool:
    """Whether one of them ends a plan. Each set is met once: a task that is passed over stays out."""
    choice, cursor, limit = beam.choice, beam.cursor[0], beam.limit[0]
    ready, rate, hope = _prepare(beam)
    most_steps = max(limit.steps_per_level // beam.fronts.tally[0].queued, limit.fewest_steps)
    depth, position, room, value, steps, is_new = 0, 0, cursor.room, 0.0, 0, True
    needed, is_found = _value_needed(beam), False
    while not is_found:
        if is_new and value >= needed and not (limit.takes_most and _has_room(beam, site, ready, room)):
            is_found = _enter(beam, site, depth, value)
            needed = max(_value_needed(beam), needed, value - limit.leeway * limit.load)
        is_new = False
        if position < ready and hope >= needed and steps < most_steps and not is_found:
            task, steps = choice.ready[position], steps + 1
            if choice.weight[task] <= room and _takes(beam, site, task):
                choice.taken[depth], choice.ends[depth], choice.hopes[depth] = position, ready, hope
                ready = _finish(beam, site, task, ready)
                room, value = room - choice.weight[task], value + choice.value[task]
                hope, depth, is_new = hope + min(choice.value[task] - rate * choice.weight[task], 0.0), depth + 1, True
            else:
                hope -= max(choice.value[task] - rate * choice.weight[task], 0.0)
            position += 1
        elif depth and not is_found:
            depth -= 1
            position, ready, task = choice.taken[depth] + 1, choice.ends[depth], choice.ready[choice.taken[depth]]
            _give_back(beam, site, task)
            room, value = room + choice.weight[task], value - choice.value[task]
            hope = choice.hopes[depth] - max(choice.value[task] - rate * choice.weight[task], 0.0)
        else:
            break
    if steps >= most_steps:
        beam.fronts.tally[0].is_whole = 0
    cursor.effort += 15 * steps
    return is_found


@inline
def _prepare(beam: CrewBeam) -> tuple[int, float, float]:
    """Lists the tasks that are ready, with the best value for their weight first. Returns their number, a rate of
    value to weight, and the most that a load is worth: its room at that rate, and what any task gains beyond it.
    """
    choice, cursor, before, ready = beam.choice, beam.cursor[0], beam.tasks.before, 0
    within_reach, count, whole, best_rate = choice.ends, 0, 0.0, 0.0
    for task in choice.open_tasks[: cursor.open_tasks]:
        head = 0.0
        for other in before.items[before.start[task] : before.start[task + 1] if choice.waiting[task] else 0]:
            head = head if has(beam.fronts.child, other) else max(head, choice.head[other])
        choice.head[task] = head + choice.weight[task] if head + choice.weight[task] <= cursor.room else inf
        if choice.head[task] == inf:
            continue
        within_reach[count], count, whole = task, count + 1, whole + choice.weight[task]
        best_rate = max(best_rate, min(_rate_of(beam, task), 4.0))
        if not choice.waiting[task]:
            position, ready = ready, ready + 1
            while position and _rate_of(beam, choice.ready[position - 1]) < _rate_of(beam, task):
                choice.ready[position], position = choice.ready[position - 1], position - 1
            choice.ready[position] = task
    # Any rate gives a bound. The best is that at which the tasks that beat it just fill the room.
    low, high = best_rate / 64, best_rate * (whole > cursor.room)
    for _ in range(_HALVINGS if high else 0):
        rate, whole = sqrt(low * high), 0.0
        for task in within_reach[:count]:
            whole += choice.weight[task] * (choice.value[task] > rate * choice.weight[task])
        low, high = (rate, high) if whole > cursor.room else (low, rate)
    hope = high * cursor.room
    for task in within_reach[:count]:
        hope += max(choice.value[task] - high * choice.weight[task], 0.0)
    cursor.effort += 8 * cursor.open_tasks + 25 * count
    return ready, high, hope


@inline
def _rate_of(beam: CrewBeam, task: int) -> float:
    return beam.choice.value[task] / (beam.choice.weight[task] + 1e-9)


@inline
def _value_needed(beam: CrewBeam) -> float:
    cursor = beam.cursor[0]
    score = min(score_to_beat(beam.fronts), 1.0)
    return float(cursor.rest * (1 - _CLEAR_OF_ROUNDING) - score * cursor.capacity)


@inline
def _takes(beam: CrewBeam, site: int, task: int) -> bool:
    """Books its resources, if there is room for them."""
    resources, choice = beam.tasks.resources, beam.choice
    if len(resources.weight) and take(resources, site, choice.used, choice.users, task, 1):
        take(resources, site, choice.used, choice.users, task, -1)
        return False
    return True


@inline
def _has_room(beam: CrewBeam, site: int, ready: int, room: float) -> bool:
    choice = beam.choice
    for task in choice.ready[:ready]:
        if choice.weight[task] <= room and not has(beam.fronts.child, task) and _takes(beam, site, task):
            take(beam.tasks.resources, site, choice.used, choice.users, task, -1)
            return True
    return False


@inline
def _finish(beam: CrewBeam, site: int, task: int, ready: int) -> int:
    choice, after = beam.choice, beam.tasks.after
    _turn(beam, site, task, 1)
    for arc in range(after.start[task], after.start[task + 1]):
        other = after.items[arc]
        choice.waiting[other] -= 1
        if not choice.waiting[other] and choice.head[other] < inf:
            choice.ready[ready], ready = other, ready + 1
    return ready


@inline
def _give_back(beam: CrewBeam, site: int, task: int) -> None:
    choice, after = beam.choice, beam.tasks.after
    _turn(beam, site, task, -1)
    for arc in range(after.start[task], after.start[task + 1]):
        choice.waiting[after.items[arc]] += 1
    if len(choice.used):
        take(beam.tasks.resources, site, choice.used, choice.users, task, -1)


@inline
def _turn(beam: CrewBeam, site: int, task: int, sign: int) -> None:
    child, current = beam.fronts.child, beam.tasks.current
    flip(child, task)
    for entry in range(current.start[task], current.start[task + 1] if beam.limit[0].counts_moves else 0):
        home = current.items[entry]
        child[TASKS_STAYING] += sign * (home == site)
        beam.cursor[0].moves += sign * ((child[NEXT] <= home < len(beam.sites.most) - 1) - (home == site))


@inline
def _enter(beam: CrewBeam, site: int, taken: int, value: float) -> bool:
    """Whether the child ends a plan. If not, it may become a state."""
    cursor, limit, child = beam.cursor[0], beam.limit[0], beam.fronts.child
    cursor.effort += 60
    if limit.counts_moves and cursor.moves > limit.moves:
        return False
    is_done = taken == cursor.open_tasks
    may_end = is_done and beam.sites.next_to_stay[child[NEXT]] == len(beam.sites.most) - 1
    may_end &= not limit.counts_people or limit.people_with_a_home - child[PEOPLE_STAYING] <= limit.people_moved
    if not (may_end or cursor.places_left) or (len(beam.orders) and not is_within_aim(beam, site, taken, may_end)):
        return False
    # Further stations only help if they must stay, or if their people would otherwise count as moved.
    if not may_end:
        keep(beam.fronts, (cursor.rest - value) / cursor.capacity, not len(beam.orders))
    return bool(may_end)
