"""Rows that are no tasks though they hold a time, and tasks that only look like such rows."""

import pytest
from formats.typed import read, said, table_of, work

from steadyline import InputError

FRONT, BACK = "Cut|12 / Fold|7 / Glue|21", "Trim|9 / Stamp|14 / Pack|8"
TASKS = {"Cut": 12, "Fold": 7, "Glue": 21, "Trim": 9, "Stamp": 14, "Pack": 8}
TOOLED = "Cut|saw|12 / Fold|jig|7 / Glue|gun|21 / Trim|saw|9 / Stamp|die|14 / Pack|hand|8"

LEFT_OUT = {
    "labelled sections": f"Task|Time / {FRONT} / Lid total|40 / {BACK} / Total for the base|31",
    "sections and the whole": f"Vorgang|Zeit / {FRONT} / Summe Deckel|40 / {BACK} / Summe Boden|31 / Gesamt Box|71",
    "an unknown word": f"Task|Time / {FRONT} / Välisumma|40 / {BACK} / Välisumma|31",
    "an unknown word, and the whole": f"Task|Time / {FRONT} / Kansi|40 / {BACK} / Pohja|31 / Yhteensä|71",
    "the whole, below": f"Task|Time / {FRONT} / {BACK} / Összesen|71",
    "the whole, apart": f"Task|Time / {FRONT} / {BACK} /  / Összesen|71",
    "the whole, on top": f"Task|Time / Gift box|71 / {FRONT} / {BACK}",
    "headings with sums": f"Task|Time / Lid|40 / {FRONT} / Base|31 / {BACK}",
    "headings with sums under the whole": f"Task|Time / Gift box|71 / Lid|40 / {FRONT} / Base|31 / {BACK}",
    "headings with sums over the whole": f"Task|Time / Lid|40 / {FRONT} / Base|31 / {BACK} / Gift box|71",
    "no labels": f"Task|Time / {FRONT} / |40 / {BACK} / |31 / |71",
    "no label, on top": f"Task|Time / |71 / {FRONT} / {BACK}",
    "a section of one": "Task|Time / Cut|12 / Fold|7 / Glue|21 / Osa|40 / Trim|9 / Stamp|14 / Osa|23 / Pack|8 / Osa|8",
    "one section only": f"Task|Time / {FRONT} / {BACK} / Base total|31",
    "out of date": f"Task|Time / {FRONT} / Lid total|42 / {BACK} / Base total|30",
    "chinese": f"工序|时间 / {FRONT} / 前段小计|40 / {BACK} / 后段小计|31",
    "turkish": f"Operasyon|Süre / {FRONT} / Ara toplam|40 / {BACK} / Ara toplam|31 / Genel toplam|71",
    "an empty cell": "Task|Tool|Time / " + TOOLED.replace(" / Trim", " / Kansi||40 / Trim"),
    "figures": f"Task|Time / {FRONT} / {BACK} /  / Takt time|25 / Number of operators|3 / Line efficiency|94.7",
    "figures at once": f"Task|Time / {FRONT} / {BACK} / Operators needed|3 / Target per hour|144",
    "figures under a total": f"Task|Time / {FRONT} / {BACK} / Kaikki|71 / Takt|25 / Miehitys|3",
    "figures with a heading": f"Task|Time / {FRONT} / {BACK} /  / Summary / Daily target|900 / Manpower|3 / UPH|144",
    "figures in two groups": f"Task|Time / {FRONT} / {BACK} /  / Takt time|25 /  / Heads|3 / UPH|144",
    "portuguese figures": f"Operação|Tempo / {FRONT} / {BACK} /  / Nº de operadores|3 / Eficiência da linha|95",
    "german figures": f"Tätigkeit|Zeit / {FRONT} / {BACK} /  / Anzahl Mitarbeiter|3 / Bandwirkungsgrad|95",
    "french figures": f"Opération|Durée / {FRONT} / {BACK} /  / Effectif théorique|2,8 / Taux d'équilibrage|95",
    "japanese figures": f"作業名|時間 / {FRONT} / {BACK} /  / タクトタイム|25 / 必要人員|3 / 編成効率|95",
    "a percentage": f"Task|Time / {FRONT} / {BACK} /  / Miehitys|3 / Tehokkuus|95%",
    "colons": f"Task|Time / {FRONT} / {BACK} /  / Tahtiaika:|25 / Miehitys:|3",
    "one figure": f"Task|Time / {FRONT} / {BACK} /  / Pieces per hour|144",
    "figures on top": f"Task|Time / Takt time|25 / Number of operators|3 /  / {FRONT} / {BACK}",
    "figures with no tool": f"Task|Tool|Time / {TOOLED} /  / Heads||3 / UPH||144 / Efficiency||95",
    "figures that fit the work": f"Task|Time / {FRONT} / {BACK} /  / Tahtiaika|25 / Miehitys|3 / Tehokkuus|94.7",
    "figures that start with the work": f"Task|Time / {FRONT} / {BACK} /  / Työmäärä|71 / Pisin|21",
    "figures larger than the work": f"Task|Time / {FRONT} / {BACK} /  / Kysyntä|400 / Työaika|27000",
    "parts of the total": f"Task|SAM / {FRONT} / {BACK} / Total SAM|71 / Machine SAM|50 / Manual SAM|21",
    "a cycle time after each station": f"Task|Time / {FRONT} / Cycle time|40 / {BACK} / Cycle time|31",
}


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("layout", LEFT_OUT)
def test_totals_and_figures_are_left_out(tmp_path, layout, suffix):
    assert work(read(tmp_path, table_of(LEFT_OUT[layout]), suffix)) == TASKS


