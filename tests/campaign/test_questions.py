"""A campaign asks every question, and holds its answers against what is known."""

import json
import shutil
from dataclasses import replace
from decimal import Decimal

import polars as pl
import pytest
import yaml
from campaign.folder import ROOT, TABLES

import steadyline
from steadyline import InputError
from steadyline.campaign import questions
from steadyline.campaign.agenda import Agenda
from steadyline.campaign.config_file import ConfigSource
from steadyline.campaign.known import bounds_of, read_known
from steadyline.campaign.runs import Instance, PlannedRun
from steadyline.cli import app
from steadyline.formats.fingerprint import content_hash

LINE = """
models: {A: 1, B: 1}
stations: 2
tasks:
  - {id: a, time: {A: 6, B: 2}, current: 1}
  - {id: b, time: 4, after: [a], current: 1}
  - {id: c, time: 3, after: [b], current: 1}
  - {id: d, time: {A: 1, B: 5}, after: [c], current: 2}
"""


def fewest_stations(line):
    """Over all orders of the tasks: the fewest stations, and then the least load of the last."""
    best = {frozenset(): (1, 0)}
    for size in range(len(line.tasks)):
        for done, (count, load) in [item for item in best.items() if len(item[0]) == size]:
            for task in (task for task in line.tasks if task.id not in done and done >= set(task.after)):
                [time] = task.time.values()
                state = (count, load + time) if load + time <= line.takt else (count + 1, time)
                best[done | {task.id}] = min(best.get(done | {task.id}, state), state)
    return best[frozenset(task.id for task in line.tasks)][0]


def test_the_shipped_config_finds_the_fewest_stations_of_alb_files(folder):
    shutil.copytree(ROOT / "data" / "alb", folder / "data" / "alb")
    output = folder.run("--configfile", ROOT / "config.stations.yaml")
    rows = folder.runs("results/stations")
    optima = [fewest_stations(steadyline.read(path)) for path in sorted((ROOT / "data" / "alb").glob("*.alb"))]
    for column in ("value", "bound", "known_optimum"):
        assert [row[column] for row in rows] == optima
    assert {(row["objective"], row["status"], row["proof"], row["gap"]) for row in rows} == {
        ("stations", "optimal", "proven", 0)
    }
    assert f"stations {optima[0]}" in output
    page = (folder / "results/stations/report.html").read_text()
    assert "ordered reaches the best known value in 8 of 8 runs" in page
    assert "none contradicts another" in page
    checked = sum(row["bound_checked"] == row["value"] for row in rows)
    assert checked
    assert f"The verifier checked {checked} of the proofs" in page
    assert all(row[key] in page for row in rows for key in ("instance_hash", "solver_version"))
    assert f"solved on {rows[0]['started'][:10]}" in page


def test_each_question_gives_what_python_gives(folder):
    (folder / "line.yaml").write_text(LINE)
    asked = [{"takt": [5, 7.5]}, {"takt": 3.5, "max_parallel": 2}, {"places": 3}, {"buffers": 1}, {"sequence": "B,A"}]
    asked += [
        {"question": "compare", "max_moves": 1, "todays_sequence": "A,B"},
        {"question": "equipment", "k_values": 2},
        {"question": "compare", "takt": 5},
        {"question": "compare", "takt": 5, "places": 4},
    ]
    folder.configure(instances=[{"path": "line.yaml", **keys} for keys in asked], formulations="ordered", k=1)
    folder.run(TABLES)
    rows = {row["instance"]: row for row in folder.runs()}
    # The chain of 4, 4, 3 and 3 a piece cannot be cut in two, though its load would fit.
    assert rows["line-takt=7.5"]["bound_checked"] == 3
    line = steadyline.read(folder / "line.yaml")
    expected = {
        "line-takt=5": steadyline.fewest_stations(line, 5),
        "line-takt=7.5": steadyline.fewest_stations(line, "7.5"),
        "line-takt=3.5-max_parallel=2": steadyline.fewest_places(line, "3.5", 2),
        "line-places=3": steadyline.best_staffing(line, 3),
        "line-buffers=1": steadyline.best_buffers(line, 1),
        "line-sequence=B,A": steadyline.solve(line, sequence="B,A"),
        "line-compare-max_moves=1": (today := steadyline.compare_with_today(line, "A,B", max_moves=1)),
        "line-compare-takt=5": steadyline.compare_with_today(line, takt=5),
        "line-compare-takt=5-places=4": steadyline.compare_with_today(line, takt=5, places=4),
        "line-equipment": (bought := steadyline.equipment(line, k=[2])),
    }
    assert {name: (row["objective"], row["value"], row["bound"], row["verified"]) for name, row in rows.items()} == {
        name: (result.objective, result.value, result.bound, True) for name, result in expected.items()
    }
    compared = rows["line-compare-max_moves=1"]
    assert (compared["moves"], compared["todays_cycle_time"]) == (len(today.moves), today.today.cycle_time) == (1, 22)
    stored = json.loads((folder / "results" / rows["line-equipment"]["result_file"]).read_text())
    assert [setup["cycle_time"] for setup in stored["setups"]] == [setup.cycle_time for setup in bought.setups]
    assert json.loads(rows["line-places=3"]["request"]) == {"places": 3}
    assert set(pl.read_parquet(folder / "results/progress.parquet")["instance"]) == {"line-sequence=B,A"}


