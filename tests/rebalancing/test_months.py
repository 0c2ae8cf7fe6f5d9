"""A line from month to month, as its planner meets it."""

import json
import re
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import pytest
from cli.commands import ROOT, run, words
from openpyxl import load_workbook
from planning.lines import chain
from schedule.by_hand import station, task, timed_line

import steadyline
from steadyline import InputError, Line, Shift, Station, Status, compare_with_today, verify
from steadyline.formats.yaml_line import dumps

DRILLS = ROOT / "data" / "plant" / "drills.yaml"
QUICK = {"time_limit": None, "work_limit": 0.5}


def compared(*arguments):
    return json.loads(run("compare", *arguments, "--work-limit", 0.6, "--json").stdout)


def but_for_the_plan(line):
    tasks = tuple(replace(each, current=None) for each in line.tasks)
    return replace(line, tasks=tasks, stations=(), launch_order=None, takt=None, shift=replace(line.shift, pieces=None))


def test_three_months_in_a_row(tmp_path):
    first, second, third = (tmp_path / f"{month}.yaml" for month in ("november", "december", "january"))
    before, shorter = steadyline.read(DRILLS), compared(DRILLS, "--per-shift", 440, "-o", first)
    november = steadyline.read(first)
    assert but_for_the_plan(november) == but_for_the_plan(before)
    assert (november.shift.pieces, len(november.stations)) == (440, 7)
    assert [each for each in november.stations if each in before.stations] == list(before.stations)
    assert shorter["best"]["pieces_per_shift"] >= 440 > shorter["today"]["pieces_per_shift"]

    longer = compared(first, "--per-shift", 340, "-o", second)
    assert longer["today"]["cycle_time"] == shorter["best"]["cycle_time"]
    assert longer["today"]["assignment"] == shorter["best"]["assignment"]
    assert (longer["objective"], longer["value"], len(steadyline.read(second).stations)) == ("places", 5, 5)

    second.write_text(second.read_text().replace("tasks:\n", 'tasks:\n  - {id: seal, time: 40, after: ["180"]}\n'))
    added = compared(second, "--per-shift", 340, "-o", third)
    [change] = [each for each in added["changes"] if {"task": "seal", "station": None} in each["arriving"]]
    assert next(each.current for each in steadyline.read(third).tasks if each.id == "seal") == change["station"]
    assert "seal" not in [move["task"] for move in added["moves"]]
    assert compared(third, "--per-shift", 340)["moves"] == []


def test_a_takt_that_was_asked_for_is_carried_on_beside_the_shift(tmp_path):
    run("solve", DRILLS, "--takt", 70, "--work-limit", 0.3, "-o", saved := tmp_path / "next.yaml")
    assert "delete 'takt' to go by the shift" in " ".join(run("convert", saved).stderr.split())
    assert (steadyline.read(saved).takt, steadyline.read(saved).shift) == (70, steadyline.read(DRILLS).shift)


def test_each_plan_of_the_trade_off_can_be_had():
    line = chain([4, 3, 2, 5, 1, 6, 3], current="1111223", stations=3)
    points = compare_with_today(line, places=5).trade_off
    assert (points[0].places, points[0].moves, points[0].cycle_time, points[-1].cycle_time) == (3, 0, 14, 6)
    for point in points:
        again = compare_with_today(line, places=point.places, max_moves=point.moves, takt=point.cycle_time)
        assert (len(again.moves), again.best.cycle_time) == (point.moves, point.cycle_time)


def test_with_a_takt_the_trade_off_has_further_places_for_fewer_moves():
    line = chain([6, 4, 2, 6, 2, 2, 6, 2], current="11122233", stations=3)
    points = compare_with_today(line, takt=10).trade_off
    assert [(point.places, point.moves) for point in points] == [(4, 1), (3, 2)]


PRESSES = Line(
    name="presses",
    models={"A": 1},
    stations=(Station(name="a"), Station(name="b"), Station(name="idle")),
    tasks=(
        task("=cut", 8, current="a", machine="saw", pinned=True),
        task("bend", 5, current="a", machine="press", after=("=cut",)),
        task("drill", 4, current="old", after=("bend",)),
        task("paint", 6, current="b", pinned=True, after=("drill",)),
        task("pack", 4, after=("paint",), machine="scales"),
    ),
)


