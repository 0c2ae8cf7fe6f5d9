"""What the server answers to edits, searches and downloads."""

import json
import random
import time
from collections import Counter
from dataclasses import replace
from fractions import Fraction

import pytest
from cli.commands import run
from first_come import by_the_rules
from openpyxl import load_workbook
from planner_page.client import BICYCLES, LARGE, PUMPS, Refused, balance_of
from solvers.random_lines import random_line, with_rules

import steadyline
from steadyline import Plan
from steadyline.formats import yaml_line
from steadyline.formats.scenario import Scenario
from steadyline.line.request import Request
from steadyline.planner_page.board import Board, whole_plan
from steadyline.planner_page.launch_orders import at_mix, with_part_sets
from steadyline.planner_page.replay import replay_of
from steadyline.planner_page.searches import Wish, optimised
from steadyline.verifier.balance import check_balance

EDITS = [
    {"kind": "move", "task": "40", "station": "2"},
    {"kind": "pin", "task": "40", "pinned": True},
    {"kind": "places", "station": "2", "count": 2},
    {"kind": "buffer", "station": "1", "count": 1},
    {"kind": "insert", "after": "2"},
    {"kind": "move", "task": "70", "station": "3"},
    {"kind": "demand", "model": "Basic", "text": "2"},
    {"kind": "even", "part_sets": 2},
    {"kind": "reorder", "source": 1, "target": 3},
    {"kind": "takt", "text": "47,5"},
    {"kind": "cv", "text": "15%"},
    {"kind": "unit", "text": "cmin"},
    {"kind": "stations", "text": "6"},
    {"kind": "remove", "station": "5"},
]


def scattered(seed, **sizes):
    """A board with its tasks anywhere, so that it breaks rules."""
    line = with_rules(random_line(seed, **{"tasks": (4, 7), "stations": (2, 4)} | sizes), seed)
    rng = random.Random(seed)
    return board_of(
        line, whole_plan(line, {task.id: rng.choice(line.stations).name for task in line.tasks}, line.sequence)
    )


def board_of(line, plan):
    return Board(Scenario.of("Main", line)).with_plan(plan)


def positions_of(board):
    names = [station.name for station in board.line.stations]
    return [names.index(task.current) for task in board.line.tasks]


@pytest.mark.parametrize("seed", range(30))
def test_the_answer_is_the_first_come_cycle_time_whatever_rules_are_broken(seed):
    board = scattered(seed)
    expected = by_the_rules.cycle_time(board.line, positions_of(board), board.order)
    assert Fraction(board.run.cycle_time_exact) == expected


@pytest.mark.parametrize("seed", range(30))
def test_a_station_is_lit_exactly_where_the_verifier_has_nothing_against_the_task(seed):
    board = scattered(seed)
    for task in board.line.tasks:
        for station, found in zip(board.line.stations, board.obstacles(task.id), strict=True):
            faults = check_balance(board.line, board.assignment | {task.id: station.name})
            assert {fault.rule for fault in found} == {fault.rule for fault in faults if task.id in fault.tasks}


@pytest.mark.parametrize("seed", range(20))
def test_optimising_reaches_the_optimum_around_the_pins(seed):
    line = scattered(seed, tasks=(4, 5), stations=(2, 3), pieces=(2, 3), k=(1, 2), space=0).line
    tasks = (replace(line.tasks[0], pinned=True, stations=None), *line.tasks[1:])
    line = replace(line, tasks=tasks, part_sets=1, max_moves=None, together=(), sequence=None)
    moves = (None, 2)[seed % 2]
    optimum = by_the_rules.optimum(replace(line, max_moves=moves), 1)
    found = optimised(board_of(line, Plan.of_today(line)), Wish(seconds=60, moves=moves), Request())
    if optimum is None:
        assert (found.plan, found.message[:28]) == (None, "No plan keeps all the rules.")
    else:
        best = board_of(line, found.plan or Plan.of_today(line))
        assert (Fraction(best.run.cycle_time_exact), best.violations) == (optimum[0], [])
        assert (best.line.tasks[0], "proven" in found.message) == (tasks[0], True)


