"""A new version of the spreadsheet."""

import pytest
from planner_page.client import PUMPS, balance_of

NEW = (
    PUMPS.replace("24,35", "24,38")
    .replace("40,Fit the seal,9,14,30,1\n", "")
    .replace("16,22,40,2", "16,22,30,2")
    .replace("80,Test", "75,Check the wiring,5,5,70,\n80,Test")
)


def offered(client, text, name="pumps.csv"):
    version = client.upload(name, text, to="offer")["version"]
    return version and [tuple(change.values()) for change in version["changes"]]


def test_what_changed_is_shown_and_then_taken_in_every_scenario_with_its_plan(client):
    client.upload("pumps.csv", PUMPS)
    client.edit("copy_scenario", name="Next")
    before = balance_of(client.edit("move", task="70", station="3"))
    assert offered(client, NEW) == [
        ("40 Fit the seal", "removed", "station 1", ""),
        ("50 Mount the impeller", "predecessors", "40", "30"),
        ("60 Mount the motor", "time Plus", "35", "38"),
        ("75 Check the wiring", "new", "", "station 2"),
    ]
    assert balance_of(client.get("desk")["board"]) == before
    after = balance_of(client.post("version", is_taken=True)["board"])
    assert after == {task: at for task, at in before.items() if task != "40"} | {"75": "3"}
    assert client.post("show", scenario="Main")["board"]["stations"][1]["times"] == [59, 85]
    assert offered(client, NEW) == []


def test_edits_in_the_page_stay_unless_the_file_has_changed_the_same(client, tmp_path):
    client.upload("pumps.csv", PUMPS)
    client.cell("tasks", 5, "time:Basic", "20")
    client.cell("tasks", 5, "time:Plus", "30")
    client.cell("tasks", 5, "name", "motor")
    client.edit("split", task="10")
    client.edit("remove_rows", grid="tasks", row=9, count=1)
    offered(client, NEW)
    client.post("version", is_taken=True)
    tasks = {task.id: task for task in client.line(tmp_path).tasks}
    assert list(tasks) == ["10", "10b", "20", "30", "50", "motor", "70", "75", "80"]
    assert (tasks["motor"].time, tasks["70"].after, tasks["20"].after) == (
        {"Basic": 20, "Plus": 38},
        ("motor",),
        ("10b",),
    )
    assert "60,Mount the motor,24,38,30,2\n" in client.download("written-back", tmp_path).read_text()


def test_models_come_and_go_with_the_file(client):
    client.upload("pumps.csv", PUMPS)
    client.edit("demand", model="Basic", text="3")
    assert ("The line", "demand Pro", "", "1") in offered(client, PUMPS.replace("Plus", "Pro"))
    board = client.post("version", is_taken=True)["board"]
    assert ({each["name"]: each["pieces"] for each in board["demand"]}, board["stations"][0]["times"]) == (
        {"Basic": 3, "Pro": 1},
        [54, 69],
    )


def test_it_is_read_as_the_last_one_was(client):
    text = "Task,Machine time,Manual time,Station\na,5,2,1\nb,1,3,2\n"
    client.upload("parts.csv", text)
    client.post("option", option="column", value="time=Manual time")
    assert offered(client, text.replace(",3,", ",4,"), "parts-2.csv") == [("b", "time product", "3", "4")]


@pytest.mark.parametrize(
    "text", ["Task,Time,Station\na,5,1\n", PUMPS.replace(" the ", " a ").replace(",Test", ",Look")]
)
def test_another_line_is_opened_as_one(client, text):
    client.upload("pumps.csv", PUMPS)
    assert (offered(client, text, "other.csv"), client.get("desk")["board"]["name"]) == (None, "other")


def test_a_version_that_closes_a_loop_with_an_edit_is_refused(client):
    client.upload("pumps.csv", PUMPS)
    board = client.cell("tasks", 4, "after", "40; 70")
    desk = client.upload("pumps.csv", PUMPS.replace("20,60,2", "20,50,2"), to="offer")
    assert (desk["version"], desk["board"]) == (None, board)
    assert "precedence loop" in desk["reading"]["error"]["text"]
