"""The rules in lines, tables, the verifier and the plan."""

import json
from dataclasses import replace
from decimal import Decimal

import pytest
from cli.commands import run, words
from formats.typed import read, said
from openpyxl import load_workbook
from schedule.by_hand import solution_of, station, task

import steadyline
from steadyline import InputError, Line, Task, verify
from steadyline.formats.generate import generate

YAML = """\
name: shirt
models: {A: 2, B: 1}
takt: 12
max_machines: 2
limits: {strain: 9.5}
stations:
  - {name: cut, max_machines: 0, limits: {strain: 4}}
  - {name: "=sew", parallel: 2}
  - {name: finish}
tasks:
  - {id: mark, time: 4, description: Mark the cloth, machine: Manual, uses: {strain: 4}, category: waste}
  - {id: hem, time: {A: 12, B: 6}, after: [mark], description: "=Hem", machine: overlock, category: value-added}
  - {id: seam, time: 8, after: [hem], machine: lockstitch, uses: {strain: 7}, category: value-added}
  - {id: "007", time: 7, after: [seam], machine: iron, uses: {strain: 3}}
together:
  - [hem, seam]
apart:
  - [mark, "007"]
"""


@pytest.fixture
def shirt(tmp_path):
    (tmp_path / "shirt.yaml").write_text(YAML)
    return tmp_path / "shirt.yaml"


def test_the_rules_are_kept_in_yaml_and_parquet(shirt, tmp_path):
    line = steadyline.read(shirt)
    assert (line.together, line.apart, line.limits) == (
        (("hem", "seam"),),
        (("mark", "007"),),
        {"strain": Decimal("9.5")},
    )
    assert (line.stations[0].max_machines, line.tasks[2].uses, line.tasks[0].category) == (0, {"strain": 7}, "waste")
    assert run("convert", shirt).stdout == YAML
    run("convert", shirt, "-o", tmp_path / "shirt.parquet")
    assert steadyline.read(tmp_path / "shirt.parquet") == line


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[hem, seam]", "[hem, seem]", "line 16: a group of 'together' names unknown task 'seem'"),
        ('[mark, "007"]', "[mark, 7]", "line 18: a group of 'apart' names unknown task '7'"),
        ('[mark, "007"]', "[mark, mark]", "line 18: a group of 'apart' names task 'mark' twice"),
        ("[hem, seam]", "{hem: seam}", "line 16: entry 1 of 'together' must be text"),
        ("strain: 9.5", "strain: -1", "line 5: the limit on 'strain' must not be negative"),
        ("limits: {strain: 4}", "limits: {strain: -4}", "line 7: the limit on 'strain' of station 'cut' must not be"),
        ("max_machines: 2", "max_machines: -2", "line 4: 'max_machines' must be a whole number from 0"),
        ("max_machines: 0", "max_machines: 1.5", "line 7: 'max_machines' in entry 1 of 'stations' must be a whole"),
        ("strain: 7", "strain: -7", "line 13: the 'strain' of task 'seam' must not be negative"),
        ("{strain: 7}", "7", "line 13: 'uses' in entry 3 of 'tasks' must be a mapping"),
    ],
)
def test_a_bad_rule_is_refused_at_its_line(shirt, old, new, message):
    shirt.write_text(YAML.replace(old, new))
    assert f"shirt.yaml: {message}" in run("solve", shirt, code=2).stderr


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--limit strain=-1", "--limit: the limit on 'strain' must not be negative"),
        ("--limit strain=high", "--limit: the limit on 'strain' must be a number"),
        ("--limit strian=5", "--limit: no task uses 'strian': they use 'strain'"),
        ("--limit 5", "--limit takes the form NAME=VALUE"),
        ("--max-machines -1", "--max-machines must be a whole number from 0"),
    ],
)
def test_a_bad_option_is_refused(shirt, options, message):
    assert message in run("solve", shirt, *options.split(), code=2).stderr


def test_options_replace_the_line_s_limits(shirt, tmp_path):
    run("solve", shirt, "-o", tmp_path / "solution.json")
    assert (
        "machines: station =sew needs"
        in run("verify", shirt, tmp_path / "solution.json", "--max-machines", 1, code=1).stdout
    )
    assert json.loads(run("solve", shirt, "--limit", "Strain=6", "--json", code=1).stdout)["status"] == "infeasible"


def test_one_group_may_be_a_plain_list_and_an_idle_limit_is_doubted(shirt, caplog):
    shirt.write_text(YAML.replace("\n  - [hem, seam]", " [hem, seam]").replace("strain: 9.5", "strian: 9.5"))
    assert steadyline.read(shirt).together == (("hem", "seam"),)
    assert "no task uses 'strian'" in said(caplog)


