"""One fault, in the words of Python, the command line, a config and the page."""

import pickle
from pathlib import Path

import pytest
from cli.commands import TABLE3, run

import steadyline
from steadyline import InputError
from steadyline.campaign.settings import as_key
from steadyline.formats.options import ReadingOptions
from steadyline.planner_page.reading import Reading

UNCLEAR = "Task,TA,TN\na,1,2\nb,3,4\n"


@pytest.fixture
def table(tmp_path):
    (tmp_path / "study.csv").write_text(UNCLEAR)
    return tmp_path / "study.csv"


def fault_of(call, *arguments, **settings):
    with pytest.raises(InputError) as caught:
        call(*arguments, **settings)
    return caught.value


def test_a_fault_has_a_kind_a_place_a_cause_and_remedies_that_work(table):
    fault = pickle.loads(pickle.dumps(fault_of(steadyline.read, table)))
    assert (fault.kind, fault.file, fault.place) == ("ambiguous", str(table), "row 1")
    assert fault.cause == "the columns 'TA', 'TN' may each be the task time"
    lines = [steadyline.read(table, **{remedy.setting: {remedy.key: remedy.value}}) for remedy in fault.remedies]
    assert [len(line.models) for line in lines] == [1, 2]


def test_each_reader_has_its_own_words_for_a_remedy(table):
    fault = fault_of(steadyline.read, table)
    assert "pick one with columns={'time': 'TA'}" in str(fault)
    assert "pick one with `columns: {time: 'TA'}`" in fault.worded(as_key)
    assert "pick one with --column time=TA," in run("convert", table, code=2).stderr
    reading = Reading(Path("study.csv"), UNCLEAR.encode(), ReadingOptions())
    error = reading.view()["error"]
    assert error["text"].endswith("may each be the task time.")
    assert [offer["label"] for offer in error["offers"]] == ["Read TA as time", "Read each as the time of a model"]
    assert reading.with_option(error["offers"][0]["option"], error["offers"][0]["value"]).error is None


def test_a_users_text_is_never_taken_for_a_remedy():
    reading = Reading(Path("t.csv"), b"Task,Time,Predecessors\na,1,\nb,2,{} --decimal ,\n", ReadingOptions())
    assert (reading.view()["error"]["offers"], reading.can_be_settled) == ([], False)


@pytest.mark.parametrize(
    ("settings", "kind", "in_python", "as_flags"),
    [
        ({"threads": 0}, "invalid", "threads must be a whole number", "--threads must be a whole number"),
        (
            {"takt": 5, "places": 4},
            "conflict",
            "leave out takt=, or leave out places=",
            "leave out --takt, or leave out --places",
        ),
        ({"max_parallel": 2}, "missing", "give a takt with takt=", "give a takt with --takt"),
        ({"formulation": "fifo", "level": 2}, "unsupported", "fifo cannot keep a level", "fifo cannot keep a level"),
    ],
)
def test_a_request_is_refused_alike_everywhere(settings, kind, in_python, as_flags):
    fault = fault_of(steadyline.solve, steadyline.read(TABLE3), **settings)
    assert (fault.kind, in_python in str(fault)) == (kind, True)
    words = [word for name, value in settings.items() for word in (f"--{name.replace('_', '-')}", value)]
    assert as_flags in run("solve", TABLE3, *words, code=2).stderr
