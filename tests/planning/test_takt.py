import itertools
import random
import threading
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import pytest
from planning.lines import chain
from schedule.by_hand import arcs_of, station, steady_state, task, timed_line

from steadyline import InputError, Status, fewest_stations, verify
from steadyline.search.greedy import greedy_balance
from steadyline.search.problem import problem_from


def test_precedence_needs_more_stations_than_the_load():
    line = chain([6, 6, 6, 2])
    answer = fewest_stations(line, 10)
    assert (answer.stations, answer.at_least, answer.proven, answer.solution.cycle_time) == (3, 3, True, 8)
    assert "3 (proven)" in answer.solution.message
    assert verify(line, answer.solution)


def test_the_takt_is_kept_exactly():
    line = chain(["0.1", "0.2", "0.3"])
    assert fewest_stations(line, 0.3).stations == 2
    assert fewest_stations(line, "0.6").stations == 1
    assert fewest_stations(line, "0.599999").stations == 2


def test_the_line_s_own_takt_is_the_default():
    assert fewest_stations(chain([5, 5, 5, 5], takt=Decimal(10))).stations == 2
    with pytest.raises(InputError, match="states no takt"):
        fewest_stations(chain([5]))


def test_a_task_above_the_takt_needs_parallel_places():
    answer = fewest_stations(chain([25, 5]), 10)
    assert (answer.stations, answer.solution.status) == (None, Status.INFEASIBLE)
    assert "task 'a' alone takes 25 per piece, and needs 3 parallel places" in answer.solution.message
    assert fewest_stations(chain([25, 5]), 10, k=3).stations == 1


def test_the_takt_is_per_piece_of_the_mix_that_was_picked():
    line = chain([{"A": 4, "B": 8}] * 2, models={"A": 1001, "B": 1000})
    with pytest.warns(UserWarning, match="closest mix") as warned:
        answer = fewest_stations(line, 8, max_pieces=4)
    assert (answer.stations, answer.solution.mix, len(warned)) == (2, {"A": 1, "B": 1}, 1)
    assert verify(line, answer.solution)


@pytest.mark.parametrize("seed", range(8))
def test_the_count_is_that_of_a_brute_force(seed):
    draw = random.Random(seed)
    times = [{"A": draw.randint(1, 9), "B": draw.randint(0, 9)} for _ in range(4)]
    takt = max(max(time.values()) for time in times) + draw.randint(0, 4)

    def cycle_time(at, count):
        work = {m: [sum(t[m] for t, to in zip(times, at, strict=True) if to == s) for s in range(count)] for m in "AB"}
        return steady_state(arcs_of(timed_line(work), "ordered"))[0]

    fewest = next(
        count
        for count in itertools.count(1)
        if any(cycle_time(at, count) <= 2 * takt for at in itertools.combinations_with_replacement(range(count), 4))
    )
    answer = fewest_stations(chain(times, models={"A": 1, "B": 1}), takt)
    assert (answer.stations, answer.proven) == (fewest, True)
    assert Fraction(answer.solution.cycle_time_exact) <= 2 * takt


def test_a_packing_keeps_precedence_and_capacity():
    draw = random.Random(0)
    tasks = [
        task(str(n), draw.randint(0, 10), after=tuple(map(str, draw.sample(range(n), min(n, 2))))) for n in range(200)
    ]
    problem = problem_from(replace(chain([1], stations=1), tasks=tuple(tasks)))
    at = {each.id: s for [each], s in zip(problem.bundles, greedy_balance(problem, 12), strict=True)}
    loads = [sum(each.time["A"] for each in tasks if at[each.id] == s) for s in range(max(at.values()) + 1)]
    assert all(at[before] <= at[each.id] for each in tasks for before in each.after)
    assert max(loads) <= 12
    assert len(loads) <= 1.1 * int(sum(loads)) / 12


def test_a_baseline_on_its_own_proves_no_more_than_the_load_bound():
    answer = fewest_stations(line := chain([6, 6, 6, 2]), 10, formulation="sequential", is_helped=False)
    assert (answer.stations, answer.at_least, answer.proven) == (3, 2, False)
    assert "not proven" in answer.solution.message
    assert fewest_stations(line, 10, formulation="sequential").at_least == 3


def test_the_limit_on_moves_holds_for_a_takt_too():
    line = chain([5, 5, 5], current="111", stations=1)
    assert fewest_stations(replace(line, max_moves=2), 5).stations == 3
    refused = fewest_stations(replace(line, max_moves=1), 5).solution
    assert (refused.status, "limit of 1 on moves" in refused.message) == (Status.INFEASIBLE, True)


def test_a_stop_ends_the_search():
    stop = threading.Event()
    stop.set()
    answer = fewest_stations(chain([6, 6]), 10, stop=stop)
    assert (answer.stations, answer.solution.status, answer.solution.interrupted) == (None, Status.UNKNOWN, True)


@pytest.mark.parametrize("takt", [0, -1, "nan", "soon", 1e300])
def test_a_bad_takt_is_refused(takt):
    with pytest.raises(InputError, match="takt"):
        fewest_stations(chain([1]), takt)


def test_described_stations_keep_what_is_stated_of_them():
    line = replace(chain([3, 3, 3]), stations=(station(1, buffer=1), station(2, transfer=3)))
    count = fewest_stations(line, 5)
    assert (count.stations, count.proven) == (3, True)
    assert "2" not in [size.name for size in count.solution.stations]


def long_tasks(count, seed=0):
    """Tasks of about half the takt of 1,000, which pack badly."""
    draw = random.Random(seed)
    tasks = (
        task(str(n), draw.randint(250, 750), after=tuple(map(str, draw.sample(range(n), min(n, 2)))))
        for n in range(count)
    )
    return replace(chain([1], takt=Decimal(1000)), tasks=tuple(tasks))


def greedy_count(line):
    return greedy_balance(problem_from(line.with_stations(1)), 1000).max() + 1


def test_one_model_is_packed_tighter_than_greedily_and_repeatably():
    line = long_tasks(400)
    one, other = (fewest_stations(line, time_limit=None, work_limit=0.2) for _ in range(2))
    assert sum(each.time["A"] for each in line.tasks) / 1000 < one.at_least <= one.stations < greedy_count(line)
    assert (one.solution.assignment, one.at_least) == (other.solution.assignment, other.at_least)
    assert one.solution.cycle_time <= 1000
    assert verify(line, one.solution)


def test_a_stop_keeps_what_the_packing_has_found():
    class LateStop(threading.Event):
        looks = 0

        def is_set(self):
            self.looks += 1
            return self.looks > 150

    line = long_tasks(400)
    answer = fewest_stations(line, stop=LateStop())
    assert answer.solution.interrupted
    assert answer.stations < greedy_count(line)
    assert verify(line, answer.solution)


@pytest.mark.parametrize("formulation", ["ordered", "fifo", "free", "first_come", "dedicated"])
@pytest.mark.parametrize("k", [1, 2])
def test_one_model_has_the_same_count_under_every_rule_that_uses_all_places(formulation, k):
    line = long_tasks(14)
    takt = 1000 if formulation == "dedicated" else 1000 // k
    answer = fewest_stations(line, takt, k=k, formulation=formulation)
    assert (answer.stations, answer.proven) == (fewest_stations(line).stations, True)