@pytest.mark.parametrize(
    "text",
    [
        "Task|Time / Cut|12 / Fold|7 / Glue|19 / Trim|9 / Pack|8",
        "Task|Time / Cut|12 / Fold|7 / Glue|5 / Cure|24 / Trim|9 / Pack|8",
        "Task|Time / Cut|12 / Fold|7 / Glue|19",
        "Task|Time / Cut|19 / Fold|7 / Glue|12 / Trim|9 / Pack|8",
        "Task|Time / Cut|5 / Fold|5 / Glue|5 / Trim|5 / Pack|5 / Ship|5",
        "Task|Time / Cut|12 / Check total length|12 / Glue|7 / Total function test|45 / Pack|8",
        "Task|Time / Cut|12 / Fold|7 / Glue|21 /  / Test efficiency|9 / Pack|8 /  / Takt time|25 / Operators|3",
        "Task|Time / Cut|12 / Fold|7 / Glue|21 /  / Balance wheel|9 / Check output|8",
        "Opération|Durée / Monter|12 / Gonfler|7 / Serrer|21 / Laver|5 / Équilibrage|9 / Emballer|8",
        "Task|Time / Cut:|12 / Fold:|7 / Glue:|21 /  / Pack:|8",
        "Task|Time / Cut|12 / Fold|7 / Move to station 2|19 / Pack|8",
        "Task|Time / Cut|2 /  / Fold|7 / Glue|21 / Pack|8",
        "Task|Time / Cut|2 / Fold|3 / Glue|4 /  / Cure|300 / Cool|120",
        "Task|Time / Cut|55 / Fold|46 / Glue|49 / Trim|43 /  / Hub|55 / Rim|50 / Cap|7",
        "Task|Time / 1|2 / 2|3 / 3|4 / 4|5 / 5|6 / 6|20",
        "Task|Time|After / Cut|2 / Fold|3|Cut / Glue|4|Fold / Cure|9|Glue",
        "Task|Time|After / Cure|9 / Cut|2|Cure / Fold|3|Cut / Glue|4|Fold",
        "Task|Time|After / Cut|12 / Fold|7|Cut / Label|19 / Glue|4|Fold",
        "Task|Tool|Time / Cut|saw|12 / Fold|jig|7 / Wipe||19 / Glue|gun|4 / Pack|hand|5 / Box total||47",
        "Task|Time A|Time B / Cut|2|2 / Fold|3|3 / Glue|4|6 / Cure|9|9",
        "Task|Time / Weigh|10 / Mix|25 / Pour|8 / Count|6 / Seal|9",
        "Task|Time / Weigh|10 / Count|6 / Mix|25 / Seal|9 / Operators|3",
    ],
)
def test_a_task_that_only_looks_like_a_total_stays(tmp_path, text):
    rows = [row for row in table_of(text)[1:] if row[0] not in ("", "Takt time", "Operators", "Box total")]
    assert list(work(read(tmp_path, table_of(text)))) == [row[0] for row in rows]