@pytest.mark.parametrize("seed", range(15))
def test_a_replay_seats_each_piece_alone_and_within_the_station_s_places(seed):
    board = scattered(seed, extras=0.7)
    replay, free_from = replay_of(board), {}
    assert replay["stays"]
    for stay in sorted(replay["stays"], key=lambda stay: stay["enter"]):
        station, places = board.line.stations[stay["station"]], board.line.places[stay["station"]]
        assert stay["seat"] < places * (station.buffer if stay["isBuffer"] else 1)
        seat = stay["station"], stay["isBuffer"], stay["seat"]
        assert free_from.get(seat, 0) <= stay["enter"] <= stay["done"] <= stay["leave"]
        free_from[seat] = stay["leave"]


def test_a_table_opens_as_it_stands_today(client):
    board = client.upload("pumps.csv", PUMPS)["board"]
    assert [station["times"] for station in board["stations"]] == [[54, 69], [54, 77], [30, 37]]
    assert [station["isBottleneck"] for station in board["stations"]] == [False, True, False]
    # Each model is held up by the slower of itself at station 1 and the other at station 2.
    assert (board["now"]["perPartSet"], board["now"]["perHour"]) == (77 + 69, pytest.approx(3600 / 73))
    assert board["now"]["working"] == pytest.approx(321 / 3 / 146)
    assert board["now"]["blocked"] == pytest.approx((77 - 54) / 3 / 146)
    assert board["now"] == board["start"]


def test_every_edit_is_undone_and_redone(client):
    boards = [client.upload("pumps.csv", PUMPS)["board"], *(client.edit(**edit) for edit in EDITS)]
    assert len({json.dumps(board) for board in boards}) == len(boards)
    assert [client.post("undo")["board"] for _ in EDITS] == boards[-2::-1]
    assert client.post("undo")["board"] == boards[0]
    assert [client.post("redo")["board"] for _ in EDITS] == boards[1:]


def test_a_fact_holds_for_the_starting_plan_too_and_a_decision_does_not(client):
    first = client.upload("pumps.csv", PUMPS)["board"]
    assert client.edit("places", station="2", count=2)["start"] == first["start"]
    board = client.edit("cv", text="0.3")
    assert (board["start"]["places"], board["now"]["places"]) == (3, 4)
    assert board["start"]["perPiece"] - board["start"]["reach"] > first["start"]["perPiece"]
    assert board["gain"] == pytest.approx(board["start"]["perPiece"] / board["now"]["perPiece"] - 1)


def test_a_model_with_no_demand_is_left_out_and_can_come_back(client):
    first = client.upload("pumps.csv", PUMPS)["board"]
    board = client.edit("demand", model="Plus", text="0")
    assert (board["now"]["perPiece"], [model["pieces"] for model in board["demand"]]) == (54, [1, 0])
    with pytest.raises(Refused, match="the demand of every model is 0"):
        client.edit("demand", model="Basic", text="0")
    assert client.edit("demand", model="Plus", text="1") == first


def test_a_limit_on_machines_is_shown_and_then_kept(client):
    client.upload("shirt.csv", "Task,Time,Machine,Station\na,1,saw,1\nb,1,iron,1\nc,1,saw,2\nd,1,iron,2\n")
    assert [fault["rule"] for fault in client.edit("max_machines", text="1")["broken"]] == ["machines"] * 2
    assert sorted(station["machines"] for station in client.optimise()["stations"]) == [["iron"], ["saw"]]


def test_what_is_kept_opens_as_it_was_left_and_fits_the_commands(client, tmp_path):
    client.upload("pumps.csv", PUMPS)
    board = [client.edit(**edit) for edit in EDITS][-1]
    line, solution, workbook = (client.download(kind, tmp_path) for kind in ("yaml", "json", "xlsx"))
    again = client.upload("kept.yaml", line.read_bytes())["board"]
    kept = ("name", "stations", "order", "models", "takt", "cv", "unit", "now")
    assert [again[key] for key in kept] == [board[key] for key in kept]
    run("verify", line, solution)
    stored = json.loads(solution.read_text())
    assert stored["cycle_time"] == pytest.approx(board["now"]["perPartSet"], rel=0.01)
    compared = json.loads(run("compare", line, "--work-limit", 0.05, "--json").stdout)
    assert compared["today"]["sequence"] == stored["launch_order"]
    assert compared["best"]["assignment"]["40"] == "2"
    assert "Fit the seal" in {cell.value for row in load_workbook(workbook)["Tasks"] for cell in row}
    (tmp_path / "pumps.csv").write_text(PUMPS)
    run("verify", tmp_path / "pumps.csv", solution, "--demand", "Basic=2,Plus=1")


