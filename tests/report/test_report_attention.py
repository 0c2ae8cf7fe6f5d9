import pytest
from report.made_up import TABLE_3, record
from schedule.by_hand import timed_line

from steadyline.report.attention import findings
from steadyline.report.results import Results

PLAIN = timed_line(TABLE_3)
FIXED = timed_line(TABLE_3, sequence=tuple(TABLE_3))
OWN_PLACES = timed_line(TABLE_3, [{}, {"parallel": 2}, {}])


def contradictions(*runs, line=PLAIN):
    for run in runs:
        run.line = line
    found = [finding for finding in findings(Results(runs)) if finding.kind == "contradiction"]
    return [(finding.run.formulation, finding.detail) for finding in found]


def test_failures_are_listed_worst_first():
    runs = [
        record("a", "ordered", None, "unknown"),
        record("a", "published", None, "unsupported", message="no buffers"),
        record("b", "ordered", 5, "feasible", interrupted=True),
        record("c", "ordered", None, "error", message="out of memory"),
        record("d", "ordered", 5, verified=False),
        record("e", "ordered", None, "infeasible"),
        record("f", "ordered", 5),
    ]
    found = findings(Results(runs))
    assert [finding.kind for finding in found] == ["unverified", "error", "interrupted", "unsupported", "no schedule"]
    assert found[1].detail == "out of memory"


def test_a_bound_above_another_answer():
    bound, answer = record("a", "published", 20, "feasible", lower_bound=18), record("a", "ordered", 17, "feasible")
    [(who, detail)] = contradictions(bound, answer)
    assert who == "published"
    assert "lower bound of 18 is above the 17 that ordered" in detail


def test_two_proven_optima_that_differ():
    [(_, detail)] = contradictions(record("a", "ordered", 17), record("a", "ordered", 18, seed=1))
    assert "18 differs from the 17" in detail


def test_a_bound_above_its_own_answer():
    assert "its own answer" in contradictions(record("a", "ordered", 17, "feasible", lower_bound=18))[0][1]


def test_an_unverified_answer_contradicts_nothing():
    assert not contradictions(record("a", "ordered", 17), record("a", "published", 3, verified=False))


@pytest.mark.parametrize(
    ("known", "cycle_time", "status", "said"),
    [
        (17, 16, "feasible", "16 beats the known optimum of 17"),
        (17, 18, "optimal", "18 is above the known optimum of 17"),
        (17, None, "infeasible", "an optimum is known"),
        (17, 18, "feasible", None),
        (15.7, 47 / 3, "optimal", None),
        (11.33, 34 / 3, "optimal", None),
        (15.8, 47 / 3, "optimal", "beats the known optimum of 15.8"),
    ],
)
def test_known_optima(known, cycle_time, status, said):
    found = contradictions(record("a", "ordered", cycle_time, status, known_optimum=known))
    assert [said in detail for _, detail in found] == ([True] if said else [])


@pytest.mark.parametrize(("other", "blamed"), [("free", []), ("fifo", ["fifo"]), ("sequential", ["sequential"])])
def test_who_may_beat_a_known_optimum_of_ordered(other, blamed):
    known = record("a", "ordered", 19, "feasible", k=2, known_optimum=17)
    assert [who for who, _ in contradictions(known, record("a", other, 16, "feasible", k=2))] == blamed


@pytest.mark.parametrize(
    ("longer", "shorter", "k", "line", "clash"),
    [
        ("free", "ordered", 2, PLAIN, True),
        ("free", "dedicated", 2, PLAIN, True),
        ("ordered", "fifo", 2, PLAIN, True),
        ("free", "makespan", 2, PLAIN, True),
        ("ordered", "sequential", 2, PLAIN, True),
        ("ordered", "free", 2, PLAIN, False),
        ("fifo", "ordered", 2, PLAIN, False),
        ("ordered", "dedicated", 2, PLAIN, False),
        ("dedicated", "ordered", 2, PLAIN, False),
        ("free", "ordered", 2, FIXED, False),
        ("free", "fifo", 2, FIXED, True),
        ("fifo", "free", 1, PLAIN, True),
        ("fifo", "free", 1, OWN_PLACES, False),
        ("makespan", "ordered", 1, PLAIN, False),
        ("sequential", "makespan", 1, PLAIN, False),
    ],
)
def test_optima_between_formulations(longer, shorter, k, line, clash):
    found = contradictions(record("a", longer, 18, k=k), record("a", shorter, 17, k=k), line=line)
    assert [who for who, _ in found] == [longer] * clash


def test_a_baseline_is_held_to_its_own_objective_only():
    def run(seed, cycle_time, makespan, replications=3):
        return record("a", "makespan", cycle_time, seed=seed, makespan=makespan, replications=replications)

    assert not contradictions(run(0, 17, 60), run(1, 18, 60), run(2, 17, 43, replications=2))
    assert "61 for its own objective differs from the 60" in contradictions(run(0, 17, 60), run(1, 17, 61))[0][1]


def test_infeasible_against_any_schedule():
    [(who, detail)] = contradictions(record("a", "fifo", None, "infeasible"), record("a", "makespan", 17))
    assert (who, "no balance exists" in detail) == ("fifo", True)


def test_other_cases_and_other_mixes_are_not_compared():
    assert not contradictions(record("a", "ordered", 34), record("a", "ordered", 17, k=2), record("b", "ordered", 9))
    assert not contradictions(record("a", "ordered", 34, pieces=5), record("a", "published", 70, pieces=10))
