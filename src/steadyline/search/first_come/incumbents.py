"""How the plans of a first-come line are timed. Values are per part set."""

from collections.abc import Sequence
from fractions import Fraction

from steadyline.search.first_come.annealer import FirstComeAnnealer, chance_of
from steadyline.search.first_come.rows import rows_for, time_laps
from steadyline.search.goal import Objective, PlanArrays
from steadyline.search.launching.incumbents import Incumbents
from steadyline.search.problem import Problem
from steadyline.search.timing.timetable import largest_load, timetable_of

# A tenth of what the simulator waits for a repeat, so that it sees each one that is seen here.
_CROSSINGS_TO_REPEAT = 500_000
# With random times, every plan is judged on one sample, which no walk ever meets.
_JUDGING_SAMPLE, _JUDGING_EFFORT, _JUDGING_FILLS = -(2**50), 1_500_000, 20
# Options have no mirrored stream that cancels their noise.
_LONGER_WITH_OPTIONS = 4


class FirstComeIncumbents(Incumbents[FirstComeAnnealer]):
    def __init__(self, problem: Problem, lengths: Sequence[int], seed: int, target: Fraction | None = None) -> None:
        chance = chance_of(problem, seed)
        super().__init__(problem, {length: FirstComeAnnealer(problem, length, *chance) for length in lengths}, target)
        self.keeps_turn = not self.is_random and (problem.common_places == 1 or problem.models == 1)
        self._rows = rows_for(problem.places)

    def most_laps(self, length: int) -> int:
        crossings_per_lap = length * self.problem.pieces * self.problem.stages
        filling = int(self.problem.places.sum()) * self.problem.stages
        return 2 ** max(max(_CROSSINGS_TO_REPEAT, 8 * filling) // crossings_per_lap, 4).bit_length() // 2

    def _time(self, plan: PlanArrays, length: int) -> tuple[Fraction, bool]:
        problem, annealer = self.problem, self.annealers[length]
        if self.keeps_turn:
            return timetable_of(problem.repeated(length), Objective.ORDERED, plan).cycle_time / length, False
        work = problem.work(plan.station)
        load = largest_load(work @ problem.count, problem.places)
        if self.is_random:
            effort = _JUDGING_EFFORT * (_LONGER_WITH_OPTIONS if annealer.draws_kinds else 1)
            rows = max(effort / annealer.effort_per_row, _JUDGING_FILLS * problem.places.sum())
            self._effort += int(rows * annealer.effort_per_row)
            return max(Fraction(annealer.expected_value(plan, _JUDGING_SAMPLE, rows)), load), True
        time, laps, run = time_laps(self._rows, work, plan.sequence, self.most_laps(length))
        self._effort += int(run * len(plan.sequence) * annealer.effort_per_row)
        value = Fraction(time, abs(laps) * length)
        return (value, False) if laps > 0 else (max(value, load), True)
