"""Two solutions started side by side on an empty line: the paper's Figure 1."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import floor, lcm

from steadyline.line.errors import counted
from steadyline.report.explain.motion import Motion
from steadyline.report.explain.stays import Stay, rotation_period, startup_stays
from steadyline.report.explain.stretch import simulated_stays
from steadyline.report.text import number

# How many part sets to follow: enough to see a lead lost, and no more than a chart or a large line allows.
FEWEST_PART_SETS, MOST_PART_SETS, MOST_CROSSINGS = 8, 40, 10_000


def from_empty(motion: Motion, part_sets: int) -> list[list[float]]:
    """The time of each node in each of the first part sets, when every piece moves as early as its rule allows."""
    # Under `free` a piece may wait for one of a later part set, which must then be followed too.
    ahead = sum(max(0, -min(arc.cycles for arc in motion.arcs if arc.stage == b)) for b in range(motion.boundaries - 1))
    times = [[0.0] * (motion.pieces * motion.boundaries) for _ in range(part_sets + ahead)]
    moved = True
    while moved:
        moved = False
        for cycle, now in enumerate(times):
            for source, target, work, cycles, _, _ in motion.arcs:
                if 0 <= cycle - cycles < len(times) and (time := times[cycle - cycles][source] + work) > now[target]:
                    now[target], moved = time, True
    return times[:part_sets]


@dataclass(frozen=True)
class Runner:
    name: str
    motion: Motion
    part_sets: int

    @cached_property
    def times(self) -> list[list[float]]:
        return from_empty(self.motion, self.part_sets)

    @cached_property
    def completions(self) -> list[float]:
        """When the last piece of each part set leaves the line."""
        if not self.motion.is_first_come:
            return [max(times) for times in self.times]
        ends = [0.0] * self.part_sets
        for stay in self.stays(self.part_sets):
            ends[stay.cycle] = max(ends[stay.cycle], stay.leave)
        return ends

    def stays(self, part_sets: int) -> list[Stay]:
        """At mean times, as every other formulation's are."""
        if self.motion.is_first_come:
            return simulated_stays(self.motion, part_sets, at_means=True)
        return startup_stays(self.motion, self.times[:part_sets])


@dataclass(frozen=True)
class Race:
    """`leads` says, for each part set, how much sooner the first runner completes it."""

    first: Runner
    second: Runner
    leads: Sequence[float]

    @property
    def loss_per_part_set(self) -> float:
        return self.first.motion.cycle_time - self.second.motion.cycle_time


def race(first: tuple[str, Motion], second: tuple[str, Motion]) -> Race:
    """A `makespan` solution is put first, since the lead is expected to be its."""
    if second[1].solution.makespan is not None and first[1].solution.makespan is None:
        first, second = second, first

    def run(part_sets: int) -> Race:
        one, other = (Runner(name, motion, part_sets) for name, motion in (first, second))
        pairs = zip(one.completions, other.completions, strict=True)
        return Race(one, other, [round(later - sooner, 7) + 0.0 for sooner, later in pairs])

    most = max(FEWEST_PART_SETS, min(MOST_PART_SETS, MOST_CROSSINGS // (first[1].pieces * first[1].boundaries)))
    short = run(min(most, max(FEWEST_PART_SETS, (first[1].solution.replications or 0) + 3)))
    overtaken = _overtaken_at(short)
    return run(min(overtaken + 2, most)) if overtaken and len(short.leads) < min(overtaken, most) else short


def _overtaken_at(race: Race) -> int | None:
    """The part set from which the first runner stays behind: seen, or else foreseen from the two cycle times."""
    if race.loss_per_part_set <= 0:
        return None
    ahead = [(n, lead) for n, lead in enumerate(race.leads, 1) if lead >= 0]
    # With parallel places the lead swings as they rotate, so each part set of the last rotation is followed on.
    period = min(lcm(rotation_period(race.first.motion), rotation_period(race.second.motion)), len(race.leads))
    last_ahead = (
        n + period * floor(lead / (period * race.loss_per_part_set) + 1e-9) * (n > len(race.leads) - period)
        for n, lead in ahead
    )
    return 1 + max(last_ahead, default=0)


def describe(race: Race) -> str:
    first, second, loss = race.first.name, race.second.name, race.loss_per_part_set
    most = max(race.leads)
    if most > 0:
        after = counted(race.leads.index(most) + 1, "part set")
        start = f"From an empty line, {first} is {number(most)} ahead of {second} after {after}."
    else:
        start = f"From an empty line, {first} is never ahead of {second} in the first {len(race.leads)} part sets."
    ours, theirs = number(race.first.motion.cycle_time), number(race.second.motion.cycle_time)
    if not loss:
        return f"{start} Both settle at a cycle time of {ours}, so neither gains in the long run."
    rate = f"{start} Its cycle time is {ours} against {theirs}, so it"
    overtaken = _overtaken_at(race)
    if overtaken is None:
        return f"{rate} gains {number(-loss)} with every part set."
    roughly = "about " * (overtaken > len(race.leads))
    return f"{rate} loses {number(loss)} with every part set, and is behind from {roughly}part set {overtaken} on."
