"""Tables that are not one list of tasks with an id each: repeated names, stations across, and a sheet per model."""

import json

import pytest
from formats.typed import (
    BEFORE,
    IDS,
    NAMES,
    OTHER_TIMES,
    TIMES,
    arcs_of,
    assert_is_the_line,
    lists,
    read,
    rows,
    said,
    table_of,
    work,
)

from steadyline import InputError


@pytest.mark.parametrize("header", ["Station", "Posto", "Arbeitsplatz", "Total operations list", "Machine", "Part"])
def test_the_column_that_the_precedence_refers_to_names_the_tasks(tmp_path, header):
    name = "P{}".format
    line = read(tmp_path, [["Time", header, "After"], *rows(TIMES, map(name, IDS), lists(name=name))])
    assert_is_the_line(line)
    assert (line.tasks[0].id, line.stations) == ("P1", ())


def test_ids_under_station_beside_a_description(tmp_path):
    assert_is_the_line(
        read(tmp_path, [["Estación", "Descripción", "Tiempo", "Precedencia"], *rows(IDS, NAMES, TIMES, lists())])
    )


def test_a_total_in_the_only_header_for_names(tmp_path):
    assert list(work(read(tmp_path, [["Total operations list", "Time"], *rows(NAMES, TIMES)]))) == NAMES


@pytest.mark.parametrize(
    ("text", "ids"),
    [
        ("Element|Time / Pick|2 / Walk|3 / Fit|4 / Walk|3 / Walk|5", ["Pick", "Walk", "Fit", "Walk (2)", "Walk (3)"]),
        ("作业要素|时间 / 取件|2 / 走动|3 / 安装|4 / 走动|3", ["取件", "走动", "安装", "走动 (2)"]),
        ("No|Task|Time / 1|Pick|2 / 2|Walk|3 / 1|Fit|4 / 2|Walk|3", ["Pick", "Walk", "Fit", "Walk (2)"]),
        ("Task|Time / Pick|2 / Drive|3 / Pick|2 / Drive|4", ["Pick", "Drive", "Pick (2)", "Drive (2)"]),
    ],
)
def test_a_repeated_name_is_a_task_of_its_own(tmp_path, text, ids):
    assert list(work(read(tmp_path, table_of(text)))) == ids


@pytest.mark.parametrize(
    "text",
    [
        "Task|Time / 1|2 / 2|3 / 2|4",
        "Task|Time|After / Walk|2 / Walk|3 / Fit|4|Walk",
        "Task|Time|After / Cut|2 / Drill|3 / Fit|4|Cut / Fit|4|Drill",
        "Task|Time / Sedan / Cut|2 / Drill|3 / Fit|4 / Coupe / Cut|3 / Drill|3 / Fit|5",
        "Task|Body|Time / Cut|Sedan|2 / Cut|Coupe|3 / Drill|Sedan|3 / Drill|Coupe|3 / Fit|Sedan|4 / Fit|Coupe|5",
    ],
)
def test_a_repeat_that_may_be_the_same_task_is_refused(tmp_path, text):
    with pytest.raises(InputError, match="stated twice"):
        read(tmp_path, table_of(text))


