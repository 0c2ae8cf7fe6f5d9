"""How the plans of a conveyor are judged. Values are the overload per piece."""

from collections.abc import Sequence
from fractions import Fraction
from math import ceil, floor

from steadyline.search.conveyor.annealer import ConveyorAnnealer
from steadyline.search.conveyor.pacing import exact_overload, pacing_of
from steadyline.search.goal import PlanArrays
from steadyline.search.launching.incumbents import Incumbents
from steadyline.search.launching.kinds import kinds_of
from steadyline.search.problem import Problem


class ConveyorIncumbents(Incumbents[ConveyorAnnealer]):
    margin_of_an_estimate = 1.1

    def __init__(self, problem: Problem, lengths: Sequence[int], seed: int, target: Fraction | None = None) -> None:
        self.pacing, kinds = pacing_of(problem), kinds_of(problem, seed)
        annealers = {length: ConveyorAnnealer(problem, length, self.pacing, kinds) for length in lengths}
        super().__init__(problem, annealers, target)

    def per_piece(self, steps: int, length: int) -> Fraction:
        """In ticks, for so many steps of overload in a launch order of this length."""
        return Fraction(steps, self.pacing.steps_per_tick * self.problem.pieces * length)

    def aim(self, length: int) -> int:
        """The most steps of overload with which a launch order of this length is worth finding."""
        best = self.value / self.per_piece(1, length)
        better = floor(best) if self.wants_tie(length) else ceil(best) - 1
        return better if self.target is None else min(better, floor(self.target / self.per_piece(1, length)))

    def _time(self, plan: PlanArrays, length: int) -> tuple[Fraction, bool]:
        self._effort += self.problem.stations * self.annealers[length].effort_per_station
        if self.is_random:
            return Fraction(self.annealers[length].expected_value(plan)), True
        work = self.problem.work(plan.station) * self.pacing.steps_per_tick
        return self.per_piece(exact_overload(self.pacing, work, plan.sequence), length), False
