import random
from dataclasses import fields, replace
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from schedule.by_hand import (
    arcs_of,
    earliest,
    random_line,
    random_ranks,
    solution_from,
    solution_of,
    stages_of,
    steady_state,
    timed_line,
)

from steadyline import InputError, Row, Solution, simulate, verify


@pytest.mark.parametrize("formulation", ["ordered", "fifo", "free"])
def test_the_verdict_is_whether_times_inside_the_buffers_exist(formulation):
    """Times are moved at random, and every crossing in a buffer is then searched for by longest paths."""
    verdicts = set()
    for seed in range(120):
        line, draw = random_line(seed), random.Random(seed)
        ranks = random_ranks(line, seed) if formulation == "free" else None
        arcs = arcs_of(line, formulation, ranks)
        least, times = steady_state(arcs)
        assert verify(line, solution_from(line, formulation, least, times, ranks)), seed
        assert not verify(line, solution_from(line, formulation, least * Fraction(999, 1000), times, ranks)), seed

        stated = {b + end for b, (s, _) in enumerate(stages_of(line)) if s is not None for end in (0, 1)}
        for _ in range(4):
            cycle_time = least + draw.randint(0, 4)
            moved, _ = earliest(arcs, cycle_time, {node: Fraction(draw.randint(0, 30)) for node in times})
            cut, row, shift = draw.choice(sorted(stated)), draw.choice([None, 0]), draw.randint(-8, 8)
            moved = {(b, i): time + shift * (b >= cut and row in (None, i)) for (b, i), time in moved.items()}
            start = {node: time if node[0] in stated else -(10**6) for node, time in moved.items()}
            filled, _ = earliest(arcs, cycle_time, start)
            exists = all(filled[node] == time for node, time in moved.items() if node[0] in stated)
            verdict = verify(line, solution_from(line, formulation, cycle_time, moved, ranks))
            assert bool(verdict) == exists, (seed, verdict)
            verdicts.add(frozenset(violation.rule for violation in verdict.violations))
    assert {frozenset(), frozenset({"buffer"})} <= verdicts


def test_makespan_agrees_with_a_run_through_every_stage():
    for seed in range(100):
        line, replications = random_line(seed), 1 + seed % 3
        stages, models = stages_of(line), list(line.models)
        crossed = []
        for i, model in enumerate(models * replications):
            times, ready = [], 0
            for b, (s, k) in enumerate(stages):
                times.append(max(ready, crossed[i - k][b + 1] if i >= k else 0))
                ready = times[-1] + (0 if s is None else line.station_times[model][s] + line.stations[s].transfer)
            crossed.append([*times, ready])
        done = [float(times[-1]) for times in crossed]
        gaps = [done[-1 - i] - done[-1 - i - len(models)] for i in range(len(models))] if replications > 1 else None
        solution = replace(
            solution_from(line, "makespan", *steady_state(arcs_of(line, "ordered"))),
            replications=replications,
            makespan=max(done),
            worst_case=gaps and max(gaps),
            average=gaps and sum(gaps) / len(gaps),
        )
        assert verify(line, solution), seed


ODD = st.recursive(
    st.none()
    | st.booleans()
    | st.integers(-2, 4)
    | st.integers()
    | st.floats()
    | st.sampled_from(["A", "1", "free", ""]),
    lambda inner: st.lists(inner, max_size=4).map(tuple) | st.dictionaries(st.sampled_from(["A", "B", 1]), inner),
    max_leaves=6,
)


@settings(max_examples=500, deadline=None, derandomize=True, database=None)
@given(
    formulation=st.sampled_from(["ordered", "fifo", "free", "dedicated", "makespan"]),
    changes=st.dictionaries(st.sampled_from([field.name for field in fields(Solution)]), ODD, max_size=1),
    row_changes=st.dictionaries(st.sampled_from([field.name for field in fields(Row)]), ODD, max_size=1),
)
def test_a_malformed_solution_gets_a_verdict(formulation, changes, row_changes):
    line = timed_line({"A": [1, 1], "B": [1, 1]}, [{"buffer": 1}, {}])
    rows = [(model, [0, 1], [1, 2], {"rank": (n,) * 4, "place": (n + 1,) * 2}) for n, model in enumerate("AB")]
    sound = solution_of(1, rows, formulation, 2, rotation=((1, 2), (1, 2)))
    solution = replace(sound, **{"schedule": (sound.schedule[0], replace(sound.schedule[1], **row_changes))} | changes)
    assert all(violation.rule and violation.message for violation in verify(line, solution).violations)
    try:
        assert simulate(line, solution, cycles=4).cycle_time >= 0
    except InputError as error:
        assert str(error)
