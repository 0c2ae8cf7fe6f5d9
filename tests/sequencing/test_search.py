"""The search: its bounds and proofs against every order, and each move's timing against timing from the start."""

import subprocess
import sys
from dataclasses import replace
from decimal import Decimal
from threading import Event

import numpy as np
import pytest
from sequencing.days import all_figures, day_of, random_day

import steadyline
from steadyline import Line, Spacing, Station, Status
from steadyline.native.compiler import compiled
from steadyline.native.random import stream
from steadyline.planning import sequencing
from steadyline.search.sequencing.record import DayRecord
from steadyline.search.sequencing.splice import SpliceMix
from steadyline.search.sequencing.stretches import StretchAnnealer
from steadyline.search.sequencing.timing import time_order
from steadyline.search.sequencing.walk import walk_orders, walker_at

EVERY_MOVE = SpliceMix(0.33, 0.33, 0.5, 4, 400, 400, 0.5)


@pytest.fixture(autouse=True)
def compiled_code():
    sequencing.load()


def value_of(figures):
    return figures.breaches, figures.overload or figures.makespan or 0


def given_line(times, **keys):
    """A model for each row of times, with one piece each."""
    rows = {f"M{n}": tuple(map(Decimal, row)) for n, row in enumerate(times)}
    stations = tuple(Station(name=str(s + 1)) for s in range(len(times[0])))
    return Line(name="given", models=dict.fromkeys(rows, 1), station_times=rows, stations=stations, **keys)


@pytest.mark.parametrize("first_seed", range(0, 600, 150))
def test_bounds_and_proofs_hold_against_every_order(first_seed):
    tight = np.zeros(2)
    for seed in range(first_seed, first_seed + 150):
        line, frozen = random_day(seed, orders=(1, 5))
        figures, record = list(all_figures(line, frozen)), DayRecord(day_of(line, frozen))
        bounds, least = (record.bound[0], record.bound[1] / record.day.scale), np.min(figures, axis=0)
        assert (bounds <= least).all(), seed
        tight += (bounds == least) & (least > 0)
        solution = steadyline.sequence(line, frozen=frozen)
        assert (solution.status, value_of(solution)) == (Status.OPTIMAL, min(figures)), seed
    assert (tight > 15).all()


def test_the_bound_on_breaches_holds_on_longer_lists():
    for seed in range(300):
        random = np.random.default_rng(seed)
        count, window = int(random.integers(2, 13)), int(random.integers(2, 7))
        at_most, frozen = int(random.integers(0, window)), int(random.integers(0, count) * (seed % 2))
        given = random.random(count) < random.random()
        orders = tuple(
            steadyline.Order(id=str(n), model="A", options=("cab",) * int(has)) for n, has in enumerate(given)
        )
        rule = Spacing(options=("cab",), at_most=at_most, window=window)
        line = Line(name="", models={"A": count}, orders=orders, options={"cab": {}}, spacing=(rule,))
        every = (np.arange(2**count)[:, None] >> np.arange(count)) & 1
        every = every[(every.sum(axis=1) == given.sum()) & (every[:, :frozen] == given[:frozen]).all(axis=1)]
        before = np.pad(every.cumsum(axis=1), ((0, 0), (1, 0)))
        least = np.maximum(before[:, window:] - before[:, :-window] - at_most, 0).sum(axis=1).min()
        assert DayRecord(day_of(line, frozen)).bound[0] <= least, seed


@pytest.mark.parametrize("seed", range(48))
def test_a_walk_keeps_count_of_what_its_moves_do(seed):
    sizes = {"most_stations": 40, "most_rules": 40, "longest_window": 12} if seed % 3 else {}
    line, frozen = random_day(seed, orders=(8, 60), **sizes)
    record = DayRecord(day := day_of(line, frozen))
    walker = walker_at(day, day.given, bool(line.stations), EVERY_MOVE, 0.2, stream(seed))
    for _ in range(8):
        walk_orders(walker, 0.7, 0.5, 100_000)
        for kinds, keys in ((walker.kinds, ["breaches", "time"]), (walker.best_kinds, ["best_breaches", "best_time"])):
            assert tuple(np.subtract(time_order(record.timer, kinds), record.value)) == walker.state[keys].item()
            assert sorted(kinds) == sorted(day.given)
            assert (kinds[: day.frozen] == day.given[: day.frozen]).all()
    assert (walker.kinds != day.given).any()


