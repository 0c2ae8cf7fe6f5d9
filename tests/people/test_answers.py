"""What the commands, the files and the verifier say of people."""

import json
from dataclasses import replace
from decimal import Decimal

import openpyxl
import pytest
from cli.commands import CASES, ROOT, run, words
from people.every_roster import every_lineup, every_plan

import steadyline
from steadyline import InputError, Person, Status, Unsupported

CASE, SHIRTS = CASES / "people-1.yaml", ROOT / "data" / "plant" / "polo.yaml"


@pytest.fixture(scope="module")
def solved():
    line = steadyline.read(CASE)
    return line, steadyline.solve(line, without="P1")


def test_a_task_that_nobody_present_can_do_is_named_with_the_absent_who_can():
    output = " ".join(words(run("solve", CASE, "--without", "P1,P4", code=1).output))
    assert "Nobody who is present can do task 't3': 'P1', 'P4' can, and are absent." in output


def test_too_few_people_for_given_stations_are_counted():
    output = " ".join(words(run("solve", CASE, "--stations", 5, code=1).output))
    assert "The line has 5 places, and only 4 people to stand at them: --places 4 closes some." in output


def test_an_absence_closes_a_station_where_nobody_is_spare():
    assert len(steadyline.solve(steadyline.read(CASE), without=["P2", "P3"]).people) == 2


def test_an_unknown_absent_person_is_refused():
    assert "--without: unknown person 'P9'; the people are 'P1'" in run("solve", CASE, "--without", "P9", code=2).output


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        ({"formulation": "published"}, "takes all people to be alike"),
        ({"formulation": "free", "k": 2}, "only one person at a station"),
        ({"formulation": "ordered", "max_parallel": 2}, "only one person at a station"),
        ({"buffers": 2}, "no search can choose buffers"),
    ],
)
def test_what_cannot_plan_for_people_says_so(asked, cause):
    with pytest.raises(Unsupported, match=cause):
        steadyline.solve(steadyline.read(CASE), **asked)


@pytest.mark.parametrize("formulation", ["free", "fifo", "dedicated", "first_come"])
def test_with_one_place_at_each_station_all_unpaced_flows_agree(formulation):
    solution = steadyline.solve(steadyline.read(CASE), formulation=formulation, part_sets=1)
    assert (solution.status, solution.cycle_time_exact) == (Status.OPTIMAL, "38")


@pytest.mark.parametrize(
    ("change", "rule"),
    [
        (lambda s: {"people": None}, "people"),
        (lambda s: {"people": {**s.people, "1": s.people["2"]}}, "people"),
        (lambda s: {"people": {**s.people, "1": ("P7",)}}, "people"),
        (lambda s: {"people": {**s.people, "1": ()}}, "people"),
        (lambda s: {"people": {**s.people, "1": "P2"}}, "shape"),
        (lambda s: {"people": {**s.people, "1": ("P1",)}}, "absent"),
        (
            lambda s: {
                "people": dict(
                    zip(
                        "123",
                        [("P2",), ("P3",), ("P4",)] if s.people["2"] == ("P4",) else [("P2",), ("P4",), ("P3",)],
                        strict=True,
                    )
                )
            },
            "skill",
        ),
        (lambda s: {"sole_skills": {}}, "sole skills"),
    ],
)
def test_the_verifier_refuses(solved, change, rule):
    line, solution = solved
    assert steadyline.verify(line, solution)
    assert {each.rule for each in steadyline.verify(line, replace(solution, **change(solution))).violations} == {rule}


def test_the_verifier_times_each_person_and_holds_them_to_a_pin(solved):
    line, solution = solved
    slower = tuple(replace(p, skills={skill: pace / 2 for skill, pace in p.skills.items()}) for p in line.people)
    assert not steadyline.verify(replace(line, people=slower), solution)
    elsewhere = next(station for station, crew in solution.people.items() if crew != ("P2",))
    pinned = tuple(replace(p, current=elsewhere, pinned=p.name == "P2") for p in line.people)
    assert [each.rule for each in steadyline.verify(replace(line, people=pinned), solution).violations] == ["pinned"]


def test_a_scaled_time_has_four_decimals_and_a_transfer_is_not_scaled(tmp_path):
    (file := tmp_path / "line.yaml").write_text(
        "stations: [{transfer: 2}]\ntasks: [{id: a, time: 10}, {id: b, time: 10}]\npeople: [{name: P1, pace: 300%}]"
    )
    assert steadyline.solve(steadyline.read(file)).cycle_time == 8.6666


