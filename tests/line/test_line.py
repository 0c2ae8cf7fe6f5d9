"""Lines that are built in Python."""

from dataclasses import replace
from decimal import Decimal

import pytest

from steadyline import InputError, Line, Station, Task
from steadyline.line.precedence import workable_order
from steadyline.line.validate import check_part_set, validate


def line_of(time, **fields):
    return Line(name="x", models={"A": 1}, tasks=(Task(id="t", time={"A": time}),), **fields)


def named(*names):
    return tuple(Station(name=name) for name in names)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (line_of(0.1), "must be a Decimal, not a float"),
        (line_of(Decimal("NaN")), "finite"),
        (line_of(1, parallel=0), "from 1 to 100"),
        (line_of(1, takt=Decimal(0)), "above 0"),
        (line_of(1, stations=named("a", "a")), "stated twice"),
        (replace(line_of(1), models={"A": 0}), "demand of model 'A'"),
        (replace(line_of(1), tasks=()), "no tasks"),
        (Line(name="x", models={"A": 1}, stations=named("1"), station_times={"A": (1, 2)}), "has 2 times"),
    ],
)
def test_faults(line, message):
    with pytest.raises(InputError, match=message):
        validate(line)


def test_total_work_is_counted_in_the_finest_decimal():
    line = line_of(Decimal("999999999.5"), stations=named("1"))
    check_part_set(line, {"A": 100})
    with pytest.raises(InputError, match="1,009,999,999,495 units"):
        check_part_set(line, {"A": 101})


def test_stages_times_pieces():
    line = line_of(1).with_stations(1000)
    check_part_set(line, {"A": 250})
    with pytest.raises(InputError, match="251,000 passages"):
        check_part_set(line, {"A": 251})


@pytest.mark.parametrize(
    ("before", "after"),
    [("", "1 2"), ("1 2 3", "1 2"), ("WS08 WS09", "WS08 WS09 WS10"), ("prep test", "prep test 3"), ("2 1", "2 1 3")],
)
def test_another_number_of_stations(before, after):
    line = line_of(1, stations=named(*before.split()))
    assert line.with_stations(len(after.split())).stations == named(*after.split())


def test_described_stations_keep_their_number():
    with pytest.raises(InputError, match="its own 1 stations"):
        line_of(1, stations=(Station(name="1", buffer=1),)).with_stations(2)


def test_a_workable_order_is_otherwise_the_given_one():
    tasks = [Task(id=own, time={}, after=tuple(after)) for own, after in (("a", "c"), ("b", ""), ("c", ""), ("d", ""))]
    assert [task.id for task in workable_order(tasks)] == list("bcad")
