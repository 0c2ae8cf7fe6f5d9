"""The staffing questions against known answers, and against trying every layout."""

import csv
import itertools
import json
import threading
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from random import Random

import pytest
from cli.commands import CASES, run, words
from first_come import by_the_rules
from planning.lines import chain
from rules.test_searches import alike, ruled
from schedule.by_hand import station, task
from solvers import brute_force

import steadyline
from steadyline import InputError, Line, Station, Unsupported, best_buffers, best_staffing, fewest_places, verify
from steadyline.cli.asking import in_flags
from steadyline.formats import solution as solution_format
from steadyline.formats.generate import generate
from steadyline.line.plan import StationSize
from steadyline.planning.staffing.layouts import Layouts
from steadyline.search.problem import problem_from
from steadyline.search.proof.stations.places import Staffer

ROWS = list(csv.DictReader((CASES / "staffing.csv").read_text().splitlines()))
WORK = {"time_limit": None, "work_limit": 60}


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['instance']} {row['options']}")
def test_every_case_is_exact_and_proven(row, tmp_path):
    file, stored = CASES / f"{row['instance']}.yaml", tmp_path / "solution.json"
    found = json.loads(run("solve", file, *row["options"].split(), "--json", "-o", stored).stdout)
    assert (found["status"], found["cycle_time_exact"]) == ("optimal", row["cycle_time"])
    assert (
        sum(station["parallel"] for station in found["stations"]) == found["statistics"]["places"] == int(row["places"])
    )
    assert found["statistics"].get("places_at_least") == (int(row["places"]) if "--takt" in row["options"] else None)
    assert f"{row['places']} places in all" in run("verify", file, stored).stdout
    assert json.loads(run("simulate", file, stored, "--json").stdout)["cycle_time_exact"] == row["cycle_time"]


def sized(line, parallel, buffers=None):
    line = line if len(line.stations) == len(parallel) else line.with_stations(len(parallel))
    sizes = zip(line.stations, parallel, buffers or [0] * len(parallel), strict=True)
    return replace(line, stations=tuple(replace(s, parallel=k, buffer=s.buffer + more) for s, k, more in sizes))


def every_layout(line, places, most_parallel, optimum):
    """The cycle time, places and extra places of each that has a plan."""
    counts = [len(line.stations)] if line.stations else range(1, places + 1)
    layouts = (
        ks for n in counts for ks in itertools.product(range(1, most_parallel + 1), repeat=n) if sum(ks) <= places
    )
    found = ((optimum(sized(line, ks)), sum(ks), sum(ks) - len(ks)) for ks in layouts)
    return [each for each in found if each[0] is not None]


def ranks_of(answer):
    solution = answer.solution
    if solution.status == "infeasible":
        assert solution.message
        return None
    assert (solution.status, answer.proven, solution.lower_bound) == ("optimal", True, solution.cycle_time)
    return Fraction(solution.cycle_time_exact), answer.places, answer.places - len(solution.stations)


