"""Editing the line itself."""

import random
from decimal import Decimal

import pytest
from planner_page.client import MOWERS, POLO, PUMPS, Refused, balance_of, evaluated

import steadyline
from steadyline.line.people import can_do


@pytest.fixture
def pumps(client):
    client.upload("pumps.csv", PUMPS)
    return client


def paste(client, row, column, text, grid="tasks"):
    return client.edit("paste", grid=grid, row=row, column=column, text=text)


def tasks_of(client, folder):
    return {task.id: task for task in client.line(folder).tasks}


@pytest.mark.parametrize(
    ("text", "time"),
    [("7,5", "7.5"), ("1:30", "90"), ("2 min", "120"), ("0.1234567", "0.123457"), ("-", None), ("", None)],
)
def test_a_time_is_typed_as_in_a_spreadsheet(pumps, tmp_path, text, time):
    pumps.cell("tasks", 1, "time:Plus", text)
    assert tasks_of(pumps, tmp_path)["20"].time == {"Basic": 18} | ({"Plus": Decimal(time)} if time else {})


@pytest.mark.parametrize(
    ("grid", "row", "column", "text", "message"),
    [
        ("tasks", 0, "after", "90", r"recedence loop: '10' -> '20' -> '30' -> .*'80' -> '90' -> '10'"),
        ("tasks", 0, "after", "10", "loop: '10' -> '10'"),
        ("tasks", 3, "after", "15", "task '40', column 'Predecessors': unknown task '15'"),
        ("tasks", 7, "after", "10-30", "two ways"),
        ("tasks", 0, "name", "20", "there is a task '20' already"),
        ("tasks", 0, "name", " ", "needs its name"),
        ("tasks", 0, "time:Plus", "-3", "task '10', column 'Plus \\(s\\)': the time must not be negative"),
        ("tasks", 0, "time:Plus", "1,250", "a decimal or thousands"),
        ("tasks", 0, "time:Plus", "x", "expected a time"),
        ("tasks", 0, "time:Plus", "9e99", "above the limit"),
        ("tasks", 0, "time:Pro", "3", "no column"),
        ("tasks", 0, "when", "cab", "no option 'cab'"),
        ("tasks", 0, "stations", "1; 7", "unknown station '7'"),
        ("tasks", 0, "current", "7", "unknown station '7'"),
        ("models", 0, "name", "Plus", "already"),
        ("options", 0, "rate:Plus", "40", "0.4 for 40%"),
        ("spacing", 0, "counted", "Pro", "unknown model 'Pro'"),
        ("stations", 0, "name", "2", "already"),
        ("stations", 3, "name", "4", "under the chart"),
        ("people", 0, "name", "P1", "3 places for 1 person"),
    ],
)
def test_a_bad_cell_gets_its_place_and_cause_and_changes_nothing(pumps, grid, row, column, text, message):
    desk = pumps.get("desk")
    with pytest.raises(Refused, match=message):
        pumps.cell(grid, row, column, text)
    assert pumps.get("desk") == desk


def test_a_renamed_task_keeps_its_rules_and_its_skills(client, tmp_path):
    before = client.upload("polo.yaml", POLO.read_bytes())["board"]["now"]
    client.cell("tasks", 0, "apart", "trim")
    assert paste(client, 0, "name", "placket\nmark\n")["now"] == before
    line = client.line(tmp_path)
    assert [(task.id, task.after) for task in line.tasks[:3]] == [
        ("placket", ()),
        ("mark", ("placket",)),
        ("box", ("mark",)),
    ]
    assert (line.apart, line.people[6].times["placket"]) == ((("placket", "trim"),), 14)


def test_a_split_changes_no_figure_and_a_removal_keeps_the_order_around_it(client, tmp_path):
    before = client.upload("polo.yaml", POLO.read_bytes())["board"]
    after = client.edit("split", task="buttons")
    assert (after["now"], after["broken"]) == (before["now"], [])
    tasks = tasks_of(client, tmp_path)
    assert (tasks["buttonsb"].after, tasks["buttonsb"].time) == (("buttons",), {"product": 8})
    assert tasks["trim"].after == ("hem", "tape", "buttonsb")
    client.edit("remove_rows", grid="tasks", row=11, count=3)
    assert tasks_of(client, tmp_path)["trim"].after == ("hem", "tape", "box")


def test_one_whose_last_skill_goes_does_not_gain_all_others(client, tmp_path):
    text = "stations: 2\ntasks: [{id: a, time: 1, current: 1}, {id: b, time: 1, current: 2}]\n"
    client.upload("line.yaml", text + "people: [{name: P1, skills: [a], current: 1}, {name: P2, current: 2}]")
    client.edit("remove_rows", grid="tasks", row=0, count=1)
    line = client.line(tmp_path)
    assert [can_do(person, line.tasks[0]) for person in line.people] == [False, True]