def test_the_change_list(tmp_path):
    (file := tmp_path / "line.yaml").write_text(dumps(PRESSES))
    outputs = ("-o", book := tmp_path / "plan.xlsx", "-o", picture := tmp_path / "trade-off.svg")
    said = words(run("compare", file, "--takt", 10, *outputs).stdout)
    listed = [
        "a leaves for 4 bend press",
        "take away press",
        "4 opens after a",
        "arrives from a bend press",
        "arrives from old drill",
        "set up press",
        "b is new pack scales",
        "set up scales",
        "idle closes",
        "old closes",
        "leaves for 4 drill",
        "In all, 2 moves and 1 new task.",
    ]
    assert said[said.index(listed[0]) :][: len(listed)] == listed
    rows = list(load_workbook(book)["Changes"].values)
    assert (len(rows), rows[4]) == (len(listed), ("4", "arrives from a", "bend", None, "press"))
    assert [each.name for each in steadyline.read(book).stations] == ["a", "4", "b"]
    assert "Tasks that move" in picture.read_text()


def hoisted(**keys):
    line = chain([9, 12, 9], current="123", stations=3, **keys)
    tasks = (line.tasks[0], replace(line.tasks[1], stations=("2",)), line.tasks[2])
    return replace(line, stations=(station(1), station(2, max_parallel=1), station(3)), tasks=tasks)


def test_no_question_doubles_a_hoist():
    line = hoisted()
    for solution in (steadyline.solve(line, places=9), steadyline.solve(line, k=2)):
        assert (solution.cycle_time, solution.layout[1].parallel) == (12, 1)
    assert compare_with_today(line, places=9, max_parallel=3).best.cycle_time == 12
    bought = steadyline.equipment(line, k=[1])
    assert [each.station for each in bought.additions if each.kind == "parallel"] == ["1", "3"]
    doubled = tuple(replace(size, parallel=2) for size in solution.layout)
    assert "max_parallel is 1" in str(verify(line, replace(solution, stations=doubled)))


def test_a_stations_own_most_goes_before_a_smaller_one_too():
    line = replace(hoisted(), stations=(station(1), station(2, max_parallel=3), station(3)))
    for solution in (
        steadyline.solve(line, takt=5, max_parallel=2),
        compare_with_today(line, takt=5, max_parallel=2).best,
    ):
        assert [size.parallel for size in solution.stations] == [2, 3, 2]
        assert verify(line, solution)


def tied(**ties):
    line = chain([4, 4, 4, 3], current="1122", stations=2)
    return replace(line, tasks=tuple(replace(each, stations=ties.get(each.id)) for each in line.tasks))


@pytest.mark.parametrize(
    ("line", "asked", "cause"),
    [
        (hoisted(), {"takt": 10, "max_parallel": 3}, "station '2' takes 12 per piece with task 'b'.*max_parallel is 1"),
        (chain([3, 12], current="12", stations=2), {"takt": 10}, "task 'b' alone takes 12 per piece, and needs 2"),
        (tied(a=("1",), c=("1",)), {"takt": 10}, "station '1' takes 12 per piece with tasks 'a', 'b', 'c'"),
        (tied(**dict.fromkeys("abc", ("1", "2"))), {"takt": 5}, "'a', 'b', 'c' can only be at stations '1', '2'"),
        (tied(**dict.fromkeys("abc", ("1", "2"))), {"takt": 7}, "'a', 'b', 'c' are tied to stations '1', '2'"),
        (replace(tied(a=("1",), b=("1",)), apart=(("a", "b"),)), {"takt": 9}, "'a' and 'b' must be apart"),
        (tied(), {"takt": 4, "max_moves": 1}, "at least 2 moves, and the limit on moves is 1"),
        (tied(), {"takt": 4, "places": 3}, "at least 4 places"),
        (tied(a=("1",), d=("2",)), {"places": 1}, "tasks are fixed to the stations '1', '2'"),
    ],
)
def test_what_stands_in_the_way_is_named(line, asked, cause):
    best = compare_with_today(line, **asked).best
    assert best.status == Status.INFEASIBLE
    assert re.search(cause, best.message)


def test_no_question_refuses_a_fixed_task():
    line = tied(a=("1",), d=("2",))
    assert steadyline.solve(line, takt=4).value == 4
    assert steadyline.solve(line, takt=4, formulation="sequential").value == 4
    assert steadyline.solve(line, stations=3).has_plan
    assert compare_with_today(line, stations=4).best.cycle_time == 4
    assert [setup.cycle_time for setup in steadyline.equipment(line, k=[1]).setups] == [8, 7, 4]
    assert steadyline.equipment(line, stations=[4, 1], k=[1]).base.cycle_time == 4