BLOCKS = "Cut|12|Glue|21|Stamp|14 / Fold|7|Trim|9|Pack|8 / ||Wipe|3"
PLACED = {"Cut": (12, 0), "Fold": (7, 0), "Glue": (21, 1), "Trim": (9, 1), "Wipe": (3, 1), "Stamp": (14, 2)}
PLACED["Pack"] = (8, 2)
STEPS = "Cut|12 / Fold|7 / Glue||21 / Trim||9 / Wipe||3 / Stamp|||14 / Pack|||8"
YAMAZUMI = {
    "blocks": f"Station 1||Station 2||Station 3 / Element|Time|Element|Time|Element|Time / {BLOCKS}",
    "blocks with totals": f"Posto A||Posto B||Posto C / Tarefa|Tempo|Tarefa|Tempo|Tarefa|Tempo / {BLOCKS} / "
    "Total|19|Total|33|Total|22",
    "blocks with bare sums": f"工位1||工位2||工位3 / 作业|秒|作业|秒|作业|秒 / {BLOCKS} / |19||33||22",
    "blocks with a total in front": f"OP10||OP20||OP30 / Task|Sec|Task|Sec|Task|Sec / {BLOCKS} / Total|19||33||22",
    "blocks under a title": f"Yamazumi / Anna||Ben||Cem / Tätigkeit|Zeit|Tätigkeit|Zeit|Tätigkeit|Zeit / {BLOCKS}",
    "blocks over a takt": f"|Estación 1||Estación 2||Estación 3 / |Tarea|MTM|Tarea|MTM|Tarea|MTM / "
    f"|{BLOCKS.replace(' / ', ' / |')} / Takt||35||35||35",
    "only the stations' names": f"Station 1||Station 2||Station 3 / {BLOCKS}",
    "one header row": f"Operator 1|Time|Operator 2|Time|Operator 3|Time / {BLOCKS}",
    "one header row of stations": f"Station 1|Time (s)|Station 2|Time (s)|Station 3|Time (s) / {BLOCKS}",
    "numbered and spaced": "WS1||||WS2||||WS3 / No|Task|Time||No|Task|Time||No|Task|Time / "
    "1|Cut|12||1|Glue|21||1|Stamp|14 / 2|Fold|7||2|Trim|9||2|Pack|8 / ||||3|Wipe|3",
    "a column each": f"Element|Station 1|Station 2|Station 3 / {STEPS} / Total|19|33|22",
    "a column each, with units": f"Opération|Poste 1 (s)|Poste 2 (s)|Poste 3 (s) / {STEPS}",
    "a column each, under one header": f"Task|Time (s) / |St. 1|St. 2|St. 3 / {STEPS}",
    "a column each, by any name": f"Task|Prep|Bond|Finishing / {STEPS}",
    "ticks": "Task|Time|Station 1|Station 2|Station 3 / Cut|12|x / Fold|7|x / Glue|21||x / Trim|9||x / Wipe|3||x / "
    "Stamp|14|||x / Pack|8|||x",
    "headings": "Task|Time / Station 1 / Cut|12 / Fold|7 / Station 2 / Glue|21 / Trim|9 / Wipe|3 / Station 3|22 / "
    "Stamp|14 / Pack|8",
}


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("layout", YAMAZUMI)
def test_stations_across_give_each_task_its_station(tmp_path, layout, suffix):
    line = read(tmp_path, table_of(YAMAZUMI[layout]), suffix)
    stations = [station.name for station in line.stations]
    assert {task.id: (work(line)[task.id], stations.index(task.current)) for task in line.tasks} == PLACED


def test_a_fault_in_a_block_is_named_where_it_stands(tmp_path):
    with pytest.raises(InputError, match=r"row 4, column D \('Time'\): expected a time"):
        read(tmp_path, table_of(YAMAZUMI["blocks"].replace("|9|", "|nine|")))


def test_a_row_with_a_time_at_two_stations_is_done_at_both(tmp_path):
    line = read(tmp_path, table_of(f"Element|Station 1|Station 2|Station 3 / {STEPS} / Walk|2||4"))
    assert [(task.id, task.current) for task in line.tasks if "Walk" in task.id] == [
        ("Walk", "Station 1"),
        ("Walk (2)", "Station 3"),
    ]


def test_ticks_under_nearly_as_many_stations_as_tasks_are_no_matrix(tmp_path):
    text = "Task|Time|Op 1|Op 2|Op 3|Op 4 / 1|5|x / 2|6|x / 3|7||x / 4|8|||x / 5|9||||x"
    line = read(tmp_path, table_of(text))
    assert ([task.current[-1] for task in line.tasks], arcs_of(line)) == (list("11234"), set())


def test_products_that_share_no_task_stay_models(tmp_path):
    assert list(read(tmp_path, table_of(f"Task|P1|P2|P3 / {STEPS}")).models) == ["P1", "P2", "P3"]


def test_ticks_of_one_and_zero_are_no_precedence(tmp_path):
    line = read(tmp_path, table_of("Task|Time|Model A|Model B / 1|3|1|0 / 2|4|1|1"))
    assert work(line) == {"1": [3, 0], "2": [4, 4]}


def test_piles_of_numbered_elements(tmp_path):
    line = read(tmp_path, table_of("Element|Operator 1|Operator 2 / 1|10|9 / 2|14|20 / 3|5"))
    assert [(time, task.current[-1]) for time, task in zip(work(line).values(), line.tasks, strict=True)] == list(
        zip([10, 14, 5, 9, 20], "11122", strict=True)
    )


def test_an_operators_time_is_no_station(tmp_path):
    with pytest.raises(InputError, match="may each be the task time"):
        read(tmp_path, [["Task", "Operator time (s)", "Machine time (s)"], *rows(IDS, TIMES, OTHER_TIMES)])


