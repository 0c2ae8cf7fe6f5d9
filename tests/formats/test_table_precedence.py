"""Precedence as a matrix, as pairs, in a second file, and from the order of the rows."""

import json

import pytest
from formats.typed import (
    ARCS,
    IDS,
    NAMES,
    TIMES,
    arcs_of,
    assert_is_the_line,
    lists,
    read,
    rows,
    said,
    table_of,
    text_of,
    write_book,
)

from steadyline import InputError

UNLINKED = [["Task", "Time"], *rows(IDS, TIMES)]
PAIRS = [list(arc) for arc in sorted(ARCS)]


@pytest.mark.parametrize("lower", [False, True])
@pytest.mark.parametrize(("yes", "no"), [(1, 0), ("x", ""), ("X", "-")])
@pytest.mark.parametrize(
    ("down", "across"),
    [(str, str), (str, "T{}".format), ("_ABCDEFG".__getitem__,) * 2, ([0, *NAMES].__getitem__,) * 2],
)
def test_a_matrix_beside_the_times(tmp_path, down, across, yes, no, lower):
    def marks(row):
        return [yes if ((column, row) if lower else (row, column)) in ARCS else no for column in IDS]

    table = [["Task", "Time", *map(across, IDS)], *([down(row), TIMES[row - 1], *marks(row)] for row in IDS)]
    assert_is_the_line(read(tmp_path, table))


def test_a_matrix_before_times_with_no_known_header(tmp_path):
    table = [["", *IDS, "Kesto"], *([n, *(int((n, other) in ARCS) for other in IDS), TIMES[n - 1]] for n in IDS)]
    table[0][0] = "Task"
    assert_is_the_line(read(tmp_path, table, ".xlsx"))


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_a_matrix_under_one_header_or_below_the_tasks(tmp_path, suffix):
    marks = [[int((n, other) in ARCS) for other in IDS] for n in IDS]
    spanned = [[*row, *each] for row, each in zip(UNLINKED[1:], marks, strict=True)]
    assert_is_the_line(read(tmp_path, [["Task", "Time", "Precedence matrix"], ["", "", *IDS], *spanned], suffix))
    assert_is_the_line(read(tmp_path, [*UNLINKED, [], ["", *IDS], *([n, *marks[n - 1]] for n in IDS)], suffix))


def test_a_matrix_of_decimals_with_its_sums(tmp_path):
    text = "Task|Time|1.0|2.0|3.0 / 1.0|4|0.0|1.0|1.0 / 2.0|5|0.0|0.0|1.0 / 3.0|6|0.0|0.0|0.0 / Total|15|0.0|1.0|2.0"
    assert arcs_of(read(tmp_path, table_of(text))) == {("1.0", "2.0"), ("1.0", "3.0"), ("2.0", "3.0")}


def test_a_matrix_with_marks_on_both_sides_is_refused(tmp_path):
    with pytest.raises(InputError, match="both sides of its diagonal"):
        read(tmp_path, table_of("Task|Time|A|B|C / A|4|0|1|0 / B|5|0|0|0 / C|6|0|1|0"))


def test_the_ticks_of_models_named_like_tasks_are_no_matrix(tmp_path):
    line = read(tmp_path, table_of("Task|Time|A|B / A|4|x|x / B|5||x / C|6|x|"))
    assert (list(line.models), arcs_of(line)) == (["A", "B"], set())


def pairs(form):
    return [[form.format(*pair)] for pair in PAIRS]


@pytest.mark.parametrize(
    "sheet",
    [
        *([["Precedence relations"], *pairs(form)] for form in ("{};{}", "{},{}", "{} -> {}", "{}-{}", "({}, {})")),
        *(pairs(form) for form in ("{} {}", "{}→{}", "{}<{}")),
        [["Edeltävyys"], *([float(f"{before}.{later}")] for before, later in PAIRS)],
        [["Task;Predecessor"], *pairs("{1};{0}")],
        [["; ".join(f"{before}-{later}" for before, later in PAIRS)]],
        [[", ".join(f"({before},{later})" for before, later in PAIRS)]],
        [["1 > 2 > 5 > 6 > 7"], ["1 > 3 > 6"], ["4 > 5, 7"]],
        [["No", "Pair"], *([n, *pair] for n, pair in enumerate(pairs("{};{}"), 1))],
        PAIRS,
        [["Ensin", "Sitten"], *PAIRS],
    ],
)
def test_pairs_on_a_sheet_for_precedence(tmp_path, sheet):
    assert_is_the_line(read(tmp_path, {"Work": UNLINKED, "Vorrang": sheet}))


