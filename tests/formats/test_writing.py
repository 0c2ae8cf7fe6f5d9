"""The plan, the template, and the commands that write lines."""

from dataclasses import replace
from decimal import Decimal

import pytest
from formats.typed import SAMPLES
from openpyxl import load_workbook
from typer.testing import CliRunner

import steadyline
from steadyline import InputError, Line, Row, Solution, Status, Task
from steadyline.cli import app
from steadyline.formats import template
from steadyline.formats.files import write_atomically
from steadyline.formats.generate import generate
from steadyline.formats.shop_workbook import writing as shop_workbook

LINE = Line(
    name="=1+1",
    models={"@A": 101, "B": 100},
    tasks=(
        Task(id="007", time={"@A": Decimal(2)}, after=("=SUM(A1)",), description="#REF!", current="2"),
        Task(id="=SUM(A1)", time={"@A": Decimal(1), "B": Decimal("1.5")}, description="bell\x07", current="1"),
        Task(id="c", time={"B": Decimal(3)}),
    ),
)
SOLUTION = Solution(
    instance=LINE.name,
    formulation="ordered",
    k=1,
    status=Status.OPTIMAL,
    cycle_time=4.5,
    assignment={"007": "1", "=SUM(A1)": "1", "c": "2"},
    sequence=("@A", "B"),
    schedule=(Row(model="@A", enter=(0, 3), leave=(3, 3)), Row(model="B", enter=(3, 4.5), leave=(4.5, 7.5))),
    mix={"@A": 1, "B": 1},
)


def test_the_plan(tmp_path):
    shop_workbook.write(LINE, SOLUTION, tmp_path / "plan.xlsx")
    book = load_workbook(tmp_path / "plan.xlsx")
    assert list(book["Tasks"].values) == [
        ("Station", "Step", "Task", "Description", "Time @A", "Time B", "Predecessors", "Moves from"),
        ("1", 1, "=SUM(A1)", "bell\\x07", 1, 1.5, None, None),
        ("1", 2, "007", "#REF!", 2, None, "=SUM(A1)", "2"),
        ("1", None, "Total", None, 3, 1.5, None, None),
        ("2", 1, "c", None, None, 3, None, None),
        ("2", None, "Total", None, 0, 3, None, None),
    ]
    assert list(book["Launch order"].values)[1:] == [(1, "@A", 0), (2, "B", 3)]
    assert list(book["Stations"].values)[1] == ("1", 1, 0, 3, 1.5, 4.5, 1)
    summary = dict(book["Summary"].values)
    assert (summary["Line"], summary["Cycle time per piece"], summary["Tasks that move"]) == ("=1+1", 2.25, 1)
    assert summary["Efficiency"] == pytest.approx(7.5 / 9)
    assert "201 pieces" in summary["Mix"]
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}


def test_the_launch_order_follows_the_entry_times(tmp_path):
    entries = {"A": 1, "B": 8, "C": 13}
    line = Line(name="x", models=dict.fromkeys("ABC", 1), tasks=(Task(id="t", time={"A": Decimal(1)}),))
    rows = tuple(Row(model=model, enter=(at,), leave=(at + 1,)) for model, at in entries.items())
    solution = replace(
        SOLUTION, k=2, cycle_time=10, assignment={"t": "1"}, sequence=tuple("ABC"), schedule=rows, mix=None
    )
    shop_workbook.write(line, solution, tmp_path / "plan.xlsx")
    assert list(load_workbook(tmp_path / "plan.xlsx")["Launch order"].values)[1:] == [
        (1, "A", 0),
        (2, "C", 2),
        (3, "B", 7),
    ]


def test_the_template_reads_as_it_stands(tmp_path):
    template.write(tmp_path / "template.xlsx")
    line = steadyline.read(tmp_path / "template.xlsx")
    assert (line.part_set, len(line.tasks), len(line.stations)) == ({"Basic": 2, "Sport": 1}, 8, 3)


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    write_atomically(tmp_path / "file", "old")
    monkeypatch.setattr("os.fsync", full_disk)
    with pytest.raises(InputError, match="No space left"):
        write_atomically(tmp_path / "file", "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def run(*arguments):
    return CliRunner().invoke(app, [str(argument) for argument in arguments])


@pytest.mark.parametrize("name", ["out.yaml", "out.parquet"])
def test_convert(tmp_path, name):
    source, options = SAMPLES / "tasks.csv", ["--stations", 4, "--demand", "a=60%, B=40%"]
    assert run("convert", source, *options, "-o", tmp_path / name).exit_code == 0
    assert steadyline.read(tmp_path / name) == steadyline.read(source, stations=4, demand={"A": 60, "B": 40})
    printed = run("convert", source, *options)
    assert printed.stdout == run("convert", tmp_path / name).stdout
    assert "5 tasks, 2 models" in printed.stderr


def test_convert_keeps_its_input(tmp_path):
    (tmp_path / "line.yaml").write_text(text := "tasks: [{id: a, time: 1}]  # mine\n")
    assert run("convert", tmp_path / "line.yaml", "-o", tmp_path / "line.yaml").exit_code == 2
    assert (tmp_path / "line.yaml").read_text() == text


@pytest.mark.parametrize(
    "option", [("--demand", "500,100"), ("--demand", "A=1,A=2"), ("--demand", "A=1.200,B=5"), ("--column", "hue=A")]
)
def test_a_bad_option_is_one_message(option):
    result = run("convert", SAMPLES / "tasks.csv", *option)
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (2, "", 1)


def test_generate(tmp_path):
    path = tmp_path / "line.yaml"
    run("generate", "common", "--tasks", 9, "--models", 2, "--stations", 4, "--seed", 5, "--demand", "3,1", "-o", path)
    assert steadyline.read(path) == generate("common", 9, 2, 4, 5, [3, 1])
    assert run("generate", "common-9-2-4-5", "--demand", "3,1").stdout == path.read_text()
    assert run("generate", "other").exit_code == 2