def test_a_block_is_pasted_from_its_cell_on_and_adds_rows(pumps, tmp_path):
    board = paste(
        pumps, 8, "name", '90\tPack\t11\t13\t80\r\n95\t"Two\nlines"\t1,5\t\t90\r\n\t5" bolt\t2\t2\t95, 10\r\n'
    )
    tasks = list(tasks_of(pumps, tmp_path).values())[8:]
    assert [(task.id, task.description, task.after) for task in tasks] == [
        ("90", "Pack", ("80",)),
        ("95", "Two lines", ("90",)),
        ("96", '5" bolt', ("95", "10")),
    ]
    assert (tasks[1].time, balance_of(board)["96"]) == ({"Basic": Decimal("1.5")}, "3")
    with pytest.raises(Refused, match="that is 3 columns, and from here on there are 1"):
        paste(pumps, 0, "cv", "1\t2\t3")


def test_cells_under_headers_go_by_those_and_by_the_ids(pumps, tmp_path):
    paste(pumps, 0, "cv", "Torque\tPlus\tTask\n25 Nm\t30\t60\n\t4\tnew\n")
    tasks = tasks_of(pumps, tmp_path)
    assert (tasks["60"].time, tasks["60"].notes) == ({"Basic": 24, "Plus": 30}, {"Torque": "25 Nm"})
    assert (tasks["new"].time, tasks["10"].time) == ({"Plus": 4}, {"Basic": 12, "Plus": 14})
    with pytest.raises(Refused, match="is in min, and the line's times are in s"):
        paste(pumps, 0, "name", "Task\tPlus (min)\n60\t1\n")
    with pytest.raises(Refused, match="'Time Pro' names no model"):
        paste(pumps, 0, "name", "Task\tTime Plus\tTime Pro\n60\t1\t2\n")


def test_a_skill_matrix_is_pasted_by_its_headers(client, tmp_path):
    client.upload("polo.yaml", POLO.read_bytes())
    paste(client, 0, "pace", "Name\toverlock\tAbsent\nP4\t0,5\tyes\nP8\t120%\t\n", grid="people")
    people = {each.name: (each.skills.get("overlock"), each.absent) for each in client.line(tmp_path).people}
    assert (people["P4"], people["P8"]) == ((0.5, True), (Decimal("1.2"), False))


def test_rules_are_set_and_taken_back_from_either_task(pumps, tmp_path):
    assert [fault["rule"] for fault in pumps.cell("tasks", 0, "together", "50; 60")["broken"]] == ["together"] * 2
    assert pumps.grid("tasks")["50"]["together"] == "10"
    pumps.cell("tasks", 4, "together", "")
    pumps.cell("tasks", 0, "uses:strain", "4")
    pumps.cell("tasks", 8, "stations", "2, 3")
    pumps.edit("limit", name="strain", text="3")
    line = pumps.line(tmp_path)
    assert (line.together, line.limits, line.tasks[8].stations) == ((("10", "60"),), {"strain": 3}, ("2", "3"))


def test_models_options_and_stations_are_renamed_everywhere(client, tmp_path):
    before = client.upload("mowers.yaml", MOWERS.read_bytes())["board"]["now"]
    client.cell("models", 1, "name", "Park")
    client.cell("options", 0, "name", "bag")
    client.cell("options", 2, "name", "roof")
    assert client.cell("stations", 0, "name", "Start")["now"] == before
    text = client.download("yaml", tmp_path).read_text()
    assert [old for old in ("Estate", "[collector]", "not collector", "[cab]", "S1") if old in text] == []
    with pytest.raises(Refused, match=r"task 'chute'.* depends on that option"):
        client.edit("remove_rows", grid="options", row=0, count=1)


def test_a_model_comes_with_the_first_one_s_times_and_goes_again(pumps):
    before = pumps.get("desk")["board"]["now"]
    board = pumps.cell("models", 2, "name", "Pro")
    assert (board["stations"][0]["times"], sorted(board["order"])) == ([54, 69, 54], [0, 1, 2])
    assert pumps.edit("remove_rows", grid="models", row=2, count=1)["now"] == before


def test_a_model_that_rests_gets_the_edits_of_the_meantime(pumps, tmp_path):
    pumps.edit("demand", model="Plus", text="0")
    pumps.edit("split", task="20")
    pumps.cell("tasks", 0, "time:Plus", "99")
    pumps.edit("demand", model="Plus", text="1")
    assert [task.time["Plus"] for task in pumps.line(tmp_path).tasks[:3]] == [99, 13, 13]