def test_a_plan_that_breaks_a_rule_is_kept_but_is_no_solution(client, tmp_path):
    client.upload("pumps.csv", PUMPS)
    [broken] = client.edit("move", task="90", station="1")["broken"]
    assert (broken["rule"], broken["tasks"]) == ("precedence", ["90", "80"])
    with pytest.raises(Refused, match=r"breaks a rule \(precedence: task 90 is at station 1"):
        client.download("json", tmp_path)
    summary = load_workbook(client.download("xlsx", tmp_path))["Summary"]
    assert any(broken["message"] in str(cell.value) for row in summary for cell in row)
    assert client.upload("kept.yaml", client.download("yaml", tmp_path).read_bytes())["board"]["broken"] == [broken]
    assert client.optimise()["broken"] == []


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        ({"kind": "move", "task": "15", "station": "1"}, "unknown task '15'"),
        ({"kind": "move", "task": "10", "station": "9"}, "unknown station '9'"),
        ({"kind": "places", "station": "1", "count": 101}, "from 1 to 100"),
        ({"kind": "reorder", "source": 0, "target": 2}, "no such position"),
        ({"kind": "even", "part_sets": 501}, "pieces in the launch order"),
        ({"kind": "stations", "text": "2.5"}, "whole number from 1 to 1,000"),
        ({"kind": "stations", "text": "1e999999"}, "the number of stations"),
        ({"kind": "takt", "text": "1,250"}, "a number such as"),
        ({"kind": "takt", "text": "50%"}, "a number such as"),
        ({"kind": "stations", "text": "300%"}, "a number such as"),
        ({"kind": "part_sets", "count": 0}, "part sets"),
        ({"kind": "takt", "text": "-3"}, "must not be negative"),
        ({"kind": "cv", "text": "15"}, "3"),
        ({"kind": "demand", "model": "Basic", "text": "many"}, "'many'"),
        ({"kind": "max_machines", "text": "-1"}, "whole number from 0"),
        ({"kind": "unit", "text": "weeks"}, "unknown unit"),
        ({"kind": "paint"}, "paint"),
    ],
)
def test_a_bad_edit_gets_its_cause_and_changes_nothing(client, edit, message):
    desk = client.upload("pumps.csv", PUMPS)
    with pytest.raises(Refused, match=message):
        client.post("edit", **edit)
    assert client.get("desk") == desk


def test_the_tasks_of_a_station_that_goes_join_the_one_before(client):
    client.upload("pumps.csv", PUMPS)
    assert list(balance_of(client.edit("remove", station="2")).values()) == list("111111133")
    board = client.edit("insert", after="1")
    assert [station["name"] for station in board["stations"]] == ["1", "4", "3"]
    client.upload("bicycles.yaml", BICYCLES.read_bytes())
    with pytest.raises(Refused, match="task 'final test' may only be at station 'finish', which must stay"):
        client.edit("remove", station="finish")


def test_a_proof_names_the_pins(client):
    client.upload("pumps.csv", PUMPS)
    client.edit("pin", task=next(iter(balance_of(client.get("desk")["board"]))), pinned=True)
    assert "that is proven for 1 pinned task and " in client.optimise()["message"]


def test_a_proof_names_its_limits(client):
    client.upload("pumps.csv", PUMPS)
    orders = "launch orders of up to 3 part sets."
    assert client.optimise(moves=1)["message"] == f"No plan is faster: that is proven for at most 1 move and {orders}"
    assert client.optimise()["message"] == f"No plan is faster: that is proven for {orders}"
    client.edit("demand", model="Plus", text="0")
    assert client.optimise()["message"] == "No plan is faster: that is proven."


def test_pins_that_contradict_precedence_are_named(client):
    client.upload("pumps.csv", PUMPS)
    client.edit("move", task="90", station="1")
    for task in ("80", "90"):
        board = client.edit("pin", task=task, pinned=True)
    after = client.optimise()
    assert after["stations"] == board["stations"]
    assert after["message"].startswith("No plan keeps all the rules.")
    assert "'80'" in after["message"]


def test_a_search_holds_the_board_until_it_is_stopped(client):
    line = steadyline.read(LARGE)
    crowded = yaml_line.dumps(board_of(line, whole_plan(line, {}, None)).line)
    per_piece = client.upload("line.yaml", crowded)["board"]["now"]["perPiece"]
    client.post("optimise", seconds=3600, moves=None)
    with pytest.raises(Refused, match="a search is running"):
        client.post("undo")
    while (client.get("search")["best"] or per_piece) > per_piece / 3:
        time.sleep(0.02)
    client.post("stop")
    board = client.settled()["board"]
    assert board["message"].startswith("Stopped.")
    assert (board["gain"] > 1, board["broken"]) == (True, [])
    before = balance_of(client.post("undo")["board"])
    moved = {task: (before[task], at) for task, at in balance_of(board).items() if at != before[task]}
    assert {move["task"]: (move["source"], move["target"]) for move in board["moves"]} == moved