def test_pairs_on_any_sheet_under_their_header(tmp_path):
    column = [["Relaciones de precedencia"], *pairs("{},{}")]
    assert_is_the_line(read(tmp_path, {"Hoja1": UNLINKED, "Hoja2": column}))
    assert_is_the_line(read(tmp_path, {"Hoja1": UNLINKED, "Hoja2": pairs("{};{}")}))
    assert_is_the_line(read(tmp_path, [*UNLINKED, [], *column]))
    assert_is_the_line(read(tmp_path, [[*row, *pair] for row, pair in zip([*UNLINKED, ["", ""]], column, strict=True)]))


@pytest.mark.parametrize(
    ("sheet", "message"),
    [
        ([["1;2"], ["2;9"]], "row 2, column A.*unknown task '9'"),
        ([["1;2"], ["2;3;4"]], "row 2, column A.*expected two tasks"),
        ([pair[::-1] for pair in PAIRS], "which task comes first is unclear"),
    ],
)
def test_bad_pairs(tmp_path, sheet, message):
    with pytest.raises(InputError, match=f"sheet 'Arcs'.*{message}"):
        read(tmp_path, {"Work": UNLINKED, "Arcs": sheet})


@pytest.mark.parametrize(
    ("ids", "cells", "last"),
    [
        ("UVWXY", ["", "U", "U", "", "V y W"], "VW"),
        ("VWXYZ", ["", "", "", "", "V, W y X"], "VWX"),
        ("BCDEF", ["", "", "", "", "B e C"], "BC"),
        ("BCDEF", ["", "", "", "", "B, C, e D"], "BCD"),
        ("BCDEF", ["", "", "", "", "B e E"], "BE"),
        ("BCDEF", ["", "", "", "", "B E C"], "BC"),
        ("bcdef", ["", "", "", "", "b e c"], "bc"),
        ("bcdefg", ["", "", "b e c", "", "", "d e f"], "df"),
        ("BCDEFG", ["", "", "B, C", "", "", "D E F"], "DF"),
        ("BCDEFG", ["", "", "B C", "", "", "D E F"], "DEF"),
        ("BCDEFG", ["", "", "", "", "", "D E F"], "DEF"),
        ("ABCDEF", ["", "", "", "", "", "B a D"], "BCD"),
    ],
)
def test_a_word_that_joins_a_list_and_is_also_a_task(tmp_path, ids, cells, last):
    line = read(tmp_path, [["Tarea", "Tiempo", "Precedencia"], *rows(ids, [1] * len(ids), cells)])
    assert "".join(line.tasks[-1].after) == last


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.csv", text_of([["From", "To"], *PAIRS])),
        ("a.csv", text_of([["Nachfolger", "Vorgänger"], *(pair[::-1] for pair in PAIRS)], ";")),
        ("a.csv", text_of([["Task", "Predecessors"], *rows(IDS, lists(","))], ";")),
        ("a.csv", text_of(PAIRS)),
        ("a.csv", text_of([["", *IDS], *([n, *(int((n, other) in ARCS) for other in IDS)] for n in IDS)])),
        ("a.txt", text_of(PAIRS, " ") + "-1 -1\n"),
        ("a.txt", "".join(f"{before} -> {later}\n" for before, later in PAIRS)),
        ("a.json", json.dumps(PAIRS)),
        ("a.json", json.dumps([{"source": before, "target": later} for before, later in PAIRS])),
        ("a.xlsx", {"Notes": [["by Kim"]], "Sheet2": [["De", "Para"], *PAIRS]}),
    ],
)
def test_arcs_from_a_second_file(tmp_path, name, content):
    arcs = tmp_path / name
    write_book(arcs, content) if isinstance(content, dict) else arcs.write_text(content, "utf-8")
    assert_is_the_line(read(tmp_path, UNLINKED, arcs=arcs))
    assert_is_the_line(read(tmp_path, [["No", "Task", "Time"], *rows(IDS, NAMES, TIMES)], ".xlsx", arcs=arcs))