def check_both_questions(line, places, most_parallel, optimum, seed, **settings):
    layouts = every_layout(line, places, most_parallel, optimum)
    answer = best_staffing(line, places, most_parallel, **WORK, **settings)
    assert ranks_of(answer) == min(layouts, default=None)
    assert verify(line, answer.solution)
    if layouts and (reached := sorted(layouts)[seed % len(layouts)][0]):
        takt = Decimal(-(-100 * reached // sum(line.part_set.values()))) / 100
        keeping = (each for each in layouts if each[0] <= Fraction(takt) * sum(line.part_set.values()))
        answer = fewest_places(line, takt, most_parallel, **WORK, **settings)
        assert ranks_of(answer) == min(keeping, key=lambda each: (each[1], each[0], each[2]))


def by_loads(line):
    return brute_force.optimum(line, "load")


def in_turn(line):
    return brute_force.optimum(line, "ordered")


@pytest.mark.parametrize("seed", range(50))
def test_one_model(seed):
    check_both_questions(
        alike(seed, tasks=(4, 5), pieces=(1, 1), top=(5, 40)[seed % 2]), 4 + seed % 2, 3, by_loads, seed
    )


@pytest.mark.parametrize("seed", range(50))
def test_one_model_on_stations_that_the_line_describes(seed):
    line = ruled(seed, 0.3, tasks=(4, 6), stations=(2, 3), pieces=(1, 1), top=(5, 40)[seed % 2], extras=0.3)
    check_both_questions(line, len(line.stations) + seed % 4, 3, by_loads, seed, stations=len(line.stations))


def test_a_long_task_fits_a_station_that_its_own_tasks_have_widened():
    tasks = task("a", 41), task("b", 52, stations=("2",))
    line = Line(name="tied", models={"A": 1}, stations=(station(1), station(2)), tasks=tasks)
    assert ranks_of(best_staffing(line, 3, 3, stations=2, **WORK)) == (41, 3, 1)


@pytest.mark.parametrize("seed", range(30))
def test_one_model_with_long_tasks_that_are_tied_to_a_station(seed):
    draw, names = Random(seed), [f"S{n}" for n in range(2 + seed % 2)]
    tied = [task(name, draw.randint(20, 90), stations=(name,)) for name in draw.sample(names, 2)]
    free = [task(f"t{n}", draw.randint(1, 50)) for n in range(3)]
    line = Line(name="tied", models={"A": 1}, stations=tuple(map(station, names)), tasks=(*tied, *free))
    check_both_questions(line, len(names) + 1 + seed % 3, 3, by_loads, seed, stations=len(names))


@pytest.mark.parametrize("seed", range(16))
def test_several_models(seed):
    check_both_questions(alike(seed, tasks=(4, 4), pieces=(2, 3), top=25), 4, 2 + seed % 2, in_turn, seed)


@pytest.mark.parametrize("seed", range(10))
def test_several_models_on_stations_that_the_line_describes(seed):
    line = ruled(seed, 0.2, tasks=(0, 0) if seed % 3 == 0 else (3, 5), stations=(2, 3), pieces=(2, 3), extras=0.3)
    check_both_questions(line, len(line.stations) + 2, 2, in_turn, seed, stations=len(line.stations))


@pytest.mark.parametrize("seed", range(6))
def test_first_come(seed):
    line = replace(alike(seed, tasks=(3, 4), pieces=(2, 3), top=25), part_sets=1)
    check_both_questions(line, 3, 2, lambda each: (by_the_rules.optimum(each, 1) or [None])[0], seed)


@pytest.mark.parametrize("seed", range(16))
def test_buffers(seed):
    line = ruled(
        seed, 0.1, tasks=(0, 0) if seed % 2 else (3, 4), stations=(3, 3), pieces=(3, 4), k=(1, 2), top=30, space=0
    )
    most, found = 2 + seed % 2, []
    for more in itertools.product(range(most + 1), repeat=2):
        waiting = sum(k * stages for k, stages in zip(line.places, more, strict=False))
        if waiting <= most and (cycle_time := in_turn(sized(line, line.places, [*more, 0]))) is not None:
            found.append((cycle_time, waiting))
    solution = best_buffers(line, most, **WORK).solution
    assert solution.status == ("optimal" if found else "infeasible")
    if found:
        added = (
            size.parallel * (size.buffer - own.buffer)
            for size, own in zip(solution.stations, line.stations, strict=True)
        )
        assert (Fraction(solution.cycle_time_exact), sum(added)) == min(found)


def least_loads(line, most_parallel):
    """By places: the least load per place, over every chain of sets of tasks. Each link is one station."""
    tasks, single = line.tasks, line.with_stations(1)
    number = {task.id: n for n, task in enumerate(tasks)}
    sets = range(2 ** len(tasks))
    closed = [s for s in sets if all(s >> number[a] & 1 for n, t in enumerate(tasks) if s >> n & 1 for a in t.after)]
    work = {}
    for s in sets[1:]:
        balance = [0 if s >> n & 1 else n + 1 for n in range(len(tasks))]
        is_whole = all(len({s >> number[name] & 1 for name in group}) == 1 for group in line.together)
        if is_whole and all(keeps(replace(single, together=()), balance) for keeps in brute_force.RULES):
            work[s] = sum(int(sum(task.time.values())) for n, task in enumerate(tasks) if s >> n & 1)
    least = [{0: Fraction(0)}]
    for places in range(1, 10):
        least.append(dict(least[-1]))
        for k in range(1, min(most_parallel, places) + 1):
            for (done, load), more in itertools.product(least[places - k].items(), closed):
                if not done & ~more and more - done in work:
                    reached = max(load, Fraction(work[more - done], k))
                    least[-1][more] = min(reached, least[-1].get(more, reached))
    return [each.get(sets[-1]) for each in least]


@pytest.mark.parametrize("seed", range(30))
def test_the_beams_choose_places_exactly_on_longer_lines(seed):
    line, most_parallel = alike(seed, tasks=(7, 8), pieces=(1, 1), top=(6, 60)[seed % 2]), 2 + seed % 3
    problem = problem_from(line.with_stations(8))
    staffer = Staffer(problem, most_parallel, is_recounted=True)
    for places, optimum in list(enumerate(least_loads(line, most_parallel)))[1:]:
        if not staffer.can_search:
            assert optimum is None
            continue
        least = staffer.least_load(places)
        for _ in least.search:
            assert optimum is None or least.bound * problem.tick <= optimum
        assert (least.best and least.best.load * problem.tick) == optimum


def test_every_layout_is_listed_once():
    layouts = Layouts(chain([1]), is_recounted=True, most_parallel=3, most_waiting=3, is_first_come=False)
    listed = [layout for layout in layouts.with_places(5) if layouts.allows(layout, 5)]
    wanted = [
        (ks, (*more, 0))
        for count in range(1, 6)
        for ks in itertools.product((1, 2, 3), repeat=count)
        for more in itertools.product(range(4), repeat=count - 1)
        if sum(ks) == 5 and sum(k * stages for k, stages in zip(ks, more, strict=False)) <= 3
    ]
    assert sorted(listed) == sorted(wanted)


def test_only_the_long_task_gets_parallel_places():
    answer = fewest_places(chain([9, 9, 28, 9]), 10)
    assert [size.parallel for size in answer.solution.stations] == [1, 1, 3, 1]
    assert answer.solution.message == "The fewest places for a takt of 10: 6 at 4 stations (proven)."
    refused = fewest_places(chain([9, 28]), 10, 2).solution
    assert (refused.status, "--max-parallel 3 allows" in in_flags(refused).message) == ("infeasible", True)
    assert "--max-parallel 3 gives them" in in_flags(steadyline.fewest_stations(chain([9, 28]), 10).solution).message


def test_places_and_buffers_are_chosen_together():
    line = steadyline.read(CASES / "staff-buffers-1.yaml")
    assert best_staffing(line, 4, buffers=2, **WORK).solution.cycle_time == 66


def test_a_search_that_cannot_finish_gives_a_plan_and_a_bound_and_repeats():
    line = generate("common", 60, 5, 8, 1)
    line = replace(line, stations=(), tasks=tuple(replace(task, stations=None) for task in line.tasks))
    one, other = (best_staffing(line, 24, time_limit=None, work_limit=0.3) for _ in range(2))
    work = sum(time for task in line.tasks for time in task.time.values())
    assert (one.proven, one.solution.status) == (False, "feasible")
    assert float(work) / 24 <= one.solution.lower_bound < one.solution.cycle_time
    assert (one.solution.stations, one.solution.assignment) == (other.solution.stations, other.solution.assignment)
    takt = fewest_places(line, round(one.solution.cycle_time / 5 * 1.1), time_limit=None, work_limit=0.5)
    assert takt.at_least <= takt.places <= 24
    assert verify(line, takt.solution)


def test_with_random_times_the_answer_is_an_estimate():
    answer = best_staffing(chain([9, 19, 9]), 4, 2, cv=0.1, time_limit=None, work_limit=1.5)
    assert (answer.places, answer.proven, answer.solution.formulation) == (4, False, "first_come")
    assert answer.solution.lower_bound == 9.5 < answer.solution.cycle_time < 10.5


def test_a_stop_gives_what_there_is():
    stop = threading.Event()
    stop.set()
    for answer in (best_staffing(chain([6, 6]), 3, stop=stop), fewest_places(chain([6, 6]), 5, stop=stop)):
        assert (answer.solution.interrupted, answer.solution.status in ("unknown", "feasible")) == (True, True)


def test_too_few_places_for_the_rules():
    refused = best_staffing(chain([1, 1, 1], apart=(("a", "b", "c"),)), 2).solution
    assert (refused.status, refused.message) == (
        "infeasible",
        "These rules conflict on 2 stations: 'a', 'b' and 'c' must be apart.",
    )


def test_the_verifier_follows_the_solution_s_stations(tmp_path):
    line = chain([9, 18], stations=2)
    solution = best_staffing(line, 3, 2, stations=2).solution
    solution_format.save(solution, tmp_path / "solution.json")
    assert solution_format.load(tmp_path / "solution.json") == solution
    one, two = solution.stations

    def broken(*stations):
        return {violation.rule for violation in verify(line, replace(solution, stations=stations)).violations}

    assert broken(one, two) == set()
    assert broken(one, replace(two, parallel=1))
    for wrong in ([one], [two, one], [one, replace(two, parallel=0)], [one, replace(two, buffer=10**8)], [one, "2"]):
        assert broken(*wrong) == {"shape"}
    assert two == StationSize(name="2", parallel=2)


def test_a_staffed_plan_is_drawn_and_written(tmp_path):
    file, stored = CASES / "staff3-1.yaml", tmp_path / "solution.json"
    shown = run("solve", file, "--places", 3, "-o", stored, "-o", tmp_path / "plan.xlsx").stdout
    assert any(line.startswith("The least cycle time with at most 3 places") for line in words(shown))
    run("plot", file, stored, "-o", tmp_path / "plan.svg")
    assert (tmp_path / "plan.svg").stat().st_size


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--takt 20 --places 4", "leave out --takt, or leave out --places"),
        ("--takt 20 --buffers 1", "ask one at a time"),
        ("--places 4 -k 2", "leave out -k"),
        ("--takt 20 --max-parallel 2 -k 2", "leave out -k"),
        ("--max-parallel 2", "needs a question"),
        ("--places 2 --stations 3", "too few for the line's 3 stations"),
        ("--places 0", "--places must be a whole number from 1"),
        ("--places 10001", "to 10,000"),
        ("--places 3 --max-parallel 0", "--max-parallel must be"),
        ("--stations 2 --buffers -1", "--buffers must be"),
        ("--buffers 1", "states no stations"),
        ("--places 3 --formulation published", "published cannot choose places"),
    ],
)
def test_options_that_contradict_each_other(options, cause):
    assert cause in run("solve", CASES / "staff1-1.yaml", *options.split(), code=2).stderr


def test_bad_arguments():
    line = replace(chain([1]), stations=(Station(name="only", buffer=1),))
    for call in (lambda: best_staffing(line, 2.5), lambda: best_buffers(line, -1), lambda: fewest_places(line, 1, 0)):
        with pytest.raises(InputError, match="whole number"):
            call()
    with pytest.raises(Unsupported):
        best_buffers(line, 1, formulation="makespan")
