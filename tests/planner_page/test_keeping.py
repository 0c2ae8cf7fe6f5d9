"""Nothing is lost: restarts, kills, full disks, and files that change."""

import errno
import gc
import os
import random
import shutil
import sqlite3
import subprocess
import threading
from http.client import HTTPException
from itertools import count

import pytest
from cli.commands import COMMAND, ROOT, run
from planner_page.client import PUMPS, Client, Refused, balance_of, served

import steadyline
from steadyline.planner_page.board import Board
from steadyline.planner_page.keeping import logbook
from steadyline.planner_page.reading import Reading


@pytest.fixture
def table(tmp_path):
    (tmp_path / "pumps.csv").write_text(PUMPS)
    return tmp_path / "pumps.csv"


def opened(client, path, **how):
    client.post("open", name=str(path), **how)
    return client.settled()


def test_a_restart_brings_back_the_line_with_its_undo_and_redo(table):
    with served() as client:
        boards = [opened(client, table)["board"], client.edit("takt", text="70"), client.optimise()]
        client.edit("copy_scenario", name="Next")
        client.post("undo")
    with served() as client:
        [recent] = client.get("recent")
        assert (client.get("desk")["board"], recent["file"], recent["hasWork"]) == (None, str(table), True)
        desk = opened(client, table)
        assert (desk["board"], desk["redo"], desk["keeping"]["isResumed"]) == (boards[2], "copy the plan as Next", True)
        assert len(boards[2]["tradeOff"]) > 1
        assert client.post("take", number=0)["board"]["moves"] == []
        assert [client.post("undo")["board"] for _ in range(3)] == boards[::-1]
        assert opened(client, table, is_anew=True)["board"] == boards[0]


def test_an_undo_goes_back_to_the_line_that_was_open_before(client):
    client.upload("pumps.csv", PUMPS)
    first = client.edit("takt", text="70")
    second = client.upload("other.csv", "Task,Time,Station\na,5,1\n")["board"]
    assert (client.post("undo")["board"], client.post("redo")["board"]) == (first, second)


def test_one_server_has_a_line_at_a_time_and_another_starts_from_the_file(client, table):
    opened(client, table)
    client.edit("takt", text="70")
    with served() as other:
        [recent] = other.get("recent")
        for name in ("resume", "discard"):
            with pytest.raises(Refused, match="another `steadyline open` has this line"):
                other.post(name, key=recent["key"])
        assert opened(other, table)["board"]["takt"] == ""


def test_only_lines_with_no_work_leave_the_recent_ones(client):
    client.upload("first.csv", PUMPS)
    client.edit("takt", text="70")
    for n in range(25):
        client.upload(f"line{n}.csv", PUMPS)
    names = [line["name"] for line in client.get("recent")]
    assert names == [*(f"line{n}" for n in range(24, 3, -1)), "first"]


def test_earlier_uploads_and_steps_are_not_held_in_memory(client):
    def alive():
        gc.collect()
        return sum(isinstance(each, Board | Reading) for each in gc.get_objects())

    counts = []
    for n in range(2):
        for takt in range(60, 72):
            client.upload("pumps.csv", PUMPS)
            client.edit("takt", text=str(takt + n))
        for takt in range(80, 92 + 10 * n):
            client.edit("takt", text=str(takt))
        counts.append(alive())
    assert counts[1] <= counts[0]


def test_the_oldest_steps_go_with_their_parts(client, home, monkeypatch):
    monkeypatch.setattr(logbook, "MOST_STEPS", 3)
    client.upload("pumps.csv", PUMPS)
    for takt in range(60, 70):
        client.edit("takt", text=str(takt))
    assert [client.post("undo")["board"]["takt"] for _ in range(4)] == ["68", "67", "66", "66"]
    [path] = home.glob("lines/*.logbook")
    # Four steps with a board each, and the spreadsheet.
    assert sqlite3.connect(path).execute("SELECT count(*) FROM parts").fetchone() == (9,)


@pytest.mark.parametrize("seed", range(19))
def test_a_killed_server_loses_no_confirmed_edit_and_damages_no_file(tmp_path, table, seed):
    rng, project, takts = random.Random(seed), tmp_path / "pumps.steadyline", count(100)
    confirmed = saved = ""
    for turn in range(2 if seed else 3):
        words = [*COMMAND, "open", project if saved else table, "--no-browser"]
        with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
            try:
                client = Client(server.stdout.readline().strip())
                # The edit that was on its way may have been kept too.
                assert client.settled()["board"]["takt"] in (confirmed, str(int(confirmed or 99) + 1))
                if turn == (1 if seed else 2):
                    assert client.post("undo")["board"]["takt"] < str(int(confirmed) + 1)
                    break
                confirmed = client.edit("takt", text=str(next(takts)))["takt"]
                client.post("save", name=str(project), may_replace=True)
                saved = confirmed
                threading.Timer(rng.uniform(0, 0.4), server.kill).start()
                with pytest.raises((OSError, HTTPException)):
                    for takt in takts:
                        confirmed = client.post("edit", kind="takt", text=str(takt))["board"]["takt"]
                        if rng.random() < 0.5:
                            client.post("save")
                            saved = confirmed
            finally:
                server.kill()
        assert int(saved) <= steadyline.read(project).takt <= int(confirmed)
    assert table.read_text() == PUMPS


