"""Whole sheets and workbooks, laid out in the ways that people lay them out."""

import pytest
from formats.typed import (
    AFTER,
    ARCS,
    BEFORE,
    IDS,
    NAMES,
    OTHER_TIMES,
    PLAIN,
    TIMES,
    assert_is_the_line,
    lists,
    read,
    rows,
    text_of,
)

from steadyline import InputError

HEADER = ["Task", "Time", "Predecessors"]
FULL = [["No", "Operation", "Time (s)", "Predecessors"], *rows(IDS, NAMES, TIMES, lists())]
WIDE = [["Task", "Time A", "Time B", "Predecessors"], *rows(IDS, TIMES, OTHER_TIMES, lists())]
UNLINKED = [["Task", "Time"], *rows(IDS, TIMES)]
PAIRS = [list(arc) for arc in sorted(ARCS)]
DEMAND = [["Model", "Demand"], ["A", 300], ["B", 100]]
LONG = [
    [task, model, times[task - 1], lists()[task - 1]]
    for task in IDS
    for model, times in (("A", TIMES), ("B", OTHER_TIMES))
]


def beside(left, right):
    width = max(map(len, left)) + 1
    return [[*row, *[""] * (width - len(row)), *(right[n] if n < len(right) else [])] for n, row in enumerate(left)]


ONE_MODEL = {
    "titles": [["Task times, line 4"], ["Product", "Lever", "Date", "2025-01-02"], ["Time unit", "s"], [], *FULL],
    "shifted": [[], [], *(["", "", *row] for row in FULL)],
    "empty columns": [[row[0], "", row[1], "", row[2], "", row[3]] for row in FULL],
    "empty rows": [each for row in FULL for each in (row, [])],
    "total": [*FULL, ["Total", "", 107.75]],
    "total beside": [*FULL, ["", "Total work content:", 107.75]],
    "total with no label": [*FULL, ["", "", 107.75]],
    "foreign total": [*FULL, ["合计", "", 107.75], ["Gesamtzeit", "", 107.75], ["TOPLAM SÜRE", "", 107.75]],
    "sections": [FULL[0], ["Pre-assembly"], *FULL[1:4], ["", "Subtotal", 41.5], ["", "Final assembly"], *FULL[4:]],
    "footer": [*FULL, [], ["Prepared by:", "Industrial engineering"], ["Efficiency", "", "85%"], ["* estimated"]],
    "figures below": [*FULL, [], ["Available time", "", 28800], ["Shifts", "", 2], ["Cycle time", "", 40]],
    "figures below and beside": [*FULL, [], ["", "Available time", 28800], ["", "Operators", 4]],
    "repeated header": [*FULL[:4], FULL[0], *FULL[4:]],
    "unit row": [["No", "Operation", "Time", "Predecessors"], ["", "", "[s]", ""], *FULL[1:]],
    "unit row with dashes": [["No", "Operation", "Time", "Predecessors"], ["[-]", "", "[s]", "[-]"], *FULL[1:]],
    "columns in another order": [row[::-1] for row in FULL],
    "no id header": [["", *FULL[0][1:]], *FULL[1:]],
    "no id column": [row[1:] for row in FULL],
    "predecessors by name": [FULL[0], *rows(IDS, NAMES, TIMES, lists(name=lambda n: NAMES[n - 1]))],
    "an index beside the ids": [["", *HEADER], *([n, *row] for n, row in enumerate(PLAIN))],
    "a sequence beside the ids": [["Seq", *HEADER], *([7 - n, *row] for n, row in enumerate(PLAIN))],
    "both directions": [[*HEADER, "Successors"], *rows(IDS, TIMES, lists(), lists(source=AFTER))],
    "a column per predecessor": [
        ["Task", "Time", "Pred 1", "Pred 2"],
        *([n, TIMES[n - 1], *BEFORE[n - 1]] for n in IDS),
    ],
    "spilled predecessors": [HEADER, *([n, TIMES[n - 1], *BEFORE[n - 1]] for n in IDS)],
    "tasks across": [list(column) for column in zip(*FULL, strict=True)],
    "arcs beside": beside([*UNLINKED, [], []], [["From", "To"], *PAIRS]),
    "arcs below": [*UNLINKED, [], ["Predecessor", "Successor"], *PAIRS],
    "a product column": [["Product", *HEADER], *(["Lever", *row] for row in PLAIN)],
    "tasks named like totals": [FULL[0], *rows(IDS, ["Total check", "Count", "Sum", *NAMES[3:]], TIMES, lists())],
    "a task named like demand": [
        HEADER,
        *rows(["Mix", *"bcdefg"], TIMES, lists(name=lambda n: ["Mix", *"bcdefg"][n - 1])),
    ],
    "unused rows": [*FULL, ["", "", ""], ["", "", 0]],
}

