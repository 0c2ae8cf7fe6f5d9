"""A line comes back as it was written, from YAML, from Parquet and from the workbook. An edited workbook counts."""

import random
from dataclasses import replace
from decimal import Decimal

import pytest
from formats.typed import SAMPLES, said
from openpyxl import load_workbook
from solvers.random_lines import random_line, with_rules

import steadyline
from steadyline import InputError, Plan, Spacing, StationSize
from steadyline.formats import parquet, yaml_line
from steadyline.formats.shop_workbook.writing import write
from steadyline.formulations.evaluate import solution_for
from steadyline.line.fit import as_todays

ODD = [
    "007",
    "1.10",
    "no",
    "Total",
    "Transfer",
    "=1+1",
    " a  b ",
    "x; y",
    "a_x000D_",
    "e\u0301",
    "3-4",
    "工序",
    "😀",
    "-",
]
ODD += ["#N/A", 'say "hi"', "two\nlines", "min", "A (s)", "tab\t", "bell\x07", "null", "<b>", "\\u0041", '="7"', "1..3"]


def any_line(seed):
    """With every key by some chance, and names that a format might take for something else."""
    rng, line = random.Random(seed), with_rules(random_line(seed, tasks=(0, 8), stations=(1, 4), extras=0.4), seed)
    ids, models, stations = (
        dict(zip(names, rng.sample(ODD, len(names)), strict=True))
        for names in ([task.id for task in line.tasks], list(line.models), [each.name for each in line.stations])
    )

    def maybe(value, otherwise=None):
        return value if rng.random() < 0.4 else otherwise

    def amount():
        return Decimal(rng.randrange(1, 10**8)).scaleb(-rng.choice([3, 6]))

    def each(names, new):
        return names and tuple(new[name] for name in names)

    tasks = tuple(
        replace(
            task,
            id=ids[task.id],
            time={models[model]: maybe(amount(), time) for model, time in task.time.items() if rng.random() < 0.8},
            after=each(task.after, ids),
            stations=each(task.stations, stations),
            current=stations.get(task.current),
            pinned=bool(task.current) and rng.random() < 0.3,
            description=maybe(rng.choice(ODD), ""),
            category=maybe(rng.choice(ODD).strip(), ""),
            cv=maybe(Decimal("0.125")),
        )
        for task in line.tasks
    )
    is_drawn = line.sequence is None and rng.random() < 0.2
    return replace(
        line,
        name=rng.choice(ODD),
        models={models[model]: 150 * pieces for model, pieces in line.models.items()},
        stations=tuple(replace(station, name=stations[station.name]) for station in line.stations),
        tasks=tasks,
        station_times=line.station_times and {models[model]: times for model, times in line.station_times.items()},
        together=tuple(each(group, ids) for group in line.together),
        apart=tuple(each(group, ids) for group in line.apart),
        sequence=each(line.sequence, models),
        launch_order=maybe(tuple(models.values())),
        takt=maybe(amount()),
        unit=maybe(rng.choice(["s", "min", "tmu"])),
        cv=maybe(Decimal("0.2")),
        random_order=is_drawn,
        part_sets=maybe(2),
        level=None if is_drawn else maybe(Decimal("2.5")),
        spacing=() if is_drawn else maybe((Spacing(models=tuple(models.values())[:1], at_most=3, window=3),), ()),
    )


@pytest.mark.parametrize("seed", range(60))
def test_a_line_reads_back_the_same(tmp_path, seed):
    line, rng = any_line(seed), random.Random(seed)
    (tmp_path / "line.yaml").write_text(yaml_line.dumps(line), encoding="utf-8")
    parquet.write(line, tmp_path / "line.parquet")
    assert steadyline.read(tmp_path / "line.yaml") == line
    assert steadyline.read(tmp_path / "line.parquet") == line

    order = line.sequence or [model for model, pieces in line.part_set.items() for _ in range(pieces)]
    plan = Plan(
        flow="first_come",
        stations=[
            StationSize(name=s.name, parallel=rng.randint(1, 3), buffer=rng.randint(0, 1)) for s in line.stations
        ],
        assignment={task.id: rng.choice(line.stations).name for task in line.tasks},
        launch_order=None if line.random_order else order,
    )
    write(line, solution_for(line, plan), tmp_path / "plan.xlsx")
    assert steadyline.read(tmp_path / "plan.xlsx") == as_todays(line, plan)


PUMP = """\
unit: min
models: {A: 400, B: 200}
stations: [{name: prep, transfer: 0.5}, {name: rig, parallel: 2, buffer: 1}, {name: dock}]
apart: [[body, test]]
tasks:
  - {id: body, time: 1.5, current: prep}
  - {id: rotor, time: {A: 2, B: 3.25}, after: [body], current: prep, description: Fit the rotor}
  - {id: label, time: {B: 1}, after: [body], description: Stick it on}
  - {id: test, time: 4, after: [rotor, label], current: rig}
"""
PLAN = Plan(assignment={"body": "prep", "rotor": "rig", "label": "rig", "test": "dock"}, launch_order=["A", "B", "A"])


@pytest.fixture
def line(tmp_path):
    (tmp_path / "pump.yaml").write_text(PUMP)
    return steadyline.read(tmp_path / "pump.yaml")