@pytest.mark.parametrize(
    ("text", "tasks"),
    [
        ("Task|SAM / Hem|0.33 / Sew|0.33 / Press|0.33 / Tag|0.33 / Fold|0.33 / Shirt|1.66", 5),
        ("Task|Time / Hem|0:45 / Sew|0:50 / Press|1:10 / Shirt|2:45", 3),
        ("Task|Time A|Time B / Hem||4 / Sew|3|5 / Press|6| / Tag|2|2 / Shirt|11|11", 4),
        ("No|Task|Time / 1|Hem|4 / 2|Sew|5 / 3|Press|8 / 4|Total|17", 3),
        ("No|Task|Time / 1|Collar|9 / 1.1|Hem|4 / 1.2|Sew|5 / 2|Cuff|11 / 2.1|Cut|8 / 2.2|Tag|3", 4),
        ("No|Task|Time / |Collar|9 / 1|Hem|4 / 2|Sew|5 / |Cuff|11 / 3|Cut|8 / 4|Tag|3", 4),
        ("Task|Model|Time / Hem|A|3 / Hem|B|5 / Sew|A|4 / Sew|B|6 / Polo total|A|7 / Shirt total|B|11", 2),
        ("Time|Tool / 4|a / 5|a / 8|b / 17|Total", 3),
    ],
)
def test_totals_of_other_forms(tmp_path, text, tasks):
    assert len(read(tmp_path, table_of(text)).tasks) == tasks


def test_what_is_left_out_by_its_sum_alone_is_a_warning(tmp_path, caplog):
    read(tmp_path, table_of(LEFT_OUT["the whole, below"]))
    assert "row 8 ('Összesen') is left out as a total of row 2 to row 7" in said(caplog)


def test_a_doubtful_task_is_a_warning(tmp_path, caplog):
    read(tmp_path, table_of("Task|Time / Cut|12 / Fold|7 / Glue|5 / Cure|24 / Trim|9 / Pack|8"))
    assert "row 5 ('Cure') is read as a task, but may be a total of row 2 to row 4" in said(caplog)


def test_unknown_labels_in_a_footer_are_a_warning(tmp_path, caplog):
    read(tmp_path, table_of(LEFT_OUT["figures in two groups"]))
    assert "left out as figures below the table: if 'Heads', 'UPH' are tasks" in said(caplog)


@pytest.mark.parametrize(
    ("text", "tasks", "demand"),
    [
        ("Task|Time A|Time B / Weigh|10|11 / Mix|20|30 / Pour|8|9", 3, [1, 1]),
        ("Task|Time A|Time B|After / Mix|20|30 / Pour|8|9|Mix", 2, [1, 1]),
        ("Task|Time A|Time B / Weigh|10|11 / Mix|20|30 / Pour|8|9 /  / Demand|1|4", 3, [1, 4]),
        ("Task|Time A|Time B / Weigh|10|11 / Pour|8|9 / Mix|2|3 / Operators|3|3", 2, [2, 3]),
    ],
)
def test_a_task_called_mix_is_not_the_demand(tmp_path, text, tasks, demand):
    line = read(tmp_path, table_of(text))
    assert (len(line.tasks), list(line.models.values())) == (tasks, demand)


def test_a_verb_at_the_edge_of_the_tasks_is_a_warning(tmp_path, caplog):
    read(tmp_path, table_of(f"Task|Time / Mix|25 / {FRONT} / Count|3"))
    assert "row 2 ('Mix') is not read as a task" in said(caplog)
    assert "row 6 ('Count') is not read as a task" in said(caplog)


def test_a_time_with_no_task_and_no_sum_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"row 5, column A .*no task id"):
        read(tmp_path, table_of(f"Task|Time / {FRONT} / |33 / {BACK}"))


def test_a_task_that_lost_its_id_is_no_total(tmp_path):
    with pytest.raises(InputError, match=r"row 4, column A .*no task id"):
        read(tmp_path, table_of("No|Description|Time|After / 1|Cut|4 / 2|Fold|5|1 / |Glue|5 / 4|Pack|6|2"))


def test_a_total_whose_formula_was_not_computed_does_no_harm(tmp_path):
    table = table_of(f"Task|Time / {FRONT} / Lid total|=SUM(B2:B4) / {BACK} / |=SUM(B6:B8)")
    assert work(read(tmp_path, table, ".xlsx")) == TASKS