def test_stations_with_a_time_in_every_row_are_no_models(tmp_path):
    table = [["Task", "Station 1", "Station 2"], *rows(NAMES, TIMES, OTHER_TIMES)]
    with pytest.raises(InputError, match="are stations, but most rows have a time at several"):
        read(tmp_path, table)
    assert len(read(tmp_path, table, columns={"time": "B,C"}).models) == 2


def test_a_row_per_model_is_a_given_balance(tmp_path):
    line = read(tmp_path, table_of("Model|Station 1|Station 2|Station 3 / A|4|5|6 / B|7|8|9"))
    assert line.station_times == {"A": (4, 5, 6), "B": (7, 8, 9)}


def test_blocks_side_by_side_may_be_models_or_one_long_list(tmp_path):
    models = [["Sedan", "", "Coupe"], ["Task", "Time"] * 2, *rows(NAMES, TIMES, NAMES, OTHER_TIMES)]
    assert work(line := read(tmp_path, models))["Add lever"] == [21, 25]
    assert list(line.models) == ["Sedan", "Coupe"]
    assert list(work(read(tmp_path, table_of("Task|Time|Task|Time / 1|5|3|7 / 2|6|4|8"))).values()) == [5, 6, 7, 8]


@pytest.mark.parametrize(
    "headers", ["MTM|Ergonomic score", "MOST|Ergonomiepunkte", "MTM-UAS|Kuormitus", "Kesto|RULA", "Tasa fija|Puntaje"]
)
def test_a_score_is_no_model(tmp_path, headers):
    table = [["Task", *headers.split("|"), "After"], *rows(IDS, TIMES, [3, 1, 7, 2, 2, 5, 4], lists())]
    assert_is_the_line(read(tmp_path, table))


def test_flags_are_no_model(tmp_path):
    table = [["Task", "Kesto", "Robotti", "After"], *rows(IDS, TIMES, [1, 0, 0, 1, 1, 0, 1], lists())]
    assert_is_the_line(read(tmp_path, table))


def test_unknown_columns_of_unlike_sizes_are_not_guessed(tmp_path):
    table = [["Task", "Kesto", "Kuormitus", "After"], *rows(IDS, TIMES, [3, 1, 7, 2, 2, 5, 4], lists())]
    with pytest.raises(InputError, match=r"columns={'time': 'Kesto'}"):
        read(tmp_path, table)


def test_models_whose_times_have_nothing_in_common_are_a_warning(tmp_path, caplog):
    read(tmp_path, [["Task", "Basic", "Sport", "After"], *rows(IDS, TIMES, OTHER_TIMES, lists())])
    assert not said(caplog)
    read(tmp_path, [["Task", "Kesto", "Kuorma", "After"], *rows(IDS, TIMES, [20, 25, 11, 30, 12, 14, 9], lists())])
    assert "'Kesto', 'Kuorma' are read as models" in said(caplog)


def sheet_of(times, header=("Task", "Description", "Time (s)", "Predecessors")):
    return [list(header), *rows(IDS, NAMES, times, lists())]


def test_a_sheet_of_flags_holds_no_times(tmp_path, caplog):
    caplog.set_level("INFO", "steadyline")
    flags = [["Task", "Human", "Cobot"], *rows(IDS, [1] * 7, [0, 1, 1, 0, 0, 1, 0])]
    times = [["Task", "Sedan", "Coupe"], *rows(IDS, TIMES, OTHER_TIMES)]
    book = {"Who": flags, "What": times, "Order": [["Task", "After"], *rows(IDS, lists())]}
    assert_is_the_line(read(tmp_path, book), TIMES, OTHER_TIMES)
    assert said(caplog, "INFO").endswith("not read: sheet 'Who'")


@pytest.mark.parametrize(
    ("names", "models"),
    [
        (("Model A", "Model B"), ["A", "B"]),
        (("Variante 1", "Variante 2"), ["1", "2"]),
        (("产品A", "产品B"), ["A", "B"]),
        (("Sedan", "Coupe"), ["Sedan", "Coupe"]),
        (("X-100", "X-200"), ["X-100", "X-200"]),
    ],
)
def test_a_sheet_per_model(tmp_path, names, models):
    book = {"Read me": [["Ask Kim"]], names[0]: sheet_of(TIMES), names[1]: sheet_of(OTHER_TIMES)}
    line = read(tmp_path, book)
    assert_is_the_line(line, TIMES, OTHER_TIMES)
    assert list(line.models) == models
    assert_is_the_line(read(tmp_path, book, sheet=names[1]), OTHER_TIMES)


