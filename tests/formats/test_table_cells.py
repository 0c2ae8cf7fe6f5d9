"""Times, ids and lists as they are typed."""

from datetime import datetime, time, timedelta
from decimal import Decimal

import pytest
from formats.typed import IDS, NAMES, TIMES, assert_is_the_line, lists, read, rows, said, table_of, text_of, work

import steadyline
from steadyline import InputError
from steadyline.cli.convert import write_line

HEADER = ["Task", "Time", "Predecessors"]


def times_of(folder, cells, header="Time", suffix=".csv", separator="\t", **options):
    table = [["Task", header], *enumerate(cells, 1)]
    line = read(folder, table if suffix == ".xlsx" else text_of(table, separator), suffix, **options)
    return [str(task.time.get("product", "none")) for task in line.tasks]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["7,5", "12", ",5", "1e2"], "7.5 12 0.5 100"),
        (["1.234,5", "1.200", "3,25"], "1234.5 1200 3.25"),
        (["1,234.5", "1,200", "3.25"], "1234.5 1200 3.25"),
        (["1 234,5", "1\xa0200", "1'200.5"], "1234.5 1200 1200.5"),
        (["0,125", "1,250"], "0.125 1.25"),
        (["1.250", "3"], "1.25 3"),
        (["1:30", "0:07.5", "1:00:05", "45", "75:00"], "90 7.5 3605 45 4500"),
        (["12 s", "7,5 sec", "3"], "12 7.5 3"),
        (["1.5 min", "20 s", "1m30s", "1 min 5 s", "1'30\"", "2分10秒"], "90 20 90 65 90 130"),
        (["1.725e+01", "2E-1"], "17.25 0.2"),
        (["１２", "７．５"], "12 7.5"),
        (["5", "", "-", "–", "N/A", "n.a.", "0", "none", "なし"], "5" + " none" * 8),
        (["0.30000000000000004", "3.3333333333333335"], "0.3 3.3333"),
    ],
)
def test_times(tmp_path, cells, expected):
    assert times_of(tmp_path, cells) == expected.split()


def test_the_headers_unit_holds_for_bare_numbers(tmp_path):
    assert times_of(tmp_path, ["2", "1:30"], "Time (min)") == ["120", "90"]
    assert times_of(tmp_path, ["2", "1.5"], "Time (min)") == ["2", "1.5"]
    assert times_of(tmp_path, ["1:30"], "Time (h:mm)") == ["5400"]
    line = read(tmp_path, "Task,Time A (s),Time B (min)\n1,30,2\n")
    assert line.tasks[0].time == {"A": 30, "B": 120}


def test_clock_cells(tmp_path):
    assert times_of(tmp_path, [time(0, 1, 5, 500000), timedelta(hours=25)], suffix=".xlsx") == ["65.5", "90000"]

    def typed_as_minutes(book):
        book["Sheet1"]["B2"].number_format = "h:mm"

    cells = [time(1, 30), timedelta(hours=25, minutes=10)]
    assert times_of(tmp_path, cells, suffix=".xlsx", change=typed_as_minutes) == ["90", "1510"]


@pytest.mark.parametrize(("cell", "separator"), [("1,250", "\t"), ("1,250", ";"), ("1.250", ";")])
def test_thousands_or_decimals_is_not_guessed(tmp_path, cell, separator):
    with pytest.raises(InputError, match=r"row 3, column B .*decimal="):
        times_of(tmp_path, ["800", cell], separator=separator)
    assert times_of(tmp_path, [cell], separator=separator, decimal=cell[1]) == ["1.25"]
    assert times_of(tmp_path, [cell], separator=separator, decimal=".,".replace(cell[1], "")) == ["1250"]


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("soon", "expected a time"),
        ("10-12", "expected a time"),
        ("?", "expected a time"),
        ("50%", "expected a time"),
        ("1:75", "expected a time"),
        (-4, "must not be negative"),
        (1e15, "above the limit"),
        (True, "expected a time"),
        ("#REF!", "spreadsheet error #REF!"),
        ("#N/A", "spreadsheet error #N/A"),
        ("=B2*2", "formula has no stored value"),
        (datetime(2024, 5, 7), "turned this into the date"),
    ],
)
def test_a_bad_time_is_named_by_its_cell(tmp_path, cell, cause):
    with pytest.raises(InputError, match=rf"line.xlsx: sheet 'Sheet1', row 3, column B \('Time'\): .*{cause}"):
        times_of(tmp_path, [5, cell, 6], suffix=".xlsx")


