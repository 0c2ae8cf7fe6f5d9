"""A solver of one's own: the tutorial and docs/extending.md as they stand, and each way in which one goes wrong."""

import json
import re
import shlex
import subprocess
import sys
import threading
import tomllib
from pathlib import Path

import psutil
import pytest
from campaign.folder import ROOT, wait_until
from cli.commands import run

import steadyline
from steadyline import InputError, Unsupported
from steadyline.formulations.plugins import finding, program

ALB = ROOT / "data" / "alb" / "small-8-1.alb"
PAIR = "models: {A: 2, B: 1}\nstations: 2\ntasks: [{id: a, time: {A: 3}}, {id: b, time: {A: 2.5, B: 4}, after: [a]}]\n"
PLAN = '"assignment": {"a": 1, "b": 2}, "sequence": ["A", "A", "B"]'
ALL_AT_ONE = '{"assignment": {"a": 1, "b": 1}, "sequence": ["A", "A", "B"], "optimal": true}'


def blocks(page, language=r"\w+"):
    return re.findall(rf"^```({language})\n(.*?)^```", (ROOT / "docs" / page).read_text(), re.DOTALL | re.MULTILINE)


def printing(text, then=""):
    return ["sh", "-c", f"echo {shlex.quote(text)}; {then}"]