@pytest.mark.parametrize(
    ("shift", "takt"),
    [
        ("{length: 480 min, breaks: 50 min, availability: 0.95, pieces: 380}", "64.5"),
        ("{length: 7 h 30 min, breaks: [15min, 15 minutes], availability: 90 %, pieces: 100}", "226.8"),
        ("{length: 100, pieces: 3}", "33.333334"),
        ("{length: 8h}", None),
    ],
)
def test_a_shift_gives_the_takt(shift, takt, tmp_path):
    (file := tmp_path / "line.yaml").write_text(f"unit: s\nshift: {shift}\ntasks: [{{id: a, time: 1}}]\n")
    line = steadyline.read(file)
    assert line.takt == (takt and Decimal(takt))
    for kind in ("yaml", "parquet"):
        run("convert", file, "-o", copy := tmp_path / f"copy.{kind}")
        assert steadyline.read(copy) == line


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("unit: s\nshift:\n  length: 8 h\n  breaks: 500 min", "line 5: breaks of 500 min leave no working time"),
        ("shift: {length: 8 h, pieces: 5}", "line 2: a shift needs the unit"),
        ("unit: s\nshift: {length: 8 days}", "line 3: the shift's length must be a time such as"),
        ("unit: s\nshift: {length: -8 h}", "line 3: the shift's length must be a time such as"),
        ("unit: s\nshift: {length: 8 h, availability: 95}", "line 3: the shift's availability is a share"),
        ("unit: s\nshift: {length: 8 h, pieces: 0}", "line 3: the shift's pieces must be"),
        ("stations: [{name: a, parallel: 2, max_parallel: 1}]", "line 2: station 'a' has 2 places"),
    ],
)
def test_bad_input_has_its_place_and_cause(text, cause, tmp_path):
    (file := tmp_path / "line.yaml").write_text(f"tasks: [{{id: a, time: 1}}]\n{text}\n")
    with pytest.raises(InputError, match=f"line.yaml: {cause}"):
        steadyline.read(file)


def test_pieces_per_shift_stand_for_a_takt():
    line = chain([20, 20, 20], unit="s", shift=Shift(length="1 h", breaks="10 min"))
    solution = steadyline.solve(line, per_shift=70)
    assert (solution.value, solution.pieces_per_shift) == (2, 75)
    assert "70 pieces a shift" in solution.message
    assert "pieces_per_shift is 80" in str(verify(line, replace(solution, pieces_per_shift=80)))
    with pytest.raises(InputError, match="states no shift"):
        steadyline.solve(replace(line, shift=None), per_shift=70)


@pytest.mark.parametrize("how", ["station_times", "pinned", "max_moves"])
def test_a_given_balance_is_staffed_by_its_loads(how):
    times = [7 + 37 * n % 101 for n in range(40)]
    line = timed_line({"A": times})
    if how != "station_times":
        tasks = (task(f"t{n}", time, current=str(n + 1), pinned=how == "pinned") for n, time in enumerate(times))
        line = replace(line, station_times=None, tasks=tuple(tasks), max_moves=0 if how == "max_moves" else None)
    fewest = steadyline.fewest_places(line, 30, 4, time_limit=None, work_limit=0.05)
    assert (fewest.places, fewest.proven) == (sum(-(-time // 30) for time in times), True)
    fastest = steadyline.best_staffing(line, 70, time_limit=None, work_limit=0.05)
    loads = (Fraction(time, k) for time in times for k in (1, 2, 3))
    least = min(load for load in loads if sum(-(-time // load) for time in times) <= 70 and 3 * load >= max(times))
    assert (Fraction(fastest.solution.cycle_time_exact), fastest.proven) == (least, True)


def test_a_given_balance_is_compared_by_its_places():
    line = timed_line({"A": [5, 9, 14]})
    result = compare_with_today(line, takt=5, max_parallel=3)
    assert (result.today.cycle_time, result.best.value, result.trade_off[0].places) == (14, 6, 6)
    assert compare_with_today(line, takt=5, places=5, max_parallel=3).best.status == Status.INFEASIBLE


@pytest.mark.parametrize("running", [{}, {"drift": 0.25}])
def test_options_keep_a_new_takt(running):
    line = replace(steadyline.read(ROOT / "data" / "plant" / "mowers.yaml"), drift=None, spacing=())
    result = compare_with_today(line, takt=90, random_order=True, time_limit=None, work_limit=1.5, **running)
    best = result.best
    assert (
        best.overload_interval[1] <= 0.9
        if "drift" in running
        else best.cycle_time_interval[1] <= 90 * sum(result.mix.values())
    )
    assert len(best.stations) > len(line.stations) and verify(line, best)


def test_three_repairs_among_500_tasks():
    tasks = [task(f"t{n}", {"A": 5, "B": 5}, current=str(n // 10 + 1)) for n in range(500)]
    for n in (40, 230, 410):
        tasks[n] = replace(tasks[n], current=str(n // 10))
    line = Line(name="long", models={"A": 1, "B": 1}, stations=tuple(map(station, range(1, 51))), tasks=tuple(tasks))
    result = compare_with_today(line, max_moves=3, **QUICK)
    assert (result.today.cycle_time, result.best.cycle_time, len(result.moves)) == (110, 100, 3)