@pytest.mark.parametrize(
    "separator", [",", ", ", ";", " ", "/", " / ", "|", "+", " & ", "\n", "、", "，", " and ", " e ", " und ", "-", "."]
)
def test_list_separators(tmp_path, separator):
    assert_is_the_line(read(tmp_path, [HEADER, *rows(IDS, TIMES, lists(separator))]))


@pytest.mark.parametrize(
    "none",
    [
        "-",
        "--",
        "—",
        "0",
        "none",
        "None",
        "N/A",
        "nan",
        "[]",
        "()",
        "∅",
        "/",
        "Nenhuma",
        "Ninguno",
        "keine",
        "aucun",
        "nessuno",
        "Yok",
        "无",
        "なし",
        "없음",
        "Start",
    ],
)
def test_ways_to_write_none(tmp_path, none):
    assert_is_the_line(read(tmp_path, [HEADER, *rows(IDS, TIMES, lists(none=none))]))


@pytest.mark.parametrize(
    ("own", "other", "separator"),
    [
        ("{:03}".format, str, ","),
        (str, "{:02}".format, ","),
        ("OP{:02}".format, "op{}".format, " "),
        ("OP-{}0".format, "op-{}0".format, "/"),
        ("Task {}".format, "task {}".format, ", "),
        ("Op {}".format, "Op {}".format, " and "),
        (str, "Task {}".format, ", "),
        (str, "{}.0".format, ","),
        (str, "{}FS".format, ";"),
        (str, "'{}'".format, ", "),
        ("1.{}".format, "1.{}".format, ", "),
        ("{}.".format, str, ", "),
        (lambda n: "ABCDEFG"[n - 1], lambda n: "abcdefg"[n - 1], ""),
        (lambda n: "NOXYZAE"[n - 1], lambda n: "NOXYZAE"[n - 1], ","),
        (lambda n: str(n - 1), lambda n: str(n - 1), ","),
        (lambda n: NAMES[n - 1], lambda n: NAMES[n - 1].upper(), ", "),
    ],
)
def test_ids_in_other_spellings(tmp_path, own, other, separator):
    line = read(tmp_path, [HEADER, *rows(map(own, IDS), TIMES, lists(separator, name=other))])
    assert_is_the_line(line)
    assert [task.id for task in line.tasks] == [own(n) for n in IDS]


def after_last(folder, ids, cells, **options):
    """The predecessors of the last task, whose cell is the last of `cells`."""
    cells = [None] * (len(ids) - len(cells)) + cells
    return read(folder, [HEADER, *rows(ids, [1] * len(ids), cells)], ".xlsx", **options).tasks[-1].after


def test_lists_that_became_numbers(tmp_path):
    assert after_last(tmp_path, range(1, 6), [3.4]) == ("3", "4")
    assert after_last(tmp_path, range(1, 10), [3.1]) == ("3", "1")
    assert after_last(tmp_path, [10, 20, 30], [10.2]) == ("10", "20")
    assert after_last(tmp_path, [101, 102, 103], [101102]) == ("101", "102")
    assert after_last(tmp_path, [1.1, 1.2, 1, 2, 3], [1.2]) == ("1.2",)
    assert after_last(tmp_path, range(1, 12), [2.3, 9.1]) == ("9", "10")
    with pytest.raises(InputError, match=r"row 12, column C .*'9.1'.*'1', '10'"):
        after_last(tmp_path, range(1, 12), [9.1])


def test_a_zero_that_an_export_may_have_dropped_is_said(tmp_path, caplog):
    caplog.set_level("INFO", "steadyline")
    read(tmp_path, text_of([HEADER, *([n, 1, "9,1" * (n == 11)] for n in range(1, 12))], ";"))
    assert "check '9,1' in row 12: it may have been typed as 9,10" in caplog.text


def test_a_list_that_became_a_date(tmp_path):
    def without_year(book):
        book["Sheet1"]["C6"].number_format = "d-mmm"

    assert set(after_last(tmp_path, range(1, 6), [datetime(2025, 3, 4)], change=without_year)) == {"3", "4"}
    with pytest.raises(InputError, match="turned this into the date"):
        after_last(tmp_path, range(1, 6), [datetime(2025, 3, 4)])


