"""The proof for FREE: one search decides the balance and the handovers together, so no sequence is enumerated."""

from steadyline.search.annealing.annealer import first_plan
from steadyline.search.budget import Search
from steadyline.search.plan import Plan
from steadyline.search.proof.learning.frame import frame_for
from steadyline.search.proof.learning.learner import Learner
from steadyline.search.proof.learning.prover import improve
from steadyline.search.proof.network import free_pieces
from steadyline.search.record import Record

_EFFORT_PER_VARIABLE = 3_000


def prove_free(record: Record) -> Search:
    """The better the record's plan is at the start, the fewer handovers there are to choose from."""
    problem = record.goal.problem
    start = record.plan or first_plan(problem)
    frame = frame_for(problem, start, record.aim)
    learner = Learner(record.goal, frame)
    yield _EFFORT_PER_VARIABLE * (problem.tasks.allowed.size + frame.wraps.size)
    yield from improve(record, learner, Plan(start.station, free_pieces(problem)), record.aim)
    record.rule_out(record.aim)
