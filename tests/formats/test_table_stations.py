"""What a table says of its stations reaches the line, or is refused."""

from decimal import Decimal

import pytest
from formats.typed import read, table_of

import steadyline
from steadyline import InputError

STAFFED = "Station|Time (s)|{} / Debox|40|2 / Flash|22|1 / Solder|63|3 / Inspect|19| / Pack|44|2.0"


@pytest.mark.parametrize(
    "header", ["Operators", "Headcount", "No. of workers", "Operator qty", "Anzahl Werker", "人数"]
)
def test_a_head_count_gives_the_places(tmp_path, header):
    assert read(tmp_path, table_of(STAFFED.format(header))).places == (2, 1, 3, 1, 2)


@pytest.mark.slow
def test_the_places_set_the_cycle_time(tmp_path):
    assert steadyline.solve(read(tmp_path, table_of(STAFFED.format("Operators")))).cycle_time == 22


@pytest.mark.parametrize(("header", "columns"), [("Operator", {}), ("Operators", {"places": ""})])
def test_an_operators_number_or_a_column_that_is_left_out_gives_none(tmp_path, header, columns):
    assert read(tmp_path, table_of(STAFFED.format(header)), columns=columns).places == (1,) * 5


def test_beside_tasks_the_places_are_read_on_request(tmp_path):
    table = table_of("Task|Time|Station|Operators / a|4|Saw|2 / b|5|Saw| / c|6|Glue|3")
    assert read(tmp_path, table).places == (1, 1)
    assert read(tmp_path, table, columns={"places": "Operators"}).places == (2, 3)


@pytest.mark.parametrize(
    ("text", "columns", "message"),
    [
        ("Station|Time|Operators / Saw|4|2 / Glue|5|1.5", {}, r"row 3, column C .*whole number of places"),
        ("Station|Time|Operators / Saw|4|2 / Glue|5|0", {}, r"row 3, column C .*whole number of places"),
        ("Task|Time|Crew / a|4|2 / b|5|1", {"places": "Crew"}, r"row 2, column C .*this task is at none"),
        ("Task|Time|Station|Crew / a|4|1|2 / b|5|1|1", {"places": "Crew"}, r"row 3, column D .*gives station '1' 2"),
        ("Station|Time|Area / Saw|4|x / Glue|5|y", {"section": "Area"}, "only tasks have the role section"),
    ],
)
def test_what_cannot_be_used_is_refused(tmp_path, text, columns, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, table_of(text), columns=columns)


def test_a_stations_deviation_and_machine_reach_the_line(tmp_path):
    table = table_of("Station|Time (s)|CV|Rig|Operators / Wash|34|0.3|tub|2 / Dry|29|0.2|oven|1")
    line = read(tmp_path, table, columns={"deviation": "CV", "machine": "Rig"})
    assert [(task.stations, task.cv, task.machine) for task in line.tasks] == [
        (("Wash",), Decimal("0.3"), "tub"),
        (("Dry",), Decimal("0.2"), "oven"),
    ]
    assert line.places == (2, 1)
