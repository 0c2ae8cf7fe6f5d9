"""Reading order lists, and the benchmark files of sequencing."""

from datetime import datetime

import pytest
from cli.commands import run
from openpyxl import Workbook

import steadyline
from steadyline import InputError, Order

LINE = """
models: [Basic, Pro, Max]
stations: 1
tasks:
  - {id: roof, time: 4, when: [cab], current: 1}
  - {id: bar, time: {Basic: 2, Max: 3}, when: [not cab, front loader], current: 1}
"""
RATES = "options: {cab: 0.5, front loader: 0.5}\n"
ORDERS = (
    Order(id="007", model="Pro", options=("cab", "front loader"), quantity=2),
    Order(id="A2", model="Basic"),
    Order(id="A3", model="Pro", options=("front loader",)),
)
PLAIN = "Order,Model,Qty,cab,front loader\n007,Pro,2,x,x\nA2,Basic,1,,\nA3,Pro,1,,x\n"


def read(folder, orders, line=LINE, name="orders.csv", **options):
    (folder / "line.yaml").write_text(line, encoding="utf-8")
    if orders is not None:
        (folder / name).write_text(orders, encoding="utf-8")
    return steadyline.read(folder / "line.yaml", orders=folder / name, **options)


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        "Plan for Monday\n\nOrder no.;Type;Menge;Cab?;Front_Loader;Paint;\n007;pro;2,0;ja;1;1;\nA2;BASIC;;nein;0;0;\n"
        "A3;Pro;1;;TRUE;1;\nTotal;;4;1;2\n",
        'ID,Order date,Model,Quantity,Options\n007,1 May,Pro,2,"cab, front loader"\nA2,2 May,Basic,1,none\n'
        "A3,2 May,Pro,1,Front loader\n\nPrinted on Friday\n",
        "VIN\tWhat\tPieces\tOption 1\tOption 2\n007\tPro\t2\tcab\tfront loader\nA2\tBasic\nA3\tPro\t1\tfront loader\n",
        "Order|Model|Qty|With\n007|Pro|2|cab+front loader\nOrder|Model|Qty|With\nA2|Basic|1|\nA3|Pro|1|front loader\n",
        "Customer,Order,Model,Qty,cab,front loader\nTotal,007,Pro,2,x,x\nSum,A2,Basic,1\nBP,A3,Pro,1E+00,,x\n",
        '[{"id": "007", "model": "Pro", "quantity": 2, "options": ["cab", "front loader"]}, '
        '{"id": "A2", "model": "Basic"}, {"id": "A3", "model": "Pro", "options": ["front loader"]}]',
    ],
)
def test_the_ways_to_write_one_list(tmp_path, text):
    line = read(tmp_path, text, name="orders.txt")
    assert (line.orders, line.models) == (ORDERS, {"Basic": 1, "Pro": 3})
    assert list(line.options) == ["cab", "front loader"]


def test_columns_can_be_named(tmp_path):
    text = "Ref,Line,How many,Cabin,front loader,Order\n007,Pro,2,x,x,1\nA2,Basic,1,,,1\nA3,Pro,1,,x,1\n"
    assert read(tmp_path, text, order_columns={"id": "Ref", "quantity": "C", "cab": "cabin"}).orders == ORDERS


def test_a_list_may_be_one_column(tmp_path):
    line = "stations: 1\ntasks: [{id: a, time: 1}]"
    for header in ("Order no", "No."):
        assert [order.id for order in read(tmp_path, f"{header}\nA 1\nA 2\n", line).orders] == ["A 1", "A 2"]


def test_a_workbook_has_its_list_on_any_sheet(tmp_path):
    book = Workbook()
    book.active.append(["Notes", datetime(2026, 5, 1)])
    for name in ("Monday", "Tuesday"):
        sheet = book.create_sheet(name)
        for row in PLAIN.splitlines()[: 4 if name == "Monday" else 2]:
            sheet.append([int(cell) if cell in ("1", "2") else cell or None for cell in row.split(",")])
    book.save(tmp_path / "orders.xlsx")
    with pytest.raises(InputError, match="'Monday', 'Tuesday' each hold an order list"):
        read(tmp_path, None, name="orders.xlsx")
    assert read(tmp_path, None, name="orders.xlsx", order_columns={"sheet": "monday"}).orders == ORDERS


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PLAIN.replace("A3", "A2"), r"row 4, column A \('Order'\): order 'A2' is stated twice, first in row 3"),
        (PLAIN.replace("A3", ""), "row 4, column A .*: this order has no id"),
        (PLAIN.replace("Basic", "Basik"), "row 3, column B .*: unknown model 'Basik'"),
        (PLAIN.replace("Basic", "#N/A"), "row 3, column B .*: this cell holds the error #N/A"),
        (PLAIN.replace(",2,", ",1.000,"), "row 2, column C .*: the quantity must be a whole number"),
        (PLAIN.replace(",2,", ",20001,"), "row 2: the list has more than the limit of 20,000"),
        (PLAIN.replace("x,x", "maybe,x"), "row 2, column D .*: an order has option 'cab' .* not 'maybe'"),
        (PLAIN.replace("cab", "cabb"), "row 1: no column is for option 'cab'.* if 'cabb' is meant"),
        (PLAIN.replace("front loader", "Cab"), "columns D .* and E .* may both hold option 'cab'"),
        ("Order,Model,Options\nA1,Pro,cab\nA2,Pro,sunroof\n", "row 3, column C .*: unknown option 'sunroof'"),
        ("Order,Model\nA1,Pro\n", "row 1: no column is for option 'cab', 'front loader'"),
        ("Order,cab\nA1,x\n", "row 1: no column names the models"),
        ("A1,Pro,x\nA2,Pro,\n", "no row is the header of an order list"),
        (PLAIN.splitlines()[0], "row 1: the list has no order"),
    ],
)
def test_bad_input_has_its_file_row_and_cause(tmp_path, text, message):
    with pytest.raises(InputError, match=message) as caught:
        read(tmp_path, text, LINE + RATES)
    assert caught.value.file.endswith("orders.csv")


