"""Tables as they come from the field, and the kinds of fault that they showed."""

import csv
from decimal import Decimal

import pytest
from formats.typed import SAMPLES, arcs_of, read, said, table_of, work

import steadyline
from steadyline import InputError

FIELD = SAMPLES.parent / "field"
EXPECTED = list(csv.DictReader((FIELD / "expected.csv").read_text(encoding="utf-8").splitlines()))


@pytest.mark.parametrize("row", EXPECTED, ids=lambda row: row["file"])
def test_a_table_reads_as_expected(row):
    words, options = row["options"].split("|"), {}
    for flag, value in zip(words[::2], words[1::2], strict=False):
        options |= {"arcs": FIELD / value} if flag == "--arcs" else {"columns": dict([value.split("=")])}
    line = steadyline.read(FIELD / row["file"], **options)
    totals = [sum(task.time.get(model, 0) for task in line.tasks) for model in line.models]
    assert (len(line.tasks), len(arcs_of(line))) == (int(row["tasks"]), int(row["arcs"]))
    assert totals == [Decimal(total) for total in row["total_time"].split(";")]


NUMBERED = "No.|Operation|Machine|Time / 1|Fold|Iron|4 / 2|Hem|Lockstitch|6 / 3|Bag|Manual|3 /  / "
NAMED = "Operation|Machine|Time / Fold|Iron|4 / Hem|Lockstitch|6 / Bag|Manual|3 /  / "


@pytest.mark.parametrize(
    ("text", "is_warned"),
    [
        (NUMBERED + "Bundle|Team|Sewer|Signed by / 1 / 2 / 3 / 4", False),
        (NUMBERED + "Bundle|Team|Sewer|Signed by / 1|Red|Left|RL / 2|Blue|Right|BR", False),
        (NUMBERED + "1 / 2 / 3 / 4 / 5", False),
        (NUMBERED + "Item|Thread|Colour|Metres / 1|Polyester|Red|120 / 2|Cotton|Blue|80", True),
        (NAMED + "Sewers on the line|3 / Bundle size|12", False),
        (NAMED + "Machine|Maker|Quantity / Iron|Any|2 / Lockstitch|Any|5", True),
    ],
)
def test_another_block_below_the_tasks_is_left_out(tmp_path, caplog, text, is_warned):
    assert list(work(read(tmp_path, table_of(text), ".xlsx")).values()) == [4, 6, 3]
    assert ("left out as another table" in said(caplog)) == is_warned


@pytest.mark.parametrize(
    ("text", "times"),
    [
        (NUMBERED + "4|Tag|Manual|2 / 5|Box|Manual", [4, 6, 3, 2, 0]),
        (NUMBERED + "4|Tag|Manual / 5|Box|Manual", [4, 6, 3, 0, 0]),
        (NUMBERED + "Finishing|Step|Machine|SAM / 4|Tag|Manual|2", [4, 6, 3, 2]),
        (NAMED + "Tag|Manual / Box|Manual", [4, 6, 3, 0, 0]),
    ],
)
def test_tasks_below_an_empty_row_stay_tasks(tmp_path, text, times):
    assert list(work(read(tmp_path, table_of(text), ".xlsx")).values()) == times


@pytest.mark.parametrize("rest", ["Tag|Manual|quick", "Tag|Manual|quick / Box|Manual|5", "Tag|Manual|2o / Box|Manual"])
def test_a_mistyped_time_below_an_empty_row_is_no_header(tmp_path, rest):
    with pytest.raises(InputError, match=r"row 6.*expected a time"):
        read(tmp_path, table_of(NAMED + rest), ".xlsx")


PARTS = table_of("Task|Base (s)|Sport (s)|Tour (min) / a|10|5| / b||7|0.5 / c|3||")


@pytest.mark.parametrize(
    ("time", "times"),
    [
        ("Base+Sport", {"a": 15, "b": 7, "c": 3}),
        ("B + C + D", {"a": 15, "b": 37, "c": 3}),
        ("Base+Sport,Base+Tour", {"a": [15, 10], "b": [7, 30], "c": [3, 3]}),
        ("Base,Base+Sport", {"a": [10, 15], "b": [0, 7], "c": [3, 3]}),
        ("B+C,B+D,C+D", {"a": [15, 10, 5], "b": [7, 30, 37], "c": [3, 3, 0]}),
    ],
)
def test_a_time_in_parts_is_their_sum(tmp_path, time, times):
    assert work(read(tmp_path, PARTS, columns={"time": time})) == times


