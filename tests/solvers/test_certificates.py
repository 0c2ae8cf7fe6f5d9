"""What `verify` confirms of a bound, and what it refuses."""

import json
import random
import re
import subprocess
import sys
from dataclasses import replace
from decimal import Decimal

import pytest
from cli.commands import ROOT, run
from people import every_roster
from rules.test_searches import ruled
from solvers.test_covering import long_tasks

import steadyline
from steadyline import Line, Person, Station, Task
from steadyline.formats import yaml_line
from steadyline.line import limits
from steadyline.verifier.relaxed import Relaxed, is_bounded_by_loads

WORK = {"time_limit": None, "work_limit": 2}
# Its load needs 3 stations at a takt of 10, but no two neighbours fit on one.
TIMES = (3, 8, 3, 8, 3)
CHAIN = Line(
    name="chain",
    models={"A": 1},
    takt=Decimal(10),
    tasks=tuple(Task(id=str(n), time={"A": Decimal(t)}, after=(str(n - 1),) * (n > 1)) for n, t in enumerate(TIMES, 1)),
)


@pytest.fixture
def files(tmp_path):
    line, solution = tmp_path / "chain.yaml", tmp_path / "chain.json"
    line.write_text(yaml_line.dumps(CHAIN))
    run("solve", line, "--takt", 10, "-o", solution)

    def verified(change=lambda _: None, code=0, as_json=True):
        change(document := json.loads(solution.read_text()))
        (changed := tmp_path / "changed.json").write_text(json.dumps(document))
        output = run("verify", line, changed, *["--json"] * as_json, code=code).output
        return json.loads(output) if as_json else " ".join(output.split())

    return json.loads(solution.read_text()), verified


def test_a_bound_from_the_lp_carries_its_proof(files):
    document, verified = files
    assert list(document["certificate"]) == ["takt", "capacity", "weights"]
    assert (document["certificate"]["takt"], document["bound"], verified()["bound_checked"]) == ("10", 5, 5)
    assert "all is confirmed by its certificate. So none can be lower." in verified(as_json=False)


def test_without_it_only_the_load_is_confirmed(files):
    assert files[1](lambda document: document.pop("certificate"))["bound_checked"] == 3
    assert "3 is confirmed by the loads." in files[1](lambda document: document.pop("certificate"), as_json=False)


@pytest.mark.parametrize(
    ("change", "says"),
    [
        (lambda own: own["weights"].update({"3": own["capacity"] + 1}), "could hold the tasks '3'"),
        (lambda own: own["weights"].update({"2": 0}), "a bound of 5 rests on it, and it gives 4"),
        (lambda own: own.update(capacity=own["capacity"] * 2), "a bound of 5 rests on it, and it gives 3"),
        (lambda own: own.update(capacity=own["capacity"] * 2, proves=4), "a bound of 4 rests on it, and it gives 3"),
        (lambda own: own.update(takt="9"), "it gives 0"),
        (lambda own: own.update(takt="11"), "could hold the tasks"),
        (lambda own: own.update(takt="soon"), "its takt must be a number"),
        (lambda own: own.update(capacity=0), "its capacity must be"),
        (lambda own: own["weights"].update({"6": 1}), "the line has no task 6"),
        (lambda own: own["weights"].update({"2": -1}), "the weight of task 2 must be"),
        (lambda own: own.update(capacities={"P1": 0}), "nobody called P1"),
    ],
)
def test_a_false_certificate_is_refused(files, change, says):
    found = files[1](lambda document: change(document["certificate"]), code=1)
    [violation] = found["violations"]
    assert (violation["rule"], found["bound_checked"]) == ("certificate", None)
    assert says in violation["message"]


def test_a_certificate_may_say_that_it_proves_only_a_part(files):
    def weaken(document):
        document["certificate"]["weights"]["2"] = 0
        document["certificate"]["proves"] = 4

    assert files[1](weaken)["bound_checked"] == 4


def test_past_a_limit_it_is_neither_confirmed_nor_refused(files, monkeypatch):
    monkeypatch.setattr(limits, "MAX_CERTIFIED_TASKS", 4)
    assert files[1]()["bound_checked"] == 3
    assert "past the limits" in files[1](as_json=False)


PAIRS = replace(CHAIN, tasks=tuple(replace(task, time={"A": task.time["A"] + 6}) for task in CHAIN.tasks))
QUESTIONS = {
    "cycle time": (lambda: steadyline.solve(CHAIN.with_stations(4), **WORK), CHAIN, 11),
    "first come": (lambda: steadyline.solve(CHAIN.with_stations(4), formulation="first_come", **WORK), CHAIN, 11),
    "two places": (lambda: steadyline.solve(CHAIN.with_stations(4), k=2, **WORK), CHAIN, 5.5),
    "spread places": (lambda: steadyline.best_staffing(CHAIN, 4, max_parallel=1, **WORK).solution, CHAIN, 11),
    "places": (lambda: steadyline.fewest_places(PAIRS, max_parallel=2, **WORK).solution, PAIRS, 7),
}