def test_the_sheets_may_differ_in_tasks_units_and_precedence(tmp_path):
    book = {
        "Model A": table_of("Demand|300 /  / Task|Time (s)|After / Cut|30 / Fit|45|Cut"),
        "Model B": table_of("Demand|100 /  / Task|Time (min) / cut|0.5 / Paint|2"),
    }
    line = read(tmp_path, book)
    assert work(line) == {"Cut": [30, 30], "Fit": [45, 0], "Paint": [0, 120]}
    assert (arcs_of(line), line.part_set) == ({("Cut", "Fit")}, {"A": 3, "B": 1})


def test_the_demand_names_the_sheets(tmp_path, caplog):
    demand = [["Model", "Demand"], ["New", 1], ["Old", 4]]
    line = read(tmp_path, {"Old": sheet_of(TIMES), "New": sheet_of(OTHER_TIMES), "Mix": demand})
    assert (line.models, said(caplog)) == ({"Old": 4, "New": 1}, "")


@pytest.mark.parametrize("names", ["Before,After", "Linha 1,Linha 2", "Sheet1,Sheet2", "2024,2025", "Rev A,Rev B"])
def test_versions_and_lines_are_models_only_on_request(tmp_path, names):
    book = dict(zip(names.split(","), (sheet_of(TIMES), sheet_of(OTHER_TIMES)), strict=True))
    with pytest.raises(InputError, match="pick one with sheet="):
        read(tmp_path, book)
    assert_is_the_line(read(tmp_path, book, sheet=names), TIMES, OTHER_TIMES)


def test_sheets_that_number_their_tasks_differently_are_not_joined(tmp_path):
    book = {
        "Model A": table_of("No|Task|Time / 1|Cut|3 / 2|Pack|4"),
        "Model B": table_of("No|Task|Time / 1|Cut|3 / 2|Paint|9 / 3|Pack|4"),
    }
    with pytest.raises(InputError, match=r"sheet 'Model B', row 3.*'Paint' here, but 'Pack'"):
        read(tmp_path, book)


def records(*keys):
    return [dict(zip(keys, row, strict=True)) for row in rows(IDS, NAMES, TIMES, BEFORE)]


PAIRS = [[before, task] for task in IDS for before in BEFORE[task - 1]]
UNLINKED = [{"id": task, "duration": time} for task, time in zip(IDS, TIMES, strict=True)]


@pytest.mark.parametrize(
    "document",
    [
        records("id", "name", "duration", "predecessors"),
        records("id", "description", "time", "after"),
        records("taskId", "Bezeichnung", "Dauer", "Vorgänger"),
        {"name": "Lever", "tasks": records("id", "name", "time", "predecessors")},
        {"line": "Lever", "cycle_time": 40, "operations": records("op", "name", "seconds", "dependsOn")},
        {str(task): {"time": TIMES[task - 1], "preds": BEFORE[task - 1] or None} for task in IDS},
        {"tasks": UNLINKED, "precedence": PAIRS},
        {"tasks": UNLINKED, "edges": [{"from": before, "to": task} for before, task in PAIRS]},
        [["Task", "Time", "After"], *rows(IDS, TIMES, BEFORE)],
    ],
)
@pytest.mark.parametrize("suffix", [".json", ".txt"])
def test_json_in_other_words(tmp_path, document, suffix):
    assert_is_the_line(read(tmp_path, json.dumps(document, indent=1), suffix))


def test_json_with_a_time_per_model(tmp_path):
    tasks = [{"id": n, "times": {"A": TIMES[n - 1], "B": OTHER_TIMES[n - 1]}, "after": BEFORE[n - 1]} for n in IDS]
    line = read(tmp_path, json.dumps({"models": {"A": 3, "B": 1}, "jobs": tasks}), ".json")
    assert_is_the_line(line, TIMES, OTHER_TIMES)
    assert line.models == {"A": 3, "B": 1}


def test_a_setting_of_the_line_is_never_dropped_from_json(tmp_path):
    with pytest.raises(InputError, match="unknown key 'duration'"):
        read(tmp_path, json.dumps({"cv": 0.1, "tasks": UNLINKED}), ".json")


def test_a_fault_in_json_is_named_by_its_line(tmp_path):
    with pytest.raises(InputError, match=r"line 3 \('duration'\): expected a time"):
        read(tmp_path, '[\n{"id": 1, "duration": 4},\n{"id": 2, "duration": "long"}\n]', ".json")