def test_every_option_of_a_question_is_a_key():
    import typer

    from steadyline.campaign.config import Config, Files, Variant
    from steadyline.line.request import Running
    from steadyline.line.settings import settings_of

    keys = {*Config.model_fields, *Files.model_fields, *Variant.model_fields, *settings_of(Running), "seed"}
    options = {
        option.name
        for name in ("solve", "compare", "equipment")
        for option in typer.main.get_command(app).commands[name].params
    }
    assert options - keys == {"file", "as_json", "outputs"}


def test_the_unit_and_todays_launch_order_are_part_of_a_case():
    line = steadyline.read(ROOT / "data" / "raw" / "table3.yaml")
    changed = [line, replace(line, unit="min"), replace(line, launch_order=tuple(line.models))]
    assert len(set(map(content_hash, changed))) == 3
    assert content_hash(replace(line, name="other")) == content_hash(line)


@pytest.fixture
def agenda(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "A.IN2").write_text("x")
    read_known.cache_clear()

    def agenda(entry, table=""):
        (tmp_path / "known.csv").write_text(table)
        (tmp_path / "config.yaml").write_text(f"instances: [{{path: '*.IN2', {entry}}}]")
        return Agenda.of(ConfigSource())

    return agenda


@pytest.mark.parametrize(
    ("entry", "table", "objective", "known"),
    [
        ("takt: known", "graph,cycle_time,lower,upper\nA,7,3,4\nA,9.5,2,2\nB,7,1,1", "stations", [(3, 4), (2, 2)]),
        ("stations: known", "Graph;Stations;Optimum\na;2;17,5\na;3;12", None, [(17.5, 17.5), (12, 12)]),
        ("stations: [2, 4]", "instance,stations,cycle_time\nA.IN2,2,17", None, [(17, 17), (None, None)]),
        ("name: A", "A title\n\ninstance\tstations\nA\t5", "stations", [(5, 5)]),
        ("name: A", "instance,tasks,lower,upper,note\nA,50,,9,open", "stations", [(None, 9)]),
        ("stations: 2, question: compare", "instance,optimum\nA,5", None, [(None, None)]),
        ("takt: 8", "instance,optimum\nA,5", "stations", [(None, None)]),
        ("name: A", "instance,takt,optimum\nA,10,5\nA,11,4", "stations", [(5, 5)]),
    ],
)
def test_a_known_row_speaks_of_its_own_case(agenda, entry, table, objective, known):
    planned = agenda(f"known_optima: known.csv, {entry}", table)
    found = []
    for source in planned.sources:
        stations = source.arguments.get("stations", 0)
        instance = Instance(id="", name="", asked=source.asked, objective=objective, takt="10", stations=stations)
        bounds = bounds_of(PlannedRun("", 1, planned.solvers[0], 0), instance, source.known_optima)
        found.append((bounds["known_lower"], bounds["known_upper"]))
    assert found == known


