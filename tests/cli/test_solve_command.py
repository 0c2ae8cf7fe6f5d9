import json
from pathlib import Path

import openpyxl
import pytest
from cli.commands import CASES, TABLE3, run, words

import steadyline
from steadyline.cli.outputs import write_outputs

TASKS = """
models: {A: 2, B: 1}
stations: 2
tasks:
  - {id: last, time: 3, after: [middle], current: 2}
  - {id: middle, time: {A: 2, B: 2}, after: [first], current: 1}
  - {id: first, time: 5, current: 1}
"""


@pytest.fixture
def tasks(tmp_path):
    path = tmp_path / "tasks.yaml"
    path.write_text(TASKS)
    return path


def test_the_summary_says_what_a_planner_needs(tasks):
    lines = words(run("solve", tasks, "--sequence", "A,B,A").stdout)
    for expected in [
        "1 1 5 5 15 100.0%",
        "2 middle, last",
        "1 leaves for 2 middle",
        "2 arrives from 1 middle",
        "Launch order A, B, A",
        "Cycle time 15 per part set, 5 per piece",
        "Efficiency 100.0%",
    ]:
        assert expected in lines
    assert lines[-1].startswith("Status proven optimal")


def test_json_is_the_solution_and_nothing_else(tmp_path):
    result = run("solve", TABLE3, "-k", 3, "--json", "-o", tmp_path / "new" / "out.json")
    assert json.loads(result.stdout)["cycle_time_exact"] == "34/3"
    assert (tmp_path / "new" / "out.json").read_text() == result.stdout


def test_an_infeasible_line_exits_1_and_says_why(tmp_path):
    result = run("solve", CASES / "infeasible-1.yaml", "-o", tmp_path / "plan.xlsx", code=1)
    assert "infeasible (proven)" in result.stdout
    assert "Space is short by 1" in result.stdout
    assert not (tmp_path / "plan.xlsx").exists()


def test_a_replaced_mix_is_said_once(tasks):
    result = run("solve", tasks, "--demand", "A=437,B=212", "--max-pieces", 4, "--json")
    assert result.stderr.count("warning: ") == 1
    assert "A=2, B=1" in result.stderr
    assert json.loads(result.stdout)["mix"] == {"A": 2, "B": 1}


def test_max_moves(tasks, tmp_path):
    assert json.loads(run("solve", tasks, "--max-moves", 0, "--json").stdout)["cycle_time"] == 21
    run("solve", tasks, "-o", tmp_path / "free.json")
    assert "moves:" in run("verify", tasks, tmp_path / "free.json", "--max-moves", 0, code=1).stdout


def test_a_takt_gives_a_solution_and_a_plan(tasks, tmp_path):
    result = run("solve", tasks, "--takt", 10, "--json", "-o", tmp_path / "s.json", "-o", tmp_path / "plan.xlsx")
    assert set(json.loads(result.stdout)["assignment"].values()) == {"1"}
    assert "takt of 10: 1 (proven)" in result.stderr
    assert "on 1 station" in run("verify", tasks, tmp_path / "s.json").stdout
    cells = {cell for sheet in openpyxl.load_workbook(tmp_path / "plan.xlsx") for row in sheet.values for cell in row}
    assert {"first", "middle", "last"} <= cells


def test_an_alb_file_s_cycle_time_is_its_takt(tmp_path):
    path = tmp_path / "line.alb"
    path.write_text(
        "<number of tasks>\n3\n<cycle time>\n10\n<task times>\n1 6\n2 6\n3 4\n<precedence relations>\n1,2\n<end>\n"
    )
    assert "takt of 10: 2 (proven)" in run("solve", path).stdout
    assert "Takt 10 is not kept, by 6 a piece" in words(run("solve", path, "--stations", 1).stdout)


def test_a_work_limit_repeats_its_result():
    first, again = (
        json.loads(run("solve", CASES / "tasks-1.yaml", "--work-limit", 0.1, "--json").stdout) for _ in "12"
    )
    assert first["schedule"] == again["schedule"]


def test_names_stay_text(tmp_path):
    path = tmp_path / "names.yaml"
    path.write_text('name: "[bold]x\\e[2J"\nstations: 1\nmodels: ["[/red]"]\ntasks: [{id: "a\\e]0;t\\a", time: 1}]')
    printed = run("solve", path).stdout
    assert "\x1b" not in printed
    assert all(text in printed for text in ("[bold]x\\x1b[2J", "[/red]", "a\\x1b]0;t\\x07"))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["-k", 0], "k"),
        (["--formulation", "fast"], "fast"),
        (["--time-limit", "nan"], "--time-limit"),
        (["--time-limit", -1], "--time-limit"),
        (["--threads", 0], "threads"),
        (["--max-pieces", 1], "drop a model"),
        (["--max-moves", -1], "move"),
        (["--takt", "soon"], "takt"),
        (["--takt", 5, "--stations", 2], "leave out --stations"),
        (["--sequence", "A,B"], "part set"),
        (["--sequence", "A,A,B", "--formulation", "dedicated"], "sequence"),
        (["-o", "tasks.yaml"], "never overwritten"),
        (["-o", "."], "folder"),
        (["-o", "tasks.yaml/out.json"], "not a folder"),
        (["-o", "plan.csv"], ".json or .xlsx"),
    ],
)
def test_bad_input_is_one_message(tasks, monkeypatch, options, cause):
    monkeypatch.chdir(tasks.parent)
    result = run("solve", "tasks.yaml", *options, code=2)
    assert result.stdout == ""
    [message] = result.stderr.splitlines()
    assert message.startswith("error: ")
    assert cause in message
    assert tasks.read_text() == TASKS


def test_missing_stations_are_asked_for(tasks):
    tasks.write_text("models: [A]\ntasks: [{id: a, time: 1}]")
    assert "--stations" in run("solve", tasks, code=2).stderr


def test_a_file_that_cannot_be_replaced_stays_and_the_result_is_saved_beside_it(tmp_path, monkeypatch):
    """As Windows refuses while Excel has it open."""
    held, replace = tmp_path / "plan.xlsx", Path.replace
    for name in ("plan.xlsx", "plan-2.xlsx"):
        (tmp_path / name).write_text("mine")

    def unless_held(draft, target):
        if target == held:
            raise PermissionError(13, "Access is denied")
        return replace(draft, target)

    monkeypatch.setattr(Path, "replace", unless_held)
    result = run("solve", TABLE3, "-o", held, "-o", tmp_path / "plan.json", code=2)
    assert "open in another program, or protected, so the result is saved beside it as plan-3.xlsx" in result.stderr
    assert "proven optimal" in result.stdout
    starts = {file.name: file.read_bytes()[:1] for file in tmp_path.iterdir()}
    assert starts == {"plan.xlsx": b"m", "plan-2.xlsx": b"m", "plan-3.xlsx": b"P", "plan.json": b"{"}


def test_a_search_that_is_stopped_before_its_first_plan_keeps_an_earlier_file(tmp_path):
    line = steadyline.read(TABLE3)
    stopped = steadyline.Solution(
        instance=line.name, formulation="ordered", k=1, status=steadyline.Status.UNKNOWN, interrupted=True
    )
    (earlier := tmp_path / "earlier.json").write_text("an earlier plan")
    write_outputs([earlier, tmp_path / "new.json"], line, stopped)
    assert earlier.read_text() == "an earlier plan"
    assert json.loads((tmp_path / "new.json").read_text())["interrupted"]
