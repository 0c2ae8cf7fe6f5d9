"""Options in files: YAML, Parquet, and tables as people type them."""

from decimal import Decimal

import pytest
from cli.commands import ROOT
from formats.typed import write_book

import steadyline
from steadyline import InputError
from steadyline.formats import parquet, yaml_line

HEADER = "Task,Time,Option,Take rate\n"


def read(tmp_path, text, name="line.csv", **options):
    (tmp_path / name).write_text(text, encoding="utf-8")
    return steadyline.read(tmp_path / name, **options)


def stated(line):
    rates = {option: [float(own.get(model, 0)) for model in line.models] for option, own in line.options.items()}
    return {task.id: task.when for task in line.tasks if task.when}, rates


def test_a_line_of_nothing_but_spacing_has_no_balance(tmp_path):
    line = read(tmp_path, "spacing: [{options: [cab], at_most: 1, in: 3}]\n", "line.yaml")
    with pytest.raises(InputError, match="nothing to balance: only its orders can be sequenced"):
        steadyline.solve(line)


def test_a_line_with_options_comes_back_from_yaml_and_parquet(tmp_path):
    line = steadyline.read(ROOT / "data" / "plant" / "mowers.yaml")
    parquet.write(line, tmp_path / "line.parquet")
    assert steadyline.read(tmp_path / "line.parquet") == line == read(tmp_path, yaml_line.dumps(line), "line.yaml")


@pytest.mark.parametrize(
    "rows",
    [
        "a,10,,\nb,40,cab,0.4\nc,25,not cab,0.6\nd,9,cab; loader,\ne,5,loader,0.1\n",
        "a,10,all,100%\nb,40,cab,40%\nc,25,without Cab,40%\nd,9,cab and loader,4%\ne,5,with loader,10%\n",
        'a,10,-,100\nb,40,cab,40\nc,25,!cab,60\nd,9,"cab, loader",4\ne,5,loader,10\n',
        "a,10,standard,1\nb,40,cab,\nc,25,no cab,3/5\nd,9,cab + loader,\ne,5,loader,1/10\n",
    ],
)
def test_options_and_rates_beside_the_tasks(tmp_path, rows):
    line = read(tmp_path, HEADER + rows)
    when = {"b": ("cab",), "c": ("not cab",), "d": ("cab", "loader"), "e": ("loader",)}
    assert stated(line) == (when, {"cab": [0.4], "loader": [0.1]})
    assert [sum(task.time.values()) for task in line.tasks] == [10, 40, 25, 9, 5]


def test_a_rate_without_a_name_is_an_option_of_its_own_once_it_is_asked_for(tmp_path, caplog):
    text = "Task,Time,Take rate\na,10,1\nb,40,0.4\nc,5,\n"
    assert stated(read(tmp_path, text, columns={"rate": "Take rate"})) == ({"b": ("b",)}, {"b": [0.4]})
    assert stated(read(tmp_path, text)) == ({}, {})
    assert "columns={'rate': 'Take rate'} does the task on that share" in caplog.text
    averaged = read(tmp_path, text, columns={"frequency": "Take rate"})
    assert (stated(averaged), list(averaged.tasks[1].time.values())) == (({}, {}), [Decimal(16)])


@pytest.mark.parametrize(
    ("sheet", "rates"),
    [
        ([["Option", "Take rate"], ["Cab", 0.4], ["No-slip floor", 0.2]], [[0.4, 0.4], [0.2, 0.2]]),
        ([["Option", "A", "B"], ["Cab", 0.1, 0.6], ["No-slip floor", None, 1]], [[0.1, 0.6], [0, 1]]),
        ([["Option", "Rate B (%)", "Rate A (%)"], ["Cab", 60, 10], ["No-slip floor", 2, 0]], [[0.1, 0.6], [0, 0.02]]),
    ],
)
def test_rates_on_a_sheet_of_their_own(tmp_path, sheet, rates):
    tasks = [
        ["Task", "Time A", "Time B", "When"],
        ["a", 10, 12, None],
        ["b", 4, 5, "cab"],
        ["c", 3, 3, "no-slip floor"],
    ]
    write_book(tmp_path / "line.xlsx", {"Tasks": tasks, "Options": sheet})
    when = {"b": ("Cab",), "c": ("No-slip floor",)}
    assert stated(steadyline.read(tmp_path / "line.xlsx")) == (
        when,
        dict(zip(["Cab", "No-slip floor"], rates, strict=True)),
    )


def test_a_row_for_each_task_and_model_has_that_models_rate(tmp_path):
    text = "Task,Model,Time,Option,Take rate\na,A,5,,\na,B,6,,\nb,A,9,cab,0.1\nb,B,9,cab,0.6\n"
    assert stated(read(tmp_path, text)) == ({"b": ("cab",)}, {"cab": [0.1, 0.6]})


def test_options_without_rates_need_an_order_list(tmp_path, caplog):
    text = "Task,Time,Option\na,10,\nb,40,cab\n"
    assert stated(read(tmp_path, text)) == ({}, {})
    assert "'Option' is not read, so every task is done on every piece" in caplog.text
    (tmp_path / "orders.csv").write_text("Order,cab\n1,x\n2,\n3,\n4,\n")
    assert stated(read(tmp_path, text, orders=tmp_path / "orders.csv")) == ({"b": ("cab",)}, {"cab": [0.25]})


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("a,10,cab,1.4\n", "row 2.*at most 1: not '1.4'"),
        ("a,10,cab,0.4\nb,3,loader,40\n", "row 3.*at most 1: not '40'"),
        ("a,10,cab,120%\n", "row 2.*at most 1"),
        ("a,10,cab,0.4\nb,3,cab,0.5\n", "row 3.*'cab' has the take rate 0.4 elsewhere, and 0.5 here"),
        ("a,10,cab,0.4\nb,3,cabb,\n", "row 3.*'cabb' has no take rate"),
        ("a,10,cab,0.4\nb,3,cab or loader,0.5\n", "row 3.*needs all of its options"),
        ("a,10,cab,often\n", "row 2.*'often'"),
    ],
)
def test_a_fault_names_its_row(tmp_path, rows, message):
    with pytest.raises(InputError, match=f"line.csv.*{message}"):
        read(tmp_path, HEADER + rows)


@pytest.mark.parametrize(
    ("options", "when", "message"),
    [
        ("{cab: 1.4}", "cab", "line 1.*at most 1"),
        ("{cab: {B: 0.4}}", "cab", "line 1.*unknown model 'B'"),
        ("{cab: 0.4}", "cabb", "line 4.*unknown option 'cabb'"),
        ("{cab: 0.4}", "cab, not cab", "line 4.*both have and lack"),
    ],
)
def test_a_fault_in_yaml_names_its_line(tmp_path, options, when, message):
    with pytest.raises(InputError, match=f"line.yaml.*{message}"):
        read(
            tmp_path,
            f"options: {options}\nmodels: {{A: 1}}\ntasks:\n- {{id: a, time: 4, when: [{when}]}}\n",
            "line.yaml",
        )
