"""Reading people: skill matrices as factories lay them out, YAML, and ALWABP's files."""

from decimal import Decimal

import openpyxl
import pytest

import steadyline
from steadyline import InputError, Person

TASKS = [
    ["Task", "Description", "Time", "Machine", "Station"],
    ["hem", "Hem the sleeve", 12, "overlock", "a"],
    ["label", "Sew the label", 8, "lockstitch", "b"],
    ["fold", "Fold", 5, None, "b"],
]
SKILLS = {"P1": {"overlock": "1.2", "fold": "1"}, "P2": {"lockstitch": "0.85", "fold": "0.9"}}


def text_of(rows):
    return "\n".join(",".join("" if cell is None else str(cell) for cell in row) for row in rows)


def read(tmp_path, matrix, **options):
    (tmp_path / "line.csv").write_text(text_of(TASKS))
    (tmp_path / "skills.csv").write_text(matrix, encoding="utf-8")
    return steadyline.read(tmp_path / "line.csv", people=tmp_path / "skills.csv", **options).people


def skills_of(people):
    return {person.name: {skill: str(pace) for skill, pace in person.skills.items()} for person in people}


@pytest.mark.parametrize(
    "matrix",
    [
        "Operator,overlock,lockstitch,fold\nP1,1.2,,1\nP2,,0.85,0.9",
        ",Overlock,LOCKSTITCH,Fold\nP1,120%,-,100%\nP2,0,85%,90%",
        "Name;overlock;lockstitch;fold\nP1;1,2;;1\nP2;;0,85;0,9",
        "Machine,P1,P2\noverlock,120,\nlockstitch,,85\nfold,100,90\nTotal,2,2",
        "Skill matrix of line 4\n\nNo.,Emp ID,Operator name,Shift,overlock,lockstitch,fold,Total skills\n"
        ",,SAM,,0.2,0.13,0.08,\n1,E17,P1,A,1.2,,1,2\n2,E18,P2,A,,0.85,0.9,2\n,,Total,,1,1,2,\n\nLegend\n1 = usual",
        "```csv\nOperator,overlock,lockstitch,fold\nP1,1.2,,1\nP2,,0.85,0.9\n```",
        "Employee,Skill,Efficiency\nP1,overlock,1.2\nP1,fold,1\nP2,lockstitch,0.85\nP2,fold,0.9",
    ],
)
def test_a_matrix_is_read_in_any_layout(matrix, tmp_path):
    people = read(tmp_path, matrix)
    assert skills_of(people) == SKILLS
    assert {person.pace for person in people} == {None}


def test_an_empty_cell_means_cannot_whatever_else_would_allow_it(tmp_path):
    first, second, third = read(
        tmp_path, "Operator,Pace,Station,Absent,overlock,Hem the sleeve\nP1,90%,A,,x,\nP2,,b,yes,,x\nP3,,,,,"
    )
    assert first == Person(name="P1", pace=Decimal("0.9"), skills={"overlock": 1, "hem": 0}, current="a")
    assert second == Person(name="P2", skills={"hem": 1}, current="b", absent=True)
    assert third == Person(name="P3", pace=0)


