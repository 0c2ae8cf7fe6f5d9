"""A simulated stretch of a first-come line, which has no schedule that repeats with every part set."""

from math import ceil
from typing import NamedTuple

from steadyline.line.errors import counted
from steadyline.line.verdicts import randomness
from steadyline.report.explain.motion import Motion
from steadyline.report.explain.stays import Stay, seated, stops
from steadyline.report.text import number
from steadyline.schedule.first_come import events
from steadyline.schedule.first_come.floor import Floor

# The warm-up fills the line so many times, as far as a trace of so many stays allows.
_FILLS, _MOST_STAYS = 10, 200_000


class Stretch(NamedTuple):
    """Time 0 is the start of a launch order. `starts` has that of each part set, and then the stretch's end."""

    stays: list[Stay]
    starts: list[float]
    warm_up: int  # in part sets


def simulated_stays(motion: Motion, part_sets: int, at_means: bool = False) -> list[Stay]:
    """The first part sets on an empty line."""
    order = motion.solution.launch_order
    models, times = Floor(motion.line, motion.solution.assignment, order, at_means).trace(part_sets * motion.pieces)
    stays = []
    for piece, (model, own) in enumerate(zip(models, times.transpose(0, 2, 1).tolist(), strict=True)):
        cycle, position = piece // motion.pieces, piece % (len(order or ()) or motion.pieces)
        for station, waiting, enter, leave in stops(own[events.ENTER], own[events.LEAVE]):
            done = leave if waiting else own[events.DONE][station]
            stays.append(Stay(enter, leave, cycle, position, station, waiting, 0, model, done))
    return seated(motion, stays)


def stretch_of(motion: Motion, part_sets: int) -> Stretch:
    line, lap = motion.line, len(motion.solution.launch_order or ()) or motion.pieces
    before = ceil(min(_FILLS * line.seats, _MOST_STAYS / len(line.stations)) / lap) * lap // motion.pieces
    stays = simulated_stays(motion, before + part_sets + 1)
    starts: dict[int, float] = {}
    for stay in stays:
        starts.setdefault(stay.cycle, stay.enter)
    zero = starts[before]
    shifted = [s._replace(enter=s.enter - zero, leave=s.leave - zero, done=s.done - zero) for s in stays]
    return Stretch(shifted, [starts[before + n] - zero for n in range(part_sets + 1)], before)


def describe(motion: Motion, stretch: Stretch) -> str:
    how = f", with {randomness(motion.line)}" if randomness(motion.line) else ""
    return (
        f"A simulated stretch of {counted(len(stretch.starts) - 1, 'part set')}, first come, first served{how}, after "
        f"a warm-up of {stretch.warm_up:,}. In the long run a part set takes {number(motion.cycle_time)}."
    )
