"""Every expected value here is worked out by hand."""

from math import sqrt

import pytest
from pytest import approx
from report.made_up import record

from steadyline.report import headline
from steadyline.report.league import league_views
from steadyline.report.plots import convergence, profile, proven
from steadyline.report.results import Event, Results
from steadyline.report.statistics import paired, seeds, summary
from steadyline.report.statistics.gains import gains, relative_to_least_k
from steadyline.report.statistics.means import shifted_geometric_mean
from steadyline.report.statistics.progress import primal_integral
from steadyline.report.tables.runs import all_runs, side_by_side


@pytest.fixture
def results():
    """Only a and b are solved by all: c has a crash, d a missing run, and e an unverified one."""
    slow = {"seconds": 9.9, "seconds_to_best": 4.0, "lower_bound": 20.0, "gap": 0.2, "progress": [(2, 40, 5)]}
    transient = {"makespan": 40.0, "replications": 3, "worst_case": 15.0, "average": 13.0}
    return Results(
        [
            record("a", "ordered", 10, seconds=0.3, seconds_to_best=0.1),
            record("a", "published", 10, seconds=0.0, seconds_to_best=0.0),
            record("a", "makespan", 12.5, **transient),
            record("b", "ordered", 20, seconds=0.8, seconds_to_best=0.7),
            record("b", "published", 25, "feasible", **slow),
            record("b", "makespan", 20, **transient | {"worst_case": 22.0, "average": 20.0}),
            record("c", "ordered", 30, seconds=5.0),
            record("c", "published", None, "error", seconds=0.01),
            record("c", "makespan", 40, **transient | {"worst_case": 42.0, "average": 42.0}),
            record("d", "ordered", 40, seconds=7.0),
            record("e", "ordered", 50, seconds=2.0),
            record("e", "published", 1, verified=False, seconds=0.5),
            record("e", "makespan", None, "unknown"),
            *(record(instance, "dedicated", None, "unsupported") for instance in "abcde"),
        ]
    )


def test_shifted_geometric_mean():
    assert shifted_geometric_mean([0.3, 0.8]) == approx(sqrt(0.4 * 0.9) - 0.1) == approx(0.5)
    assert shifted_geometric_mean([0.0, None]) == approx(0)
    assert shifted_geometric_mean([]) is None


def test_quality_counts_all_runs_but_averages_only_what_all_solved(results):
    rows = {row.formulation: row for row in summary.quality(results)}
    counts = {name: (r.runs, r.schedules, r.proven, r.best_found, r.unsupported, r.failed) for name, r in rows.items()}
    assert counts == {
        "ordered": (5, 5, 5, 5, 0, 0),
        "published": (4, 2, 1, 1, 0, 2),
        "makespan": (4, 3, 3, 1, 0, 0),
        "dedicated": (5, 0, 0, 0, 5, 0),
        None: (5, 5, None, 5, 0, 0),
    }
    assert [row.cases for row in rows.values()] == [2, 2, 2, 0, 2]
    assert [row.mean_gap for row in rows.values()] == [0, approx(0.1), None, None, None]
    assert [row.mean_excess for row in rows.values()] == [0, approx(0.125), approx(0.125), None, 0]


def test_times_are_compared_within_a_problem_only(results):
    rows = {(row.problem, row.formulation): row for row in summary.speed(results)}
    ordered, published, virtual = (rows["ordered", name] for name in ("ordered", "published", None))
    assert (ordered.cases, ordered.seconds, ordered.seconds_to_best) == (2, approx(0.5), approx(0.3))
    assert published.seconds == approx(sqrt(0.1 * 10) - 0.1)
    assert virtual.seconds == approx(sqrt(0.1 * 0.9) - 0.1)
    assert (ordered.proven_cases, ordered.proof_seconds, published.proof_seconds) == (1, approx(0.3), approx(0))
    # On b: 2 s with nothing, 2 s at 40 and 6 s at 25, against the best of 20.
    assert published.primal_integral == approx((0 + (2 + 2 * 0.5 + 6 * 0.2)) / 2)
    assert ordered.primal_integral == approx((0.1 + 0.7) / 2)
    assert virtual.primal_integral == approx((0 + 0.7) / 2)
    assert rows["makespan, R = 3", "makespan"].cases == 3
    assert ("makespan, R = 3", None) not in rows


def test_primal_integral_stops_at_the_horizon():
    assert primal_integral([], 10, 5) == 5
    assert primal_integral([Event(1, None, 3), Event(2, 20, 3), Event(9, 10, 3)], 10, 5) == approx(2 + 3 * 0.5)


def test_an_interrupted_run_is_in_no_mean():
    cut = record("b", "ordered", 9, "feasible", seconds=0.01, interrupted=True)
    [row] = summary.speed(Results([record("a", "ordered", 10, seconds=2.0), cut]))
    assert (row.runs, row.cases, row.seconds) == (2, 1, approx(2))


