"""What a planner is told: a tidy balance, stations that are not needed, and rules that conflict."""

import threading
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import partial

import numpy as np
import pytest
from cli.commands import CASES
from planning.lines import chain
from rules.test_searches import ruled
from schedule.by_hand import station, task
from solvers import brute_force
from solvers.random_lines import first_that

import steadyline
from steadyline import Line, compare_with_today, equipment, solve, verify
from steadyline.cli.asking import in_flags
from steadyline.formulations import conflict
from steadyline.line.facts import facts_of, keeping


def mess(line, balance):
    """Empty stations, machines, and the loads' sum of squares."""
    here = [[t for t, at in zip(line.tasks, balance, strict=True) if at == s] for s in range(len(line.stations))]
    loads = [sum(time * line.part_set[m] for t in tasks for m, time in t.time.items()) for tasks in here]
    machines = sum(k * len({t.machine for t in tasks} - {None}) for k, tasks in zip(line.places, here, strict=True))
    return loads.count(0), machines, sum(Fraction(load) ** 2 / k for load, k in zip(loads, line.places, strict=True))


def balance_of(line, solution):
    names = [each.name for each in line.stations]
    return [names.index(solution.assignment[each.id]) for each in line.tasks]


@pytest.mark.parametrize("seed", range(40))
def test_the_balance_is_the_tidiest_of_the_fastest(seed):
    sizes = {"tasks": (5, 6), "stations": (3, 4), "pieces": (1, 3), "k": (1, 1), "top": 20}
    line = first_that(brute_force.balances, partial(ruled, chance=0.2, extras=0, space=0, **sizes), seed)
    solution = solve(line)
    orders, fastest = brute_force.sequences(line), []
    times = np.array([[int(t.time[m]) for m in line.models] for t in line.tasks])
    balances = np.array(brute_force.balances(line))
    work = (balances[:, None] == np.arange(len(line.stations))[:, None]) @ times
    for order in orders:
        fastest += balances[brute_force.serial_cycle_times(work, order) == solution.cycle_time].tolist()
    assert mess(line, balance_of(line, solution)) == min(mess(line, balance) for balance in fastest)


@pytest.mark.parametrize("formulation", ["ordered", "fifo", "free", "dedicated", "first_come"])
@pytest.mark.parametrize("seed", range(8))
def test_tidying_changes_no_figure_and_no_proof(seed, formulation):
    line = replace(ruled(seed, 0.2, stations=(3, 3), pieces=(2, 3), k=(2, 2), extras=0), part_sets=1)
    tidy, untidy = (solve(line, formulation=formulation, tidies=tidies) for tidies in (True, False))
    assert (tidy.status, tidy.cycle_time_exact, tidy.lower_bound) == (
        untidy.status,
        untidy.cycle_time_exact,
        untidy.lower_bound,
    )
    assert verify(line, tidy)
    if tidy.schedule:
        assert mess(line, balance_of(line, tidy)) <= mess(line, balance_of(line, untidy))


def with_machines(line, machines):
    return replace(line, tasks=tuple(replace(t, machine=m) for t, m in zip(line.tasks, machines, strict=True)))


@pytest.mark.parametrize("settings", [{}, {"cv": 0.1, "work_limit": 1}])
def test_tasks_on_one_machine_come_together(settings):
    tasks = tuple(task(name, 5) for name in "abcdef")
    line = with_machines(Line(name="x", models={"A": 1}, tasks=tasks).with_stations(3), "xyzxyz")
    assert mess(line, balance_of(line, solve(line, **settings)))[1] == 3
    assert mess(line, balance_of(line, steadyline.fewest_stations(line, 11, **settings).solution))[1] == 3


def test_a_station_that_is_not_needed_is_named():
    solution = solve(chain([10, 3, 3, 3], stations=4))
    assert len(set(solution.assignment.values())) == 4
    assert in_flags(solution).message == "2 stations are not needed: --stations 2 reaches this cycle time too."
    assert solve(chain([10, 6, 6], stations=3)).message is None
    described = replace(chain([10, 9]), stations=(station("in"), station("slow", transfer=Decimal(5)), station("out")))
    assert solve(described).message == "Station 'slow' is not needed: the others can reach this cycle time alone."


def test_an_empty_station_that_serves_as_a_buffer_is_needed():
    times = [{"A": 9, "B": 1, "C": 5}, {"A": 9, "B": 1, "C": 5}]
    line = chain(times, models={"A": 1, "B": 1, "C": 1}, stations=3)
    assert solve(line).cycle_time < solve(line.with_stations(2)).cycle_time
    assert solve(line).message is None


def test_no_task_moves_for_tidiness():
    line = chain([10, 2, 2, 2, 2], current="12222", stations=3)
    assert compare_with_today(line).moves == ()


