"""The line format: YAML, JSON and Parquet."""

import json
from dataclasses import replace
from decimal import Decimal

import pyarrow.parquet as pq
import pytest
import yaml
from formats.typed import SAMPLES, read
from hypothesis import given, settings
from hypothesis import strategies as st

import steadyline
from steadyline import InputError, Line, Station, Task
from steadyline.formats import parquet, yaml_line
from steadyline.formats.fingerprint import content_hash
from steadyline.formats.options import ReadingOptions

EVERY_KEY = Line(
    name="Türgriff",
    models={"A": 500, "no": 250},
    parallel=2,
    takt=Decimal("20.5"),
    max_moves=1,
    stations=(
        Station(name="prep", space=Decimal(6), buffer=1),
        Station(name="010", parallel=3, transfer=Decimal("1.5")),
        Station(name="3"),
    ),
    tools={"driver": Decimal(2)},
    tasks=(
        Task(id="007", time={"A": Decimal(12), "no": Decimal(12)}, description="Gehäuse: =1+1", current="prep"),
        Task(id="1.10", time={"A": Decimal(9), "no": Decimal("0.1")}, after=("007",), tool="driver", current="gone"),
        Task(id="null", time={"no": Decimal("6.5")}, after=("1.10",), stations=("010", "3"), space=Decimal(1)),
    ),
    sequence=("A", "no", "A"),
)


@pytest.mark.parametrize("sample", ["every_key.yaml", "every_key.v1.parquet"])
def test_every_key(sample):
    assert steadyline.read(SAMPLES / sample) == EVERY_KEY


@pytest.mark.parametrize("source", [SAMPLES / "every_key.yaml", SAMPLES / "small.fsp", SAMPLES / "small.alb"])
def test_nothing_is_lost_on_the_way_through_a_file(tmp_path, source):
    line = steadyline.read(source)
    parquet.write(line, tmp_path / "other.parquet")
    assert parquet.read(tmp_path / "other.parquet") == line
    assert read(tmp_path, yaml_line.dumps(line), ".yaml") == line


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.text(min_size=1, max_size=12) | st.sampled_from(["~", "<<", "1e3", "0x1F", "12:30", "- a", "a #b", "On"]))
def test_any_name_stays_text(name):
    line = Line(name=name, models={name: 1}, tasks=(Task(id=name, time={name: Decimal(1)}, current=name),))
    text = yaml_line.dumps(line)
    assert yaml_line.parse(text, ReadingOptions(name="")).line == line
    assert yaml.safe_load(text)["tasks"][0]["id"] == name


def test_json(tmp_path):
    document = {"models": ["😀", "a/b\u2028"], "stations": 2, "tasks": [{"id": 7, "time": 0.1, "tool": None}]}
    for text in (json.dumps(document, indent="\t"), json.dumps(document, separators=(",", ":"), ensure_ascii=False)):
        line = read(tmp_path, text, ".json")
        assert line.tasks == (Task(id="7", time=dict.fromkeys(document["models"], Decimal("0.1"))),)


def test_anchors_merge_keys_and_defaults(tmp_path):
    line = read(tmp_path, "tasks:\n- &first {id: a, time: 2}\n- {<<: *first, id: b, after: a}\n", ".yaml", stations=2)
    assert (line.name, line.models, len(line.stations)) == ("line", {"product": 1}, 2)
    assert line.tasks[1] == Task(id="b", time={"product": Decimal(2)}, after=("a",))


