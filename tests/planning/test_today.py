import threading
from dataclasses import replace
from decimal import Decimal
from random import Random

import pytest
from planning.lines import chain
from schedule.by_hand import station, task, timed_line

from steadyline import InputError, Line, Status, compare_with_today, solve, verify
from steadyline.formats.generate import generate
from steadyline.formulations.tidy import with_fewer_moves
from steadyline.line.plan import moves_of
from steadyline.planning.study import is_as_good
from steadyline.search.budget import Budget

CROWDED = chain([2] * 6, current="111112", stations=2)
# In turns, each station works on a long piece while the other does too. In batches, one of them waits.
OPPOSITES = timed_line({"A": [5, 1], "B": [1, 5]})


def test_today_stands_beside_the_optimum_with_the_tasks_that_move():
    result = compare_with_today(CROWDED)
    assert (result.today.cycle_time, result.best.cycle_time, result.best.status) == (10, 6, Status.OPTIMAL)
    assert [(move.task, move.source, move.destination) for move in result.moves] == [("d", "1", "2"), ("e", "1", "2")]
    assert verify(CROWDED, result.best)


@pytest.mark.parametrize(("allowed", "cycle_time"), [(0, 10), (1, 8), (2, 6), (5, 6)])
def test_max_moves(allowed, cycle_time):
    result = compare_with_today(CROWDED, max_moves=allowed)
    assert (result.best.cycle_time, len(result.moves)) == (cycle_time, min(allowed, 2))


@pytest.mark.parametrize("formulation", ["ordered", "first_come"])
def test_the_first_gain_on_a_long_line_moves_few_tasks(formulation):
    line = generate("common", 200, 3, 20, 1)
    good = solve(line, work_limit=0.1, time_limit=None)
    crowded = {task: "1" if at == "2" else at for task, at in good.assignment.items()}
    line = replace(line, tasks=tuple(replace(task, current=crowded[task.id]) for task in line.tasks))
    stop, seen = threading.Event(), []

    def stop_at_a_gain(progress):
        seen.extend([progress.incumbent] if progress.incumbent else [])
        if seen and seen[-1] < seen[0]:
            stop.set()

    settings = {"work_limit": 50, "time_limit": None, "stop": stop, "on_progress": stop_at_a_gain}
    result = compare_with_today(line, good.sequence, formulation=formulation, **settings)
    assert result.best.cycle_time < result.today.cycle_time
    assert (result.best.interrupted, result.best.status) == (True, Status.FEASIBLE)
    assert 0 < len(result.moves) <= 10
    assert result.best.lower_bound <= good.cycle_time


@pytest.mark.parametrize("formulation", ["ordered", "first_come"])
@pytest.mark.parametrize("seed", range(25))
def test_a_start_that_breaks_rules_changes_no_optimum(seed, formulation):
    random = Random(seed)
    tasks = tuple(
        task(
            f"t{n}",
            {model: random.randint(0, 9) for model in "AB"},
            after=tuple(f"t{earlier}" for earlier in range(n) if random.random() < 0.3),
            current=random.choice("123"),
            pinned=random.random() < 0.25,
        )
        for n in range(5)
    )
    rules = {"apart": (("t0", "t1"),), "together": (("t2", "t3"),), "max_moves": random.choice([None, None, 2])}
    line = Line(name="any", models={"A": 1, "B": 1}, stations=tuple(map(station, (1, 2, 3))), tasks=tasks, **rules)
    best, afresh = compare_with_today(line, formulation=formulation).best, solve(line, formulation=formulation)
    assert (best.status, best.cycle_time) == (afresh.status, afresh.cycle_time)


@pytest.mark.parametrize(("current", "moves"), [("32132123", 0), ("32132223", 1)])
def test_no_task_moves_without_need(current, moves):
    line = chain([1] * 8, current=current, stations=3)
    line = replace(line, tasks=tuple(replace(task, after=()) for task in line.tasks))
    result = compare_with_today(line)
    assert (result.best.cycle_time, result.best.status, len(result.moves)) == (3, Status.OPTIMAL, moves)
    assert verify(line, result.best)