def test_levels_marks_and_times_are_read_once_they_are_explained(tmp_path):
    levels = read(
        tmp_path, "Name,overlock,lockstitch,fold\nP1,4,0,3\nP2,,1,2", skill_levels={1: 0.85, 2: "90%", 3: 1, 4: 1.2}
    )
    marks = read(
        tmp_path,
        "Name,overlock,lockstitch,fold\nP1,O,,U\nP2,,I,L",
        skill_levels={"I": 0.85, "L": 0.9, "U": 1, "O": 1.2},
    )
    assert skills_of(levels) == skills_of(marks) == SKILLS
    assert read(tmp_path, "Name,hem,label\nP1,14,", skills_as="times") == (Person(name="P1", times={"hem": 14}),)


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        (
            "Name,hem,label\nP1,1,3\nP2,4,2",
            r"skills.csv: row 2, column B \('hem'\): .* levels 1, 2, 3, 4, .*skill_levels=",
        ),
        ("Name,hem,label\nP1,I,L\nP2,U,", "the marks 'I', 'L', 'U', which are no paces"),
        ("Name,hem,label\nP1,○,●\nP2,●,", "the marks '○', '●', which are no paces"),
        ("Name,hem,label\nP1,14,9\nP2,12,11", "row 2, column B .*14 does not show whether"),
        ("Name,hem,label\nP1,0.9,85\nP2,1.1,1", "row 2, column C .*85 does not show whether"),
        ("Name,hem,lable,fold\nP1,1,0.9,1", "row 1, column C: unknown task or machine 'lable'"),
        ("Name,hem,label,iron\nP1,1,0.9,1", "row 1, column D: unknown task or machine 'iron'"),
        ("Name,hem,label\nP1,1,0.9\np1,0.8,1", "row 3, column A .*'p1' is stated twice, first in row 2"),
        ("Name,hem,label,Hem\nP1,1,0.9,1", "row 1, column D .*the skill 'hem' is stated twice"),
        ("Name,hem,label\nP1,1,-0.9", "row 2, column C .*the pace of 'P1' must not be negative"),
        ("Task,P1,P2\nhem,1,-0.9\nlabel,1,1", "row 2, column C .*the pace of 'P2' must not be negative"),
        ("Name,hem,label\nP1,1,fast\nP2,0.9,1", "row 2, column C .*expected a pace such as 0.85 or 85%, not 'fast'"),
        ("Name,hem,label\nP1,1,0.9\n,0.9,1", "row 3, column A: the row has skills, and no name"),
        ("Name,Station,hem,label\nP1,z,1,0.9", "row 2, column B .*unknown station 'z'"),
        ("Name,Age\nP1,30", "found no skill matrix"),
    ],
)
def test_a_fault_has_its_place_and_cause(matrix, message, tmp_path):
    with pytest.raises(InputError, match=message):
        read(tmp_path, matrix)


@pytest.mark.parametrize("title", ["Skills", "Sheet2"])
def test_a_workbook_may_have_the_matrix_on_a_sheet(title, tmp_path):
    book = openpyxl.Workbook()
    book.active.title = title
    for row in [["Operator", "overlock", "lockstitch", "fold"], ["P1", 1.2, None, 1], ["P2", None, 0.85, 0.9]]:
        book.active.append(row)
    book.active["B2"].number_format = "0%"
    for row in TASKS:
        (book["Tasks"] if "Tasks" in book else book.create_sheet("Tasks")).append(row)
    book.save(file := tmp_path / "line.xlsx")
    assert skills_of(steadyline.read(file).people) == SKILLS


def test_a_sheet_of_operators_without_skills_is_passed_over(tmp_path):
    book = openpyxl.Workbook()
    for row in TASKS:
        book.active.append(row)
    book.create_sheet("Operators").append(["Operator", "Shift"])
    book["Operators"].append(["P1", "early"])
    book.save(file := tmp_path / "line.xlsx")
    assert steadyline.read(file).people == ()


@pytest.mark.parametrize(
    ("people", "message"),
    [
        ("- {name: P1}\n- {name: P1}", "line 4.*person 'P1' is stated twice"),
        ("- {name: P1, pace: -1}", "line 3.*the pace of 'P1' must not be negative"),
        ("- {name: P1, pace: 85}", "line 3.*is a factor from 0.05 to 20, such as 0.85 for 85%"),
        ("- {name: P1, skills: {hemm: 1}}", "line 3.*unknown task or machine 'hemm'"),
        ("- {name: P1, times: {overlock: 1}}", "line 3.*unknown task 'overlock'"),
        ("- {name: P1, pinned: true}", "line 3.*needs a 'current' station"),
    ],
)
def test_a_fault_in_yaml_has_its_line(people, message, tmp_path):
    (file := tmp_path / "line.yaml").write_text(f"tasks: [{{id: hem, time: 3, machine: overlock}}]\npeople:\n{people}")
    with pytest.raises(InputError, match=message):
        steadyline.read(file)


@pytest.mark.parametrize("end", ["", "-1 -1\n"])
def test_alwabps_files(end, tmp_path):
    (file := tmp_path / "small-1.txt").write_text(f"3\n4 2\n5 Inf\nInf 7\n1 2\n1 3\n{end}")
    line = steadyline.read(file)
    assert [person.times for person in line.people] == [{"1": 4, "2": 5}, {"1": 2, "3": 7}]
    assert [task.after for task in line.tasks] == [(), ("1",), ("1",)]
    file.write_text("3\n4 2\n5 Inf 1\nInf 7\n")
    with pytest.raises(InputError, match="line 3: expected the times of task 2 for 2 people"):
        steadyline.read(file)