TWO_MODELS = {
    "long": [["Task", "Model", "Time", "Predecessors"], *LONG],
    "long, by model": [["Task", "Model", "Time", "Predecessors"], *sorted(LONG, key=lambda row: row[1])],
    "long, ids once": [
        ["Task", "Model", "Time", "Predecessors"],
        *(row if row[1] == "A" else ["", *row[1:3]] for row in LONG),
    ],
    "long, numbered": [["No", "Task", "Model", "Time", "Predecessors"], *([n, *row] for n, row in enumerate(LONG, 1))],
    "long, shared rows": [
        ["Task", "Models", "Time", "Predecessors"],
        [1, "A, B", 14],
        *LONG[2:6],
        [4, "all", 8],
        *LONG[8:],
    ],
    "two header rows": [["Task", "Time (s)", "", "Predecessors"], ["", "A", "B", ""], *WIDE[1:]],
    "a group header above": [["", "Time (s)", "", ""], ["Task", "A", "B", "Predecessors"], *WIDE[1:]],
    "models above": [["", "A", "B", ""], ["Task", "Time", "Time", "Predecessors"], *WIDE[1:]],
    "a total column": [[*WIDE[0], "Total time"], *([*row, row[1] + row[2]] for row in WIDE[1:])],
}

WITH_DEMAND = {
    "sheet": {"Tasks": WIDE, "Other": DEMAND},
    "first sheet": {"Bedarf": [["Bedarf 2025"], [], ["Modell", "Stückzahl/Tag"], ["a", 300], ["b", 100]], "AG": WIDE},
    "with a total": {"Tasks": WIDE, "Demand": [*DEMAND, ["Total", 400]]},
    "shares": {"Tasks": WIDE, "Mix": [["Product", "Share"], ["Model A", 0.75], ["Model B", 0.25]]},
    "percent": {"Tasks": WIDE, "Mix": [["Product", "%"], ["A", "75%"], ["B", "25 %"]]},
    "both": {"Tasks": WIDE, "Plan": [["Model", "Mix", "Qty"], ["A", 0.75, 300], ["B", 0.25, 100]]},
    "thousands": {"Tasks": WIDE, "Demanda": [["Modelo", "Demanda mensal"], ["A", "1.200"], ["B", "400"]]},
    "no header": {"Tasks": WIDE, "Demand": DEMAND[1:]},
    "across": {"Tasks": WIDE, "Demand": [["A", "B"], [300, 100]]},
    "across, labelled": {"Tasks": WIDE, "Plan": [["Model", "A", "B"], ["Daily demand", 300, 100]]},
    "last row": {"Tasks": [*WIDE, ["Demand", 300, 100]]},
    "first row": {"Tasks": [WIDE[0], ["Demand (pcs/day)", 300, 100], *WIDE[1:]]},
    "above": {"Tasks": [*DEMAND, [], *WIDE]},
    "below": {"Tasks": [*WIDE, [], *DEMAND]},
    "beside": {"Tasks": beside(WIDE, DEMAND)},
    "labels": {"Tasks": [["Demand A", 300], ["Demand B", 100], [], *WIDE]},
    "column": {
        "Tasks": [["Task", "Model", "Time", "After", "Demand"], *([*r, 300 if r[1] == "A" else 100] for r in LONG)]
    },
    "chinese": {"工序": WIDE, "需求": [["型号", "需求量"], ["A", 300], ["B", 100]]},
    "named models": {"Tasks": WIDE, "Models": [["Name", "Demand"], ["A", 300], ["B", 100]]},
}


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("layout", ONE_MODEL)
def test_one_model(tmp_path, layout, suffix):
    assert_is_the_line(read(tmp_path, ONE_MODEL[layout], suffix))


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("layout", TWO_MODELS)
def test_two_models(tmp_path, layout, suffix):
    line = read(tmp_path, TWO_MODELS[layout], suffix)
    assert_is_the_line(line, TIMES, OTHER_TIMES)
    assert line.models == {"A": 1, "B": 1}