def test_models_in_parts_are_named_by_their_own_part(tmp_path):
    assert list(read(tmp_path, PARTS, columns={"time": "Base+Sport,Base+Tour"}).models) == ["Sport", "Tour"]


def test_a_plus_in_a_header_is_no_sum_and_a_merged_part_counts_once(tmp_path):
    assert work(read(tmp_path, "Task,A,B,A+B\nx,1,2,9\n", columns={"time": "A+B"})) == {"x": 9}
    assert work(read(tmp_path, "Task,A,B,A B\nx,1,2,9\n", columns={"time": "A+B"})) == {"x": 3}
    sheets = {"Sheet": [["Task", "Hand", "Machine"], ["x", 8, ""], ["y", 1, 2]]}
    line = read(tmp_path, sheets, change=lambda book: book["Sheet"].merge_cells("B2:C2"), columns={"time": "B+C"})
    assert work(line) == {"x": 8, "y": 3}


def test_a_part_is_checked_as_a_time_is(tmp_path):
    with pytest.raises(InputError, match=r"row 2, column C .*must not be negative"):
        read(tmp_path, "Task,Hand,Machine\nx,5,-2\n", columns={"time": "Hand+Machine"})


def test_columns_that_may_be_parts_are_offered_as_a_sum():
    with pytest.raises(InputError) as fault:
        steadyline.read(FIELD / "21-time-in-two-parts.csv")
    assert fault.value.remedies[-1].value == "Machine SMV+Manual SMV"


def test_an_order_list_is_called_one(caplog, tmp_path):
    with pytest.raises(InputError, match="looks like a list of orders"):
        steadyline.read(FIELD / "27-order-list.csv")
    assert len(steadyline.read(FIELD / "27-order-list.csv", columns={"time": "Build time"}).tasks) == 6
    assert "looks like a list of orders" in said(caplog)
    assert work(read(tmp_path, "Order,Operation,Time,Customer\n1,Fold,4,Own\n2,Hem,6,Own\n")) == {"Fold": 4, "Hem": 6}


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"section": "Extra"}, "the role section would do nothing, since the order within sections is not kept"),
        ({"model": "Extra"}, "the role model would do nothing, since the models have a column each"),
        ({"demand": "Extra"}, "the role demand would do nothing"),
        ({"demand": "Volume"}, "no column is named 'Volume'"),
        ({"id": "Task,Extra"}, "the role id would do nothing, since another column has it already"),
        ({"machine": "Extra", "category": "Extra"}, "two roles, machine and category"),
        ({"after": "Extra", "predecessors": ""}, "the role predecessors is given twice"),
    ],
)
def test_a_role_that_would_do_nothing_is_refused(tmp_path, columns, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, "Task,Time A,Time B,Extra\na,1,2,7\nb,3,4,7\nc,5,6,8\n", columns=columns)


@pytest.mark.parametrize(
    ("text", "time"),
    [("48\n21\n35\n", "A"), ("Ding;Zeug;Wert\n1;saw;12\n2;file;30\n3;glue;9\n", "C"), ("saw,12\nfile,30\n", "B")],
)
def test_the_hint_for_a_table_without_known_headers_leads_to_its_tasks(tmp_path, text, time):
    with pytest.raises(InputError) as fault:
        read(tmp_path, text, ".txt")
    [remedy] = fault.value.remedies
    assert (remedy.key, remedy.value) == ("time", time)
    assert len(read(tmp_path, text, ".txt", columns={"time": time}).tasks) == text.count("\n") - ("Ding" in text)


def test_a_program_s_own_format_is_not_sent_to_its_columns(tmp_path):
    with pytest.raises(InputError, match="some program's own format") as fault:
        read(tmp_path, "[Project]\nVersion=7\nCycle=54.0\n[Node]\nLabel=saw\nLength=12\n", ".lbp")
    assert fault.value.remedies == ()