TASKS = (
    task("a", 2, machine="saw", uses={"kg": Decimal(3)}),
    task("b", 2, machine="iron", uses={"kg": Decimal("2.5")}),
    task("c", 4, machine="hand"),
)
LINE = Line(name="line", models={"A": 1}, stations=(station(1), station(2)), tasks=TASKS)
SOUND = solution_of(4, [("A", [0, 4], [4, 8])], assignment={"a": "1", "b": "1", "c": "2"})


@pytest.mark.parametrize(
    ("rule", "kept", "broken"),
    [
        ("together", {"together": (("a", "b"),)}, {"together": (("a", "b", "c"),)}),
        ("apart", {"apart": (("a", "c"), ("c", "b"))}, {"apart": (("a", "c", "b"),)}),
        ("machines", {"max_machines": 2}, {"max_machines": 1}),
        (
            "machines",
            {"max_machines": 0, "stations": (station(1, max_machines=2), station(2))},
            {"max_machines": 2, "stations": (station(1, max_machines=1), station(2))},
        ),
        ("limits", {"limits": {"kg": Decimal("5.5")}}, {"limits": {"kg": Decimal("5.499999")}}),
        (
            "limits",
            {"limits": {"kg": Decimal(0)}, "stations": (station(1, limits={"kg": Decimal(6)}), station(2))},
            {"limits": {"kg": Decimal(5)}, "stations": (station(1, limits={"other": Decimal(6)}), station(2))},
        ),
    ],
)
def test_the_verifier(rule, kept, broken):
    assert verify(replace(LINE, **kept), SOUND)
    assert [violation.rule for violation in verify(replace(LINE, **broken), SOUND).violations] == [rule]


def with_columns(**columns):
    cells = zip(*columns.values(), strict=True)
    return [["Task", "Time", *columns], *([f"T{n}", 10, *row] for n, row in enumerate(cells, 1))]


@pytest.mark.parametrize(
    "header", ["Machine", "machine_type", "M/C", "Tipo de máquina", "Maschine", "Equipment", "设备"]
)
def test_a_machine_column_is_found_by_its_header(tmp_path, header):
    cells = ["SNLS", "snls ", "Manual", "HAND", "helper", "none", "-", "", "Hand iron", "X", "No machine"]
    line = read(tmp_path, with_columns(**{header: cells}))
    assert [each.machine for each in line.tasks] == ["SNLS", "SNLS", *[None] * 6, "Hand iron", "X", None]
    assert line.max_machines is None


@pytest.mark.parametrize(
    ("header", "cells"), [("Machine", [4, 7.5]), ("Machine", ["yes", "no"]), ("Machine cost", ["a", "b"])]
)
def test_other_columns_on_machines_are_not_machines(tmp_path, header, cells):
    assert {each.machine for each in read(tmp_path, with_columns(**{header: cells})).tasks} == {None}


def test_a_column_can_be_named_or_left_out(tmp_path):
    table = with_columns(Machine=["a", "b"], Rig=[1, 2], Category=["VA", "NVA"])
    assert [(t.machine, t.category) for t in read(tmp_path, table).tasks] == [("a", "VA"), ("b", "NVA")]
    named = read(tmp_path, table, columns={"machine": "Rig", "category": ""})
    assert [(t.machine, t.category) for t in named.tasks] == [("1", ""), ("2", "")]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_groups_are_read_when_they_are_named_and_offered_when_not(tmp_path, caplog, suffix):
    table = with_columns(Together=[1, "1; b", "B", "-", 0], Apart=["x", "", "x", "no", "y"])
    line = read(tmp_path, table, suffix, columns={"together": "Together", "apart": "Apart"})
    assert (line.together, line.apart) == ((("T1", "T2"), ("T2", "T3")), (("T1", "T3"),))
    assert "only one task has the label 'y'" in said(caplog)
    line = read(tmp_path, table, suffix)
    assert (line.together, line.apart) == ((), ())
    assert all(f"columns={columns}" in said(caplog) for columns in ({"together": "Together"}, {"apart": "Apart"}))


def test_what_tasks_use(tmp_path):
    table = with_columns(**{"Strain (points)": ["7", "2,5", "-"], "Lift": [1, 0, 2]})
    by_limit = read(tmp_path, table, limits={"strain": 9})
    assert ([t.uses for t in by_limit.tasks], by_limit.limits) == ([{"strain": 7}, {"strain": 2.5}, {}], {"strain": 9})
    both = read(tmp_path, table, columns={"uses": "Strain,Lift"}, limits={"lift": "2"})
    assert (both.tasks[0].uses, both.limits) == ({"Strain": 7, "lift": 1}, {"lift": 2})
    assert read(tmp_path, table, columns={"uses": "Lift"}, limits={"kg": 2}).tasks[2].uses == {"kg": 2}
    assert read(tmp_path, table).tasks[0].uses == {}
    with pytest.raises(InputError, match="no column is named 'noise'"):
        read(tmp_path, table, limits={"noise": 2})


