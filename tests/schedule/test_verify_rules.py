"""For each rule, a schedule that breaks only that rule."""

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import pytest
from schedule.by_hand import solution_of, station, task, timed_line

from steadyline import Line, Status, verify

TASKS = (task("a", 2, current="1"), task("b", 2, current="2"))
LINE = Line(name="line", models={"A": 1}, stations=(station(1), station(2)), tasks=TASKS)
SOUND = solution_of(4, [("A", [0, 4], [4, 8])], assignment={"a": "1", "b": "2"})
TWO = timed_line({"A": [1], "B": [1]})


def broken(line, solution):
    verdict = verify(line, solution)
    assert bool(verdict) == (not verdict.violations)
    return {violation.rule for violation in verdict.violations}


def with_tasks(a=None, b=None, **keys):
    return replace(LINE, tasks=(replace(TASKS[0], **a or {}), replace(TASKS[1], **b or {})), **keys)


def test_a_sound_schedule_passes():
    assert broken(LINE, SOUND) == set()


@pytest.mark.parametrize("assignment", [{"a": "1"}, {"a": "1", "b": "9"}, {"a": "1", "b": "2", "c": "2"}])
def test_assignment(assignment):
    assert broken(LINE, replace(SOUND, assignment=assignment)) == {"assignment"}


def test_eligibility():
    assert broken(with_tasks(a={"stations": ("2",)}), SOUND) == {"eligibility"}


def test_precedence():
    assert broken(with_tasks(b={"after": ("a",)}), SOUND) == set()
    assert broken(with_tasks(a={"after": ("b",)}), SOUND) == {"precedence"}


def test_space():
    narrow = (station(1, space="1.5"), station(2))
    assert broken(with_tasks(a={"space": Decimal("1.5")}, stations=narrow), SOUND) == set()
    assert broken(with_tasks(a={"space": Decimal("1.6")}, stations=narrow), SOUND) == {"space"}


@pytest.mark.parametrize(("room", "rules"), [(3, set()), (2, {"space"})])
def test_a_tool_takes_its_space_once(room, rules):
    tool = {"tool": "saw"}
    line = with_tasks(tool, tool, stations=(station(1, space=room), station(2)), tools={"saw": Decimal(3)})
    assert broken(line, replace(SOUND, assignment={"a": "1", "b": "1"})) == rules


def test_moves():
    swapped = replace(SOUND, assignment={"a": "2", "b": "1"})
    assert broken(replace(LINE, max_moves=2), swapped) == set()
    assert broken(replace(LINE, max_moves=1), swapped) == {"moves"}


def test_part_set():
    assert broken(TWO, solution_of(2, [("A", [0], [1]), ("A", [1], [2])])) == {"part set"}
    sound = solution_of(2, [("A", [0], [1]), ("B", [1], [2])])
    assert broken(TWO, replace(sound, sequence=("B", "A"))) == {"part set"}


def test_the_mix_stands_in_for_the_demand():
    line, solution = replace(TWO, models={"A": 101, "B": 100}), solution_of(2, [("A", [0], [1]), ("B", [1], [2])])
    assert broken(line, solution) == {"part set"}
    assert broken(line, replace(solution, mix={"A": 1, "B": 1})) == set()
    assert broken(line, replace(solution, mix={"A": 1})) == {"shape"}


@pytest.mark.parametrize(("order", "rules"), [("ABC", set()), ("CAB", set()), ("ACB", {"sequence"})])
def test_a_fixed_sequence_is_a_cycle(order, rules):
    line = timed_line({"A": [1], "B": [1], "C": [1]}, sequence=("A", "B", "C"))
    assert broken(line, solution_of(3, [(model, [n], [n + 1]) for n, model in enumerate(order)])) == rules


def test_work():
    assert broken(LINE, solution_of(4, [("A", [0, 1], [1, 5])], assignment=SOUND.assignment)) == {"work"}


def test_transfer_is_work():
    line = timed_line({"A": [1]}, [{"transfer": "0.5"}])
    assert broken(line, solution_of(2, [("A", [0], [1.5])])) == set()
    assert broken(line, solution_of(2, [("A", [0], [1])])) == {"work"}


def test_the_tolerance_is_rounding_and_no_more():
    line = timed_line({"A": ["1000000.1"]})
    start, work = Fraction(1, 3), Fraction("1000000.1")
    assert broken(line, solution_of(work, [("A", [float(start)], [float(start + work)])])) == set()
    assert broken(line, solution_of(work, [("A", [float(start)], [float(start + work) - 1e-8])])) == {"work"}


def test_huge_times_cannot_hide_work():
    assert broken(timed_line({"A": [5]}), solution_of(1, [("A", [1e18], [1e18])])) == {"shape"}