@pytest.mark.parametrize(
    ("entry", "table", "cause"),
    [
        ("known_optima: gone.csv", "", "gone.csv: no such file"),
        ("known_optima: known.csv", "a,b\n1,2", "known.csv: known optima need a column `instance`"),
        (
            "known_optima: known.csv",
            "instance,optimum\nA,many",
            "known.csv: row 2, column 'optimum': expected a number",
        ),
        ("known_optima: known.csv", "instance;optimum\nA;1,250", "expected a number such as 12 or 7.5, not '1,250'"),
        ("known_optima: known.csv", "instance,lower,upper\nA,5,4", "row 2: the lower bound of 5 is above"),
        ("known_optima: known.csv", "instance,optimum\nB,4", "no row of 'known.csv' names a file of this entry"),
        ("takt: known", "", "takes its values from `known_optima`"),
        ("takt: 5, places: 3", "", r"line 1, instances\[0\]: a takt asks for the fewest places"),
        ("takt: 5, question: equipment", "", "`takt` goes with `question: solve`"),
        ("todays_sequence: AB", "", "`todays_sequence` goes with `question: compare`"),
    ],
)
def test_a_bad_question_or_table_is_one_message(agenda, entry, table, cause):
    with pytest.raises(InputError, match=cause):
        agenda(entry, table)


def test_a_takt_stays_exact(agenda):
    [source] = agenda("takt: 0.1").sources
    assert Decimal(questions.request_of(source.asked).takt) == Decimal("0.1")


def test_a_plants_balances_and_days_are_compared_each_with_their_like(folder):
    shutil.copytree(ROOT / "data" / "plant", folder / "data" / "plant")
    shutil.copy(ROOT / "tests" / "data" / "cases" / "conveyor-3.yaml", folder.path)
    config = yaml.safe_load((ROOT / "config.plant.yaml").read_text())
    exact = [
        {"formulation": name, "name": f"{name} 1", "options": {"part_sets": 1}}
        for name in ("conveyor", "conveyor_milp")
    ]
    folder.configure(
        instances=[*config["instances"], "conveyor-3.yaml"], formulations=config["formulations"] + exact, work_limit=0.3
    )
    folder.run()
    rows = {(row["instance"], row["formulation"]): row for row in folder.runs()}
    assert [rows["conveyor-3", each["name"]]["value"] for each in exact] == [3, 3]
    balanced, day = rows["mowers", "conveyor"], rows["mowers-sequence", "conveyor"]
    assert (balanced["objective"], balanced["value"], balanced["verified"]) == ("overload", balanced["overload"], True)
    assert (day["flow"], day["objective"], day["breaches"], day["pieces"]) == ("day", "breaches", 0, 40)
    assert day["as_given"] > 0 and day["overload"] is not None and rows["mowers-sequence", "first_come"]["makespan"]
    assert rows["mowers", "conveyor_milp 1"]["status"] == "unsupported"
    page = (folder / "results" / "report.html").read_text()
    assert "conveyor_milp 1 beside conveyor 1" in page and "Contradiction" not in page
    pages = folder / "results" / "report" / "runs"
    assert "Drift along the conveyor" in (pages / f"{balanced['run']}.html").read_text()
    assert "day.template" in (pages / f"{day['run']}.html").read_text()


def test_a_line_with_people_is_asked_its_questions_beside_the_milp(folder):
    people = "people: [{name: P1, pace: 2, current: 1}, {name: P2, current: 2}, {name: P3, pace: 0.5}]\n"
    (folder / "line.yaml").write_text(LINE + people)
    entries = [{"path": "line.yaml", **keys} for keys in ({}, {"without": "P1"}, {"question": "people"})]
    folder.configure(instances=entries, formulations=["ordered", "people_milp"], k=1)
    folder.run(TABLES)
    line = steadyline.read(folder / "line.yaml")
    best, morning = (steadyline.solve(line, without=absent).cycle_time for absent in (None, "P1"))
    assert best < morning
    assert {(row["instance"], row["formulation"], row["status"], row["cycle_time"]) for row in folder.runs()} == {
        *((name, each, "optimal", best) for name in ("line", "line-people") for each in ("ordered", "people_milp")),
        ("line-without=P1", "ordered", "optimal", morning),
        ("line-without=P1", "people_milp", "unsupported", None),
    }