@pytest.mark.parametrize(("cell", "cause"), [("-3", "must not be negative"), ("high", "a number")])
def test_a_bad_amount_is_refused_at_its_cell(tmp_path, cell, cause):
    with pytest.raises(InputError, match=rf"(line|row) 3.*Strain.*{cause}"):
        read(tmp_path, with_columns(Strain=["1", cell]), limits={"strain": 9})


def test_rows_for_each_model_agree_on_their_task(tmp_path, caplog):
    rows = [["T1", "A", 5, "saw", 2], ["T1", "B", 6, "iron", 4], ["T2", "A", 5, "saw", 1]]
    line = read(tmp_path, [["Task", "Model", "Time", "Machine", "Strain"], *rows], limits={"strain": 9})
    assert (line.tasks[0].machine, line.tasks[0].uses) == ("saw", {"strain": 4})
    assert "task 'T1' keeps its first machine, 'saw'" in said(caplog)


def test_the_terminal_shows_descriptions_and_machines(shirt):
    shown = words(run("solve", shirt).stdout)
    assert {"cut mark Mark the cloth", "=sew hem =Hem overlock", "seam lockstitch"} <= set(shown)
    assert "Machines 5 in all, 2 overlock, 2 lockstitch, 1 iron" in shown


def test_the_workbook_has_machines_a_chart_and_a_page_for_each_station(shirt, tmp_path):
    run("solve", shirt, "-o", tmp_path / "plan.xlsx")
    book = load_workbook(tmp_path / "plan.xlsx")
    assert list(book["Machines"].values)[1:] == [
        *[("=sew", "overlock", 2), ("=sew", "lockstitch", 2), ("finish", "iron", 1)],
        *[("In all", "overlock", 2), ("In all", "lockstitch", 2), ("In all", "iron", 1), ("In all", "All kinds", 5)],
    ]
    data = {row[0]: row[1:] for row in book["Yamazumi data"].values}
    assert (data["Block"], data["hem"], data["Takt"]) == (("cut", "=sew (×2)", "finish"), (None, 5, None), (12, 12, 12))
    [chart] = book["Yamazumi"]._charts
    colour = dict(zip(list(data)[1:], (s.spPr.solidFill.srgbClr for s in chart.series), strict=False))
    assert (chart.grouping, len({colour["mark"], colour["hem"], colour["007"]})) == ("stacked", 3)
    assert colour["hem"] == colour["seam"] == colour["value-added"]
    pages = book["Station pages"]
    tops = [1, *(each.id + 1 for each in pages.row_breaks.brk)]
    assert [pages.cell(row, 1).value for row in tops] == ["Station cut", "Station =sew", "Station finish"]
    assert not [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.data_type == "f"]


def test_a_chart_of_many_tasks_has_no_more_series_than_a_spreadsheet_draws(tmp_path):
    line = generate("common", 300, 10, 5, 1)
    line = replace(line, tasks=tuple(replace(t, category=f"kind {n % 3}") for n, t in enumerate(line.tasks)))
    steadyline.write_plan(line, steadyline.solve(line, work_limit=0.01), tmp_path / "plan.xlsx")
    rows = list(load_workbook(tmp_path / "plan.xlsx")["Yamazumi data"].values)[1:-1]
    work = sum(time for each in line.tasks for time in each.time.values())
    assert sorted(row[0] for row in rows) == ["kind 0", "kind 1", "kind 2"]
    assert sum(sum(row[1:]) for row in rows) == pytest.approx(float(work) / 10)


def test_a_stations_page_gives_whole_times_however_many_models_there_are(tmp_path):
    models = [f"M{n}" for n in range(1, 11)]
    times = {"base": dict.fromkeys(models, 2), "roof": {"M3": "5.3"}, "trim": {"M1": 1, "M2": 4, "M4": 1}}
    tasks = tuple(Task(id=task, time={m: Decimal(time) for m, time in own.items()}) for task, own in times.items())
    line = Line(name="cars", models=dict.fromkeys(models, 1), tasks=tasks).with_stations(1)
    steadyline.write_plan(line, steadyline.solve(line, work_limit=0.01), tmp_path / "plan.xlsx")
    shown = {row[1]: row[2] for row in load_workbook(tmp_path / "plan.xlsx")["Station pages"].values}
    assert [shown[task] for task in times] == [2, "5.3 for M3", "4 for M2; 1 for M1, M4"]