@pytest.mark.parametrize(("sequence", "cycle_time"), [("AB", 6), ("AABB", 8)])
def test_today_s_sequence_may_span_several_part_sets(sequence, cycle_time):
    result = compare_with_today(OPPOSITES, list(sequence))
    assert (result.today.cycle_time, result.today.sequence) == (cycle_time, tuple(sequence))
    assert result.best.cycle_time == 6
    assert verify(OPPOSITES, result.best)


def test_both_lines_make_the_mix_of_today_s_sequence():
    with pytest.warns(UserWarning, match="A=2, B=1"):
        result = compare_with_today(OPPOSITES, ["A", "A", "B"])
    assert (result.today.cycle_time, result.best.cycle_time, result.best.mix) == (11, 11, {"A": 2, "B": 1})
    assert verify(OPPOSITES, result.best)


def test_a_line_that_breaks_its_rules_today_is_measured_and_mended():
    line = chain([1, 3, 1, 3], current="1221", stations=2)
    result = compare_with_today(line)
    assert result.today.cycle_time == 4
    assert result.today.faults == ("precedence: task d is at station 1, before its predecessor c at 2",)
    assert verify(line, result.best)


def test_a_new_task_is_placed_where_it_costs_least():
    result = compare_with_today(chain([4, 1, 2], current="1 2", stations=2))
    assert (result.today.cycle_time, result.today.assignment["b"], result.moves) == (4, "2", ())


@pytest.mark.parametrize(("stations", "cycle_time"), [(1, 12), (3, 4)])
def test_the_best_line_may_have_another_number_of_stations(stations, cycle_time):
    result = compare_with_today(CROWDED, stations=stations)
    assert (result.today.stations, result.today.cycle_time, result.best.cycle_time) == (2, 10, cycle_time)


@pytest.mark.parametrize(
    ("line", "sequence", "cause"),
    [
        (chain([1], stations=1), None, "no task has a current station"),
        (chain([1], current="7", stations=1), None, "unknown station '7'"),
        (OPPOSITES, None, "only todays_sequence= to"),
        (OPPOSITES, ["A", "C"], "unknown model 'C'"),
        (OPPOSITES, ["A"], "no piece of model 'B'"),
    ],
)
def test_what_is_missing_is_named(line, sequence, cause):
    with pytest.raises(InputError, match=cause):
        compare_with_today(line, sequence)


def test_a_task_whose_station_is_gone_moves():
    line = chain([2] * 6, current="111992", stations=2)
    with pytest.warns(UserWarning, match="no station '9', so 2 tasks must move"):
        result = compare_with_today(line)
    assert (result.today.cycle_time, result.best.cycle_time) == (6, 6)
    assert [(move.task, move.source, move.destination) for move in result.moves] == [("d", "9", "2"), ("e", "9", "2")]
    with pytest.warns(UserWarning, match="must move"):
        assert compare_with_today(line, max_moves=1).best.status == Status.INFEASIBLE


@pytest.mark.parametrize(("formulation", "cv"), [("ordered", None), ("first_come", Decimal("0.15"))])
def test_moves_that_gain_nothing_are_taken_back(formulation, cv):
    line = replace(generate("common", 120, 3, 8, 1), cv=cv)
    today, other = (solve(line, formulation=formulation, work_limit=0.3, time_limit=None, seed=n) for n in (1, 2))
    today, other = sorted((today, other), key=lambda solution: -solution.cycle_time)
    line = replace(line, tasks=tuple(replace(task, current=today.assignment[task.id]) for task in line.tasks))
    fewer = with_fewer_moves(line, other, other.cycle_time * (1.0005 if cv else 1), Budget(work_limit=0.5))
    assert is_as_good(fewer, other)
    assert len(moves_of(line, fewer.assignment)) < 0.7 * len(moves_of(line, other.assignment))