@pytest.mark.parametrize("layout", WITH_DEMAND)
def test_demand(tmp_path, layout):
    line = read(tmp_path, WITH_DEMAND[layout])
    assert_is_the_line(line, TIMES, OTHER_TIMES)
    assert line.part_set == {"A": 3, "B": 1}


@pytest.mark.parametrize(
    ("demand", "message"),
    [
        ([*DEMAND, ["C", 5]], "row 4, column B .*unknown model 'C'"),
        (DEMAND[:2], "no demand is given for 'B'"),
        ([*DEMAND[:2], ["B", "lots"]], "row 3, column B .*expected a number"),
        ([["Model", "Demand May", "Demand June"], ["A", 3, 1], ["B", 1, 3]], "columns={'demand': "),
        ([["to be agreed"]], "found no demand"),
    ],
)
def test_a_demand_that_does_not_fit_is_refused(tmp_path, demand, message):
    with pytest.raises(InputError, match=f"sheet 'Demand'.*{message}"):
        read(tmp_path, {"Tasks": WIDE, "Demand": demand})


def test_the_callers_demand_wins_and_zero_drops_a_model(tmp_path):
    book = {"Tasks": WIDE, "Demand": DEMAND}
    assert read(tmp_path, book, demand={"b": 0.6, "Model A": 0.4}).models == {"Model A": 2, "B": 3}
    assert_is_the_line(read(tmp_path, book, demand={"A": 0, "B": 7}), OTHER_TIMES)


@pytest.mark.parametrize(("yes", "no"), [("x", ""), (1, 0), ("Yes", "No")])
@pytest.mark.parametrize("demand", [None, {"A": 1, "B": 2}])
def test_ticks_say_which_models_need_a_task(tmp_path, yes, no, demand):
    table = [[*HEADER, "Model A", "Model B"], *([*row, yes, no if row[0] == 2 else yes] for row in PLAIN)]
    assert_is_the_line(read(tmp_path, table, demand=demand), TIMES, [14, 0, *TIMES[2:]])


@pytest.mark.parametrize(
    "arcs",
    [
        [["Von", "Nach"], *PAIRS],
        [["i", "j"], *PAIRS],
        [["Before", "After"], *PAIRS],
        [["To", "From"], *(pair[::-1] for pair in PAIRS)],
        [["Task", "Predecessor"], *(pair[::-1] for pair in PAIRS)],
        [["No", "Predecessor", "Successor"], *([n, *pair] for n, pair in enumerate(PAIRS, 1))],
        [["Task", "Successors"], *rows(IDS, lists(source=AFTER))],
        [["", *IDS], *([row, *(int((row, column) in ARCS) for column in IDS)] for row in IDS)],
        [["Task", *IDS], *([row, *("x" * ((column, row) in ARCS) for column in IDS)] for row in IDS)],
    ],
)
def test_arcs_on_their_own_sheet(tmp_path, arcs):
    assert_is_the_line(read(tmp_path, {"Links": arcs, "Work": UNLINKED}))


def test_a_precedence_sheet_is_never_passed_over(tmp_path):
    with pytest.raises(InputError, match=r"sheet 'Precedence'.*'from' and 'to'"):
        read(tmp_path, {"Work": UNLINKED, "Precedence": [["ask the foreman"]]})


def test_two_task_sheets_need_a_choice(tmp_path):
    book = {"Line 1": FULL, "Line 2": WIDE}
    with pytest.raises(InputError, match=r"'Line 1', 'Line 2'.*sheet="):
        read(tmp_path, book)
    assert_is_the_line(read(tmp_path, book, sheet="line 2"), TIMES, OTHER_TIMES)
    with pytest.raises(InputError, match="unknown sheet 'Line 3'"):
        read(tmp_path, book, sheet="Line 3")
    assert_is_the_line(read(tmp_path, book, change=lambda book: setattr(book["Line 2"], "sheet_state", "hidden")))