def test_today_s_line_is_measured_though_it_breaks_a_rule():
    line = chain([4, 4, 4, 4], current="1122", stations=2, together=(("b", "c"),))
    result = compare_with_today(line)
    assert (result.today.cycle_time, result.best.cycle_time, len(result.moves)) == (8, 12, 1)
    assert result.today.faults == ("together: tasks b and c must share a station, and are at 1 and 2",)


def test_equipment_keeps_the_rules():
    line = replace(with_machines(chain([2, 2, 6], stations=1), "xyy"), max_machines=1)
    study = equipment(line, stations=[2, 1, 3], k=[1])
    assert [(setup.status, setup.cycle_time) for setup in study.setups] == [
        ("infeasible", None),
        ("optimal", 8),
        ("optimal", 6),
    ]
    assert (study.additions[0].station, study.additions[0].cycle_time) == ("2", 4)


def test_rules_that_conflict_are_named():
    tasks = tuple(task(name, 1) for name in ("cut", "weld", "prime", "paint", "pack"))
    groups = {
        "together": (("cut", "pack"), ("weld", "prime"), ("prime", "paint")),
        "apart": (("weld", "paint", "pack"),),
    }
    line = Line(name="x", models={"A": 1}, tasks=tasks, **groups)
    message = (
        "These rules conflict: 'weld' and 'paint' must be apart; 'weld' and 'prime' must be together; "
        "'prime' and 'paint' must be together."
    )
    answers = [
        solve(line.with_stations(4)),
        solve(line.with_stations(4), formulation="published"),
        solve(line.with_stations(4), cv=0.1),
        steadyline.fewest_stations(line, 5).solution,
        steadyline.fewest_places(line, 5).solution,
        steadyline.best_staffing(line, 5).solution,
        steadyline.best_buffers(line.with_stations(4), 1).solution,
    ]
    assert {(answer.status, answer.message) for answer in answers} == {("infeasible", message)}


def test_a_task_between_two_that_must_be_together_is_named_with_its_precedence():
    line = chain([1] * 4, stations=3, together=(("a", "c"),), apart=(("b", "c"),))
    assert solve(line).message.endswith("must be together; 'b' comes after 'a' and 'c' comes after 'b'.")


def test_a_task_above_a_limit_is_named():
    line = Line(
        name="x",
        models={"A": 1},
        tasks=(task("lift", 1, uses={"strain": Decimal(30)}),),
        limits={"strain": Decimal(25)},
    )
    assert (
        solve(line.with_stations(2)).message
        == "These rules conflict: 'lift' uses 30 of 'strain', and a station's limit is 25."
    )


def test_a_conflict_that_more_stations_would_mend_says_so():
    assert "conflict on 3 stations" in solve(steadyline.read(CASES / "rules-impossible-1.yaml")).message


@pytest.mark.parametrize("seed", range(60))
def test_the_named_rules_conflict_and_none_can_be_left_out(seed, monkeypatch):
    make, kept = partial(ruled, chance=0.8, tasks=(4, 6), stations=(2, 3)), []
    line = first_that(lambda line: not brute_force.balances(line), make, seed)
    monkeypatch.setattr(conflict, "in_words", lambda few: kept.append(few) or [])
    conflict.conflict_in(line, threading.Event())
    [few] = kept
    assert not brute_force.balances(few)
    facts = facts_of(few)
    assert all(brute_force.balances(keeping(few, [other for other in facts if other != fact])) for fact in facts)


def test_a_line_that_is_over_a_limit_in_all_is_refused_at_once():
    tasks = tuple(task(str(n), 1 + n % 7, uses={"strain": Decimal(3)}) for n in range(400))
    line = Line(name="x", models={"A": 1}, tasks=tasks, limits={"strain": Decimal(16)}).with_stations(70)
    message = solve(line, time_limit=None, work_limit=0.001).message
    assert message == "The tasks use 1200 of 'strain' in all, and the limits of the 70 stations add up to 1120."


def test_a_line_with_rules_that_is_too_long_for_the_beams_starts_from_a_greedy_balance(monkeypatch):
    monkeypatch.setattr("steadyline.search.exact.MOST_TASKS", 0)
    tasks = tuple(task(str(n), 1 + n % 9, machine=str(n % 7)) for n in range(700))
    line = Line(name="x", models={"A": 1}, tasks=tasks, max_machines=1).with_stations(70)
    assert solve(line, time_limit=None, work_limit=0.15).gap < 0.06
    monkeypatch.setattr("steadyline.search.portfolio.fill_greedily", lambda record: iter(()))
    assert (solve(line, time_limit=None, work_limit=0.15).gap or 1) > 0.1
