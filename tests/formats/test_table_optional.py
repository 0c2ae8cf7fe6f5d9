"""Frequencies and deviations: read when they are named, and offered when they are not."""

from decimal import Decimal

import pytest
from formats.typed import read, said, table_of, work

from steadyline import InputError


def with_column(header, cells):
    return [["Task", "Time (s)", header], *([n, 20, cell] for n, cell in enumerate(cells, 1))]


@pytest.mark.parametrize(
    ("header", "cells", "times"),
    [
        ("Frequency", ["1", "3", "0.4", "", "0"], [20, 60, 8, 20, 0]),
        ("Häufigkeit", ["2x", "x3", "1/20", "0,5", "1 in 4"], [40, 60, 1, 10, 5]),
        ("Qty", ["1", "40"], [20, 800]),
        ("Take rate", ["100%", "40 %"], [20, 8]),
        ("Take rate", ["100", "40"], [20, 8]),
        ("Taux de monte (%)", ["100", "2"], [20, 0.4]),
        ("频次", ["1/3"], [6.6667]),
        ("Veces por unidad", ["2"], [40]),
    ],
)
def test_a_frequency_multiplies_the_time(tmp_path, caplog, header, cells, times):
    table = with_column(header, cells)
    assert list(work(read(tmp_path, table, columns={"frequency": header})).values()) == times
    assert "frequency" not in said(caplog)
    assert set(work(read(tmp_path, table)).values()) == {20}
    assert str({"frequency": header}) in said(caplog)


def test_a_percentage_in_a_workbook_is_its_share(tmp_path):
    def in_percent(book):
        for cell in book["Sheet1"]["C"]:
            cell.number_format = "0%"

    table = with_column("Rate %", [1.5, 0.4])
    assert work(read(tmp_path, table, ".xlsx", in_percent, columns={"frequency": "C"})) == {"1": 30, "2": 8}


def test_a_frequency_for_each_model(tmp_path):
    table = table_of("Task|Time|Qty A|Qty B / Bolt|5|4|6 / Clip|2||3")
    line = read(tmp_path, table, columns={"frequency": "Qty A,Qty B"})
    assert (list(line.models), work(line)) == (["A", "B"], {"Bolt": [20, 30], "Clip": [0, 6]})


@pytest.mark.parametrize(("header", "cells"), [("Frequency", [1, "1.0", "100%", ""]), ("Std dev", [0, 0])])
def test_a_column_that_changes_nothing_is_not_offered(tmp_path, caplog, header, cells):
    read(tmp_path, with_column(header, cells), keep_order="all")
    assert not said(caplog)


@pytest.mark.parametrize(
    ("header", "cell", "cv"),
    [
        ("Std dev", "3", "0.15"),
        ("σ (s)", "2.5", "0.125"),
        ("Desvio padrão (min)", "0,1", "0.3"),
        ("Standardabweichung", "10%", "0.1"),
        ("标准差", "0:04", "0.2"),
        ("Variance", "16", "0.2"),
        ("CV", "0.25", "0.25"),
        ("SD", "6.666666666", "0.333333"),
    ],
)
def test_a_deviation_gives_the_cv(tmp_path, caplog, header, cell, cv):
    table = with_column(header, [cell, ""])
    assert [task.cv for task in read(tmp_path, table, columns={"deviation": header}).tasks] == [Decimal(cv), None]
    assert [task.cv for task in read(tmp_path, table).tasks] == [None, None]
    assert str({"deviation": header}) in said(caplog)


def test_a_small_std_after_a_mean_is_a_deviation(tmp_path, caplog):
    assert work(read(tmp_path, table_of("Task|Mean|Std / Bolt|5|0.4 / Clip|2|0.1"))) == {"Bolt": 5, "Clip": 2}
    assert "columns={'deviation': 'Std'}" in said(caplog)


def test_a_total_time_is_not_multiplied_again(tmp_path, caplog):
    table = table_of("Task|Time|Freq|Total time / Bolt|5|4|20 / Clip|2|1|2")
    for columns in ({"frequency": "Freq"}, {"time": "Total time"}):
        assert work(read(tmp_path, table, columns=columns)) == {"Bolt": 20, "Clip": 2}
    assert "frequency" not in said(caplog)


def test_the_cv_is_that_of_one_occurrence_and_of_all_models(tmp_path):
    table = table_of("Task|Time A|Time B|SD A|SD B|Freq / Bolt|10|30|1|7|2")
    (task,) = read(tmp_path, table, columns={"deviation": "SD A,SD B", "frequency": "Freq"}).tasks
    assert (task.time, task.cv) == ({"A": 20, "B": 60}, Decimal("0.2"))


@pytest.mark.parametrize(
    ("role", "cell", "message"),
    [
        ("frequency", "often", "expected a number"),
        ("frequency", "-1", "from 0"),
        ("frequency", "1/0", "from 0"),
        ("deviation", "-1", "must not be negative"),
        ("deviation", "61", "limit of 3 times"),
    ],
)
def test_a_bad_cell_is_named(tmp_path, role, cell, message):
    with pytest.raises(InputError, match=f"row 3, column C .*{message}"):
        read(tmp_path, with_column("Extra", ["1", cell]), columns={role: "Extra"})