@pytest.mark.parametrize("question", QUESTIONS)
def test_other_questions_carry_one_too(question, tmp_path):
    ask, line, bound = QUESTIONS[question]
    steadyline.save(solution := ask(), tmp_path / "saved.json")
    assert steadyline.load(tmp_path / "saved.json").certificate == solution.certificate
    assert steadyline.verify(line, solution).bound_checked == solution.bound == bound
    assert steadyline.verify(line, replace(solution, certificate=None)).bound_checked < bound


def test_several_models_and_stations_of_today_get_the_bound():
    mixed = replace(
        CHAIN,
        models={"A": 1, "B": 1},
        tasks=tuple(replace(t, time={"A": t.time["A"] + 1, "B": t.time["A"] - 1}) for t in CHAIN.tasks),
    )
    running = replace(
        CHAIN,
        stations=(Station(name="x", buffer=1), Station(name="y")),
        tasks=tuple(replace(task, current="xy"[n > 2]) for n, task in enumerate(CHAIN.tasks)),
    )
    for line in (mixed, running):
        assert steadyline.verify(line, steadyline.fewest_stations(line, **WORK).solution).bound_checked == 5


def test_people_have_capacities_of_their_own(monkeypatch):
    monkeypatch.setattr("steadyline.search.people.portfolio._EFFORT_BEFORE_COVERING", 0)
    draw, (line, _) = random.Random(1), long_tasks(2, 45, False)
    people = (
        Person(name=f"P{n}", times={task.id: Decimal(draw.randint(5, 60)) for task in line.tasks}) for n in range(12)
    )
    line = replace(line, people=tuple(people), stations=()).with_stations(12)
    solution = steadyline.solve(line, time_limit=None, work_limit=0.5)
    certificate, plain = solution.certificate, steadyline.verify(line, replace(solution, certificate=None))
    assert plain.bound_checked < steadyline.verify(line, solution).bound_checked <= solution.bound
    most = max(certificate.capacities, key=certificate.capacities.get)
    lowered = replace(certificate, capacities={**certificate.capacities, most: certificate.capacities[most] // 2})
    assert f"{most} could hold" in str(steadyline.verify(line, replace(solution, certificate=lowered)))


def answers(seed):
    line = ruled(seed, 0.3, tasks=(4, 6), pieces=(1, 2), k=(1, 2))
    plain = replace(long_tasks(3 * seed, 6, seed % 2)[0], stations=(), takt=Decimal(10), parallel=1 + seed % 3 // 2)
    crewed = every_roster.random_line(seed, places=((1, 1, 1), (2, 1))[seed % 2], part_sets=1)
    has_lanes = len(set(line.places)) == 1 and not line.sequence
    for name in ("ordered", "makespan", "sequential", *["dedicated"] * has_lanes):
        yield line, steadyline.solve(line, formulation=name, **WORK)
    paced = replace(line, takt=Decimal(5), drift=Decimal(1), part_sets=1)
    if not any(station.buffer for station in line.stations):
        yield paced, steadyline.solve(paced, **WORK)
    yield plain, steadyline.fewest_stations(plain, **WORK).solution
    yield plain, steadyline.fewest_places(plain, max_parallel=2, **WORK).solution
    yield plain, steadyline.best_staffing(plain, 4, max_parallel=2 + seed % 2, **WORK).solution
    yield crewed, steadyline.solve(crewed, **WORK)


@pytest.mark.parametrize("seed", range(30))
def test_nothing_is_confirmed_that_a_plan_refutes(seed):
    """The verdict would hide it, since that never says more than the solution claims."""
    for line, solution in answers(seed):
        if solution.has_plan and is_bounded_by_loads(solution):
            relaxed = Relaxed(line, solution)
            shown = [relaxed.plain_bound(), *(relaxed.bound_by(each) for each in [solution.certificate] if each)]
            assert float(max(shown)) <= solution.value
            assert steadyline.verify(line, solution).bound_checked == min(float(max(shown)), solution.bound)


def test_the_documented_program_checks_one(files, tmp_path):
    [program] = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "certificates.md").read_text("utf-8"), re.S)
    times = "".join(f"{n} {time}\n" for n, time in enumerate(TIMES, 1))
    (tmp_path / "chain.alb").write_text(f"<task times>\n{times}\n<precedence relations>\n1,2\n2,3\n3,4\n4,5\n<end>\n")

    def checked(document):
        (tmp_path / "own.json").write_text(json.dumps(document))
        command = [sys.executable, "-c", program, tmp_path / "chain.alb", tmp_path / "own.json"]
        return subprocess.run(command, capture_output=True, text=True, check=False)

    document = files[0]
    assert checked(document).stdout == "At least 5 stations\n"
    document["certificate"]["weights"]["1"] += document["certificate"]["capacity"]
    assert "too heavy" in checked(document).stderr