def test_a_demand_replaces_the_orders_of_a_line(client, tmp_path):
    text = "models: [A, B]\nstations: 1\ntasks: [{id: a, time: {A: 2, B: 8}, current: 1}]\n"
    client.upload("line.yaml", text + "orders: [{model: A}, {model: B}]")
    board = client.edit("demand", model="A", text="2")
    assert (board["now"]["perPiece"], "replaces the line's orders" in board["message"]) == (4, True)
    assert client.line(tmp_path).models == {"A": 2, "B": 1}


def test_a_model_with_people_s_own_times_can_rest(client):
    text = "models: [A, B]\nstations: 1\ntasks: [{id: a, time: 5, current: 1}]\n"
    client.upload("line.yaml", text + "people: [{name: P1, times: {a: {A: 2, B: 8}}, current: 1}]")
    assert client.edit("demand", model="B", text="0")["now"]["perPiece"] == 2


def random_edit(rng, client, board):
    stations, people = (
        [each["name"] for each in board["stations"]],
        [each["name"] for each in board["people"]] or ["P1"],
    )
    task, name = rng.choice(list(balance_of(board))), rng.choice("abcdef")
    grid = rng.choice(["tasks"] * 4 + ["models", "options", "spacing", "stations", "people"])
    content = client.get(f"grid?name={grid}")
    at = {"grid": grid, "row": rng.randint(0, len(content["rows"]))}
    texts = ["", "0", "1", "2", "0.5", "40%", "yes", "time 3", name, task, rng.choice(stations), "Estate", "not cab"]
    cell = {"kind": "cell", **at, "column": rng.choice(content["columns"])["key"], "text": rng.choice(texts)}
    return rng.choice(
        [
            *[cell] * 8,
            {"kind": "add_row", **at},
            {"kind": "remove_rows", **at, "count": rng.randint(1, 2)},
            {"kind": "split", "task": task},
            {"kind": "move", "task": task, "station": rng.choice(stations)},
            {"kind": "pin", "task": task, "pinned": True},
            {"kind": "insert", "after": rng.choice(stations)},
            {"kind": "remove", "station": rng.choice(stations)},
            {"kind": rng.choice(["places", "buffer"]), "station": rng.choice(stations), "count": rng.randint(1, 2)},
            {"kind": "stand", "person": rng.choice(people), "station": rng.choice(stations)},
            {"kind": "stand", "person": rng.choice(people), "other": rng.choice(people)},
            {"kind": rng.choice(["absent", "pin_person"]), "person": rng.choice(people), "holds": rng.random() < 0.5},
            {"kind": "people", "has_people": rng.random() < 0.8},
            {"kind": "demand", "model": rng.choice(board["demand"])["name"], "text": rng.choice("0123")},
            {"kind": rng.choice(["drift", "level", "most_part_sets"]), "text": rng.choice(["", "2"])},
            {"kind": "takt", "text": rng.choice(["", "70"])},
            {"kind": "launching", "text": rng.choice(["random", "chosen"])},
            {"kind": "copy_scenario", "name": name},
            {"kind": rng.choice(["adopt", "remove_scenario"]), "scenario": rng.choice(board["scenarios"])},
        ]
    )


@pytest.mark.parametrize("seed", range(24))
def test_any_run_of_edits_is_saved_whole_undone_and_timed_as_evaluate_does(client, tmp_path, seed):
    rng = random.Random(seed)
    name, content = [("pumps.csv", PUMPS), ("polo.yaml", POLO.read_bytes()), ("mowers.yaml", MOWERS.read_bytes())][
        seed % 3
    ]
    desk = client.upload(name, content)
    lines = [client.line(tmp_path)]
    while len(lines) < 25:
        try:
            after = client.post("edit", **random_edit(rng, client, desk["board"]))
        except Refused:
            continue
        if after["edits"] > desk["edits"]:
            lines.append(client.line(tmp_path))
        desk = after
    client.download("xlsx", tmp_path)
    client.post("save", name=str(tmp_path / "kept"))
    client.get("refine?all")
    for scenario in client.get("scenarios"):
        line = steadyline.read(tmp_path / "kept.steadyline", scenario=scenario["name"])
        board = client.post("show", scenario=scenario["name"])["board"]
        assert client.line(tmp_path) == line
        if "as if" not in board["mixNote"] and "conveyor needs" not in board["mixNote"]:
            figures, per_piece = evaluated(line)
            assert (scenario["figures"]["perPiece"], scenario["figures"]["overload"]) == pytest.approx(
                (per_piece, figures.overload)
            )
    for line in lines[-2::-1]:
        client.post("undo")
        assert client.line(tmp_path) == line