@pytest.fixture
def pair(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("pair.yaml").write_text(PAIR)
    return steadyline.read("pair.yaml")


def solved_by(line, words, **settings):
    return steadyline.solve(line, formulation=f"command:{shlex.join(words)}", **settings)


def test_the_tutorial(folder):
    folder.env["PATH"] = f"{Path(sys.executable).parent}:{folder.env['PATH']}"
    script = ""
    for language, text in blocks("tutorial.md"):
        file = {"python": "mine.py", "yaml": "config.yaml"}.get(language)
        script += f"cat >{file} <<'END'\n{text}END\n" if file else text
    done = subprocess.run(["sh", "-ec", script], cwd=folder.path, env=folder.env, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert re.findall(r"Runs to solve: (\d+)", done.stderr) == ["16", "8"]
    assert "ordered ranks first. On the 8 cases that both solved it is" in done.stderr
    assert "These cases are enough to tell (p = 0.031, effect size 1.00)" in done.stderr
    assert re.search(r"^16 pairs of runs: [1-8] better", done.stdout, re.MULTILINE)
    assert "Two campaigns compared" in (folder / "demo" / "diff.html").read_text()


def test_the_documented_package(folder):
    [(_, stated)] = blocks("extending.md", "toml")
    [(name, target)] = tomllib.loads(stated)["project"]["entry-points"]["steadyline.formulations"].items()
    folder.install(target.split(":")[0], blocks("tutorial.md", "python")[0][1], {name: target.split(":")[1]})
    solution = json.loads(folder.finish(folder.start("solve", "table3.yaml", "--formulation", name, "--json")))
    assert (solution["status"], solution["proof"], solution["lower_bound"]) == ("feasible", None, None)


def test_the_documented_json(pair):
    (_, given), (_, answer) = blocks("extending.md", "json")
    solution = solved_by(pair, printing(answer, "cat >given.json"), time_limit=10)
    asked = json.loads(Path("given.json").read_text())
    assert 0 < asked["time_limit"] <= 10
    assert asked | {"time_limit": 9.998} == json.loads(given)
    assert (solution.status, solution.lower_bound, solution.statistics["nodes"]) == ("feasible", 7.5, 12)


@pytest.mark.parametrize(
    "path", ["data/raw/bicycles.yaml", "data/raw/table3.yaml", "tests/data/cases/rules-all-1.yaml"]
)
def test_a_program_is_given_the_whole_line(pair, path):
    line = steadyline.read(ROOT / path)
    solved_by(line, printing("{}", "cat >given.json"))
    Path("line.json").write_text(json.dumps(json.loads(Path("given.json").read_text())["line"]))
    again = steadyline.read("line.json")
    assert (again.places, again.part_set, again.apart, again.tools) == (
        line.places,
        line.part_set,
        line.apart,
        line.tools,
    )
    assert steadyline.solve(again).cycle_time == steadyline.solve(line).cycle_time


def test_a_false_claim_is_never_shown_as_proven(pair):
    command = f"command:{shlex.join(printing(ALL_AT_ONE))}"
    said = run("solve", "pair.yaml", "--formulation", command, "-o", "claim.json").stdout
    assert ("claimed optimal" in said, "proven" in said) == (True, False)
    stored = json.loads(Path("claim.json").read_text())
    assert (stored["status"], stored["proof"], steadyline.solve(pair).proof) == ("optimal", "claimed", "proven")
    Path("claim.json").write_text(json.dumps(stored | {"proof": "proven"}))
    assert steadyline.load("claim.json").proof == "claimed"
    assert "proven" not in run("verify", "pair.yaml", "claim.json").stdout
    none = "command:" + shlex.join(printing('{"optimal": true}'))
    assert "infeasible (claimed)" in run("solve", "pair.yaml", "--formulation", none, code=1).stdout


def test_reading_a_solution_runs_no_plugin(pair):
    # The mark comes first, since a program may be ended as soon as it has given its last word.
    solution = solved_by(pair, ["sh", "-c", f"touch ran; echo {shlex.quote(ALL_AT_ONE)}"])
    Path("ran").unlink()
    steadyline.save(solution, "claim.json")
    for command in (["verify"], ["simulate"], ["plot", "-o", "plan.html"]):
        run(command[0], "pair.yaml", "claim.json", *command[1:])
    assert not Path("ran").exists()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["true"], "no answer: the program printed nothing"),
        (printing(f"{{{PLAN}}}", "exit 3"), "crashed: the program ended with exit code 3"),
        (printing(f"{{{PLAN}"), "no valid answer: the program printed"),
        (printing("[1]"), "no valid answer: the program printed"),
        (printing('{"asignment": {}}'), "unknown key 'asignment'"),
        (printing('{"assignment": [1, 2]}'), "assignment must map"),
        (printing(f'{{{PLAN}, "bound": NaN}}'), "bound must be a finite number"),
        (printing(f'{{{PLAN}, "optimal": "no"}}'), "optimal must be true or false"),
        (printing(f'{{{PLAN}, "bound": 99}}'), "false claim: its lower bound is above"),
        (printing(f'{{"bound": 12}}{{{PLAN}}}'), "false claim: its lower bound is above"),
        (printing(f'{{{PLAN}}}{{"optimal": true}}'), "false claim: it says that no plan exists"),
        (printing('{"assignment": {"a": 1, "b": 9}, "sequence": ["A", "A", "B"]}'), "gives the task 'b' no station"),
        (printing('{"assignment": {"a": 1, "b": 1}, "sequence": ["A", "B"]}'), "its sequence is not the part set"),
        (["./gone"], "the program './gone' was not found"),
    ],
)
def test_a_programs_fault_is_named(pair, words, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        solved_by(pair, words)


def test_an_interrupt_keeps_a_programs_best_and_leaves_no_child(pair, monkeypatch):
    monkeypatch.setattr(program, "_GRACE_SECONDS", 0.5)
    stop, steps = threading.Event(), []

    def watch(progress):
        steps.append(progress.incumbent)
        threading.Timer(0.3, stop.set).start()

    words = ["sh", "-c", f"sleep 600 & echo $! >child; echo '{{{PLAN}}}'; wait"]
    solution = solved_by(pair, words, stop=stop, on_progress=watch)
    assert (solution.interrupted, solution.status, steps) == (True, "feasible", [solution.cycle_time])
    child = int(Path("child").read_text())
    wait_until(lambda: not psutil.pid_exists(child) or psutil.Process(child).status() == psutil.STATUS_ZOMBIE)


def test_a_plugin_may_count_stations_itself(pair):
    line, options = steadyline.read(ALB), {"objective": "stations"}
    alone = {task.id: number for number, task in enumerate(line.tasks, 1)}
    found = solved_by(line, printing(json.dumps({"assignment": alone, "bound": 3.2, "nodes": 5})), options=options)
    assert (found.objective, found.value, found.bound, found.proof, found.statistics["nodes"]) == (
        "stations",
        8,
        4,
        None,
        5,
    )
    claim = solved_by(line, printing(json.dumps({"assignment": alone, "optimal": True})), options=options)
    assert (claim.proof, claim.message) == ("claimed", "The fewest stations for a takt of 100: 8 (claimed).")
    assert steadyline.verify(line, claim)
    with pytest.raises(InputError, match=r"false plan: its cycle time of \d+ does not keep the takt"):
        solved_by(line, printing(json.dumps({"assignment": dict.fromkeys(alone, 1)})), options=options)
    with pytest.raises(Unsupported, match="it seeks the fewest stations"):
        solved_by(pair, printing("{}"), options=options)


def test_a_plugins_version_follows_its_files(pair):
    Path("mine.py").write_text("import json\nfrom helper import x\n")
    names = ["mine.py:solve", "command:python mine.py --fast"]

    def changed_by(file):
        before = list(map(finding.version_of, names))
        with Path(file).open("a") as code:
            code.write("# more\n")
        return [finding.version_of(name) != old for name, old in zip(names, before, strict=True)]

    assert [changed_by(file) for file in ("mine.py", "helper.py", "other.py")] == [[True] * 2, [True] * 2, [False] * 2]


def test_a_plugin_that_goes_wrong_fails_its_own_run_alone(folder):
    (folder / "pair.yaml").write_text(PAIR)
    (folder / "dies.py").write_text("import os\nos.abort()\n")
    commands = {
        "crashes": ["sh", "-c", "echo last words >&2; kill -SEGV $$"],
        "hangs": "sleep 600",
        "babbles": "yes",
        "lies": printing('{"assignment": {"a": 2, "b": 1}, "sequence": ["A", "A", "B"]}'),
        "boasts": printing(ALL_AT_ONE),
    }
    own = [{"name": name, "command": command} for name, command in commands.items()]
    instances = ["pair.yaml"]
    folder.configure(
        instances=instances, formulations=["ordered", *own, {"name": "dies", "formulation": "dies.py"}], time_limit=0.3
    )
    output = folder.run()
    rows = {row["formulation"]: row for row in folder.runs()}
    causes = {
        "crashes": "crashed",
        "hangs": "hung",
        "babbles": "no valid answer",
        "lies": "false plan",
        "dies": "crashed",
    }
    assert {name: row["message"].split(":")[0] for name, row in rows.items() if row["status"] == "error"} == causes
    assert [(rows[name]["status"], rows[name]["proof"]) for name in ("ordered", "boasts")] == [
        ("optimal", "proven"),
        ("optimal", "claimed"),
    ]
    assert "last words" in (folder / "results" / rows["crashes"]["log_file"]).read_text()
    assert "boasts, seed 0: claimed optimal" in output
    top = (folder / "results" / "report.html").read_text().partition("<main>")[2].partition("Conclusions</h2>")[0]
    assert all(f"<b>{cause}:" in top for cause in causes.values())
    assert "Its claimed optimum of 15 is above" in top
