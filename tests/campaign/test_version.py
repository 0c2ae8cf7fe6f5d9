"""A campaign solves again after a change in any code that can change an answer."""

import shutil

import pytest
from campaign.folder import ROOT

from steadyline.formulations import version
from steadyline.native import sources

PACKAGE = ROOT / "src" / "steadyline"


@pytest.fixture
def changes(tmp_path, monkeypatch):
    copy = shutil.copytree(PACKAGE, tmp_path / "copy", ignore=shutil.ignore_patterns("__pycache__", "static"))
    for module in (version, sources):
        monkeypatch.setattr(module, "PACKAGE", copy)
    monkeypatch.setattr(version, "_reached_from", version._reached_from.__wrapped__)

    def changes(file, text="# changed\n", formulation="ordered"):
        before = version.version(formulation, "campaign.solve")
        (copy / file).parent.mkdir(exist_ok=True)
        with (copy / file).open("a") as source:
            source.write(text)
        return version.version(formulation, "campaign.solve") != before

    return changes


def test_every_part_that_a_solve_runs_counts(changes):
    files = ["line/mix.py", "schedule/infeasible.py", "verifier/flows/steered.py", "search/proof/learning/clauses.py"]
    files += ["formulations/published.py", "planning/answer.py", "formats/parquet.py", "campaign/attempt.py"]
    assert [file for file in files if not changes(file)] == []


def test_what_only_shows_results_does_not(changes):
    files = ["report/headline.py", "cli/summary.py", "planner_page/view.py", "campaign/display.py"]
    assert list(filter(changes, files)) == []


def test_of_the_searches_only_its_own_count(changes):
    def changed_by(file):
        return {name for name in ("published", "ordered", "first_come") if changes(file, formulation=name)}

    assert changed_by("search/problem.py") == {"published", "ordered", "first_come"}
    assert changed_by("search/proof/learning/clauses.py") == {"ordered", "first_come"}
    assert changed_by("search/first_come/streams.py") == {"first_come"}


def test_a_new_part_counts_once_it_is_used(changes):
    assert not changes("novel/rule.py")
    changes("line/mix.py", "from steadyline.novel import rule\n")
    assert changes("novel/rule.py")