def aligned(table, left="", between="  "):
    return "".join(left + between.join(f"{cell!s:14}" for cell in row) + left + "\n" for row in table)


@pytest.mark.parametrize(
    "text",
    [
        *(text_of(FULL, separator) for separator in "\t;|"),
        "Tasks:\n" + text_of(FULL),
        "sep=;\n" + text_of(FULL, ";"),
        "# exported, by hand; today\n" + text_of(FULL).replace("\n", "\r"),
        text_of(FULL).replace(",", " , "),
        aligned([FULL[0], ["---"] * 4, *FULL[1:]], "|", "|"),
        aligned([[row[0], row[3], row[1], row[2]] for row in FULL]),
        "task time predecessors\n" + "".join(f"{n} {TIMES[n - 1]} {lists(' ')[n - 1]}\n" for n in IDS),
        "task time predecessors\n" + "".join(f"{n}    {TIMES[n - 1]:<5} {lists(',')[n - 1]}\n" for n in IDS),
    ],
)
def test_text_layouts(tmp_path, text):
    assert_is_the_line(read(tmp_path, text, ".txt"))


def test_current_stations_give_the_line_its_stations(tmp_path):
    today = ["WS9", "ws9", "WS10", "WS2", "WS10", "", "WS10"]
    table = [[*HEADER, "Station"], *([*row, at] for row, at in zip(PLAIN, today, strict=True))]
    line = read(tmp_path, table)
    assert [station.name for station in line.stations] == ["WS2", "WS9", "WS10"]
    assert [task.current for task in line.tasks] == ["WS9", "WS9", "WS10", "WS2", "WS10", None, "WS10"]
    assert read(tmp_path, table, stations=4).stations[-1].name == "WS11"
    fewer = read(tmp_path, table, stations=2)
    assert (len(fewer.stations), fewer.tasks[-1].current) == (2, "WS10")


@pytest.mark.parametrize("merged", [False, True])
def test_a_station_named_once_holds_for_its_block(tmp_path, merged):
    table = [["Posto", *HEADER], *([at, *row] for at, row in zip([1, "", "", 2, "", 3, ""], PLAIN, strict=True))]
    line = read(tmp_path, table, ".xlsx", change=lambda book: merged and book["Sheet1"].merge_cells("A2:A4"))
    assert [task.current for task in line.tasks] == list("1112233")


def test_a_time_merged_across_models_holds_for_each(tmp_path):
    line = read(tmp_path, WIDE, ".xlsx", change=lambda book: book["Sheet1"].merge_cells("B2:C2"))
    assert_is_the_line(line, TIMES, OTHER_TIMES)


def test_allowed_stations(tmp_path):
    table = "task;time;allowed stations\na;1;1,3\nb;2;2-4\nc;3;\n"
    assert [task.stations for task in read(tmp_path, table, stations=4).tasks] == [("1", "3"), ("2", "3", "4"), None]
    with pytest.raises(InputError, match="stations="):
        read(tmp_path, table)


def test_a_row_per_station_is_a_given_balance(tmp_path):
    line = read(tmp_path, "Station,A,B\nPress,4,6\nWeld,5,\n")
    assert line.station_times == {"A": (4, 5), "B": (6, 0)}
    assert [station.name for station in line.stations] == ["Press", "Weld"]


def test_a_takt_is_read_in_the_unit_of_the_tasks(tmp_path):
    assert read(tmp_path, [["Takt time (min)", 0.75], [], *FULL]).takt == 45
    assert read(tmp_path, [*FULL, ["", "Takt", 40]]).takt == 40


def test_the_reading_is_said_in_two_lines(tmp_path, caplog):
    caplog.set_level("INFO", "steadyline")
    read(tmp_path, {"Tasks": [[*WIDE[0], "Cost"], *([*row, 1] for row in WIDE[1:]), ["Total"]], "Demand": DEMAND})
    assert caplog.messages == [
        "line.xlsx: 7 tasks, 2 models ('A', 'B'), 8 arcs (sheet 'Tasks'); ids 'Task'; times 'Time A', 'Time B'; "
        "predecessors 'Predecessors'; demand A=300, B=100",
        "line.xlsx: not read: 'Cost'; not tasks: row 9",
    ]