def test_a_stretch_of_a_long_list_is_timed_between_its_head_and_its_tail():
    line = given_line(np.random.default_rng(0).integers(1, 99, (900, 6)).tolist())
    record = DayRecord(day := day_of(line, 7))
    stretches, makespans = StretchAnnealer(day, day.given, stream(0)), [record.value[1]]
    for _ in range(12):
        stretches.anneal(9.0, 200_000)  # far past cold
        makespans.append(time_order(record.timer, stretches.order)[1])
    assert makespans == sorted(makespans, reverse=True)
    assert makespans[-1] < 0.95 * makespans[0]
    assert (stretches.order[:7] == day.given[:7]).all()


@pytest.mark.parametrize("seed", range(16))
def test_a_longer_list_gains_and_needs_no_more_compiled_code(seed):
    line, frozen = random_day(seed, orders=(30, 50), most_stations=6)
    before = compiled.cache_info().currsize
    solution = steadyline.sequence(line, frozen=frozen, time_limit=None, work_limit=0.02, cv=0.1 * (seed > 7))
    assert value_of(solution) < value_of(solution.as_given) or solution.status == Status.OPTIMAL
    assert compiled.cache_info().currsize == before


@pytest.mark.parametrize("threads", [1, 2])
def test_a_work_limit_repeats(threads):
    line, _ = random_day(4, orders=(60, 60), most_stations=8)
    settings = {"time_limit": None, "work_limit": 0.03, "threads": threads}
    first, again, other = (steadyline.sequence(line, seed=seed, **settings).order for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize("seed", range(4))
def test_threads_that_divide_a_long_list_keep_its_pieces_and_gain(seed):
    line, frozen = random_day(seed + 12, orders=(2100, 2100), most_stations=12)
    first, again = (steadyline.sequence(line, frozen=frozen, time_limit=None, work_limit=0.02, threads=3) for _ in "12")
    assert first.order == again.order
    assert value_of(first) < value_of(first.as_given)


def test_times_too_fine_for_32_bits_stay_exact():
    times = (np.random.default_rng(0).integers(10**9, 3 * 10**9, (30, 4)) / 10**6).round(6).astype(str).tolist()
    for keys in ({}, {"takt": Decimal("2000.000001"), "drift": Decimal("0.33")}):
        line = given_line(times[:20], **keys)
        solution = steadyline.sequence(line, time_limit=None, work_limit=0.02)
        assert steadyline.verify(line, solution)
        assert solution.value < value_of(solution.as_given)[1]


def test_a_stop_keeps_the_best_order_so_far():
    line, stop, seen = given_line(np.random.default_rng(0).integers(1, 99, (40, 6)).tolist()), Event(), []

    def follow(progress):
        seen.append(progress.incumbent)
        if progress.incumbent < 0.9 * seen[0]:
            stop.set()

    solution = steadyline.sequence(line, time_limit=None, stop=stop, on_progress=follow)
    assert (solution.interrupted, solution.makespan, solution.as_given.makespan) == (True, seen[-1], seen[0])


def test_the_expected_overload_of_one_piece():
    """With a cv of 1 its time is exponential, and passes the mean by mean / e."""
    line = given_line([[100]], takt=Decimal(100), drift=Decimal(0))
    solution = steadyline.sequence(line, cv=1)
    assert (solution.overload, solution.cv) == (0, 1)
    assert solution.expected.overload == pytest.approx(100 / np.e, rel=0.1)
    assert steadyline.sequence(replace(line, drift=None), cv=0.1).expected.makespan == pytest.approx(100, rel=0.01)


def test_other_questions_do_not_load_this_search():
    script = "import sys, steadyline.api, steadyline.formulations.warm_up; print('sequencing' in str(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"
