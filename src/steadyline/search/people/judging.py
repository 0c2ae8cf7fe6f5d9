"""Times the beam's stations under every launch order, where loads alone do not give the figure."""

from steadyline.native.kernel import Ints, inline, routine
from steadyline.search.arrays import NONE
from steadyline.search.people.course import CrewBeam
from steadyline.search.people.fronts import CREW, PARENT, SITE, has
from steadyline.search.people.timing import figure_of, is_less, is_serial


@routine
def lay_out_path(beam: CrewBeam, slot: int) -> None:
    """Give the clockwork the stations that lead to this state of the present level."""
    states, level, stages, own = beam.fronts.states, beam.fronts.tally[0].level, 0, slot
    for depth in range(level, 0, -1):
        stages, own = stages + 1 + beam.sites.buffer[states[depth, own, SITE]], states[depth, own, PARENT]
    beam.cursor[0].stages = stages
    for depth in range(level, 0, -1):
        state = states[depth, slot]
        stages, slot = stages - 1 - beam.sites.buffer[state[SITE]], state[PARENT]
        _open(beam, state, stages)
        for task in beam.order:
            if has(state, task) and not has(states[depth - 1, slot], task):
                _add(beam, state, stages, task)
    beam.cursor[0].effort += level * (50 + 3 * len(beam.order))


@routine
def is_within_aim(beam: CrewBeam, site: int, taken: int, is_whole: bool) -> bool:
    """Whether some launch order may reach the aim with the child's station. Of a whole line, the cursor gets the best.

    More stations never lower an overload, nor the cycle time of a serial line. With parallel places they can.
    """
    clock, cursor, limit, child = beam.clock, beam.cursor[0], beam.limit[0], beam.fronts.child
    _open(beam, child, cursor.stages)
    for position in beam.choice.taken[:taken]:
        _add(beam, child, cursor.stages, beam.choice.ready[position])
    stages, cursor.order = cursor.stages + 1, NONE
    if not (is_whole or clock.takt or limit.is_serial):
        return True
    top, bottom, is_strict = limit.top, limit.bottom, limit.is_strict
    for number in range(len(beam.orders)):
        order = beam.orders[number, 1 : 1 + beam.orders[number, 0]]
        time, laps = figure_of(clock, stages, order)
        repeats = 1 if clock.takt else stages if is_serial(clock, stages) else 4 * abs(laps) + 2 * stages
        cursor.effort += 40 + (12 if repeats != stages else 2) * stages * len(order) * repeats
        if laps < 0:
            beam.fronts.tally[0].is_whole = 0
            continue
        laps *= len(order) if clock.takt else len(order) // limit.pieces
        if is_less(time, laps, top, bottom) or not (is_strict or is_less(top, bottom, time, laps)):
            top, bottom, is_strict, cursor.order = time, laps, 1, number
            if not is_whole:
                break
    return bool(cursor.order != NONE)


@inline
def _open(beam: CrewBeam, state: Ints, stage: int) -> None:
    clock, site, k = beam.clock, state[SITE], 0
    for person in beam.staff.crews[state[CREW]]:
        k += person != NONE
    end = stage + 1 + beam.sites.buffer[site]
    clock.places[stage:end], clock.length[stage] = k, beam.sites.length[site, k]
    clock.work[stage:end] = 0
    clock.work[stage] = beam.sites.transfer[site]


@inline
def _add(beam: CrewBeam, state: Ints, stage: int, task: int) -> None:
    for place in range(beam.clock.places[stage]):
        time = beam.staff.time[beam.staff.crews[state[CREW], place], task]
        for model in range(len(time)):
            beam.clock.work[stage, place * len(time) + model] += time[model]