def test_gains_use_every_case_that_the_two_solved(results):
    over_published, over_makespan = gains(results)
    assert (over_published.baseline, over_published.mean, over_published.tally) == ("published", approx(0.1), (1, 1, 0))
    assert (over_makespan.mean, over_makespan.tally) == (approx((0.2 + 0 + 0.25) / 3), (2, 1, 0))


def test_table_2_has_the_papers_ratios(results):
    table = side_by_side(results)[1]
    columns = {column.key: [row[n] for row in table.rows] for n, column in enumerate(table.columns)}
    assert columns["worst_case_ratio"] == [1.5, 1.1, 1.4, None]
    assert columns["average_ratio"] == [1.3, 1.0, 1.4, None]
    assert [row[-3] for row in table.footer] == [approx(4 / 3), 1.5]
    assert all_runs(results).rows[2][-4:] == [15, 13, 1.5, 1.3]


def test_headline_says_the_same_figures(results):
    text = " ".join(headline.sentences(results, league_views(results)))
    assert "10 of 18 runs gave a verified schedule, 6 with a proof. Another 3 proved only a baseline's" in text
    assert "On the 1 case that both settled, ordered took" in text
    assert "15.0% shorter than that of makespan, over the 3 cases" in text
    assert "WC/UB is 1.33 and AV/UB is 1.23" in text


def test_a_profile_keeps_failures_in_its_denominator(results):
    ratios, contests = profile.ratios_to_best(results, ["ordered", "published"], profile.time_to_proof)
    assert contests == 4
    assert ratios == {"ordered": [approx(300), 1, 1, 1], "published": [1]}
    steps = profile.of_times(results).data["steps"]
    assert [(step.x, step.y) for step in steps if step.series == 0] == [(1, 0.75), (300, 1), (600, 1)]


def test_proofs_over_time(results):
    steps = [step for step in proven.figure(results).data["steps"] if step.series == 0]
    assert [(step.x, step.y) for step in steps[1:]] == [(0.3, 1), (0.8, 2), (2, 3), (5, 4), (7, 5), (10, 5)]


def test_mean_incumbent_and_bound():
    traces = [([Event(1, 20, 5), Event(3, 10, 10)], 10), ([Event(2, 8, None)], 8)]
    levels = list(convergence.mean_levels(traces, [0.5, 1, 2.5, 3]))
    assert [level for _, _, level in levels] == [100, 75, 25, 0, -100, -75, -75, -50]


def test_cycle_time_against_k_needs_every_k():
    times = {("a", 1): 10, ("a", 2): 5, ("b", 1): 100, ("b", 2): 72, ("c", 1): 7}
    results = Results([record(instance, "ordered", time, k=k) for (instance, k), time in times.items()])
    assert relative_to_least_k(results) == ({("ordered", 1): 1, ("ordered", 2): approx(0.6)}, 2)


def test_spread_over_seeds():
    runs = [("a", 0, 10, 0.1), ("a", 1, 11, 0.7), ("b", 0, 20, 1.0), ("b", 1, 20, 1.0), ("c", 0, 5, 1.0)]
    records = [record(case, "ordered", time, "feasible", seed=seed, seconds=s) for case, seed, time, s in runs]
    [spread] = seeds.spreads(Results([*records, record("c", "ordered", None, "error", seed=1)]))
    assert (spread.cases, spread.varying) == (2, 1)
    assert (spread.mean_range, spread.largest_range, spread.time_ratio) == approx((0.05, 0.1, 2))


@pytest.mark.parametrize(
    ("differences", "p"),
    [
        ([1, 2, 3, 4, 5, 6], 2 / 64),
        ([1, -2, 3, 4, 5, 0, 0], 2 * 3 / 32),  # the rank sums 0, 1 and 2
        ([1, 1, -1, 2], 2 * 4 / 16),  # ranks 2, 2, 2, 4: the sum 0, and three ways to 2
        ([0, 0], 1),
    ],
)
def test_signed_rank_test(differences, p):
    assert paired.signed_rank_test(differences)[0] == approx(p)


def test_signed_rank_test_has_no_jump_where_it_turns_approximate(monkeypatch):
    differences = [n if n % 5 < 3 else -n for n in range(1, 151)]
    exact = paired.signed_rank_test(differences)[0]
    monkeypatch.setattr(paired, "MOST_EXACT", 0)
    assert paired.signed_rank_test(differences)[0] == approx(exact, abs=0.002)


def test_holm():
    assert paired.holm([0.04, 0.01, 0.03]) == approx([0.06, 0.03, 0.06])


def test_a_case_is_one_pair_however_many_seeds_it_has():
    runs = [
        record(f"line{n}", name, 100 + extra * n, "feasible", seed=seed)
        for n in range(1, 4)
        for seed in range(5)
        for name, extra in (("ordered", 0), ("free", -1))
    ]
    [test] = paired.paired_tests(Results(runs))
    assert (test.measure, test.cases, test.first_better, test.second_better, test.p) == ("cycle time", 3, 0, 3, 0.25)
