"""The critical cycle, the stays behind a Gantt chart, and the start from an empty line."""

import random
from collections import defaultdict
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise

import pytest
from pytest import approx
from report.made_up import TABLE_3, in_order, scheduled
from schedule.by_hand import random_line, random_ranks, solution_of, timed_line

from steadyline.report.explain import critical, startup
from steadyline.report.explain.motion import Motion
from steadyline.report.explain.stays import rotation_period, steady_stays
from steadyline.report.plots import gantt


def random_case(formulation, seed):
    """The line, the ranks or lanes that were drawn, and the solution."""
    line = random_line(seed, equal_k=formulation == "dedicated")
    if formulation != "dedicated":
        keys = {"ranks": random_ranks(line, seed)} if formulation == "free" else {}
        return line, keys, scheduled(line, formulation, **keys)
    draw = random.Random(seed)
    lane_of = [draw.randrange(line.parallel) for _ in line.models]
    keys = {"lanes": [[row for row, own in enumerate(lane_of) if own == lane] for lane in set(lane_of)]}
    solution = scheduled(line, formulation, **keys)
    rows = [
        replace(row, place=(lane + 1,) * len(row.enter)) for row, lane in zip(solution.schedule, lane_of, strict=True)
    ]
    return line, keys, replace(solution, schedule=tuple(rows))


FORMULATIONS = pytest.mark.parametrize("formulation", ["ordered", "fifo", "dedicated", "free"])


@FORMULATIONS
def test_the_critical_cycle_is_an_unbroken_chain_whose_every_step_lengthens_the_cycle(formulation):
    for seed in range(60):
        line, keys, solution = random_case(formulation, seed)
        chain = critical.critical_cycle(Motion(line, solution))
        assert sum(step.work for step in chain.steps) == approx(chain.cycles * solution.cycle_time), seed
        assert all(after.start == approx(before.start + before.work) for before, after in pairwise(chain.steps)), seed
        step = chain.steps[seed % len(chain.steps)]
        model = solution.sequence[step.piece]
        longer = tuple(time + Decimal("0.01") * (s == step.station) for s, time in enumerate(line.station_times[model]))
        slower = replace(line, station_times={**line.station_times, model: longer})
        assert scheduled(slower, formulation, **keys).cycle_time > solution.cycle_time, seed


@FORMULATIONS
def test_no_two_stays_share_a_place_and_each_cycle_shows_all_the_work(formulation):
    for seed in range(60):
        line, _, solution = random_case(formulation, seed)
        flow = Motion(line, solution)
        seats = defaultdict(list)
        for stay in steady_stays(flow, 3 * flow.cycle_time):
            room = line.places[stay.station] * (line.stations[stay.station].buffer if stay.waiting else 1)
            assert stay.place < room, seed
            seats[stay.station, stay.waiting, stay.place].append(stay)
        assert all(b.enter >= a.leave - 1e-9 for stays in seats.values() for a, b in pairwise(stays)), seed
        figure = gantt.figure(flow, None)
        end = figure.values["end"]
        drawn = sum(max(0, min(bar.done, end) - max(bar.enter, 0)) for bar in figure.data["bars"] if not bar.waiting)
        assert drawn == approx(sum(map(sum, flow.work.values())) * end / flow.cycle_time), seed


@FORMULATIONS
def test_a_start_from_empty_settles_at_the_cycle_time(formulation):
    for seed in range(25):
        line, _, solution = random_case(formulation, seed)
        ends = [max(times) for times in startup.from_empty(Motion(line, solution), 120)]
        assert (ends[-1] - ends[-61]) / 60 == approx(solution.cycle_time, rel=0.01), seed


def said(line, solution):
    flow = Motion(line, solution)
    return critical.describe(flow, critical.critical_cycle(flow))


