"""Headers in many languages and house styles."""

import pytest
from formats.typed import AFTER, IDS, NAMES, OTHER_TIMES, PLAIN, TIMES, assert_is_the_line, lists, read, rows, text_of

from steadyline import InputError

# id | description | time | predecessors
HEADERS = """
Task|Description|Time|Predecessors
TASK ID|TASK NAME|TASK TIME (SEC)|IMMEDIATE PREDECESSOR(S)
taskId|taskName|processingTime|predecessorIds
Work Element|Element Description|Te (min)|Must be preceded by
Task|Details|Performance time (minutes)|Task must follow task listed below
#|Activity|Duration [s]|Depends on
No.|Operation|Std. Time|Precedence
Op No|Operation Name|SMV|Prev Op
Step|Work content|Seconds|After
S.No|Process|Cycle Time (s)|Preceding Task
Sl. No.|Name of operation|C/T|Precedence relation
Element No.|Work element|Time, s|Tasks that must precede
job|label text|t|pred
Task #|What|Minutes|Prerequisites
Activity|Notes|Estimated time|Dependencies
ID|Task Name|Avg. time per unit (s)|Predecessor task no.
Tarefa|Descrição|Tempo (s)|Precedentes
Nº|Atividade|Duração|Predecessoras imediatas
Código|Operação|Tempo padrão (min)|Tarefas antecessoras
Tarea|Descripción|Tiempo de ejecución (seg)|Precedencia
N.º|Actividad|Duración|Tareas predecesoras
Elemento|Nombre|Tiempo estándar|Actividad anterior
Elemento|Nombre|T. Estándar|Precedencia
Nr.|Arbeitsgang|Vorgabezeit [s]|Vorgänger
AVO|Bezeichnung|Dauer in Sekunden|Direkte Vorgänger
Vorgangsnummer|Tätigkeit|Bearbeitungszeit|Vorgaenger
Lfd. Nr.|Arbeitsschritt|Zeit/s|Voraussetzung
Tâche|Libellé|Durée (min)|Prédécesseurs
Repère|Désignation|Temps opératoire|Tâches antérieures
N° op.|Opération|Temps alloué|Antériorités
Attività|Descrizione|Durata|Predecessori
Codice|Operazione|Tempo ciclo (sec)|Precedenze
Fase|Nome|Tempi|Attività precedenti
GÖREV NO|İŞ TANIMI|İŞLEM SÜRESİ (SN)|ÖNCÜL GÖREVLER
İş Elemanı|Açıklama|Standart Süre (dk)|Öncelik İlişkisi
Sıra No|Operasyon Adı|Zaman|Önceki İşlem
工序|工序名称|作业时间（秒）|紧前工序
序号|作业内容|标准工时(s)|前置任务
任务编号|描述|时间/s|紧前作业
作業編號|作業說明|作業時間|先行作業
作業番号|作業名|所要時間[秒]|先行作業
Ｎｏ．|要素作業|時間（分）|前工程
工程No|内容|サイクルタイム|先行タスク
작업 번호|작업명|소요 시간(초)|선행 작업
순번|공정명|표준시간|선행공정
요소작업|작업내용|작업시간 (분)|직전 선행작업
Zadanie|Opis|Czas [s]|Poprzedniki
Операция|Описание|Время, с|Предшественники
Taak|Omschrijving|Tijd|Voorgangers
""".strip().split("\n")


@pytest.mark.parametrize("header", HEADERS)
def test_headers(tmp_path, header):
    line = read(tmp_path, [header.split("|"), *rows(IDS, NAMES, TIMES, lists())])
    assert_is_the_line(line)
    assert [task.id for task in line.tasks] == list("1234567")


@pytest.mark.parametrize(
    "header",
    [
        "Successors",
        "Immediate followers",
        "Followed by",
        "Next task",
        "Precedes",
        "Sucessoras",
        "Tarea siguiente",
        "Nachfolger",
        "Successeurs",
        "Successori",
        "Ardıllar",
        "紧后工序",
        "後続作業",
        "후행작업",
    ],
)
def test_successors(tmp_path, header):
    assert_is_the_line(read(tmp_path, [["Task", "Time", header], *rows(IDS, TIMES, lists(source=AFTER))]))


