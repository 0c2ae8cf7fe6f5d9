"""Closes the gap on the largest load by trials near its lower end, in its middle and near its upper end."""

from collections.abc import Generator
from fractions import Fraction
from math import inf

from steadyline.search.annealing.annealer import first_plan
from steadyline.search.budget import Search, take_turns, while_
from steadyline.search.plan import Plan
from steadyline.search.proof.stations.fitting import Fitting
from steadyline.search.proof.stations.packing import Packing
from steadyline.search.proof.stations.reductions import direction_of
from steadyline.search.record import Record

MOST_TASKS = 3_000

# A trial away from the end of the gap may take so many times the effort of the last one that ended.
_PATIENCE = 4
_STRIDE_GROWTH = 4


def fill_stations(record: Record) -> Search:
    """For the objective LOAD, on a line that neither space nor a limit on moves holds tight."""
    trials = _Trials(record)
    yield 40_000 * len(record.goal.problem.task_ids)
    if record.target is None:
        searches = [trials.bisect(), trials.gallop(is_upward=True), trials.gallop(is_upward=False)]
    else:
        searches = [trials.try_aim()]
    yield from while_(lambda: not record.is_settled, take_turns(*((search, lambda: 1.0) for search in searches)))


class _Trials:
    """Trials get harder toward the optimum from both sides. Searches that want the same limit share its trial."""

    def __init__(self, record: Record) -> None:
        self._record = record
        self._directions = [direction_of(record.goal.problem, is_backward) for is_backward in (False, True)]
        self._running: dict[Fraction, Search] = {}

    def try_aim(self) -> Search:
        while True:
            yield from self._work_on(self._record.aim)

    def bisect(self) -> Search:
        record = self._record
        while True:
            yield from self._work_on(record.goal.at_least((record.bound + record.aim) / 2))

    def gallop(self, is_upward: bool) -> Search:
        """Narrow the gap from one end, in strides that grow while the trials stay easy."""
        record, stride, patience = self._record, 0, inf
        while True:
            stride = min(stride, (record.aim - record.bound) // 3)
            limit = record.goal.at_least(record.bound + stride if is_upward else record.aim - stride)
            effort = yield from self._work_on(limit, patience if stride else inf)
            if self._is_in_gap(limit):
                stride //= _STRIDE_GROWTH
            else:
                stride, patience = _STRIDE_GROWTH * stride + 1, _PATIENCE * effort

    def _is_in_gap(self, limit: Fraction) -> bool:
        return self._record.bound <= limit <= self._record.aim

    def _work_on(self, limit: Fraction, most_effort: float = inf) -> Generator[int, None, int]:
        is_own = limit not in self._running
        trial, spent = self._running.setdefault(limit, self._try(limit)), 0
        while self._is_in_gap(limit) and spent <= most_effort:
            spent += (effort := next(trial, 0))
            yield effort
        if is_own:
            del self._running[limit]
        return spent

    def _try(self, limit: Fraction) -> Search:
        record, problem = self._record, self._record.goal.problem
        fixed = (problem.fixed_work @ problem.count)[problem.stage_of]
        capacity = problem.places[problem.stage_of] * limit.numerator // limit.denominator - fixed
        fitting = Fitting(self._directions, Packing(problem.task_load, int(capacity.max())), capacity)
        yield 100_000 + 3_000 * len(problem.task_ids)
        yield from fitting.search()
        if fitting.balance is not None:
            record.offer(Plan(fitting.balance, (record.plan or first_plan(problem)).sequence))
        else:
            record.rule_out(limit)
