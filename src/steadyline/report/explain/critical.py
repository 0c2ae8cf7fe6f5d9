"""The critical cycle: the closed chain of work, with no slack in it, that sets the cycle time."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from math import floor, ulp
from typing import NamedTuple

from steadyline.line.errors import counted
from steadyline.report.explain.motion import Arc, Motion
from steadyline.report.results import grouped
from steadyline.report.text import listed, number, shorten

# Times are exact values rounded once, and each step through a buffer rounds again.
ROUNDING_ULPS = 64


class Link(NamedTuple):
    """A piece of the schedule, `cycle` part sets later, at work. `cause` is the rule that it waited for."""

    piece: int
    cycle: int
    station: int
    start: float
    work: float
    cause: str


@dataclass(frozen=True)
class CriticalCycle:
    """Each step starts as the one before ends. They take `cycles` cycle times, and then start over."""

    steps: Sequence[Link]
    cycles: int


def critical_cycle(motion: Motion) -> CriticalCycle | None:
    """None where the schedule has slack all round, as an optimised one never has."""
    if not motion.cycle_time:
        return None
    times, cycle_time = motion.times, motion.cycle_time
    tolerance = ROUNDING_ULPS * ulp(max(cycle_time, *map(abs, times)))
    tight = [
        arc
        for arc in motion.arcs
        if times[arc.target] + arc.cycles * cycle_time - times[arc.source] - arc.work <= tolerance
    ]
    # Of several critical cycles, the plainest explains best: one busy station, then one that needs no rule of order.
    unordered = [arc for arc in tight if arc.rule != "order"]
    by_stage = grouped(unordered, lambda arc: arc.stage)
    for arcs in [*(by_stage.get(b, []) for b in motion.entries), unordered, tight]:
        if loop := _loop(arcs):
            return _steps(motion, loop)
    return None


def _loop(arcs: Iterable[Arc]) -> list[Arc]:
    between = {(arc.source, arc.target): arc for arc in arcs}
    sorter: TopologicalSorter[int] = TopologicalSorter()
    for source, target in between:
        sorter.add(target, source)
    try:
        sorter.prepare()
    except CycleError as error:
        nodes = error.args[1]
        return [between[pair] for pair in pairwise(nodes)]
    return []


def _steps(motion: Motion, loop: list[Arc]) -> CriticalCycle | None:
    times, cycle_time = motion.times, motion.cycle_time

    def cycles_gone(arc: Arc) -> int:
        return floor(times[arc.source] / cycle_time + 1e-9)

    working = [n for n, arc in enumerate(loop) if arc.work]
    if not working:
        return None
    # Start with the step that comes first in a chart from time 0, and end on the arcs that lead back to it.
    first = min(working, key=lambda n: times[loop[n].source] - cycles_gone(loop[n]) * cycle_time)
    loop = loop[first:] + loop[:first]
    cycle = -cycles_gone(loop[0])
    station_at = {b: s for s, b in enumerate(motion.entries)}
    steps = []
    rules: set[str] = set()
    for arc in loop:
        if arc.work:
            start = times[arc.source] + cycle * cycle_time
            steps.append(
                Link(arc.source // motion.boundaries, cycle, station_at[arc.stage], start, arc.work, _cause(rules))
            )
            rules = set()
        else:
            rules.add(arc.rule)
        cycle += arc.cycles
    steps[0] = steps[0]._replace(cause=_cause(rules))
    return CriticalCycle(steps, sum(arc.cycles for arc in loop))


def _cause(rules: set[str]) -> str:
    return "order" if "order" in rules else "place" if "place" in rules else "work"


def describe(motion: Motion, critical: CriticalCycle | None) -> str:
    if critical is None:
        if not motion.cycle_time:
            return "No piece has any work, so the cycle time is 0."
        return "No chain of work fills the cycle time: this balance and sequence could run faster than this schedule."
    by_station = dict(sorted(grouped(critical.steps, lambda step: step.station).items()))

    def station(s: int) -> str:
        return f"station {shorten(motion.line.stations[s].name, 30)}"

    def pieces(steps: Sequence[Link]) -> str:
        models = grouped(steps, lambda step: shorten(motion.solution.sequence[step.piece], 30))
        if len(models) > 6:
            return counted(len(steps), "piece")
        return listed([model if len(own) == 1 else f"{len(own)} × {model}" for model, own in models.items()])

    total = number(sum(step.work for step in critical.steps))
    if critical.cycles > 1:
        total += f" for every {critical.cycles} part sets, or {number(motion.cycle_time)} each"
    if len(by_station) == 1:
        [(s, steps)] = by_station.items()
        who = "a place that is never idle" if motion.line.places[s] > 1 else "which is never idle"
        where = f"{station(s)}, {'with ' * (motion.line.places[s] > 1)}{who}"
        return f"The cycle time is set by {where}: its work on {pieces(steps)} takes {total}."
    # A long chain is told by the stations where it spends the most time.
    busiest = sorted(by_station, key=lambda s: -sum(step.work for step in by_station[s]))[:6]
    parts = [f"{pieces(steps)} at {station(s)}" for s, steps in by_station.items() if s in busiest]
    if others := len(by_station) - len(busiest):
        parts.append(f"pieces at {counted(others, 'more station')}")
    return f"The cycle time is set by a chain of work with no slack in it: {'; '.join(parts)}. It takes {total}."
