import itertools
import random
from decimal import Decimal

from schedule.by_hand import station, task

from steadyline import Line
from steadyline.schedule.infeasible import explain
from steadyline.verifier.balance import check_balance


def line_of(rooms, *tasks, **keys):
    stations = tuple(station(n, **({} if room is None else {"space": room})) for n, room in enumerate(rooms, 1))
    return Line(name="line", models={"A": 1}, stations=stations, tasks=tasks, **keys)


def test_allowed_stations_against_precedence():
    tasks = task("a", 1, stations=("3",)), task("b", 1, after=("a",)), task("c", 1, after=("b",), stations=("1", "2"))
    assert explain(line_of([None] * 3, *tasks)) == (
        "Precedence asks for 'a' before 'b' before 'c', but task 'a' may only be at station '3', "
        "and task 'c' may only be at station '1', '2'."
    )


def test_a_task_that_fits_nowhere():
    line = line_of([3, 4], task("a", 1, space=2, tool="saw"), tools={"saw": Decimal(3)})
    assert (
        explain(line) == "Task 'a' with its tool 'saw' takes 5 of space, and the largest station that it may use has 4."
    )


def test_space_that_is_short_before_a_pinned_task():
    early = [task(name, 1, space=2) for name in "abc"]
    line = line_of([3, 2, None], *early, task("d", 1, after=("a", "b", "c"), stations=("2",)))
    assert explain(line) == (
        "Space is short by 1: tasks 'a', 'b', 'c' take 6, and must be at stations '1' to '2', which have 5."
    )


def test_space_that_cannot_be_split():
    assert "can hold only 2 of that size" in explain(line_of([3, 3], *(task(name, 1, space=2) for name in "abc")))


def test_too_few_moves():
    tasks = task("a", 1, current="2"), task("b", 1, current="1", after=("a",)), task("c", 1, current="7")
    assert "at least 2 must be made: task 'c' cannot stay" in explain(line_of([None] * 2, *tasks, max_moves=1))
    assert explain(line_of([None] * 2, *tasks, max_moves=2)) is None


def test_no_reason_is_given_for_a_line_that_has_a_balance():
    infeasible = explained = 0
    for seed in range(400):
        draw = random.Random(seed)
        tasks = [
            task(
                name,
                1,
                after=tuple(before for before in "abcd"[:n] if draw.random() < 0.4),
                stations=draw.choice([None, None, tuple(draw.sample("123", draw.randint(1, 2)))]),
                space=draw.randint(0, 3),
                tool=draw.choice([None, "saw"]),
                current=draw.choice("123"),
            )
            for n, name in enumerate("abcd")
        ]
        rooms = [draw.choice([None, 2, 3, 4, 5]) for _ in range(3)]
        line = line_of(rooms, *tasks, tools={"saw": Decimal(1)}, max_moves=draw.choice([None, None, 1, 2]))
        balances = (dict(zip("abcd", at, strict=True)) for at in itertools.product("123", repeat=4))
        if any(next(check_balance(line, balance), None) is None for balance in balances):
            assert explain(line) is None, seed
        else:
            infeasible += 1
            explained += explain(line) is not None
    assert explained > 0.7 * infeasible > 0
