"""`steadyline plot` on the solvers' own solutions."""

import json
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import pytest
from pytest import approx
from report.made_up import AWKWARD
from typer.testing import CliRunner

import steadyline
from steadyline.cli import app
from steadyline.formats.solution import save as write
from steadyline.report.explain.startup import from_empty
from steadyline.report.pages.picture import write_picture
from steadyline.report.pages.solution import SolutionView
from steadyline.report.plots import throughput

CASES = Path(__file__).parents[1] / "data" / "cases"
TABLE_3 = CASES / "table3.yaml"


def solved(path, folder, formulation="ordered", k=2):
    solution = steadyline.solve(steadyline.read(path), k=k, formulation=formulation, time_limit=5)
    write(solution, folder / f"{formulation}.json")
    return folder / f"{formulation}.json"


def plot(*arguments):
    return CliRunner().invoke(app, ["plot", *map(str, arguments)])


def words(svg):
    return " ".join(ElementTree.parse(svg).getroot().itertext())


@pytest.mark.parametrize("formulation", ["ordered", "fifo", "dedicated", "free", "sequential", "makespan"])
@pytest.mark.parametrize(("case", "k"), [("table3", 2), ("buffer-1", 2), ("zeros-1", 3), ("transfer-1", 1)])
def test_every_formulations_solution_has_a_critical_cycle(case, k, formulation):
    line = steadyline.read(CASES / f"{case}.yaml")
    solution = steadyline.solve(line, k=k, formulation=formulation, time_limit=0.3)
    view = SolutionView(line, solution)
    assert sum(step.work for step in view.critical.steps) == approx(view.critical.cycles * solution.cycle_time)
    assert any(bar.critical for bar in view.figures["gantt"].data["bars"])
    if formulation == "makespan":
        assert max(map(max, from_empty(view.motion, solution.replications))) == approx(solution.makespan)


def test_each_kind_of_file(tmp_path):
    solution = solved(TABLE_3, tmp_path, "free")
    for suffix, start in {"svg": b"<svg", "PNG": b"\x89PNG", "pdf": b"%PDF", "html": b"<!doctype html>"}.items():
        assert plot(TABLE_3, solution, "-o", tmp_path / f"out.{suffix}").exit_code == 0
        assert (tmp_path / f"out.{suffix}").read_bytes().startswith(start)
    for text in ("cycle time 16", "The cycle time is set by", "Station 3, place 2", "m5", "critical cycle"):
        assert text in words(tmp_path / "out.svg")
    plot(TABLE_3, solution, "-o", tmp_path / "bare.svg", "--no-title")
    assert "cycle time 16" not in words(tmp_path / "bare.svg")


def test_a_makespan_solution_beside_a_steady_one(tmp_path):
    steady, makespan = solved(TABLE_3, tmp_path), solved(TABLE_3, tmp_path, "makespan")
    assert plot(TABLE_3, steady, "--beside", makespan, "-o", tmp_path / "out.svg").exit_code == 0
    assert "From an empty line, makespan is" in words(tmp_path / "out.svg")
    assert "ordered, cycle time 17" in words(tmp_path / "out.svg")


def test_awkward_names_stay_text_in_every_chart(tmp_path, opened):
    names = [*AWKWARD[1:], "<script>", "constructor", "a.b['c']\\", "</script><!--"]
    tasks = [{"id": name, "time": 3 + n, "after": names[n - 1 : n]} for n, name in enumerate(names)]
    line = tmp_path / "line.json"
    stations = [{"name": name} for name in names]
    line.write_text(json.dumps({"name": AWKWARD[0], "models": names, "stations": stations, "tasks": tasks}))
    solution = solved(line, tmp_path, k=1)
    assert plot(line, solution, "-o", tmp_path / "page.html").exit_code == 0
    with opened(tmp_path / "page.html") as page:
        assert page.inner_text("h1").startswith(AWKWARD[0])
        for chart in ("gantt", "loads", "precedence"):
            plot(line, solution, "--chart", chart, "-o", tmp_path / "out.svg")
            drawn = page.locator(f"#figure-{chart} .chart").text_content()
            assert [name for name in names if name not in drawn or name not in words(tmp_path / "out.svg")] == []


def test_the_precedence_graph_keeps_tasks_apart_and_in_their_stations_band():
    line = steadyline.read(Path(__file__).parents[2] / "data/bench/common-114-5-5-1.yaml")
    solution = steadyline.solve(line, time_limit=0.2)
    data = SolutionView(line, solution).figures["precedence"].data
    bands = {station.name: band for station, band in zip(line.stations, data["bands"], strict=True)}
    assert len({(node.x, node.y) for node in data["nodes"]}) == len(line.tasks)
    assert all(
        bands[solution.assignment[n.id]].top < n.y < bands[solution.assignment[n.id]].bottom for n in data["nodes"]
    )
    at = {(node.x, node.y): node.id for node in data["nodes"]}
    arcs = {(at[arrow.x, arrow.y], at[arrow.x + arrow.dx, arrow.y + arrow.dy]) for arrow in data["arrows"]}
    assert arcs <= {(other, task.id) for task in line.tasks for other in task.after}
    assert {after for _, after in arcs} == {task.id for task in line.tasks if task.after}
    assert all(arrow.dy > 0 for arrow in data["arrows"])


def test_what_cannot_be_drawn_gets_one_message(tmp_path):
    solution, out = solved(TABLE_3, tmp_path), tmp_path / "out.svg"
    good = steadyline.solve(steadyline.read(TABLE_3), k=2)
    write(replace(good, cycle_time=5.0, cycle_time_exact="5"), tmp_path / "wrong.json")
    infeasible = solved(CASES / "infeasible-1.yaml", tmp_path / "none")
    for arguments, code, said in [
        ((TABLE_3, solution, "-o", tmp_path / "out.gif"), 2, "must end in .svg"),
        ((TABLE_3, solution, "-o", solution), 2, "ordered.json"),
        ((TABLE_3, tmp_path / "wrong.json", "-o", out), 2, "wrong.json: not a valid solution"),
        ((CASES / "tasks-1.yaml", solution, "-o", out), 2, "not a valid solution"),
        ((TABLE_3, solution, "-o", out, "--chart", "precedence"), 2, "no precedence graph"),
        ((TABLE_3, solution, "-o", out, "--chart", "lead"), 2, "--beside"),
        ((CASES / "infeasible-1.yaml", infeasible, "-o", out), 1, "its status is infeasible"),
    ]:
        result = plot(*arguments)
        assert (result.exit_code, said in result.stderr) == (code, True), result.stderr
    assert not out.exists()


def test_throughput_marks_what_is_unproven(tmp_path, opened):
    rows = [
        {"stations": 3, "k": 1, "throughput": 0.125, "proven": True},
        {"stations": 3, "k": 2, "throughput": 0.25, "proven": False},
    ]
    write_picture(throughput.figure(rows), None, tmp_path / "out.svg")
    assert {"0.125", "0.25*"} <= set(words(tmp_path / "out.svg").split())
    write_picture(throughput.figure(rows), None, tmp_path / "out.html")
    with opened(tmp_path / "out.html") as page:
        assert "0.25*" in page.inner_text("figure")


def test_a_title_gives_the_range_of_k_where_stations_differ():
    line = steadyline.read(CASES / "uneven-1.yaml")
    assert ", k = 1 to 2, " in SolutionView(line, steadyline.solve(line)).heading
