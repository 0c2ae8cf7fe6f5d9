"""The report compares like with like, and says what it leaves out."""

import json
import random
from math import exp

import pytest
from pytest import approx
from report.made_up import record

from steadyline.report import headline
from steadyline.report.attention import findings
from steadyline.report.league import league_views
from steadyline.report.plots import profile
from steadyline.report.results import Results
from steadyline.report.statistics import paired
from steadyline.report.statistics.as_run import as_run
from steadyline.report.statistics.summary import quality
from steadyline.report.tables.runs import all_runs, side_by_side


def said(runs):
    results = Results(runs)
    leagues = league_views(results)
    own = [each for league in leagues if league.title for each in headline.of_league(league)]
    return " ".join([*headline.sentences(results, leagues, as_run(results)), *own])


def column(table, key):
    return [row[[each.key for each in table.columns].index(key)] for row in table.rows]


def counting(instance, name, value, bound, **keys):
    status = "optimal" if value == bound else "feasible"
    return record(instance, name, 99, status, objective="stations", value=value, bound=bound, **keys)


def test_plans_are_ranked_only_on_the_cases_that_all_solved():
    runs = [record(case, "first_come", 10, first_come_cycle_time=10) for case in "abc"]
    runs += [
        record(case, "ordered", 10, first_come_cycle_time=time) for case, time in zip("abc", (11, 20, 30), strict=True)
    ]
    runs += [record("a", "published", 10, first_come_cycle_time=11), record("b", "published", None, "unknown")]
    assert (
        "on the 1 case that all solved, the mean excess over the fastest plan is 0.0% for first_come, "
        "10.0% for ordered and 10.0% for published" in said(runs)
    )


@pytest.mark.parametrize("keys", [{"options": json.dumps({"cv": 0.2})}, {"variation": "cv 0.2"}])
def test_a_figure_with_variation_is_not_held_against_one_without(keys):
    runs = [
        record("a", "ordered", 10),
        record("a", "free", 9),
        record("a", "varied", 12, "feasible", base="first_come", **keys),
    ]
    plain, varied = league_views(Results(runs))
    assert (plain.results.contenders, varied.results.contenders) == (["ordered", "free"], ["varied"])
    assert "than that of varied" not in said(runs)


@pytest.mark.parametrize(
    ("cases", "verdict"), [(3, "not enough to tell (p = 0.25"), (8, "are enough to tell (p = 0.0078")]
)
def test_the_best_is_named_with_its_lead_and_whether_the_cases_tell(cases, verdict):
    runs = [
        record(f"l{n}", name, time * (n + 1)) for n in range(cases) for name, time in (("ordered", 10), ("free", 9))
    ]
    text = said([*runs, record("hard", "ordered", 5), record("hard", "free", None, "unknown")])
    assert f"free ranks first. On the {cases} cases that both solved it is 10.00% below the next, ordered" in text
    assert f"{verdict}, effect size 1.00)" in text
    assert "ordered solved 1 case that free did not" in text


def test_speed_is_judged_only_where_both_ended_by_themselves():
    runs = [record(case, "ordered", 5, seconds=0.001) for case in "ab"]
    runs += [record("a", "published", 5, seconds=0.102), record("b", "published", 5, "feasible", seconds=60)]
    assert "On the 1 case that both settled, published took 2.0 times as long as ordered" in said(runs)


def test_the_interval_covers_the_truth():
    draw = random.Random(1)
    assert [paired.student(freedom) for freedom in (1, 5, 19, 1000)] == approx([12.706, 2.571, 2.093, 1.962], abs=0.003)
    means = [paired.mean_ratio([exp(draw.gauss(0.3, 1)) for _ in range(6)]) for _ in range(2000)]
    assert sum(mean.low < exp(0.3) < mean.high for mean in means) / 2000 == approx(0.95, abs=0.015)
    assert paired.signed_rank_test([-3, -2, 1])[1] == approx(4 / 6)


def test_a_profile_says_which_cases_it_leaves_out():
    runs = [record(case, "ordered", 5) for case in "ab"]
    results = Results([*runs, record("a", "published", 5), record("b", "published", None, "unsupported")])
    for figure in (profile.of_times(results), profile.of_scores(results)):
        assert "It leaves out 1 case of 2: unsupported under published." in figure.caption


def test_a_status_says_what_it_is_of():
    runs = [record("a", "ordered", 5), record("a", "sequential", 6, value=4), record("a", "mine", 5, problem="ordered")]
    results = Results(runs)
    assert column(all_runs(results), "status") == ["optimal", "best largest load", "claimed optimal"]
    assert [(column(table, "status"), column(table, "reference_status")) for table in side_by_side(results)] == [
        (["best largest load"], ["optimal"]),
        (["claimed optimal"], ["optimal"]),
    ]
    assert "3 of 3 runs gave a verified schedule, 1 with a proof." in said(runs)
    assert [(row.proven, row.claimed) for row in quality(results)[:3]] == [(1, 0), (1, 0), (0, 1)]


def test_a_run_without_a_bound_has_no_gap():
    runs = [record("a", "mine", 5, "feasible", lower_bound=0.0, gap=1.0)]
    assert (quality(Results(runs))[0].mean_gap, "gap" in said(runs)) == (None, False)


def test_counts_are_compared_as_counts_and_against_what_is_known():
    known = {"known_lower": 5, "known_upper": 7}
    runs = [counting("a", "ordered", 6, 6, **known), counting("a", "published", 8, 5, **known)]
    text = said(runs)
    assert "By the number of stations, ordered ranks first. On the 1 case that both solved it is 25.00% below" in text
    assert "ordered reaches the best known value in 0 of 1 run, beats it in 1" in text
    assert findings(Results(runs)) == []
    wrong = [counting("b", "ordered", 4, 4, **known), counting("c", "ordered", 9, 8, **known)]
    wrong += [counting("d", "ordered", 6, 6), counting("d", "published", 5, 4)]
    assert [finding.detail for finding in findings(Results(wrong))] == [
        "Its answer of 4 beats the known lower bound of 5 for ordered.",
        "Its lower bound of 8 is above the known answer of 7 for ordered.",
        "Its proven optimum of 6 is above the 5 that published (seed 0) found for the same problem.",
    ]


def test_a_starved_run_is_flagged():
    runs = [record(case, "ordered", None, "unknown", cpu_seconds=cpu) for case, cpu in (("a", 0.25), ("b", 0.98))]
    starved = [(each.run.instance, each.detail) for each in findings(Results(runs)) if each.kind == "starved"]
    assert starved == [("a", "It got 25% of a core, so it did less than its 1.0 s allow.")]
