"""The plans and bounds that the searches for a line with people share."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import lru_cache
from math import lcm
from operator import le
from typing import NamedTuple

import numpy as np

from steadyline.native.kernel import Ints
from steadyline.search.arrays import owners
from steadyline.search.goal import PlanArrays
from steadyline.search.launching.first_order import Conflict
from steadyline.search.launching.incumbents import shortest_lap
from steadyline.search.launching.orders import judge_order, rules_for
from steadyline.search.people.annealer import CrewAnnealer, Timesheets
from steadyline.search.people.timing import clockwork_for, exact_figure
from steadyline.search.people.workforce import Roster, Workforce
from steadyline.search.record import fits

# A tenth of what the simulator waits for a repeat, so that it sees each one that is seen here.
_CROSSINGS_TO_REPEAT = 500_000
# With random times, every plan is judged on the same samples, which no walk ever meets.
_JUDGING_SAMPLE, _JUDGING_CROSSINGS, _MOST_ROWS = -(2**50), 150_000, 4_000


class Counts(NamedTuple):
    """What tells equally fast plans apart. An extra is a duplicated place."""

    places: int
    moves: int
    people_moved: int
    extras: int
    part_sets: int

    def are_within(self, most: "Counts") -> bool:
        return all(map(le, self, most))


class Timed(NamedTuple):
    """`value` is in ticks: per part set, or on a conveyor per piece."""

    value: Fraction
    counts: Counts
    is_estimate: bool
    roster: Roster


class Pool:
    """It keeps each plan that no other beats in its figure and all its counts. None has more than `most`."""

    def __init__(self, force: Workforce, lengths: list[int], places: int, seed: int) -> None:
        problem = force.problem
        self.force, self.lengths, self.sheets = force, lengths, Timesheets(force, max(lengths), seed)
        moves = min(problem.tasks.max_moves, len(problem.tasks.current.items))
        self.most = Counts(min(places, len(force.people)), moves, len(force.people), places, max(lengths))
        # No plan takes longer than all the work, done piece by piece.
        self.ceiling = Fraction(problem.total_work + 1)
        self.entries: list[Timed] = []
        self.orders: dict[int, Ints] = {}  # an allowed one for each length
        self.conflicts: dict[int, Conflict] = {}  # or why there is none
        self.listeners: list[Callable[[], None]] = []
        # For some counts: a bound, and whether figures are even above it.
        self._bounds: dict[Counts, tuple[Fraction, bool]] = {}
        self._effort = 0
        self._problem_on = lru_cache(maxsize=16)(force.problem_on)

    def fastest(self, most: Counts) -> Timed | None:
        return min(self.within(most), key=lambda entry: entry[:3], default=None)

    def within(self, most: Counts, figure: Fraction | None = None) -> Iterable[Timed]:
        slowest = self.ceiling if figure is None else figure
        return (entry for entry in self.entries if entry.counts.are_within(most) and entry.value <= slowest)

    def bound_of(self, most: Counts) -> Fraction:
        return self._bound(most)[0]

    def is_refuted(self, most: Counts, figure: Fraction) -> bool:
        """Whether it is proven that no plan within the counts has that figure or less."""
        is_too_few = min(most) < 0 or not most.places or most.part_sets < min(self.lengths)
        return is_too_few or self._bound(most) > (figure, False)

    def is_proven_for(self, most: Counts) -> bool:
        best = self.fastest(most)
        return self.bound_of(most) >= (best.value if best else self.ceiling) and not (best and best.is_estimate)

    def _bound(self, most: Counts) -> tuple[Fraction, bool]:
        return max((bound for own, bound in self._bounds.items() if most.are_within(own)), default=(Fraction(0), False))

    def raise_bound(self, most: Counts, bound: Fraction, is_above: bool = False) -> None:
        if (bound, is_above) > self._bound(most):
            self._bounds[most] = min(bound, self.ceiling), is_above
            for entry in self.within(most):
                self._check(entry)
            self._announce()

    @property
    def plan(self) -> Roster | None:
        return best.roster if (best := self.fastest(self.most)) else None

    @property
    def value(self) -> Fraction:
        return best.value if (best := self.fastest(self.most)) else self.ceiling

    @property
    def bound(self) -> Fraction:
        return min(self.bound_of(self.most), self.value)

    @property
    def is_proven(self) -> bool:
        return self.is_proven_for(self.most)

    def take_effort(self) -> int:
        """What the offers since the last call took."""
        effort, self._effort = self._effort, 0
        return effort

    def offer(self, roster: Roster, wins_ties: bool = False) -> Timed | None:
        """Time the plan and enter it, unless it breaks a rule."""
        force, problem = self.force, self.force.problem
        self._effort += 300_000 + 20 * problem.time.size
        if problem.sequence is None:
            roster = roster._replace(sequence=shortest_lap(roster.sequence, problem.pieces))
        if not (counts := self.counts_of(roster)).are_within(self.most) or not self._keeps_rules(roster):
            return None
        value, is_estimate = self._estimate(roster) if force.is_random else self._time(roster)
        entry = Timed(max(value, self.bound_of(counts)) if is_estimate else value, counts, is_estimate, roster)
        self._check(entry)
        if not any(_beats(other, entry) and not (wins_ties and _beats(entry, other)) for other in self.entries):
            self.entries = [*(other for other in self.entries if not _beats(entry, other)), entry]
            self._announce()
        return entry

    def counts_of(self, roster: Roster) -> Counts:
        force, current, places = self.force, self.force.problem.tasks.current, sum(roster.places)
        moves = int((current.items != np.array(roster.sites)[roster.station[owners(current)]]).sum())
        stay = sum(force.home[p] == site for site, crew in zip(roster.sites, roster.crews, strict=True) for p in crew)
        moved = int((force.home >= 0).sum() - stay) * force.latitude.counts_moves
        return Counts(places, moves, moved, places - len(roster.sites), len(roster.sequence) // force.problem.pieces)

    def _keeps_rules(self, roster: Roster) -> bool:
        force, line = self.force, self.force.line
        at = {person: s for s, crew in enumerate(roster.crews) for person in crew}
        is_able = all(force.able[person, roster.station == s].all() for person, s in at.items())
        pinned = np.flatnonzero(force.is_pinned).tolist()
        rules = rules_for(line, np.bincount(roster.sequence), line.launch_spacing, is_levelled=True)
        return (
            is_able
            and all(person in at and roster.sites[at[person]] == force.home[person] for person in pinned)
            and len(roster.sites) <= force.latitude.most_stations
            and judge_order(rules, roster.sequence)[0]
            and fits(self._problem_on(roster.sites, roster.places), PlanArrays(roster.station, roster.sequence))
        )

    def most_laps(self, pieces: int, stages: int, seats: int) -> int:
        return int(2 ** max(max(_CROSSINGS_TO_REPEAT, 8 * seats * stages) // (pieces * stages), 4).bit_length() // 2)

    def _time(self, roster: Roster) -> tuple[Fraction, bool]:
        force, problem, pieces = self.force, self._problem_on(roster.sites, roster.places), len(roster.sequence)
        laps, widest = self.most_laps(pieces, problem.stages, int(problem.places.sum())), max(roster.places)
        clock = clockwork_for(problem.stages, widest, problem.models, force.takt, lcm(*roster.places), pieces, laps)
        clock.places[:] = problem.places
        clock.length[problem.stage_of] = force.lengths[list(roster.sites), list(roster.places)]
        for s, (stage, crew) in enumerate(zip(problem.stage_of, roster.crews, strict=True)):
            own = force.time[:, roster.station == s][list(crew)].sum(axis=1) + problem.fixed_work[stage]
            clock.work[stage, : own.size] = own.ravel()
        top, bottom = exact_figure(clock, roster.sequence)
        self._effort += 30_000 * len(roster.sites) + 10 * _CROSSINGS_TO_REPEAT * (bottom < 0)
        return Fraction(top, abs(bottom)) / (pieces if force.is_paced else pieces // problem.pieces), bottom < 0

    def _estimate(self, roster: Roster) -> tuple[Fraction, bool]:
        annealer = CrewAnnealer(self.sheets, roster, self.most.moves)
        rows = max(_JUDGING_CROSSINGS / annealer.goal.problem.stages, 20 * sum(roster.places))
        # Times in 32 bits would lose their precision in one long run.
        runs = range(1 if self.force.is_paced else int(rows / _MOST_ROWS) + 1)
        values, efforts = zip(
            *(annealer.expected_value(roster, _JUDGING_SAMPLE + n * _MOST_ROWS, rows / len(runs)) for n in runs),
            strict=True,
        )
        self._effort += sum(efforts) + 500_000 * len(runs)
        return Fraction(sum(values) / len(values)), True

    def _check(self, entry: Timed) -> None:
        if not entry.is_estimate and self.is_refuted(entry.counts, entry.value):
            raise AssertionError(f"a plan of {entry.value} ticks refutes the bound of {self.bound_of(entry.counts)}")

    def _announce(self) -> None:
        for listener in self.listeners:
            listener()


def _beats(one: Timed, other: Timed) -> bool:
    is_as_sure = one.value < other.value or one.is_estimate <= other.is_estimate
    return one.value <= other.value and one.counts.are_within(other.counts) and is_as_sure
