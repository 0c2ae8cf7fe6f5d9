"""Packs, what they ask for, and the time that is left."""

from collections import Counter

import pytest

from steadyline.campaign.limits import deadline_seconds, job_minutes, memory_limit_mb
from steadyline.campaign.packing import pack
from steadyline.campaign.runs import Instance, PlannedRun, Solver
from steadyline.campaign.status import most_seconds_left


def solver(seconds, name="a", threads=1, work=None):
    limits = {"time_limit": seconds, "work_limit": work, "threads": threads, "replications": 3}
    return Solver(name=name, formulation="ordered", version="1", options={}, **limits)


def requests(count, *solvers):
    return [PlannedRun("line", 1, one, seed) for seed in range(count) for one in solvers]


@pytest.mark.parametrize(
    ("count", "seconds", "slots", "local", "packs"),
    [
        (8, 0.1, 8, True, 8),
        (3, 0.1, 8, True, 3),
        (100, 10, 2, True, 4),
        (100, 10, 1, True, 1),
        (10_000, 10, 8, True, 56),
        (10_000, 60, 100, False, 334),
        (100, 0.1, 100, False, 1),
        (100, 60, 100, False, 100),
        (5, 3600, 2, False, 5),
    ],
)
def test_solves_spread_over_the_cores_in_few_jobs(count, seconds, slots, local, packs):
    due = requests(count, solver(seconds))
    packed = pack(due, pack_seconds=1800, slots=slots, local=local)
    assert len(packed) == packs
    assert sorted(request.seed for part in packed for request in part) == list(range(count))
    assert max(map(len, packed)) - min(map(len, packed)) <= 1
    assert all(len(part) == 1 or len(part) * seconds <= 1800 for part in packed)


def test_a_pack_has_one_thread_count_and_its_share_of_each_formulation():
    due = requests(4, solver(1, "slow"), solver(1, "fast"), solver(1, "wide", threads=2))
    packed = pack(due, pack_seconds=1800, slots=2, local=True)
    shares = [dict(Counter(request.solver.name for request in part)) for part in packed]
    assert shares == [{"wide": 4}, {"fast": 2, "slow": 2}, {"fast": 2, "slow": 2}]


def test_resources_follow_the_instance_and_the_limit():
    small = Instance(id="s", name="s", tasks=40, stations=5, mix=[1] * 5)
    large = Instance(id="l", name="l", tasks=1000, stations=30, mix=[1] * 30)
    assert (memory_limit_mb(small, solver(60)), memory_limit_mb(large, solver(3600))) == (2032, 5510)
    assert deadline_seconds(solver(100), 15) == pytest.approx(125)
    assert deadline_seconds(solver(None, work=3), 15) == 45
    assert job_minutes([solver(60)] * 30, 15) == 51


def test_the_most_time_left():
    assert most_seconds_left(requests(5, solver(10)), cores=2) == 30
    assert most_seconds_left(requests(1, solver(100)), cores=8) == 100
    assert most_seconds_left(requests(4, solver(10, threads=2)), cores=4) == 20
    # At worst the long solve starts last, after 5 rounds of short ones.
    assert most_seconds_left(requests(10, solver(1)) + requests(1, solver(100)), cores=2) == 105
