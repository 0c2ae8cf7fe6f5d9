"""`steadyline diff`."""

import json
import shutil
from dataclasses import replace

import pytest
from cli.commands import ROOT, run
from pytest import approx
from report.made_up import AWKWARD, record, write_results

import steadyline
from steadyline.formats.fingerprint import content_hash
from steadyline.report.diff.folders import runs_in
from steadyline.report.diff.pairs import difference


def one(instance, *figures, name="ordered", **keys):
    return record(instance, name, *figures, **{"instance_hash": instance, "request": "{}", "cpu": "x"} | keys)


@pytest.mark.parametrize(
    ("old", "new", "verdict", "by"),
    [
        (one("a", None, "error"), one("a", None, "unknown"), "better", "outcome"),
        (one("a", 9, "feasible"), one("a", None, "unknown"), "worse", "outcome"),
        (one("a", 9, "feasible"), one("a", 8, "feasible"), "better", "value"),
        (one("a", 9), one("a", 9, "feasible", lower_bound=8), "worse", "proof"),
        (one("a", 9, "feasible", lower_bound=7), one("a", 9, "feasible", lower_bound=8), "better", "bound"),
        (one("a", 9, "feasible", cycle_time_error=0.1), one("a", 9.15, "feasible", cycle_time_error=0.1), "same", ""),
        (one("a", 9, "feasible"), one("a", 20, "feasible", interrupted=True), "interrupted", ""),
        (
            one("a", 90, "feasible", objective="stations", value=6),
            one("a", 99, "feasible", objective="stations", value=5),
            "better",
            "value",
        ),
    ],
)
def test_a_pair_is_judged_by_the_first_thing_that_differs(old, new, verdict, by):
    found = difference([old], [new])
    assert ([pair[2:] for pair in found.pairs], found.contradictions) == ([(verdict, by)], [])


def test_runs_are_paired_by_their_case_and_not_by_their_name():
    old = [one("a", 5), one("b", 6), one("c", 7), one("d", 8)]
    new = [
        one("z", 5, instance_hash="a"),
        one("b", 1, instance_hash="edited"),
        one("c", 1, request='{"places": 3}'),
        one("d", 4, k=2),
    ]
    found = difference(old, new)
    assert [(pair.old.instance, pair.new.instance) for pair in found.pairs] == [("a", "z")]
    assert (len(found.only_old), len(found.only_new), found.contradictions) == (3, 3, [])


def test_the_command_its_json_and_its_page(tmp_path, opened):
    old = [one(AWKWARD[0], 10), one("b", None, "infeasible"), *(one(case, 5, seconds=0.9) for case in "cde")]
    new = [one(AWKWARD[0], 9, "feasible", name="published"), one("b", 7, "feasible")]
    new += [one(case, 5, seconds=time, time_limit=20.0) for case, time in zip("cde", (0.15, 0.4, 0.9), strict=True)]
    folders = write_results(tmp_path / "old", old), write_results(tmp_path / "new", new)
    found = json.loads(run("diff", *folders, "--json", "-o", tmp_path / "diff.html", code=1).stdout)
    assert [each["detail"] for each in found["contradictions"]] == [
        "The old run of ordered proved an optimum of 10, and the new run of published found 9.",
        "The old run of ordered proved that no plan exists, and the new run of ordered found 7.",
    ]
    # The ratios are 1/4, 1/2 and 1: a standard deviation of log 2.
    reach = 2 ** (4.303 / 3**0.5)
    assert found["time_ratio"] == approx({"ratio": 0.5, "low": 0.5 / reach, "high": 0.5 * reach})
    assert found["cautions"] == ["3 of the 4 pairs had other limits or threads."]
    assert "the new runs took 0.50 times as long" in run("diff", *folders, code=1).stdout
    with opened(tmp_path / "diff.html") as page:
        assert AWKWARD[0] in page.inner_text("#table-contradictions")
        assert "2 contradictions" in page.inner_text(".alert")
    assert "5 pairs of runs: 0 better, 0 worse, 5 the same." in run("diff", folders[0], folders[0]).stdout


@pytest.mark.parametrize("release", ["843315f", "1b2d829"])
@pytest.mark.parametrize("has_tables", [True, False])
def test_a_folder_of_each_release_is_either_side(release, has_tables, tmp_path):
    stored = shutil.copytree(ROOT / "tests" / "data" / f"stored-{release}" / "results", tmp_path / "stored")
    if not has_tables:
        (stored / "runs.parquet").unlink()
    today = []
    for each in runs_in(stored):
        line = steadyline.read(stored / each.instance_file)
        solution = steadyline.solve(line, each.k, each.base_formulation, options=json.loads(each.options))
        today.append(
            replace(each, instance_hash=content_hash(line), cycle_time=solution.cycle_time, request="{}", row={})
        )
    now = write_results(tmp_path / "now", today)
    for sides in ((stored, now), (now, stored)):
        found = json.loads(run("diff", *sides, "--json").stdout)
        assert found["pairs"] == found["same"] == len(list(stored.glob("runs/*"))) > 1


def test_what_is_no_results_folder_is_one_message(tmp_path):
    assert "no such folder" in run("diff", tmp_path / "gone", tmp_path, code=2).stderr
    assert "it has no runs.parquet" in run("diff", tmp_path, tmp_path, code=2).stderr
    (tmp_path / "runs.parquet").write_text("PAR1 cut off")
    assert "runs.parquet: this table is damaged" in run("diff", tmp_path, tmp_path, code=2).stderr
