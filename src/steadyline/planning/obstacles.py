"""What no stations and no staffing can mend: tasks that are too long for the takt, and rules of the launch order."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from math import ceil
from typing import TYPE_CHECKING, NamedTuple

from steadyline.line import Remedy, Solution
from steadyline.line.errors import counted, listed, quoted
from steadyline.line.rules import without_rules
from steadyline.line.work import task_loads
from steadyline.planning.study import Study

if TYPE_CHECKING:
    from steadyline.native.kernel import Flags
    from steadyline.search.problem import Problem


_MOST_SETS = 1_000


class Obstacle(NamedTuple):
    """`needed` places at one station would hold the load. That is None where no setting can give them."""

    cause: str
    needed: int | None

    @property
    def remedies(self) -> list[Remedy]:
        return [Remedy("{} allows them", "max_parallel", self.needed)] if self.needed else []


def obstacle_to_takt(
    study: Study, problem: "Problem", widest: Sequence[int], is_vacant: "Flags | None" = None
) -> Obstacle | None:
    """`widest` are the most places at each station. One that `is_vacant` stands for any number of new ones.

    By default they all do if the study's line has other stations than the problem, and otherwise none does.
    """
    import numpy as np

    place, spare = Fraction(study.line.takt or 0) * study.pieces / problem.tick, study.spare_load / problem.tick
    fixed, allowed = problem.fixed_load, problem.tasks.allowed
    room = np.array([min(int(k * place + spare), problem.total_work) for k in widest]) - fixed
    if is_vacant is None:
        is_vacant = np.full(problem.stations, problem.line.stations != study.line.stations)

    def told(tasks: "Flags", stations: "Flags") -> Obstacle:
        own = [problem.line.stations[s] for s in np.flatnonzero(stations)]
        load = int(problem.task_load[tasks].sum() + (fixed[stations].min() if len(own) > 1 else fixed[stations][0]))
        names = [
            task.id
            for n in sorted(np.flatnonzero(tasks), key=lambda n: -problem.task_load[n])
            for task in problem.bundles[n]
        ]
        needed, time = ceil((load - spare) / place), f"{float(load * problem.tick / problem.pieces):g} per piece"
        is_anywhere = stations.all() and not any(station.max_parallel for station in own)
        if tasks.sum() == 1 and (is_anywhere or (stations & is_vacant).any()):
            return Obstacle(_too_long(names, time, needed), needed)
        held = f"task {listed(names)}" if len(names) == 1 else f"tasks {listed(names)}"
        if len(own) > 1:
            places = counted(sum(np.array(widest)[stations].tolist()), "place")
            where = f"stations {listed(station.name for station in own)}"
            return Obstacle(f"{held} can only be at {where}, and {time} does not fit their {places}", None)
        [station], most = own, widest[int(stations.argmax())]
        cause = f"station {quoted(station.name)} takes {time}" + f" with {held}, which can be nowhere else," * bool(
            names
        )
        if station.max_parallel == most:
            return Obstacle(f"{cause} and needs {needed} parallel places, but its max_parallel is {most}", None)
        return Obstacle(f"{cause} and needs {needed} parallel places", None if station.max_parallel else needed)

    if (too_long := ~(allowed & (problem.task_load[:, None] <= room)).any(axis=1)).any():
        task = int((problem.task_load * too_long + too_long).argmax())
        return told(np.arange(len(too_long)) == task, allowed[task])
    must_stay = np.zeros(problem.stations, bool) if is_vacant.any() else room < 0
    if must_stay.any():
        return told(np.zeros(len(allowed), bool), np.arange(problem.stations) == must_stay.argmax())
    tied = allowed[~allowed[:, is_vacant].any(axis=1) & ~allowed.all(axis=1)]
    for stations in sorted(np.unique(tied, axis=0), key=np.sum)[:_MOST_SETS] if len(tied) else ():
        tasks = ~allowed[:, ~stations].any(axis=1)
        if problem.task_load[tasks].sum() > np.maximum(room[stations], 0).sum():
            return told(np.asarray(tasks), stations)
    return None


def _too_long(names: list[str], time: str, needed: int) -> str:
    if len(names) == 1:
        return f"task {listed(names)} alone takes {time}, and needs {needed} parallel places"
    return f"tasks {listed(names)} must be together, take {time}, and need {needed} parallel places"


def without_launch_order(study: Study) -> Solution | None:
    """Any plan on one station shows an order that keeps the rules."""
    line = study.line
    if not line.tasks or (line.level is None and not line.launch_spacing):
        return None
    single = replace(without_rules(line), stations=()).with_stations(1)
    work = sum(task_loads(line).values())
    found = study.solve(single, 1 / 2, "looking for a launch order", 100 * Fraction(work))
    return None if found.has_plan else replace(found, message=found.message or "No launch order was found.")
