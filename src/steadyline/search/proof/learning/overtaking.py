"""The proof for FREE: one search decides the balance and the handovers together, so no sequence is enumerated."""

from steadyline.search.annealing.annealer import first_plan
from steadyline.search.budget import Search
from steadyline.search.goal import PlanArrays
from steadyline.search.proof.learning.frame import frame_for
from steadyline.search.proof.learning.learner import Learner
from steadyline.search.proof.learning.prover import improve
from steadyline.search.proof.network import free_pieces
from steadyline.search.record import Record

_EFFORT_PER_VARIABLE = 3_000
# Searches that finish within a minute are about 6 to 13 decisions deep on average, and those on many shared tasks 25
# or more.
_DEEPEST_WITH_PROMISE = 18
_STEPS_REMEMBERED = 100


class FreeProver:
    def __init__(self, record: Record) -> None:
        self._record = record
        self._depth = 0.0

    @property
    def is_promising(self) -> bool:
        return self._depth <= _DEEPEST_WITH_PROMISE

    def search(self) -> Search:
        """The better the record's plan is at the start, the fewer handovers there are to choose from."""
        record, problem = self._record, self._record.goal.problem
        start = record.plan or first_plan(problem)
        frame = frame_for(problem, start, record.aim)
        learner = Learner(record.goal, frame)
        yield _EFFORT_PER_VARIABLE * (problem.tasks.allowed.size + frame.wraps.size)
        for effort in improve(record, learner, PlanArrays(start.station, free_pieces(problem)), record.aim):
            self._depth += (learner.depth - self._depth) / _STEPS_REMEMBERED
            yield effort
        record.rule_out(record.aim)