@pytest.mark.parametrize(
    ("buffer", "entry", "rules"), [(0, 3, {"flow"}), (0, 1, {"flow"}), (1, 1, {"flow"}), (1, 3, set())]
)
def test_flow(buffer, entry, rules):
    line = timed_line({"A": [2, 2]}, [{"buffer": buffer}, {}])
    assert broken(line, solution_of(4, [("A", [0, entry], [2, entry + 2])])) == rules


def test_capacity_within_a_cycle_and_across_cycles():
    assert broken(TWO, solution_of(2, [("A", [0], [1]), ("B", [0.5], [1.5])])) == {"capacity"}
    assert broken(TWO, solution_of(2, [("A", [0], [1]), ("B", [1.5], [2.5])])) == {"capacity"}


def test_capacity_with_more_places_than_pieces():
    line = timed_line({"A": [6]})
    assert broken(line, solution_of(2, [("A", [0], [6])], k=3)) == set()
    assert broken(line, solution_of(2, [("A", [0], [6])], k=2)) == {"capacity"}
    assert broken(timed_line({"A": [6]}, [{"parallel": 2}]), solution_of(2, [("A", [0], [6])], k=3)) == {"capacity"}


def test_a_piece_with_no_work_needs_a_place():
    line = timed_line({"A": [4], "B": [0]})
    assert broken(line, solution_of(4, [("A", [0], [4]), ("B", [4], [4])])) == set()
    assert broken(line, solution_of(4, [("A", [0], [4]), ("B", [2], [2])])) == {"capacity"}


@pytest.mark.parametrize(("buffer", "rules"), [(2, {"buffer"}), (3, set())])
def test_buffer(buffer, rules):
    line = timed_line({"A": [1, 1]}, [{"buffer": buffer}, {}])
    assert broken(line, solution_of(1, [("A", [0, 4], [1, 5])])) == rules


OVERTAKING = timed_line({"A": [4], "B": [1]})


@pytest.mark.parametrize(("formulation", "rules"), [("ordered", set()), ("a plugin", set()), ("fifo", {"fifo"})])
def test_fifo(formulation, rules):
    assert broken(OVERTAKING, solution_of(4, [("A", [0], [4]), ("B", [1], [2])], formulation, 2)) == rules


def ranked(cycle_time, rows, formulation="free", k=2, places=None, **keys):
    extra = [{"place": (place,)} for place in places] if places else [{}] * len(rows)
    rows = [
        (m, [enter], [leave], {"rank": rank} | more) for (m, enter, leave, rank), more in zip(rows, extra, strict=True)
    ]
    return solution_of(cycle_time, rows, formulation, k, **keys)


PASSED_TWICE = timed_line({"A": [4], "B": [2], "C": [2]})
PASSING = [("A", 0, 4, (0, 2)), ("B", 0, 2, (1, 0)), ("C", 2, 4, (2, 1))]


@pytest.mark.parametrize(("formulation", "rules"), [("free", set()), ("ordered", {"capacity"}), ("mine", {"capacity"})])
def test_only_free_lets_any_piece_take_any_place(formulation, rules):
    assert broken(PASSED_TWICE, ranked(4, PASSING, formulation)) == rules


@pytest.mark.parametrize(
    ("a", "b"),
    [((0, 0), (1, 1)), ((0, 0), (1, 0)), ((0, 3), (1, 2)), ((1, 1), (0, 0))],
    ids=["against the times", "shared", "shifted", "rows out of entry order"],
)
def test_ranks(a, b):
    assert broken(OVERTAKING, ranked(4, [("A", 0, 4, (0, 1)), ("B", 1, 2, (1, 0))])) == set()
    assert broken(OVERTAKING, ranked(4, [("A", 0, 4, a), ("B", 1, 2, b)])) == {"rank"}


def test_a_tie_lets_no_piece_overtake_on_one_place():
    line = timed_line({"A": [4], "B": [0]})
    assert broken(line, ranked(4, [("A", 0, 4, (0, 0)), ("B", 4, 4, (1, 1))], k=1)) == set()
    assert broken(line, ranked(4, [("A", 0, 4, (0, 1)), ("B", 4, 4, (1, 0))], k=1)) == {"rank"}


def test_ranks_inside_a_buffer_must_have_times():
    """B passes A in the buffer's first stage and is passed in its second, so A cannot leave before B has come."""
    line = timed_line({"A": [1, 1], "B": [1, 1]}, [{"buffer": 2}, {}])

    def with_ranks(a, b):
        return solution_of(8, [("A", [0, 1], [1, 2], {"rank": a}), ("B", [2, 3], [3, 4], {"rank": b})], "free", 2)

    assert broken(line, with_ranks((0, 0, 0, 0, 0), (1, 1, 1, 1, 1))) == set()
    assert broken(line, with_ranks((0, 0, 1, 0, 0), (1, 1, 0, 1, 1))) == {"buffer"}


