"""A results folder of format version 1 stays readable."""

import shutil
from pathlib import Path

import polars as pl
import pytest

from steadyline import InputError
from steadyline.campaign.collect import collect


@pytest.fixture
def results(tmp_path):
    return shutil.copytree(Path(__file__).with_name("stored-v1"), tmp_path / "results")


def plan_of(results):
    return next(results.glob("jobs/*/plan.json"))


def test_version_1_is_collected(results):
    collect(plan_of(results))
    runs = pl.read_parquet(results / "runs.parquet").select("instance", "k", "status", "cycle_time", "host")
    assert runs.rows() == [("table3", 2, "optimal", 17, "node1")]
    assert pl.read_parquet(results / "progress.parquet").select("incumbent", "bound").row(-1) == (17, 17)


def test_a_newer_version_is_refused(results):
    record = next(results.glob("runs/*/run.json"))
    record.write_text(record.read_text().replace('"format_version": 1', '"format_version": 2'))
    with pytest.raises(InputError, match=r"run\.json: format version 2 is newer"):
        collect(plan_of(results))


def test_a_run_that_lost_its_solution_has_not_ended(results):
    next(results.glob("runs/*/solution.json")).unlink()
    assert collect(plan_of(results)) == 0
    assert pl.read_parquet(results / "progress.parquet").is_empty()
