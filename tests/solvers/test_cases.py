"""Tiny lines with known optima, through the public interface."""

import csv
from pathlib import Path

import pytest

import steadyline

CASES = Path(__file__).parents[1] / "data" / "cases"
ROWS = [
    row for name in ("expected.csv", "rules.csv") for row in csv.DictReader((CASES / name).read_text().splitlines())
]
ORDERED = [row for row in ROWS if row["formulation"] == "ordered"]


def name_of(row):
    return "-".join(row.values()).replace("/", ":")


def answer(row, formulation, **options):
    line = steadyline.read(CASES / f"{row['instance']}.yaml")
    solution = steadyline.solve(line, int(row["k"]) if row["k"] else None, formulation, None, work_limit=20, **options)
    if solution.status == "optimal":
        assert steadyline.verify(line, solution)
        assert solution.lower_bound == solution.cycle_time
        return solution.cycle_time_exact
    return solution.status


@pytest.mark.parametrize("row", ROWS, ids=name_of)
def test_every_case_is_exact_and_proven(row):
    assert answer(row, row["formulation"]) == row["cycle_time"]


@pytest.mark.parametrize("row", ORDERED, ids=name_of)
def test_the_published_model_agrees_where_it_applies(row):
    if row["instance"].startswith(("buffer", "uneven")):
        with pytest.raises(steadyline.Unsupported, match=r"buffers|same k"):
            answer(row, "published")
    else:
        assert answer(row, "published") == row["cycle_time"]


@pytest.mark.parametrize(("formulation", "figure"), [("ordered", 17), ("dedicated", 18), ("free", 16)])
def test_table_3_gives_the_cycle_times_of_figures_3_to_5(formulation, figure):
    assert steadyline.solve(steadyline.read(CASES / "table3.yaml"), 2, formulation).cycle_time == figure


@pytest.mark.parametrize("case", ["fixed-1", "uneven-1"])
def test_dedicated_says_what_it_cannot_express(case):
    with pytest.raises(steadyline.Unsupported, match=r"sequence|same k"):
        steadyline.solve(steadyline.read(CASES / f"{case}.yaml"), formulation="dedicated")


@pytest.mark.parametrize("formulation", ["sequential", "makespan"])
def test_baselines_prove_a_line_infeasible(formulation):
    solution = steadyline.solve(steadyline.read(CASES / "infeasible-1.yaml"), formulation=formulation)
    assert (solution.status, solution.cycle_time, solution.lower_bound) == ("infeasible", None, None)
