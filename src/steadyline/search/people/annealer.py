"""Sets the compiled walk up for some stations with their people, and a launch order of a given length."""

from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from math import ceil, inf, log2
from typing import Any

import numpy as np

from steadyline.line.options import options_vary
from steadyline.native.kernel import Floats, Ints, SmallInts, ints, scalars
from steadyline.search.annealing.annealer import Annealer
from steadyline.search.annealing.arrangement import Arrangement
from steadyline.search.annealing.balance import TRAIL_LENGTH
from steadyline.search.annealing.journal import journal_for
from steadyline.search.annealing.walk import Walker
from steadyline.search.arrays import NONE, array_of
from steadyline.search.conveyor.chain import lateness_for
from steadyline.search.first_come.rows import rows_for
from steadyline.search.first_come.streams import noise_for
from steadyline.search.goal import Goal, Objective, PlanArrays
from steadyline.search.launching.kinds import kinds_of
from steadyline.search.launching.orders import rules_for
from steadyline.search.people import gauge as methods
from steadyline.search.people import moves  # noqa: F401  (it gives the walk its moves of people)
from steadyline.search.people.gauge import Conveyance, CrewGauge
from steadyline.search.people.ledger import Ledger
from steadyline.search.people.sample import crew_streams
from steadyline.search.people.workforce import Roster, Workforce
from steadyline.search.timing import serial

_WORK_BITS, _SHARE_OF_PEOPLE, _SHARE_OF_LOADS_ON_A_CONVEYOR = 28, 0.12, 0.02


class Timesheets:
    """What the walks on one line share: each person's columns for each task, in a unit that fits 32 bits."""

    def __init__(self, force: Workforce, part_sets: int, seed: int) -> None:
        problem, line = force.problem, force.line
        self.force = force
        times, fixed = force.time.astype(np.float64), problem.fixed_work[problem.stage_of].astype(np.float64)
        self.kinds = kinds = kinds_of(problem, seed, force.own_times if force.is_random else None)
        self.noise = noise_for(kinds, line.random_order, bool(line.orders) or options_vary(line), seed)
        longest = max(problem.total_work * part_sets, kinds.time.max(axis=-1).sum() / len(force.people))
        self.unit, self.variance_unit = 2 ** max(0, int(longest).bit_length() - _WORK_BITS), 0.0
        times, fixed = times / self.unit, fixed / self.unit
        if force.is_random:
            by_kind, variance = (each.transpose(1, 0, 2) / self.unit**n for n, each in enumerate(kinds[2:4], 1))
            self.variance_unit = float(variance.max(axis=0).sum(axis=0).max()) / 2**_WORK_BITS
            times = np.concatenate((times, by_kind, variance / (self.variance_unit or 1)), axis=2)
            fixed = np.hstack((fixed, fixed[:, :1].repeat(len(kinds.model), axis=1), 0 * kinds.fixed[problem.stage_of]))
        able = force.able[:, :, None]
        self.time: SmallInts = np.rint(np.where(able, times, (times * able).max(axis=0))).astype(np.int32, order="C")
        self.fixed: SmallInts = np.rint(fixed).astype(np.int32)
        # About what one task adds to a station.
        least = np.where(force.able, self.time[:, :, : problem.models] @ problem.count, np.inf)
        self.typical_load = max(float(np.sort(least, axis=0)[:2].mean(where=np.sort(least, axis=0)[:2] < inf)), 1.0)


