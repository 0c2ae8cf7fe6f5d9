"""The file that the page saves."""

import json
import random
from dataclasses import replace
from decimal import Decimal

import pytest
from cli.commands import ROOT, run

import steadyline
from steadyline import InputError
from steadyline.formats import project
from steadyline.formats.project import Project
from steadyline.formats.scenario import Scenario

STORED = ROOT / "tests" / "data" / "project-1" / "pumps.steadyline"


@pytest.mark.parametrize("path", sorted((ROOT / "data" / "plant").glob("*.yaml")), ids=lambda path: path.stem)
def test_each_scenario_reads_back_and_the_tasks_stand_once(path, tmp_path):
    line = steadyline.read(path)
    tasks = (replace(line.tasks[0], current=line.stations[1].name, pinned=False), *line.tasks[1:])
    other = replace(line, tasks=tasks, takt=Decimal("77.5"), people=(), drift=None)
    scenarios = Scenario.of("Now", line), Scenario.of('Ünë "2"', other)
    (file := tmp_path / "any.name").write_bytes(project.dumps(Project(scenarios, "Now")))
    assert (steadyline.read(file), steadyline.read(file, scenario=scenarios[1].name)) == (line, other)
    assert file.read_text().count('"time"') == len(line.tasks)


def test_what_is_loaded_is_saved_the_same():
    assert project.dumps(project.loads(STORED.read_bytes())) == STORED.read_bytes()


def test_a_scenario_is_named_or_else_today_s():
    assert "takt" not in run("convert", STORED).stdout
    assert "takt: 65" in run("convert", STORED, "--scenario", "Spring").stdout
    assert (
        "--scenario: unknown scenario 'Fall'; the scenarios are"
        in run("convert", STORED, "--scenario", "Fall", code=2).stderr
    )
    assert "this is for a project" in run("convert", ROOT / "data/raw/table3.yaml", "--scenario", "A", code=2).stderr


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"format_version": 1', '"format_version": 2', "newer than this release reads"),
        ('"today": "Main"', '"today": "Old"', "'today' names unknown scenario 'Old'"),
        ('"today": "Main",', '"today": "Main"', "line 5: the project is damaged"),
        ('"name": "Spring"', '"name": "Main"', "stated twice"),
        ('"after": ["10"]', '"after": ["11"]', "scenario 'Main': task '20' comes after unknown task '11'"),
    ],
)
def test_a_fault_is_named(tmp_path, old, new, message):
    (file := tmp_path / "a.steadyline").write_text(STORED.read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        steadyline.read(file)


def places_in(value):
    for key in range(len(value)) if isinstance(value, list) else value if isinstance(value, dict) else ():
        yield value, key
        yield from places_in(value[key])


@pytest.mark.parametrize("seed", range(20))
def test_any_damage_is_bad_input(seed):
    rng, refused = random.Random(seed), 0
    for _ in range(100):
        document = json.loads(STORED.read_text())
        parent, key = rng.choice(list(places_in(document)))
        parent[key] = rng.choice([None, [], {}, "", "x", -1, 1.5, True, [[1]], {"a": None}])
        try:
            for scenario in project.loads(json.dumps(document).encode()).scenarios:
                assert scenario.line_in_demand.models
        except InputError:
            refused += 1
    assert refused > 20