def written(line, folder, **edits):
    """`edits` has new cells by their sheet's name."""
    steadyline.write_plan(line, PLAN, folder / "plan.xlsx")
    book = load_workbook(folder / "plan.xlsx")
    for title, cells in edits.items():
        for place, value in cells.items():
            book[title.replace("_", " ")][place] = value
    book.save(folder / "plan.xlsx")
    return book


def test_the_workbook_has_the_unit_the_output_and_the_changes(tmp_path, line):
    book = written(line, tmp_path)
    summary = dict(book["Summary"].values)
    assert (summary["Unit"], summary["Cycle time per piece"], summary["Pieces per hour"]) == ("min", 4, 15)
    assert (summary["Tasks that move"], summary["New tasks"]) == (2, 1)
    assert list(book["Moves"].values)[1:] == [("rotor", "Fit the rotor", "prep", "rig"), ("test", None, "rig", "dock")]
    assert list(book["New tasks"].values)[1:] == [("label", "Stick it on", "rig")]
    assert next(book["Tasks"].values)[4:6] == ("Time A (min)", "Time B (min)")
    assert "a piece every 8 min at each place" in str(list(book["Station pages"].values))
    number, text = book["Tasks"]["F5"], book["Tasks"]["G5"]
    assert (number.alignment.indent, text.alignment.indent, book["Tasks"].print_options.gridLines) == (1, 1, True)


def test_an_edit_of_the_workbook_counts(tmp_path, line):
    tasks = {"E5": 2.5, "A6": "dock", "G8": "rotor", "E2": 1, "F2": 1, "C10": "pack", "E10": "0,75", "G10": "test"}
    edits = {"Stations": {"B4": 3}, "Demand": {"B3": 400}, "Launch_order": {"B4": None}}
    written(line, tmp_path, Tasks=tasks, Summary={"A30": "Takt", "B30": 4.5}, **edits)
    read = steadyline.read(tmp_path / "plan.xlsx")
    assert [(task.id, task.current, task.after, dict(task.time)) for task in read.tasks[1:]] == [
        ("rotor", "rig", ("body",), {"A": 2.5, "B": 3.25}),
        ("label", "dock", ("body",), {"B": 1}),
        ("test", "dock", ("rotor",), {"A": 4, "B": 4}),
        ("pack", None, ("test",), {"A": 0.75}),
    ]
    assert (read.places, read.stations[0].transfer, read.takt) == ((1, 2, 3), 1, 4.5)
    assert (read.models, read.launch_order, read.apart) == ({"A": 400, "B": 400}, ("A", "B"), line.apart)


@pytest.mark.parametrize(
    ("edits", "message"),
    [
        ({"Tasks": {"E5": "soon"}}, r"sheet 'Tasks', row 5, column E .*'soon'"),
        ({"Tasks": {"E5": -1}}, "sheet 'Tasks', row 5: .*must not be negative"),
        ({"Tasks": {"A5": "moon"}}, "row 5, column A .*unknown station 'moon'"),
        ({"Tasks": {"C5": "body"}}, "row 5, column C .*stated twice"),
        ({"Tasks": {"G5": "test"}}, "sheet 'Tasks', row 5: precedence loop"),
        ({"Tasks": {"E1": "Time A (s)"}}, "the unit is min"),
        ({"Stations": {"B3": 1.5}}, "sheet 'Stations', row 3, column B .*whole number"),
        ({"Stations": {"B3": 0}}, "sheet 'Stations', row 3: .*from 1 to 100"),
        ({"Demand": {"A3": "C"}}, "sheet 'Demand': .*unknown model 'C'"),
        ({"Launch_order": {"B3": "C"}}, "sheet 'Launch order', row 3: .*unknown model 'C'"),
        ({"Steadyline": {"A2": "|{|"}}, "sheet 'Steadyline': this hidden sheet is damaged"),
    ],
)
def test_a_bad_edit_has_its_place(tmp_path, line, edits, message):
    written(line, tmp_path, **edits)
    with pytest.raises(InputError, match=message):
        steadyline.read(tmp_path / "plan.xlsx")


def test_a_workbook_of_an_earlier_release_gives_all_that_it_shows(caplog, line):
    read = steadyline.read(SAMPLES.parent / "stored-1b2d829" / "pump-plan.xlsx")
    assert {task.id: (task.time, task.after) for task in read.tasks} == {t.id: (t.time, t.after) for t in line.tasks}
    assert (read.stations, read.part_set, len(read.launch_order)) == (line.stations, {"A": 2, "B": 1}, 3)
    assert all(task.current and not task.stations for task in read.tasks)
    assert "only what the others show" in said(caplog)


def test_a_text_that_no_cell_holds_is_cut_aloud_and_reads_back_whole(tmp_path, line):
    line = replace(line, tasks=(replace(line.tasks[0], description="long " * 8_000), *line.tasks[1:]))
    with pytest.warns(UserWarning, match="longer than a workbook's cell may be"):
        book = written(line, tmp_path)
    assert book["Tasks"]["D3"].value.endswith("(cut here)")
    assert steadyline.read(tmp_path / "plan.xlsx").tasks[0].description == "long " * 8_000