def test_a_full_disk_is_said_and_the_work_stays_until_there_is_room(table, tmp_path, monkeypatch):
    with served() as client:
        opened(client, table)
        client.post("save", name=str(tmp_path / "kept"))
        before, connect = (tmp_path / "kept.steadyline").read_bytes(), logbook.Logbook._opened

        def full(self):
            (database := connect(self)).execute("PRAGMA max_page_count = 1")
            return database

        def no_space(_):
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

        with monkeypatch.context() as patch:
            patch.setattr(logbook.Logbook, "_opened", full)
            patch.setattr(os, "fsync", no_space)
            for row in range(6):
                client.cell("tasks", row, "note:Long", random.Random(row).randbytes(9000).hex())
            assert client.get("desk")["keeping"]["trouble"].endswith("lines: database or disk is full")
            with pytest.raises(Refused, match=r"kept\.steadyline: cannot be written: No space left on device"):
                client.post("save")
            for leaving in ("close", "example", "new"):
                with pytest.raises(Refused, match="leaving it would lose them"):
                    client.post(leaving)
            for way in ["undo"] * 6 + ["redo"] * 6:
                board = client.post(way)["board"]
        assert sorted(path.name for path in tmp_path.iterdir()) == ["kept.steadyline", "pumps.csv"]
        assert (tmp_path / "kept.steadyline").read_bytes() == before
        monkeypatch.setattr(
            logbook.Logbook,
            "_opened",
            lambda self: (own := connect(self)).execute("PRAGMA max_page_count = 99999") and own,
        )
        assert client.get("desk")["keeping"]["trouble"] is None
    with served() as client:
        assert opened(client, tmp_path / "kept.steadyline")["board"] == board


def test_a_save_replaces_only_a_project_and_only_with_consent(client, table, tmp_path):
    opened(client, table)
    client.post("save", folder=str(tmp_path), name="pumps.csv")
    (tmp_path / "link.steadyline").symlink_to(table)
    (tmp_path / "folder.steadyline").mkdir()
    for name, message in {
        "link": "no project",
        "folder": "no project",
        "none/a": "no such folder",
        "a" * 300: "too long",
    }.items():
        with pytest.raises(Refused, match=message):
            client.post("save", folder=str(tmp_path), name=name, may_replace=True)
    shutil.copy(tmp_path / "pumps.csv.steadyline", tmp_path / "other.steadyline")
    with pytest.raises(Refused, match="it exists already"):
        client.post("save", folder=str(tmp_path), name="other")
    assert (table.read_text(), len(list(tmp_path.iterdir()))) == (PUMPS, 5)


def test_a_project_that_changed_on_disk_is_noticed_and_can_be_loaded(client, table, tmp_path):
    opened(client, table)
    client.edit("takt", text="70")
    project = tmp_path / "kept.steadyline"
    assert client.post("save", name=str(project))["keeping"]["changed"] == {}
    project.write_text(project.read_text().replace('"70"', '"77"'))
    client.edit("takt", text="71")
    assert client.get("changes") == {"project": "kept.steadyline"}
    with pytest.raises(Refused, match="it has changed on disk"):
        client.post("save")
    desk = client.post("change", file="project", is_taken=True)
    assert (desk["board"]["takt"], desk["keeping"]["changed"], desk["keeping"]["hasWork"]) == ("77", {}, False)
    assert client.post("undo")["board"]["takt"] == "71"


def test_a_damaged_or_newer_logbook_is_left_alone(client, table, home):
    opened(client, table)
    client.edit("takt", text="70")
    client.post("close")
    [path] = home.glob("lines/*.logbook")
    sqlite3.connect(path, isolation_level=None).execute("PRAGMA user_version = 2")
    (path.parent / "torn.logbook").write_bytes(b"no database" * 99)
    assert (client.get("recent"), opened(client, table)["board"]["takt"], path.exists()) == ([], "", True)


def test_the_first_logbook_and_project_still_open(client, home):
    stored = ROOT / "tests" / "data" / "project-1"
    shutil.copytree(stored / "lines", home / "lines")
    board = client.post("resume", key=client.get("recent")[0]["key"])["board"]
    assert (board["scenarios"], board["takt"], balance_of(board)["70"]) == (["Main", "Spring"], "65", "3")
    assert client.post("undo")["board"]["takt"] == "65"
    client.upload("pumps.steadyline", (stored / "pumps.steadyline").read_bytes())
    assert [each["figures"]["perPiece"] for each in client.get("scenarios")] == [73, 63]
    assert (len(client.get("day")["pieces"]), client.get("write-back")) == (3, [])
    assert "notes: {Torque: " in run("convert", stored / "pumps.steadyline", "--scenario", "Spring").stdout


def test_a_fault_in_any_scenario_of_a_project_is_named(client):
    text = (ROOT / "tests/data/project-1/pumps.steadyline").read_text()
    desk = client.upload("pumps.steadyline", text.replace('{"current": "3"}', '{"after": ["7"]}'))
    assert "scenario 'Spring': task '70' comes after unknown task '7'" in desk["reading"]["error"]["text"]
