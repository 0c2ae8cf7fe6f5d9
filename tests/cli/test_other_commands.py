import csv
import json

import pytest
from cli.commands import CASES, TABLE3, run, words


@pytest.fixture
def solved(tmp_path):
    path = tmp_path / "solution.json"
    run("solve", TABLE3, "-k", 2, "--formulation", "free", "-o", path)
    return path


def rewrite(path, **changes):
    path.write_text(json.dumps(json.loads(path.read_text()) | changes))


def test_verify_names_the_broken_rule(solved):
    assert "valid: cycle time 16 under free" in run("verify", TABLE3, solved).stdout
    rewrite(solved, cycle_time=15, cycle_time_exact="15", lower_bound=15)
    assert "capacity: " in run("verify", TABLE3, solved, code=1).stdout


def test_verify_holds_a_solution_to_the_stations_asked_for(tmp_path):
    line, solution = tmp_path / "line.yaml", tmp_path / "solution.json"
    line.write_text("models: [A]\ntasks: [{id: a, time: 1}, {id: b, time: 1}]")
    run("solve", line, "--stations", 2, "-o", solution)
    run("verify", line, solution)
    assert "2 stations, not 3" in run("verify", line, solution, "--stations", 3, code=1).stdout


@pytest.mark.parametrize("command", ["verify", "simulate"])
def test_no_schedule_exits_1_and_no_solution_exits_2(command, tmp_path):
    line, solution = CASES / "infeasible-1.yaml", tmp_path / "solution.json"
    run("solve", line, "-o", solution, code=1)
    assert "no schedule" in run(command, line, solution, code=1).output
    solution.write_text("[1")
    assert "solution.json" in run(command, line, solution, code=2).stderr


def test_simulate_reads_no_time(solved):
    rows = [row | {"enter": [0] * 3, "leave": [0] * 3} for row in json.loads(solved.read_text())["schedule"]]
    rewrite(solved, schedule=rows, cycle_time=1, cycle_time_exact="1")
    result = json.loads(run("simulate", TABLE3, solved, "--cycles", 200, "--json").stdout)
    assert (result["format_version"], result["cycle_time"], result["cycles"]) == (1, 16, 200)
    assert [station["working"] for station in result["stations"]] == [30 / 32, 29 / 32, 27 / 32]


def test_simulate_reports_in_words(solved):
    assert "Cycle time 16 per complete part set" in words(run("simulate", TABLE3, solved).stdout)
    assert "95% interval" in run("simulate", TABLE3, solved, "--cv", 0.2, "--cycles", 100).stdout


def test_compare(tmp_path):
    line = tmp_path / "line.yaml"
    line.write_text("station_times: {A: [5, 1], B: [1, 5]}")
    lines = words(run("compare", line, "--sequence", "AABB").stdout)
    assert {"Today 2 8 4", "Best 2 6 3", "Throughput changes by +33.3%."} <= set(lines)
    result = json.loads(run("compare", line, "--sequence", "A A B B", "--json").stdout)
    assert (result["today"]["cycle_time"], result["best"]["cycle_time"]) == (8, 6)


def test_equipment_writes_its_table_and_plot(tmp_path):
    line, table, plot = tmp_path / "line.yaml", tmp_path / "table.csv", tmp_path / "plot.svg"
    line.write_text("models: [A]\ntasks: [{id: a, time: 4}, {id: b, time: 2, after: [a]}]")
    printed = run("equipment", line, "--stations", "1-2", "-k", "1,2", "-o", table, "-o", plot).stdout
    assert "2 1 2 4 4 0.25 +50.0% proven" in words(printed)
    assert "The best position for a parallel place is at station 1: +100.0% throughput." in printed
    assert [row["cycle_time"] for row in csv.DictReader(table.read_text().splitlines())] == ["6.0", "4.0", "3.0", "2.0"]
    assert "<svg" in plot.read_text()
    assert len(json.loads(run("equipment", line, "--stations", 2, "--json").stdout)["setups"]) == 3
    assert "--stations takes" in run("equipment", line, "--stations", "7-4", code=2).stderr