def test_ranges(tmp_path):
    assert after_last(tmp_path, range(1, 7), ["1, 3-5"]) == ("1", "3", "4", "5")
    assert after_last(tmp_path, range(1, 7), ["2..4"]) == ("2", "3", "4")
    assert after_last(tmp_path, range(1, 7), ["1-3-5"]) == ("1", "3", "5")
    with pytest.raises(InputError, match="two tasks or a range"):
        after_last(tmp_path, range(1, 7), ["2-5"])


def test_ids_keep_the_zeros_that_their_format_shows(tmp_path):
    def padded(book):
        book["Sheet1"]["A2"].number_format = "000"

    assert after_last(tmp_path, [7, 8], [7], change=padded) == ("007",)


def test_ids_that_differ_only_in_a_zero_or_in_case_stay_apart(tmp_path):
    line = read(tmp_path, "id,time,after\n1.1,1,\n1.10,2,1.1\na,3,1.10\nA,4,a\n")
    assert [task.after for task in line.tasks] == [(), ("1.1",), ("1.10",), ("a",)]
    assert line.tasks[1].time == {"product": Decimal(2)}


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("1,5,\n2,6,9", r"row 3, column C \('after'\): unknown task '9'"),
        ("1,5,\n1,6,", r"row 3, column A \('id'\): task '1' is stated twice, first in row 2"),
        ("1,5,2\n2,6,1", r"row 2, column C \('after'\): precedence loop: '1' -> '2' -> '1'"),
        ("1,5,\n,6,1", r"row 3, column A \('id'\): .*no task id"),
        ("1,5,\n2,7,5,1", r"row 3: the row has more cells than the header"),
        ('1,5,"\n2,7,1', r"row 2: a quote"),
        ("", "no task table"),
    ],
)
def test_faults_name_their_place(tmp_path, body, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, f"id,time,after\n{body}\n")


@pytest.mark.parametrize("headers", ["Time A|Time B", "Basic|Sport"])
@pytest.mark.parametrize("word", ["tbd", "T.B.D.", "?", "offen"])
def test_a_model_whose_times_are_mostly_pending_is_refused(tmp_path, headers, word):
    with pytest.raises(InputError, match="row 3, column C"):
        read(tmp_path, table_of(f"Task|{headers} / a|4|5 / b|5|{word} / c|6|{word} / d|7|{word}"))


@pytest.mark.parametrize(("header", "word"), [("Time B", "tbd"), ("Time B", "ask supplier"), ("Sport", "tbd")])
def test_a_model_without_any_time_is_left_out_aloud(tmp_path, caplog, header, word):
    assert work(read(tmp_path, table_of(f"Task|Time A|{header} / a|4|{word} / b|5|{word}"))) == {"a": 4, "b": 5}
    assert f"the column '{header}' holds words in place of times" in said(caplog)


def test_words_that_are_read_as_no_work_are_named(tmp_path, caplog):
    caplog.set_level("INFO")
    read(tmp_path, table_of("Task|Time A|Time B / a|4|x / b|no|5 / c|6|- / d|7|8"))
    assert "read as no work: 'no', 'x'" in said(caplog, "INFO")


@pytest.mark.parametrize(
    ("headers", "offered"),
    [("Time|Duration|SAM time", "Time,Duration,SAM time"), ("Time|Duration|Total time", "Time,Duration")],
)
def test_every_column_that_may_be_a_model_is_offered(tmp_path, headers, offered):
    with pytest.raises(InputError) as refused:
        read(tmp_path, table_of(f"Task|{headers} / a|4|5|9 / b|5|3|8"))
    assert refused.value.remedies[1].value == offered


@pytest.mark.parametrize("word", ["MNL", "Assistant", "Asst.", "HLP", "Ayudante"])
def test_hand_work_is_no_machine(tmp_path, word):
    line = read(tmp_path, table_of(f"No.|Operation|M/C|SMV / 1|Pair|{word}|0.14 / 2|Close|OL|0.31"))
    assert [task.machine for task in line.tasks] == [None, "OL"]


@pytest.mark.parametrize("kind", [".yaml", ".parquet"])
def test_the_unit_is_kept_by_a_conversion(tmp_path, kind):
    write_line(read(tmp_path, table_of("Task|Time (min) / a|4 / b|5")), tmp_path / f"converted{kind}")
    assert steadyline.read(tmp_path / f"converted{kind}").unit == "min"