def test_each_absence_and_each_new_skill_is_as_by_brute_force():
    line = steadyline.read(CASE)
    line = replace(line, models={"A": 1}, tasks=tuple(replace(t, time={"A": t.time["A"]}) for t in line.tasks[:5]))
    line = replace(
        line,
        people=(
            replace(line.people[0], pace=Decimal(1)),
            line.people[1],
            replace(line.people[3], skills={"press": Decimal(2)}),
        ),
    )

    def least(people):
        changed = replace(line, people=people)
        return min(every_plan(changed, every_lineup(replace(line, stations=()), len(people))), default=[None])[0]

    result = steadyline.study_people(line, time_limit=20)
    assert result.value == least(line.people)
    assert {each.person: each.value for each in result.absences} == {
        person.name: least(tuple(p for p in line.people if p is not person)) for person in line.people
    }
    taught = replace(line.people[2], skills={"press": Decimal(2), "lathe": Decimal(2)})
    assert [(each.person, each.skill) for each in result.new_skills] == [("P4", "lathe"), ("P2", "press")]
    assert result.new_skills[0].value == least((*line.people[:2], taught)) < result.value


def test_the_workbook_has_a_page_for_each_person_with_their_times_and_reads_back(solved, tmp_path):
    line, solution = solved
    steadyline.write_plan(line, solution, file := tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(file)
    rows = [[cell for cell in row if cell is not None] for row in book["Station pages"].values]
    assert [row[0] for row in rows if row and str(row[0]).startswith("Station ")] == [
        f"Station {station}: {crew[0]}" for station, crew in solution.people.items()
    ]
    assert next(row for row in rows if "t3" in row)[-2:] == [3.5, 4.5]
    today = steadyline.read(file)
    at = {crew[0]: station for station, crew in solution.people.items()}
    assert today.people == tuple(replace(person, current=at.get(person.name)) for person in line.people)
    assert [task.time for task in today.tasks] == [task.time for task in line.tasks]

    sheet = book["People"]
    sheet.cell(5, [cell.value for cell in sheet[1]].index("lathe") + 1, 0.9)
    book.save(file)
    assert steadyline.read(file).people[3].skills["lathe"] == Decimal("0.9")
    assert steadyline.read(file).people[:3] == today.people[:3]


@pytest.mark.parametrize("suffix", [".yaml", ".parquet"])
def test_people_survive_a_file(suffix, tmp_path):
    line = steadyline.read(CASE)
    odd = Person(
        name="=1: [x]", times={"t1": Decimal("1.5"), "t2": {"B": Decimal(2)}}, current="2", pinned=True, absent=True
    )
    from steadyline.formats.plans import write_line

    write_line(line := replace(line, people=(*line.people, odd)), file := tmp_path / f"line{suffix}")
    assert steadyline.read(file) == line


def test_the_chart_has_the_names(solved, tmp_path):
    for chart, label in (("gantt", "Station 1, {}"), ("loads", "Station 1 ({})")):
        steadyline.plot(*solved, file := tmp_path / "chart.svg", chart=chart)
        assert label.format(*solved[1].people["1"]) in file.read_text()


def test_the_morning_plan_lists_both_kinds_of_move_and_becomes_todays(tmp_path):
    asked = "compare", SHIRTS, "--without", "P3", "--work-limit", 0.3
    result = json.loads(run(*asked, "--json", "-o", file := tmp_path / "morning.yaml").stdout)
    assert result["best"]["scope"]["without"] == ["P3"]
    assert result["moves"]
    line = steadyline.read(SHIRTS)
    assert result["today"]["cycle_time"] == steadyline.evaluate(line, steadyline.Plan.of_today(line)).cycle_time
    morning = steadyline.read(file)
    before, after = ({person.name: person.current for person in each.people} for each in (line, morning))
    moved = {name: (before[name], after[name]) for name in before if before[name] != after[name] and name != "P3"}
    assert {move["person"]: (move["source"], move["destination"]) for move in result["people_moves"]} == moved
    assert steadyline.evaluate(morning, steadyline.Plan.of_today(morning)).cycle_time == result["best"]["cycle_time"]


def test_a_day_is_timed_with_the_people_of_its_plan(solved):
    line, solution = solved
    day = steadyline.sequence(replace(line, models={"A": 40, "B": 20}), solution, work_limit=0.02)
    assert day.people == solution.people
    assert 20 * solution.cycle_time - 5 < day.makespan < 21 * solution.cycle_time
    with pytest.raises(InputError, match="nobody of the line's people has a station"):
        steadyline.sequence(line, replace(solution.plan, people=None))


@pytest.mark.parametrize("cv", [None, 0.1])
def test_like_people_stay_at_their_stations_however_short_the_search(cv):
    tasks = tuple(
        steadyline.Task(id=f"t{n}", time={"A": Decimal(3 + n * 7 % 11)}, current=str(n // 3 + 1)) for n in range(48)
    )
    people = tuple(Person(name=f"P{n}", current=str(n)) for n in range(1, 17))
    line = steadyline.Line(name="like", models={"A": 1}, tasks=tasks, people=people).with_stations(16)
    morning = steadyline.compare_with_today(line, without="P1,P2", cv=cv, work_limit=0.15, time_limit=None)
    for plan in (morning.best.plan, *(point.plan for point in morning.trade_off)):
        assert [at for at, crew in plan.people.items() if 2 < int(at) <= 16 and crew != (f"P{at}",)] == []
