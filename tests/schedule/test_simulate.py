from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest
from schedule.by_hand import (
    arcs_of,
    random_line,
    random_ranks,
    solution_from,
    solution_of,
    station,
    steady_state,
    task,
    timed_line,
)

import steadyline
from steadyline import InputError, Line, read, simulate, verify

CASES = Path(__file__).parents[1] / "data" / "cases"


def untimed(line, formulation="ordered", **keys):
    """A solution whose times are all 0, since the simulator must not need them."""
    zeros = [0] * len(line.stations)
    return solution_of(0, [(model, zeros, zeros) for model in line.models], formulation, line.parallel, **keys)


@pytest.mark.parametrize("formulation", ["ordered", "fifo", "free"])
def test_any_decisions_converge_to_their_cycle_ratio(formulation):
    periods = set()
    for seed in range(200):
        line = random_line(seed)
        ranks = random_ranks(line, seed) if formulation == "free" else None
        cycle_time, times = steady_state(arcs_of(line, formulation, ranks))
        result = simulate(line, solution_from(line, formulation, 0, dict.fromkeys(times, 0), ranks))
        assert result.cycle_time_exact == str(cycle_time), seed
        for s, shares in enumerate(result.stations):
            load = sum(work[s] + line.stations[s].transfer for work in line.station_times.values())
            assert shares.working == pytest.approx(float(load) / line.places[s] / cycle_time), seed
            assert shares.working + shares.blocked + shares.starved == pytest.approx(1)
        periods.add(result.period)
    assert max(periods) > 1


@pytest.mark.parametrize("formulation", ["published", "ordered", "fifo", "dedicated", "free", "sequential", "makespan"])
def test_the_simulator_converges_to_each_reported_cycle_time(formulation):
    for seed in range(12):
        line = random_line(seed, equal_k=formulation in ("published", "dedicated"))
        if formulation == "published":
            line = replace(line, stations=tuple(replace(each, buffer=0) for each in line.stations))
        solution = steadyline.solve(
            line, formulation=formulation, time_limit=None, work_limit=20 if formulation == "published" else 0.2
        )
        assert simulate(line, solution).cycle_time_exact == solution.cycle_time_exact, seed


@pytest.mark.parametrize("case", ["table3", "zeros-1", "buffer-1", "tools-1"])
def test_dedicated_lines_that_name_no_place_are_verified_and_run(case):
    line = read(CASES / f"{case}.yaml")
    named = steadyline.solve(line, k=2, formulation="dedicated", time_limit=None, work_limit=1)
    solution = replace(named, rotation=None, schedule=tuple(replace(row, place=None) for row in named.schedule))
    assert verify(line, solution)
    assert simulate(line, solution).cycle_time_exact == named.cycle_time_exact


@pytest.mark.parametrize(("stations", "k", "buffer"), [(40, 1, 0), (12, 7, 0), (6, 30, 4), (3, 100, 0)])
def test_the_hold_back_never_throttles_a_deep_line(stations, k, buffer):
    line = timed_line({"A": [7] * stations}, [{"buffer": buffer}] * stations, parallel=k)
    assert simulate(line, untimed(line)).cycle_time_exact == str(Fraction(7, k))


def test_a_fast_lane_waits_for_the_slow_one():
    line = timed_line({"A": [10], "B": [2]}, parallel=2)
    result = simulate(line, untimed(line))
    assert (result.cycle_time, result.throughput) == (10, 0.2)
    assert (result.stations[0].working, result.stations[0].starved) == (0.6, 0.4)


def test_lanes_that_drift_for_longer_than_the_run_are_measured_exactly():
    line = timed_line({"A": ["1000.001"], "B": [1000]}, parallel=2)
    assert simulate(line, untimed(line), cycles=50).cycle_time_exact == "1000001/1000"


def test_shares_before_and_after_a_bottleneck():
    line = timed_line({"A": [1, 4, 2]})
    result = simulate(line, untimed(line), cycles=30)
    shares = [(each.working, each.blocked, each.starved) for each in result.stations]
    assert shares == [(0.25, 0.75, 0), (1, 0, 0), (0.5, 0, 0.5)]
    assert (result.cycles, result.warm_up, result.warm_up_time, result.period) == (30, 1, 7, 1)


def test_a_line_with_no_work_has_no_throughput():
    line = timed_line({"A": [0, 0]})
    for cv in (0, 0.5):
        result = simulate(line, untimed(line), cv=cv)
        assert (result.cycle_time, result.throughput) == (0, None)


@pytest.mark.parametrize("buffer", [0, 3])
def test_exponential_times_give_the_throughput_of_queueing_theory(buffer):
    """Two equal stations with b waiting places between them make (b + 2) / (b + 3) pieces per mean time."""
    line = timed_line({"A": [1, 1]}, [{"buffer": buffer}, {}])
    runs = [simulate(line, untimed(line), cv=1, seed=seed, cycles=2000).throughput_interval for seed in range(40)]
    assert sum(low < (buffer + 2) / (buffer + 3) < high for low, high in runs) >= 34
    assert max(high - low for low, high in runs) < 0.12


def test_each_task_varies_on_its_own_and_a_transfer_does_not():
    def width(tasks, transfer=0):
        line = Line(name="line", models={"A": 1}, stations=(station(1, transfer=transfer),), tasks=tasks)
        solution = untimed(line, assignment={each.id: "1" for each in tasks})
        low, high = simulate(line, solution, cv=0.5, cycles=1000).cycle_time_interval
        assert low - 1 < 100 < high + 1
        return high - low

    whole = width((task("a", 100),))
    assert width(tuple(task(str(n), 1) for n in range(100))) < whole / 4
    assert width((task("a", 1),), transfer=99) == pytest.approx(whole / 100)


def test_the_seed_decides_a_random_run():
    line = timed_line({"A": [3, 2], "B": [1, Decimal("4.5")]})
    first, again, other = (simulate(line, untimed(line), cv=0.3, seed=seed, cycles=100) for seed in (1, 1, 2))
    assert first == again
    assert first.throughput != other.throughput


@pytest.mark.parametrize(
    "options", [{"cv": -1}, {"cv": float("nan")}, {"cycles": 0}, {"cycles": 10, "cv": 0.1}, {"seed": -1}]
)
def test_bad_options_are_refused(options):
    line = timed_line({"A": [1]})
    with pytest.raises(InputError, match=f"^{next(iter(options))} must"):
        simulate(line, untimed(line), **options)


def test_a_solution_of_another_line_is_refused():
    with pytest.raises(InputError, match="part set"):
        simulate(timed_line({"A": [1]}), untimed(timed_line({"B": [1]})))