@pytest.mark.parametrize(
    ("first", "second", "models"),
    [
        ("Time A", "Time B", ["A", "B"]),
        ("time_sedan_s", "time_coupe_s", ["sedan", "coupe"]),
        ("Model 1", "Model 2", ["1", "2"]),
        ("Model A time (s)", "Model B time (s)", ["A", "B"]),
        ("X-100 (s)", "X-200 (s)", ["X-100", "X-200"]),
        ("Time (S)", "Time (L)", ["S", "L"]),
        ("Time H", "Time MS", ["H", "MS"]),
        ("Time S", "Time M", ["S", "M"]),
        ("Time (Basic)", "Time (Pro)", ["Basic", "Pro"]),
        ("Time Standard", "Time Deluxe", ["Standard", "Deluxe"]),
        ("Standard time A", "Standard time B", ["A", "B"]),
        ("Standard", "Premium", ["Standard", "Premium"]),
        ("A", "B", ["A", "B"]),
        ("M1", "M2", ["M1", "M2"]),
        ("t_A", "t_B", ["A", "B"]),
        ("4711", "4712", ["4711", "4712"]),
        ("Tempo Modelo X (s)", "Tempo Modelo Y (s)", ["X", "Y"]),
        ("Zeit Variante 1", "Zeit Variante 2", ["1", "2"]),
        ("Ürün A Süresi", "Ürün B Süresi", ["A", "B"]),
        ("产品A时间", "产品B时间", ["A", "B"]),
        ("모델 A", "모델 B", ["A", "B"]),
    ],
)
def test_a_column_per_model(tmp_path, first, second, models):
    line = read(tmp_path, [["Task", first, second, "Predecessors"], *rows(IDS, TIMES, OTHER_TIMES, lists())])
    assert_is_the_line(line, TIMES, OTHER_TIMES)
    assert list(line.models) == models


@pytest.mark.parametrize(
    "other",
    [
        "Std dev",
        "Setup time",
        "Takt time",
        "Cumulative time",
        "Start time",
        "Cost",
        "Workers",
        "No. of operators",
        "Skill level",
        "Observed time",
        "Positional weight",
        "Number of followers",
        "Qty",
        "Rüstzeit",
        "Desvio padrão",
        "人数",
        "Idle time",
        "Station time",
        "Rating %",
        "Priority",
        "Time (min)",
    ],
)
def test_other_numbers_are_not_the_time(tmp_path, other):
    header = ["Task", other, "Standard time (s)" if "bserved" in other else "Time (s)", "Predecessors"]
    assert_is_the_line(read(tmp_path, [header, *rows(IDS, OTHER_TIMES, TIMES, lists())]))


def test_a_time_study_is_read_by_its_average(tmp_path):
    header = ["Task", "Time 1", "Time 2", "Max time", "Average time", "Predecessors"]
    assert_is_the_line(read(tmp_path, [header, *rows(IDS, OTHER_TIMES, OTHER_TIMES, OTHER_TIMES, TIMES, lists())]))


def test_the_models_win_over_their_average(tmp_path):
    header = ["Task", "Model A", "Model B", "Average time", "Predecessors"]
    assert_is_the_line(read(tmp_path, [header, *rows(IDS, TIMES, OTHER_TIMES, IDS, lists())]), TIMES, OTHER_TIMES)


@pytest.mark.parametrize(
    "pair",
    [
        ("TA", "TN"),
        ("te [s]", "tr [s]"),
        ("mean_time", "std_time"),
        ("Time", "Duration"),
        ("Manual time", "Machine time"),
        ("Time 1", "Time 2"),
        ("Time", "Time"),
    ],
)
def test_two_possible_times_are_not_guessed(tmp_path, pair):
    table = [["Task", *pair, "Predecessors"], *rows(IDS, TIMES, OTHER_TIMES, lists())]
    with pytest.raises(InputError, match=r"row 1: the columns .* columns={'time': "):
        read(tmp_path, table)
    assert_is_the_line(read(tmp_path, table, columns={"time": "B"}))
    assert_is_the_line(read(tmp_path, table, columns={"time": "B,C"}), TIMES, OTHER_TIMES)