def test_ranks_are_needed():
    assert broken(TWO, solution_of(2, [("A", [0], [1]), ("B", [1], [2])], "free")) == {"shape"}


@pytest.mark.parametrize(
    ("places", "rotation", "rules"),
    [
        ((1, 2, 2), ((1, 2),), set()),
        ((1, 2, 2), None, set()),
        ((1, 2, 1), ((1, 2),), {"place"}),
        ((1, 2, 1), None, {"place"}),
        ((1, 3, 3), None, {"place"}),
        ((1, 2, 2), ((1, 1),), {"rotation"}),
    ],
)
def test_places_under_free(places, rotation, rules):
    assert broken(PASSED_TWICE, ranked(4, PASSING, places=places, rotation=rotation)) == rules


@pytest.mark.parametrize("formulation", ["ordered", "free"])
@pytest.mark.parametrize(("rotation", "rules"), [((2, 3, 1), set()), ((1, 2, 3), {"place"}), ((2, 1, 3), {"place"})])
def test_rotation_keeps_cycles_apart(formulation, rotation, rules):
    solution = ranked(2, [("A", 0, 6, (0, 0))], formulation, 3, places=[1], rotation=(rotation,))
    assert broken(timed_line({"A": [6]}), solution) == rules


def test_dedicated_lines_are_found_where_no_place_is_named():
    assert broken(PASSED_TWICE, ranked(4, PASSING, "dedicated")) == set()
    assert broken(PASSED_TWICE, ranked(4, PASSING, "dedicated", places=(1, 2, 2))) == set()
    assert broken(PASSED_TWICE, ranked(4, PASSING, "dedicated", places=(1, 2, 1))) == {"dedicated"}


def test_dedicated_lines_do_not_rotate():
    line, rows = timed_line({"A": [6]}), [("A", 0, 6, (0, 0))]
    assert broken(line, ranked(3, rows, "free")) == set()
    assert broken(line, ranked(3, rows, "dedicated")) == {"dedicated"}
    assert broken(line, ranked(6, rows, "dedicated", places=[1], rotation=((2, 1),))) == {"dedicated"}


def test_dedicated_lines_do_not_share_a_buffer():
    line = timed_line({"A": [1, 1]}, [{"buffer": 1}, {}])
    rows = [("A", [0, 3], [1, 4], {"rank": (0, 0, 0, 0)})]
    assert broken(line, solution_of(1, rows, "free", 2)) == set()
    assert broken(line, solution_of(1, rows, "dedicated", 2)) == {"dedicated"}


def test_a_piece_stays_on_its_dedicated_line():
    rows = [("A", [0, 1], [1, 2], {"rank": (0, 0, 0), "place": (1, 2)})]
    assert broken(timed_line({"A": [1, 1]}), solution_of(1, rows, "dedicated", 2)) == {"dedicated"}


@pytest.mark.parametrize(
    ("change", "rule"),
    [
        ({"cycle_time_exact": "5"}, "cycle time"),
        ({"cycle_time_exact": "4/0"}, "cycle time"),
        ({"cycle_time_exact": None}, "cycle time"),
        ({"lower_bound": 4.5}, "bound"),
        ({"lower_bound": 3.0, "formulation": "sequential"}, "bound"),
        ({"lower_bound": 3.0, "status": Status.OPTIMAL}, "status"),
        ({"status": Status.INFEASIBLE}, "status"),
        ({"schedule": ()}, "status"),
        ({"cycle_time": None}, "status"),
    ],
)
def test_claims(change, rule):
    assert broken(LINE, replace(SOUND, **change)) == {rule}


@pytest.mark.parametrize("change", [{}, {"makespan": 14}, {"worst_case": 5}, {"average": None}, {"replications": 1}])
def test_makespan(change):
    """A and B leave at 6 and 7, then at 12 and 13."""
    line = timed_line({"A": [1, 5], "B": [2, 1]})
    figures = {"replications": 2, "makespan": 13, "worst_case": 6, "average": 6}
    solution = solution_of(6, [("A", [0, 1], [1, 6]), ("B", [1, 6], [6, 7])], "makespan", **figures | change)
    assert broken(line, solution) == ({"makespan"} if change else set())


def test_the_station_count_comes_from_the_solution():
    assert broken(replace(LINE, stations=()), SOUND) == set()
    assert broken(TWO, solution_of(2, [("A", [0, 1], [1, 1]), ("B", [1, 2], [2, 2])])) == {"shape"}
