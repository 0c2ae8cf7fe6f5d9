"""The config: what it accepts, and how it says what is wrong."""

import re
import shutil
import tomllib
from pathlib import Path

import pytest
import yaml
from campaign.folder import ROOT, TABLE3

from steadyline import InputError
from steadyline.campaign import tables
from steadyline.campaign.agenda import Agenda
from steadyline.campaign.config import Config, Files, Generated, KnownOptimum, Variant
from steadyline.campaign.config_file import ConfigSource


@pytest.fixture
def plan_of(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(TABLE3, "a.yaml")

    def plan_of(text, **overrides):
        Path("config.yaml").write_text(text)
        return Agenda.of(ConfigSource(overrides=overrides))

    return plan_of


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("k: [1]", "config.yaml: instances: this key is required"),
        ("instance: [a.yaml]", "line 1, instance: unknown key; did you mean `instances`?"),
        ("instances:\n- a.yaml\n- {path: a.yaml, station: 3}", "line 3, instances[1].station: unknown key; did you"),
        ("instances: [a.yaml, b*.yaml]", "line 1, instances[1]: no file matches 'b*.yaml'"),
        ("instances: [.]", "'.' is a folder"),
        ("instances: [{path: a.yaml, arcs: b.csv}]", "`arcs` must name one file, and 'b.csv' is none"),
        ("instances: [{path: a.yaml, keep_order: rows}]", "keep_order: should be 'all' or 'sections'"),
        ("instances: []", "the list is empty"),
        ("instances: [7]", "instances[0]: should be text or a mapping, not 7"),
        ("instances: a.yaml\nk: [1, 0]", "line 2, k[1]: should be greater than or equal to 1, not 0"),
        ("instances: a.yaml\nk: [true]", "k[0]: should be a valid integer"),
        ("instances: a.yaml\nk: 101", "k = 101 is above the limit of 100"),
        ("instances: a.yaml\nk: 1\nk: 2", "line 3: the key 'k' is given twice"),
        ("instances: a.yaml\ntime_limit: .inf", "time_limit: should be a finite number"),
        ("instances: a.yaml\nformulations: [ordered, orderd]", "line 2, formulations[1]: "),
        ("instances: a.yaml\nformulations: [ordered, ordered]", "'ordered' is listed twice"),
        ("instances: a.yaml\nformulations: [{name: ordered, options: {speed: 11}}]", "speed"),
        ("instances: [{generate: odd, tasks: 9, models: 2, stations: 2}]", "unknown family 'odd'"),
        ("instances: [{path: a.yaml, stations: [2, 3], known_optima: {cycle_time: 3}}]", "must give its `stations`"),
        ("instances: [{path: '*.yaml', name: mine}]", "speak of one file"),
        ("instances: a.yaml\nresults: .", "a folder of their own"),
        ("instances: a.yaml\nresults: a.yaml/out", "a file is in the way"),
        ("instances: [a.yaml\nk: 1", "config.yaml: line 2: "),
        ("", "a config is a mapping"),
    ],
)
def test_a_bad_config_names_its_place_and_cause(plan_of, text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        plan_of(text)


def test_a_bad_override_is_not_blamed_on_the_file(plan_of):
    with pytest.raises(InputError, match=r"^--config: time_limit: should be greater than 0"):
        plan_of("instances: a.yaml\ntime_limit: 5", time_limit=-1)


def test_a_variant_takes_from_the_campaign_what_it_leaves_out(plan_of):
    plan = plan_of("""
        instances: a.yaml
        time_limit: 1e1
        replications: 5
        formulations:
          - ordered
          - {name: counted, formulation: ordered, work_limit: 2, time_limit: null, threads: 2}
          - makespan
    """)
    limits = [(one.name, one.time_limit, one.work_limit, one.threads, one.replications) for one in plan.solvers]
    assert limits == [("ordered", 10, None, 1, 3), ("counted", None, 2, 2, 3), ("makespan", 10, None, 1, 5)]


def test_an_entry_is_an_instance_per_station_count_and_counts_once(plan_of):
    plan = plan_of("instances: [{path: a.yaml, stations: [7, 10, 7]}, 'a*', ./a.yaml]")
    assert [source.label for source in plan.sources] == ["a-7", "a-10", "a"]


def test_the_paper_config_has_its_36_cases_and_a_folder_of_its_own(monkeypatch):
    monkeypatch.chdir(ROOT)
    default, paper = Agenda.of(ConfigSource()), Agenda.of(ConfigSource([Path("config.paper.yaml")]))
    assert len({(run.instance_id, run.k) for one in paper.sources for run in paper.runs(one)}) == 36
    assert paper.config.results != default.config.results


def test_the_manual_has_every_key_and_column():
    manual = (ROOT / "docs" / "campaigns.md").read_text()
    keys = {key for section in (Config, Files, Generated, Variant, KnownOptimum) for key in section.model_fields}
    assert {name for name in (*keys, *tables.RUNS) if f"`{name}`" not in manual} == set()


def test_the_conda_environment_has_each_dependency_at_its_pin():
    pins = dict(line.lower().split("==") for line in (ROOT / "envs" / "pins.txt").read_text().split())
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    needed = project["dependencies"] + project["optional-dependencies"]["slurm"]
    names = [re.split("[<>=]", requirement)[0].lower() for requirement in needed]
    environment = yaml.safe_load((ROOT / "envs" / "steadyline.yaml").read_text())
    assert sorted(environment["dependencies"][-1]["pip"]) == sorted(f"{name}=={pins[name]}" for name in names)