def test_the_second_file_may_use_the_names(tmp_path):
    (arcs := tmp_path / "a.txt").write_text("".join(f"{NAMES[a - 1]} -> {NAMES[b - 1]}\n" for a, b in PAIRS))
    assert_is_the_line(read(tmp_path, [["No", "Task", "Time"], *rows(IDS, NAMES, TIMES)], arcs=arcs))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, r"a\.csv: no such file"),
        ("From,To\n1,2\n2,9\n", r"a\.csv: row 3, column B .*unknown task '9'"),
        ("just a remark\n", r"a\.csv: found no arcs"),
        ("From,To\n1,2\n2,1\n", r"a\.csv, row .*loop"),
    ],
)
def test_a_fault_in_the_second_file_names_that_file(tmp_path, content, message):
    if content:
        (tmp_path / "a.csv").write_text(content)
    with pytest.raises(InputError, match=message):
        read(tmp_path, UNLINKED, arcs=tmp_path / "a.csv")


def test_no_precedence_is_a_warning_until_it_is_settled(tmp_path, caplog):
    read(tmp_path, UNLINKED, keep_order="all")
    read(tmp_path, UNLINKED, columns={"predecessors": ""})
    assert not said(caplog)
    read(tmp_path, UNLINKED)
    assert "free to go in any order" in said(caplog)
    assert "keep_order='all'" in said(caplog)


SECTIONS = {
    "headings": "Task|Time / Collar / Hem|4 / Sew|5 /  / Turn|7 / Cuff / Cut|3 / Tag|8",
    "totals": "Task|Time / Hem|4 / Sew|5 / Turn|7 / Collar total|16 / Cut|3 / Tag|8 / Cuff total|11",
    "empty rows": "Task|Time / Hem|4 / Sew|5 / Turn|7 /  / Cut|3 / Tag|8",
    "a cell of two lines": "Task|Time|Note / Hem|4|one\ntwo / Sew|5 / Turn|7 /  / Cut|3 / Tag|8",
    "a column": "Task|Time|Section / Hem|4|collar / Cut|3|cuff / Sew|5|Collar / Tag|8|cuff / Turn|7|collar",
    "a column, named once": "Baugruppe|Vorgang|Zeit / Kragen|Hem|4 / |Sew|5 / |Turn|7 / Arm|Cut|3 / |Tag|8",
    "stations": "Station 1||Station 2 / Task|Time|Task|Time / Hem|4|Cut|3 / Sew|5|Tag|8 / Turn|7",
}


@pytest.mark.parametrize("layout", SECTIONS)
def test_keep_order(tmp_path, layout):
    table = table_of(SECTIONS[layout])
    assert arcs_of(read(tmp_path, table, keep_order="sections")) == {("Hem", "Sew"), ("Sew", "Turn"), ("Cut", "Tag")}
    line = read(tmp_path, table, keep_order="all")
    assert [task.after for task in line.tasks] == [(), *((task.id,) for task in line.tasks[:-1])]


def test_keep_order_adds_to_the_stated_precedence(tmp_path):
    table = table_of("Task|Time|Osa|After / Hem|4|x / Sew|5|x / Cut|3|y / Join|8|y|Sew")
    line = read(tmp_path, table, keep_order="sections", columns={"section": "Osa"})
    assert arcs_of(line) == {("Hem", "Sew"), ("Cut", "Join"), ("Sew", "Join")}


@pytest.mark.parametrize(
    ("content", "suffix", "keep", "message"),
    [
        (UNLINKED, ".csv", "sections", "found no sections"),
        (UNLINKED, ".csv", "rows", "'all' or 'sections', not 'rows'"),
        ("Task,Time,After\na,1,b\nb,2,\n", ".csv", "all", "loop"),
        ("tasks: [{id: a, time: 1}]", ".yaml", "all", "is for tables"),
    ],
)
def test_an_order_that_cannot_be_kept(tmp_path, content, suffix, keep, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content, suffix, keep_order=keep)
