"""The time and memory that a run may take before it is stopped from outside, and that a job asks for."""

from collections.abc import Sequence
from math import ceil

from steadyline.campaign.runs import Instance, Solver

# A work unit is about a second, but a slow or crowded node must still finish its work.
SECONDS_PER_WORK_UNIT = 10
# Snakemake and the job's own process sit beside the solve.
JOB_MEMORY_MB = 800
# Enough to start, and to compile once more on a node with another CPU.
JOB_START_MINUTES = 10


def nominal_seconds(solver: Solver) -> float:
    return min(limit for limit in (solver.time_limit, solver.work_limit) if limit)


def deadline_seconds(solver: Solver, grace_seconds: float) -> float:
    limits = (1.1 * (solver.time_limit or 0), SECONDS_PER_WORK_UNIT * (solver.work_limit or 0))
    return min(limit for limit in limits if limit) + grace_seconds


def memory_limit_mb(instance: Instance | None, solver: Solver) -> int:
    """A base, the nonzeros of a MILP for the balance and for the sequence, and a tree that grows with time."""
    model = 0.0
    if instance is not None and instance.stations:
        pieces = sum(instance.mix)
        model = instance.stations * pieces * ((instance.tasks or 0) + pieces**2) / 1000
    tree = 0.5 * nominal_seconds(solver) * solver.threads
    return 2000 + ceil(min(model, 8000) + min(tree, 6000))


def job_minutes(solvers: Sequence[Solver], grace_seconds: float) -> int:
    """Enough even if every solve hangs."""
    return JOB_START_MINUTES + ceil(sum(deadline_seconds(solver, grace_seconds) for solver in solvers) / 60)