@pytest.mark.parametrize(
    ("text", "stations", "message"),
    [
        ("takt: 10\ntasks: [{id: a, time: 6}, {id: b, time: 6}, {id: c, time: 4}]", 2, "takt of 10: 2"),
        ("tasks: [{id: a, time: 6}, {id: b, time: 6}, {id: c, time: 4}]", 2, "2 is a guess"),
        ("takt: 5\ntasks: [{id: a, time: 6}, {id: b, time: 6}]", 2, "takt"),
        ("stations: 1\napart: [a, b]\ntasks: [{id: a, time: 6}, {id: b, time: 6}]", 1, "must be apart"),
        ("stations: 2\ntasks: [{id: a, time: 6, current: '2'}, {id: b, time: 0, after: [a]}]", 2, "had no station"),
        ("stations: 2\ntasks: [{id: a, time: 0}]", 2, ""),
        ("station_times: {A: [3, 4, 5], B: [5, 1, 2]}", 3, ""),
        ("random_order: true\nstation_times: {A: [3, 4], B: [5, 1]}", 2, ""),
        ("random_order: true\nmodels: [A, B]\nstations: 2\ntasks: [{id: a, time: {A: 2}}, {id: b, time: 3}]", 2, ""),
        ("models: {A: 437, B: 212}\nstations: 2\ntasks: [{id: a, time: {A: 2}}, {id: b, time: 3}]", 2, ""),
        ("models: [A, B]\nsequence: [B, A]\nstations: 2\ntasks: [{id: a, time: {A: 2}}, {id: b, time: 3}]", 2, ""),
    ],
)
def test_every_kind_of_line_opens_plays_optimises_and_is_kept(client, tmp_path, text, stations, message):
    board = client.upload("line.yaml", text)["board"]
    assert (len(board["stations"]), message in board["message"]) == (stations, True)
    client.get("replay")
    board = client.optimise(0.3)
    assert "failed" not in board["message"]
    line = client.download("yaml", tmp_path)
    assert "Summary" in load_workbook(client.download("xlsx", tmp_path))
    if not board["broken"]:
        run("verify", line, client.download("json", tmp_path))
    assert client.upload("kept.yaml", line.read_bytes())["board"]["now"] == board["now"]


@pytest.mark.parametrize("seed", range(40))
def test_a_chosen_order_fits_any_mix_and_is_itself_at_its_own(seed):
    rng = random.Random(seed)
    mix, other = ({model: rng.randint(1, 6) for model in rng.sample("ABCD", rng.randint(1, 4))} for _ in range(2))
    order = tuple(rng.sample(list(mix), counts=[2 * count for count in mix.values()], k=2 * sum(mix.values())))
    fitted = Counter(at_mix(order, other))
    assert fitted == {model: count * fitted.total() // sum(other.values()) for model, count in other.items()}
    assert at_mix(order, mix) == order == with_part_sets(with_part_sets(order, mix, 5), mix, 2)


def test_the_workbook_opens_as_it_was_left(client, tmp_path):
    client.upload("pumps.csv", PUMPS)
    board = [client.edit(**edit) for edit in EDITS][-1]
    again = client.upload("kept.xlsx", client.download("xlsx", tmp_path).read_bytes())["board"]
    kept = ("name", "stations", "order", "demand", "takt", "cv", "unit", "now")
    assert [again[key] for key in kept] == [board[key] for key in kept]


def test_a_refusal_is_whole_sentences_with_its_choices_as_buttons(client):
    error = client.upload("parts.csv", "Task,Machine time,Manual time,Station\na,5,2,1\nb,1,3,2\n")["reading"]["error"]
    assert error["text"] == "parts.csv: row 1: the columns 'Machine time', 'Manual time' may each be the task time."
    offer = error["offers"][-1]
    assert offer.pop("label") == "Add them up to one time"
    assert client.post("option", **offer)["board"]["now"]["perPiece"] == 7
    error = client.upload("words.csv", "Task,Description\na,Saw\nb,File\n")["reading"]["error"]
    assert error["text"].endswith("holds task times. The role “time” can be chosen above a column.")