def test_a_total_beside_unknown_columns_is_not_guessed(tmp_path):
    table = [["Task", "Basic", "Sport", "Total time", "After"], *rows(IDS, TIMES, OTHER_TIMES, IDS, lists())]
    with pytest.raises(InputError, match="'time': 'Basic,Sport'"):
        read(tmp_path, table)
    assert_is_the_line(read(tmp_path, table, demand={"Basic": 1, "Sport": 2}), TIMES, OTHER_TIMES)


def test_unknown_headers_are_named_by_the_user(tmp_path):
    table = [["Tehtävä", "Kesto", "Edeltäjät"], *PLAIN]
    with pytest.raises(InputError, match="columns="):
        read(tmp_path, table)
    assert_is_the_line(read(tmp_path, table, columns={"id": "tehtävä", "time": "Kesto", "predecessors": "Edeltäjät"}))
    assert_is_the_line(read(tmp_path, table, columns={"id": "A", "time": "B", "predecessors": "C"}))
    assert_is_the_line(read(tmp_path, PLAIN, columns={"id": "A", "time": "B", "predecessors": "C"}))


def test_precedence_under_an_unknown_header_is_not_dropped(tmp_path):
    table = [["Task", "Time", "IP"], *PLAIN]
    with pytest.raises(InputError, match=r"column C \('IP'\): .*columns={'predecessors': 'IP'}"):
        read(tmp_path, table)
    assert not any(task.after for task in read(tmp_path, table, columns={"predecessors": ""}).tasks)


@pytest.mark.parametrize(
    ("encoding", "header", "name"),
    [
        ("utf-8-sig", "Tâche;Libellé;Durée;Antécédents", "Écrou"),
        ("utf-16", "工序;名称;时间;紧前工序", "安装"),
        ("utf-16-le", "Task;Name;Time;After", "Größe"),
        ("utf-16-be", "Task;Name;Time;After", "Größe"),
        ("utf-32", "Task;Name;Time;After", "Größe"),
        ("cp1252", "Tarefa;Descrição;Duração;Precedência", "Fixação"),
        ("cp1252", "Task;Name;Time;After", "Señal – 90°"),
        ("cp850", "Nr;Tätigkeit;Zeit;Vorgänger", "Tür prüfen"),
        ("mac_roman", "Tâche;Libellé;Durée;Antécédents", "Poser l'écrou"),
        ("cp1254", "Görev;Açıklama;Süre;Öncüller", "Kapağı sıkıştır"),
        ("cp1254", "Görev;Name;Süre;Öncüller", "Kapağı sıkıştır"),
        ("cp1250", "Zadanie;Opis;Czas;Poprzedniki", "Włóż śrubę"),
        ("cp1251", "Операция;Описание;Время;Предшественники", "Сборка"),
        ("cp1251", "Task;Name;Time;After", "Установить крышку корпуса"),
        ("gbk", "工序;名称;时间;紧前工序", "安装底座"),
        ("gbk", "Task;Name;Time;After", "安装底座并拧紧螺栓"),
        ("gbk", "Task;Name;Time;After", "包装"),
        ("cp949", "Task;Name;Time;After", "커버 조립 및 검사"),
        ("big5", "作業;說明;時間;先行作業", "安裝底座"),
        ("cp932", "作業;内容;時間;先行作業", "ねじ締め"),
        ("cp932", "Task;Name;Time;After", "カバーを取り付ける"),
        ("cp949", "작업;내용;시간;선행작업", "나사 조임"),
    ],
)
def test_encodings(tmp_path, encoding, header, name):
    text = text_of([header.split(";"), *rows(IDS, [name] * 7, TIMES, lists())], ";").replace("\n", "\r\n")
    line = read(tmp_path, text.encode(encoding))
    assert_is_the_line(line)
    assert line.tasks[0].description == name


def test_a_stray_byte_does_not_garble_the_whole_file(tmp_path):
    with pytest.raises(InputError, match="line 3: a byte here is not utf-8"):
        read(tmp_path, "task,name,time\n1,Größe,4\n2,".encode() + b"\xe9,5\n")


def test_a_guessed_code_page_is_said_and_can_be_overruled(tmp_path, caplog):
    caplog.set_level("INFO", "steadyline")
    content = "task,name,time\n1,Tõsta,4\n".encode("cp775")
    read(tmp_path, content)
    assert "encoding=" in caplog.text
    assert read(tmp_path, content, encoding="cp775").tasks[0].description == "Tõsta"