def test_what_may_be_a_slip_is_said(tmp_path, caplog):
    read(tmp_path, "Order,Model,cab,Lift\nA1,Pro,x,x\n", LINE + RATES)
    read(tmp_path, "Order,Model,Qty,Options\nA1,Pro,1,cab;front loader;radio\nA2,Pro,0,\n")
    read(tmp_path, "cab\nx\n\nx\n", "spacing: [{options: [cab], at_most: 1, in: 2}]")
    assert "an empty row is no order" in caplog.text
    for words in ("'front loader', so no order has it", "no rule is for option 'radio'", "of 0: order 'A2'"):
        assert words in caplog.text
    with pytest.raises(InputError, match=r"line\.yaml: line 6: task 'bar': unknown option 'front loader'"):
        read(tmp_path, "Order,Model,cab\nA1,Pro,x\n")


def test_a_list_hides_no_fault_of_the_line(tmp_path):
    with pytest.raises(InputError, match=r"line\.yaml: line 7: the take rate of option 'cab'"):
        read(tmp_path, PLAIN, LINE + RATES.replace("0.5", "50"))


def test_a_line_of_rules_alone_needs_no_models(tmp_path):
    line = read(tmp_path, "Model,cab,Paint\nPro,1,1\nMax,0,1\n", "spacing: [{options: [cab], at_most: 1, in: 2}]")
    assert [(order.id, order.options) for order in line.orders] == [("1", ("cab",)), ("2", ())]
    assert read(tmp_path, None, "spacing: [{models: [Pro], at_most: 1, in: 2}]").models == {"Pro": 1, "Max": 1}


CARS = "% four cars\n4 2 3\n1 2\n2 3\n0 3 1 0\n1 0 1 1\n2 1 0 1\n"
MIX = "3\n2 0 1\n2\n12 9.5\n10\n11 7 8\n6 7 13\n"


def test_the_benchmark_files(tmp_path):
    (tmp_path / "cars.txt").write_text(CARS)
    (tmp_path / "belt.mix").write_text(MIX)
    cars, belt = steadyline.read(tmp_path / "cars.txt"), steadyline.read(tmp_path / "belt.mix")
    assert (cars.models, cars.options) == ({"C0": 3, "C2": 1}, {"O1": {"C0": 1}, "O2": {"C2": 1}})
    assert [(rule.options, rule.at_most, rule.window) for rule in cars.spacing] == [(("O1",), 1, 2), (("O2",), 2, 3)]
    assert (belt.models, belt.station_times, belt.takt) == ({"M1": 2, "M3": 1}, {"M1": (11, 6), "M3": (8, 13)}, 10)
    assert [station.length for station in belt.stations] == [12, 9.5]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("cars.txt", CARS.replace("4 2 3", "5 2 3"), "line 2: 5 cars are stated, and the classes have 4"),
        ("cars.txt", CARS.replace("2 1 0 1\n", ""), "line 2: 3 classes are stated, and 2 rows follow"),
        ("cars.txt", CARS.replace("1 0 1 1", "1 0 2 1"), "line 6: an option's flag is 0 or 1"),
        ("belt.mix", MIX.replace("2 0 1", "2 0"), "line 2: expected 3 demands"),
        ("belt.mix", MIX.replace("13", "-13"), "line 7: a time of model 'M3' must not be negative"),
    ],
)
def test_a_damaged_benchmark_file(tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=message):
        steadyline.read(tmp_path / name)


@pytest.mark.parametrize("suffix", [".yaml", ".parquet"])
def test_convert_keeps_all_of_them(tmp_path, suffix):
    listed = read(tmp_path, PLAIN)
    (tmp_path / "cars.txt").write_text(CARS)
    (tmp_path / "belt.mix").write_text(MIX)
    for name, *options in (("line.yaml", "--orders", tmp_path / "orders.csv"), ("cars.txt",), ("belt.mix",)):
        run("convert", tmp_path / name, *options, "-o", tmp_path / f"out{suffix}")
        assert steadyline.read(tmp_path / f"out{suffix}") == (listed if options else steadyline.read(tmp_path / name))
