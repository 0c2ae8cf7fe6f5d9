"""Fills the line station by station: a site, a crew, and a set of tasks that it can do within a trial load.

The tasks that are left must fit the people who are left, each task at the least that it costs any of them. The share
of their time that this takes is a state's score. A pass that never drops a state has tried every plan.
"""

from math import inf

from steadyline.native.kernel import Ints, copy, inline, kernel
from steadyline.search.arrays import NONE
from steadyline.search.people.course import CrewBeam
from steadyline.search.people.fronts import (
    CREW,
    NEXT,
    PARENT,
    PEOPLE_STAYING,
    PLACES,
    SITE,
    TASKS_STAYING,
    flip,
    has,
    next_level,
)
from steadyline.search.people.judging import lay_out_path
from steadyline.search.people.loading import try_loads

FOUND, PAUSED, EXHAUSTED = range(3)
_CLEAR_OF_ROUNDING = 1 + 1e-9


@kernel
def fill(beam: CrewBeam, effort: int) -> int:
    """Go on with the pass. A plan that is FOUND ends with the fronts' child, and ends the pass."""
    fronts, cursor, crews = beam.fronts, beam.cursor[0], len(beam.staff.crews)
    tally, cursor.effort = fronts.tally[0], 0
    while tally.queued:
        while cursor.parent < tally.queued:
            slot = fronts.queue[cursor.parent]
            parent = fronts.states[tally.level, slot]
            _look_ahead(beam, parent)
            if len(beam.orders):
                lay_out_path(beam, slot)
            while True:
                site = _site_of(beam, parent, cursor.choice // crews)
                if site == NONE:
                    break
                if cursor.effort > effort:
                    return PAUSED
                cursor.effort += 10
                if _staff(beam, parent, site, cursor.choice % crews):
                    fronts.child[PARENT] = slot
                    if _weigh(beam, parent, site) and try_loads(beam, site):
                        return FOUND
                cursor.choice += 1
            cursor.parent, cursor.choice = cursor.parent + 1, 0
        next_level(fronts)
        cursor.parent = 0
    return EXHAUSTED


@inline
def _site_of(beam: CrewBeam, parent: Ints, number: int) -> int:
    """First a new one, if any may open, and then the line's own as far as those before them may close."""
    sites, new = beam.sites, len(beam.sites.most) - 1
    if sites.most[new] and not number:
        return new
    site = parent[NEXT] + number - (sites.most[new] > 0)
    if site >= new or site > sites.next_to_stay[parent[NEXT]]:
        return NONE
    if site - parent[NEXT] > beam.limit[0].most_closed:
        beam.fronts.tally[0].is_whole = 0
        return NONE
    return site


@inline
def _look_ahead(beam: CrewBeam, parent: Ints) -> None:
    choice, staff, tasks, cursor = beam.choice, beam.staff, len(beam.order), beam.cursor[0]
    cursor.open_tasks = 0
    for task in beam.order:
        if has(parent, task):
            continue
        choice.open_tasks[cursor.open_tasks], found, waiting = task, 0, 0
        cursor.open_tasks += 1
        for person in staff.cheapest[task]:
            if found == choice.rivals.shape[1]:
                break
            if staff.load[person, task] <= beam.limit[0].longest and not has(parent, tasks + person):
                choice.rivals[task, found], found = person, found + 1
        choice.rivals[task, found:] = NONE
        for arc in range(beam.tasks.before.start[task], beam.tasks.before.start[task + 1]):
            waiting += not has(parent, beam.tasks.before.items[arc])
        choice.waiting[task] = waiting
    cursor.effort += 3 * tasks + 25 * cursor.open_tasks


@inline
def _staff(beam: CrewBeam, parent: Ints, site: int, crew: int) -> bool:
    """Begin the child with this crew, if it may stand there."""
    staff, sites, limit, child, tasks = beam.staff, beam.sites, beam.limit[0], beam.fronts.child, len(beam.order)
    size = 0
    for person in staff.crews[crew]:
        if person != NONE and (has(parent, tasks + person) or (staff.is_pinned[person] and staff.home[person] != site)):
            return False
        size += person != NONE
    places, stations = parent[PLACES] + size, beam.fronts.tally[0].level + 1
    if not sites.fewest[site] <= size <= sites.most[site] or places > limit.places or places - stations > limit.extras:
        return False
    copy(parent, child)
    new = len(sites.most) - 1
    child[SITE], child[CREW], child[PLACES], child[NEXT] = site, crew, places, parent[NEXT] if site == new else site + 1
    for person in staff.crews[crew, :size]:
        flip(child, tasks + person)
        child[PEOPLE_STAYING] += limit.counts_people and staff.home[person] == site
    astray = -child[PEOPLE_STAYING]
    for person, home in enumerate(staff.home):
        if staff.is_pinned[person] and home == site and not has(child, tasks + person):
            return False
        astray += home != NONE and (has(child, tasks + person) or not child[NEXT] <= home < new)
    beam.cursor[0].size = size
    return not limit.counts_people or astray <= limit.people_moved


@inline
def _weigh(beam: CrewBeam, parent: Ints, site: int) -> bool:
    """What each open task is to the child's crew and to the others, and the time that both have."""
    staff, choice, limit, cursor, child = beam.staff, beam.choice, beam.limit[0], beam.cursor[0], beam.fronts.child
    crew, tasks = staff.crews[child[CREW], : cursor.size], len(beam.order)
    cursor.places_left = (limit.places - child[PLACES]) * (beam.fronts.tally[0].level + 2 < len(beam.fronts.states))
    others, counted, ours, least = 0.0, 0, 0.0, inf
    for person in staff.by_price:
        if counted < cursor.places_left and not has(child, tasks + person):
            others, counted = others + staff.price[person], counted + 1
    for person in crew:
        ours, least = ours + staff.price[person], min(least, staff.price[person])
    cursor.capacity = (limit.load * others + limit.slack * (counted > 0)) * _CLEAR_OF_ROUNDING + 1e-6
    cursor.room = limit.load + limit.slack - beam.sites.fixed_load[site]
    if len(crew) > 1:
        cursor.room = (limit.load + limit.slack) * _CLEAR_OF_ROUNDING - beam.sites.fixed_load[site] * least / ours
    # A task that the others cannot take is worth more than all their time.
    priceless, cursor.rest, cursor.moves = 4 * cursor.capacity, 0.0, -child[TASKS_STAYING]
    for task in choice.open_tasks[: cursor.open_tasks]:
        value = _cost_to_others(beam, task) if counted and beam.last_site[task] >= child[NEXT] else inf
        choice.value[task] = min(value, priceless)
        cursor.rest += choice.value[task]
        weight = staff.load[crew[0], task]
        if len(crew) > 1:
            weight, slowest = inf, 0.0
            for person in crew:
                weight = min(weight, staff.load[person, task] * staff.price[person] / ours)
                slowest = max(slowest, staff.load[person, task])
            weight = weight if slowest < inf else inf
        choice.weight[task] = weight if beam.tasks.allowed[task, site] else inf
    if limit.counts_moves:
        _count_moves(beam, parent)
    cursor.effort += 40 + 3 * len(staff.price) + 12 * cursor.open_tasks
    return bool(cursor.room >= 0)


@inline
def _cost_to_others(beam: CrewBeam, task: int) -> float:
    for person in beam.choice.rivals[task]:
        if person != NONE and not has(beam.fronts.child, len(beam.order) + person):
            return float(beam.staff.cost[person, task])
    return inf


@inline
def _count_moves(beam: CrewBeam, parent: Ints) -> None:
    """Those that are certain if the child takes no task."""
    current, cursor = beam.tasks.current, beam.cursor[0]
    for task in beam.order:
        for home in current.items[current.start[task] : current.start[task + 1]]:
            cursor.moves += has(parent, task) or not beam.fronts.child[NEXT] <= home < len(beam.sites.most) - 1