@pytest.mark.parametrize(
    ("last_line", "message"),
    [
        ("- {id: b, tme: 1}", "unknown key 'tme'"),
        ("- {id: b, time: 1, time: 2}", "the key 'time' is stated twice"),
        ("- {id: b}", "entry 2 of 'tasks' has no 'time'"),
        ("- {id: a, time: 1}", "task 'a' is stated twice"),
        ("- {id: , time: 1}", "a task's id must be text, and not empty"),
        ("- {id: b, time: 7,5}", "write decimals with a point"),
        ("- {id: b, time: .nan}", "must be a number"),
        ("- {id: b, time: [1, 2]}", "must be a number such as 12 or 6.5, not a list"),
        ("- {id: b, time: -1}", "must not be negative"),
        ("- {id: b, time: {C: 1}}", "unknown model 'C'"),
        ("- {id: b, time: 1, after: [c]}", "unknown task 'c'"),
        ("- {id: b, time: 1, after: [b]}", "precedence loop: 'b' -> 'b'"),
        ("- {id: b, time: 1, stations: [3]}", "unknown station '3'"),
        ("- {id: b, time: 1, stations: []}", "allowed at no station"),
        ("- {id: b, time: 1, tool: saw}", "unknown tool 'saw'"),
        ("- {id: b, time: 1]", "not valid YAML"),
        ("- *nothing", "has no finished anchor"),
        ("- {id: b\x07, time: 1}", "control character"),
        ("paralel: 2", "unknown key 'paralel'"),
        ("parallel: 1.5", "must be a whole number"),
        ("sequence: [A, A]", "must hold the minimal part set"),
        ("station_times: {A: [1, 2]}", "not both"),
        ("max_moves: 1", "needs the current station"),
        ("--- {a: 1}", "a second document"),
    ],
)
def test_a_fault_is_named_with_its_line(tmp_path, last_line, message):
    with pytest.raises(InputError, match=f"line.yaml: line 5: .*{message}"):
        read(tmp_path, f"models: [A, B]\nstations: 2\ntasks:\n- {{id: a, time: 1}}\n{last_line}\n", ".yaml")


def test_a_loop_is_named_by_its_tasks_in_order(tmp_path):
    tasks = "".join(f"- {{id: {own}, time: 1, after: [{before}]}}\n" for own, before in ("ac", "ba", "cb", "dc"))
    with pytest.raises(InputError, match=r"precedence loop: 'a' -> 'b' -> 'c' -> 'a'$"):
        read(tmp_path, f"tasks:\n{tasks}", ".yaml")


def test_a_newer_version_is_refused(tmp_path):
    table = pq.read_table(SAMPLES / "every_key.v1.parquet")
    pq.write_table(table.replace_schema_metadata({"steadyline.format_version": "2"}), tmp_path / "new.parquet")
    with pytest.raises(InputError, match="format version 2 is newer"):
        steadyline.read(tmp_path / "new.parquet")
    with pytest.raises(InputError, match="format version 2 is newer"):
        read(tmp_path, "format_version: 2\nfuture: key\n", ".yaml")


def test_the_hash_follows_the_content_alone(tmp_path):
    one = read(tmp_path, "models: [A, B]\ntasks: [{id: a, time: {A: 1.50, B: 2}}]", ".yaml")
    other = read(tmp_path, "name: x\nmodels: {A: 1, B: 1}\ntasks:\n- id: a\n  time: {B: 2.0, A: 1.5}", ".yaml")
    assert content_hash(one) == content_hash(other) != content_hash(replace(one, models={"A": 2, "B": 1}))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("tasks:\n\t- {id: a, time: 1}\n", "line 2: a tab"),
        ("tasks:\n  - id: a\n\ttime: 1\n", "line 3: .*a tab"),
        ("tasks:\n  - id: a\n    time: 1\n\n\t\n  - id: b\n  \ttime: 2\n", "a tab"),
        ("tasks:\n\xa0\xa0- {id: a, time: 1}\n", "line 2: a no-break space"),
        ("tasks:\n  - id: a\n  \xa0\xa0time: 1\n", "line 3: a no-break space"),
        ("tasks:\n  -\xa0{id: a, time: 1}\n", "line 2: a no-break space"),
        ("stations:\xa02\ntasks: [{id: a, time: 1}]\n", "line 1: a no-break space"),
        ("tasks: [{id: a,\xa0time: 1}]\n", "line 1: a no-break space"),
        ("tasks:\n- {id: a, time:\u202f1}\n", "line 2: a no-break space"),
        ("tasks:\n- {id: a, time: 1}\n- {id: b, time: 1,\xa0after: [a]}\n", "line 3: a no-break space"),
        ('{\n\xa0\xa0"tasks": [{"id": "a", "time": 1}]}', "line 2: a no-break space"),
        ("tasks:\n- {id: a, time: 1, description: 'M8,\xa0zinc'}\n- {id: b, time: x}\n", "line 3: .*number"),
    ],
)
def test_a_tab_or_a_no_break_space_is_named_where_it_is_the_fault(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text, ".yaml")


def test_a_no_break_space_in_a_text_stays(tmp_path):
    line = read(tmp_path, "tasks: [{id: a, time: 1, description: 'M8,\xa0zinc'}]", ".yaml")
    assert line.tasks[0].description == "M8,\xa0zinc"