class CrewAnnealer(Annealer):
    """For the stations and the length of a roster. Its figures are per part set, or on a conveyor per piece."""

    def __init__(self, sheets: Timesheets, roster: Roster, most_moves: int) -> None:
        force = sheets.force
        self.sheets, self.sites, self._sizes = sheets, roster.sites, array_of(roster.places)
        self.part_sets = len(roster.sequence) // force.problem.pieces
        problem = force.problem_on(roster.sites, roster.places).repeated(self.part_sets)
        problem = replace(problem, tasks=problem.tasks._replace(max_moves=most_moves))
        # FIFO has the same moves: one sequence, with no lanes and no ranks.
        super().__init__(Goal(problem, Objective.FIFO))
        self._unit = Fraction(sheets.unit, self.part_sets * (force.problem.pieces if force.is_paced else 1))
        share = 0.0 if force.line.random_order else min(self.terrain.arrangement_share, 0.5)
        self.terrain = self.terrain._replace(arrangement_share=share)
        self.decisions = self.open_tasks + len(force.people) + problem.pieces * bool(share)
        self.rough_method = methods.IN_SERIES if share or problem.sequence is not None else methods.BY_LOADS
        if self._sizes.max() > 1 or problem.models == 1:
            self.rough_method = methods.BY_LOADS
        self.method = methods.BY_ROWS if self._sizes.max() > 1 else self.rough_method
        self.method = methods.BY_OVERLOAD if force.is_paced else methods.BY_SAMPLE if force.is_random else self.method

    @property
    def typical_move(self) -> float:
        """About how much it changes the cost: the unit of temperature."""
        return self.sheets.typical_load * self.part_sets / len(self.sites)

    @cached_property
    def _filling(self) -> int:
        return int(self.goal.problem.places.sum()) + self.goal.problem.stages // 2

    def walker_for(self, roster: Roster, *seeds: int) -> Walker:
        standing = [person for crew in roster.crews for person in crew]
        crew = array_of([*standing, *sorted(set(range(len(self.sheets.force.people))) - set(standing))])
        walker = self.walker_at(PlanArrays(roster.station, roster.sequence, crew=crew), journal_for(1), *seeds)
        walker.gauge.ledger.at[:] = roster.station
        return walker

    def roster_of(self, station: Ints, arrangement: Arrangement) -> Roster:
        crews = np.split(arrangement.crew, self._sizes.cumsum())[:-1]
        return Roster(self.sites, tuple(tuple(c.tolist()) for c in crews), station.copy(), arrangement.sequence.copy())

    def _arrangement_of(self, plan: PlanArrays) -> Arrangement:
        return super()._arrangement_of(plan)._replace(crew=np.array(plan.crew))

    def set_method(self, gauge: CrewGauge, method: int, sample: int = 0, rows: float = 0.0) -> None:
        """A run measures each candidate on about so many rows, after a warm-up."""
        problem, setting, kinds = self.goal.problem, gauge.setting[0], len(self.sheets.kinds.model)
        stages, pieces, seats = problem.stages, problem.pieces, int(problem.places.sum())
        width = min(stages, serial.WIDTH + 2 * min(serial.REACH, pieces))
        by_chance = 400 * (1 if problem.line.random_order else problem.models) + 15 * kinds + 50 * max(2 * pieces, 12)
        setting["method"], setting["sample"] = method, sample
        setting["effort"] = {
            methods.IN_SERIES: -(-stages // serial.WIDTH) * width * pieces + 5 * stages,
            methods.BY_ROWS: 6 * stages + 2 * seats,
            methods.BY_SAMPLE: 22 * stages + 4 * seats,
            methods.BY_OVERLOAD: by_chance if self.sheets.force.is_random else 40 + 12 * pieces,
        }.get(method, 0)
        setting["warm_up"], setting["laps"] = 1.5 * self._filling, ceil(max(rows, self._filling) / pieces)
        if method == methods.BY_ROWS:
            setting["laps"] = 2 ** ceil(log2(max(8 * self._filling / pieces, rows / pieces, 4)))

    def gauge(self) -> Any:
        sheets, force, problem = self.sheets, self.sheets.force, self.goal.problem
        position = ints(force.new_site + 2, fill=len(self.sites))
        position[list(self.sites)] = np.arange(len(self.sites))
        return CrewGauge(
            places=problem.places,
            ledger=self._ledger(),
            home=np.where(force.home == NONE, NONE, position[force.home]),
            is_pinned=force.is_pinned,
            rules=rules_for(force.line, problem.count, force.line.launch_spacing, is_levelled=True),
            spread=np.zeros(problem.stages),
            departures=serial.departure_rows(problem.stages),
            rows=rows_for(problem.places, sheets.time.shape[2]),
            streams=crew_streams(
                sheets.noise, problem.places, problem.models, sheets.kinds.share, sheets.variance_unit
            ),
            conveyance=self._conveyance(),
            setting=scalars(
                method=methods.BY_LOADS,
                effort=0,  # of one row, or else of one measurement
                sample=0,  # which random numbers every candidate meets
                warm_up=0,
                laps=1,
                share_of_people=_SHARE_OF_PEOPLE if self.open_tasks else 0.5,  # of the moves
                share_of_loads=_SHARE_OF_LOADS_ON_A_CONVEYOR,
                price_of_inability=0.0,  # for each task that somebody at its station cannot do
                price_of_a_move=0.0,
                slowest=-1.0,  # the figure to keep, if there is one
                price_of_time=1.0,  # beyond it
            ),
        )

    def _ledger(self) -> Ledger:
        sheets, problem, places = self.sheets, self.goal.problem, int(self._sizes.sum())
        fixed = sheets.fixed[list(self.sites)]

        def loads_of(columns: SmallInts) -> Floats:
            return (columns[..., : problem.models] @ problem.count).astype(np.float64)

        return Ledger(
            first_place=np.concatenate(([0], self._sizes.cumsum())),
            station_of=np.repeat(np.arange(len(self._sizes)), self._sizes),
            stage_of=problem.stage_of,
            time=sheets.time,
            task_load=loads_of(sheets.time),
            able=sheets.force.able,
            fixed=fixed,
            fixed_load=loads_of(fixed),
            at=ints(len(problem.bundles)),
            person=ints(places, fill=NONE),
            touched=ints(TRAIL_LENGTH),
            work=np.zeros((problem.stages, self._sizes.max() * sheets.time.shape[2]), np.int32),
            load=np.zeros(places),
            unable=ints(places),
            is_changed=np.ones(places, np.bool_),
            tally=scalars(touched=0, unable=0),
        )

    def _conveyance(self) -> Conveyance:
        sheets, force, pieces = self.sheets, self.sheets.force, self.goal.problem.pieces
        group = sheets.kinds.model * (not force.line.random_order)
        share = sheets.kinds.share / np.bincount(group, sheets.kinds.share)[group]
        return Conveyance(
            takt=force.takt / sheets.unit,
            length=force.lengths[list(self.sites), self._sizes] / sheets.unit,
            is_random=force.is_random,
            any_order=ints(int(force.line.random_order)),
            chain=lateness_for(np.searchsorted(group, np.arange(group.max() + 2)), share, sheets.variance_unit),
            overload=np.zeros(self._sizes.sum()),
            order=ints(pieces),
            turns=ints(pieces),
        )

    def expected_value(self, roster: Roster, sample: int, rows: float) -> tuple[float, int]:
        """In ticks, with the effort that it took."""
        walker = self.walker_for(roster)
        self.set_method(walker.gauge, self.method, sample, rows)
        effort = self.advance(walker, 1.0, 1.0, 0, Fraction(0))
        return self.estimate(walker), effort