def test_a_blocking_chain_in_words():
    # Both stations have a load of 6, but B cannot pass A: 5 + 5 in every cycle.
    line = timed_line({"A": [5, 5], "B": [1, 1]})
    assert said(line, scheduled(line)) == (
        "The cycle time is set by a chain of work with no slack in it: A at station 1; A at station 2. It takes 10."
    )


def test_a_buffer_leaves_a_plain_bottleneck():
    line = timed_line({"A": [5, 5], "B": [1, 2]}, [{"buffer": 1}, {}])
    assert "station 2, which is never idle" in said(line, scheduled(line))


def test_a_chain_over_several_part_sets():
    line = timed_line({"A": [9]}, parallel=2)
    assert said(line, scheduled(line)).endswith("takes 9 for every 2 part sets, or 4.5 each.")


def test_slack_all_round_and_no_work_at_all():
    assert "could run faster" in said(timed_line({"A": [3]}), solution_of(5, [("A", [0], [3])]))
    assert "No piece has any work" in said(timed_line({"A": [0]}), solution_of(0, [("A", [0], [0])]))


def test_the_chart_shows_the_rotation_blocking_and_the_whole_chain():
    line = timed_line(TABLE_3, parallel=2)
    flow = Motion(line, scheduled(line))
    chain = critical.critical_cycle(flow)
    figure = gantt.figure(flow, chain)
    bars, rows = figure.data["bars"], figure.data["rows"]
    assert rotation_period(flow) == 2
    assert [row.label for row in rows[:3]] == ["Station 1, place 1", "Station 1, place 2", "Station 2, place 1"]
    assert {bar.y for bar in bars if bar.piece == 1} == {row.y for row in rows}
    assert any(bar.leave > bar.done for bar in bars)
    assert sum(bar.critical for bar in bars) == len(chain.steps)


def test_a_buffer_has_a_row_with_the_waiting_piece():
    line = timed_line({"A": [5, 5], "B": [1, 2]}, [{"buffer": 1}, {}])
    solution = solution_of(7, [("A", [0, 5], [5, 10]), ("B", [5, 10], [6, 12])])
    figure = gantt.figure(Motion(line, solution), None)
    assert [row.label for row in figure.data["rows"]] == ["Station 1", "buffer", "Station 2"]
    assert (figure.data["rows"][1].y, 6, 10) in [(bar.y, bar.enter, bar.leave) for bar in figure.data["bars"]]


def test_an_early_lead_and_its_loss():
    # The same pieces under two balances: 4 + 4 + 4 + 4 settles faster, but a lone piece is quicker through 5 + 5.
    quick, steady = timed_line({"A": [5, 5, 0, 0]}), timed_line({"A": [4, 4, 4, 4]})
    early = Motion(quick, replace(scheduled(quick, "makespan"), makespan=20.0))
    race = startup.race(("ordered", Motion(steady, scheduled(steady))), ("makespan", early))
    assert race.leads == [6, 5, 4, 3, 2, 1, 0, -1]
    assert startup.describe(race) == (
        "From an empty line, makespan is 6 ahead of ordered after 1 part set. Its cycle time is 5 against 4, "
        "so it loses 1 with every part set, and is behind from part set 8 on."
    )


def test_a_lead_that_swings_with_the_rotation_is_lost_only_when_it_stays_lost():
    lines = [timed_line({"A": [time]}, parallel=2) for time in (10, 8)]
    first, second = (startup.Runner("x", Motion(line, scheduled(line)), []) for line in lines)
    # The odd part sets after 5 lead by 3, 1 and -1.
    assert "behind from about part set 8 on" in startup.describe(startup.Race(first, second, [7, 1, 5, -1]))


def test_from_empty_by_hand():
    line = in_order(TABLE_3, ["m2", "m1"])
    assert startup.from_empty(Motion(line, scheduled(line)), 2) == [
        [0, 4, 10, 16, 4, 16, 20, 26],
        [16, 20, 26, 32, 20, 32, 36, 42],
    ]
