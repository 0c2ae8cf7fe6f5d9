"""The planner's own columns, and the copy of their table with other stations."""

import io
import zipfile
from dataclasses import replace
from pathlib import PurePosixPath

import pytest
from openpyxl import Workbook, load_workbook
from openpyxl.chart import BarChart, Reference
from openpyxl.comments import Comment
from openpyxl.styles import PatternFill

import steadyline
from steadyline import InputError, Station
from steadyline.formats.files import HeldFile
from steadyline.formats.fingerprint import content_hash
from steadyline.formats.options import ReadingOptions
from steadyline.formats.plans import write_line
from steadyline.formats.reading import draft_of
from steadyline.formats.scenario import SourceFile
from steadyline.formats.sheets.workbook import load
from steadyline.formats.write_back.copy import written_back

ROWS = [["Task", "Time", "Station", "Torque"], ["a", 5, 1, "8 Nm"], ["b", 6, 1, None], ["c", 7, 2, "=x"]]


def line_of(name, data, **options):
    return draft_of(data, PurePosixPath(name), ReadingOptions(**options)).line


def written(name, data, stations, **options):
    draft = draft_of(data, PurePosixPath(name), ReadingOptions(**options))
    tasks = tuple(replace(task, current=at) for task, at in zip(draft.line.tasks, stations, strict=True))
    line = replace(draft.line, tasks=tasks, stations=tuple(Station(name=at) for at in dict.fromkeys(stations)))
    return written_back(SourceFile(HeldFile(name, data), options, draft.line, draft.station_cells), line)


def workbook(rows, change=lambda sheet: None):
    sheet = (book := Workbook()).active
    for row in rows:
        sheet.append(row)
    for cell in (cell for row in sheet for cell in row if cell.value == "=x"):
        cell.data_type = "s"
    change(sheet)
    book.save(content := io.BytesIO())
    return content.getvalue()


def parts_of(data):
    archive = zipfile.ZipFile(io.BytesIO(data))
    return {name: archive.read(name) for name in archive.namelist()}


def zipped(parts):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return content.getvalue()


def test_unread_columns_are_notes_that_every_format_keeps_and_no_question_sees(tmp_path):
    text = b"Task,Time,Tool,Tool,Share,,Station,Old station\na,5,saw,file,0.30000000000000004,x,1,9\nb,6,,,,,2,9\n"
    line = line_of("t.csv", text, columns={"current": "Station", "ignore": "Share"})
    assert [task.notes for task in line.tasks] == [{"Tool": "saw", "Tool D": "file", "Column F": "x"}, {}]
    for name in ("line.yaml", "line.parquet"):
        write_line(line, tmp_path / name)
        assert [task.notes for task in steadyline.read(tmp_path / name).tasks] == [task.notes for task in line.tasks]
    assert content_hash(line) == content_hash(replace(line, tasks=tuple(replace(t, notes={}) for t in line.tasks)))


def test_a_note_is_as_the_sheet_shows_it():
    def shown(sheet):
        sheet["D2"], sheet["D3"], sheet["D3"].number_format = 0.1 + 0.2, 0.4, "0%"

    assert [task.notes["Torque"] for task in line_of("t.xlsx", workbook(ROWS, shown)).tasks] == ["0.3", "40%", "=x"]


def test_only_the_cells_that_change_are_touched_in_a_workbook():
    def adorn(sheet):
        (chart := BarChart()).add_data(Reference(sheet, 2, 1, 2, 4))
        sheet.add_chart(chart, "G2")
        sheet["C3"].fill, sheet["C3"].comment = PatternFill("solid", fgColor="FFFF00"), Comment("see", "")

    before = parts_of(workbook(ROWS, adorn)) | {"xl/vbaProject.bin": b"\0macro"}
    data, remarks = written("t.xlsm", zipped(before), ["1", "=A1 & <b>", "=A1 & <b>"])
    after, sheet = parts_of(data), load_workbook(io.BytesIO(data)).active
    assert ([name for name in before if before[name] != after[name]], remarks) == (["xl/worksheets/sheet1.xml"], [])
    assert [(cell.value, cell.data_type) for cell in sheet["C"][1:]] == [(1, "n"), *[("=A1 & <b>", "s")] * 2]
    assert (sheet["C3"].fill.fgColor.rgb, sheet["C3"].comment.text, sheet["D4"].value) == ("00FFFF00", "see", "=x")
    assert parts_of(written("t.xlsm", zipped(before), "112")[0]) == before


@pytest.mark.parametrize(
    ("rows", "merged", "remark"),
    [
        ([[*row[:2], row[3]] for row in ROWS], None, "gained one: column D"),
        ([ROWS[0], *([*row[:2], None, row[3]] for row in ROWS[1:])], None, None),
        ([*ROWS[:2], ["b", 6], ROWS[3]], None, None),
        (ROWS, "C2:C3", "Merged cells"),
        (list(zip(*ROWS, strict=True)), None, None),
        (
            [ROWS[0][:2], ["Station 1"], ["Cut", 12], ["Fold", 7], ["Station 2"], ["Glue", 21]],
            None,
            "column C",
        ),
    ],
    ids=["no column", "empty column", "named once", "merged", "side by side", "headings"],
)
def test_a_copy_reads_back_with_its_stations(rows, merged, remark):
    data = workbook(rows, lambda sheet: merged and sheet.merge_cells(merged))
    copy, remarks = written("t.xlsx", data, "122")
    before, after = line_of("t.xlsx", data), line_of("t.xlsx", copy)
    assert [(t.current, t.time, t.notes) for t in after.tasks] == [
        (at, t.time, t.notes) for at, t in zip("122", before.tasks, strict=True)
    ]
    assert [remark in said for said in remarks] == [True] * bool(remark)


def test_a_formula_in_the_column_gives_way_and_leaves_no_trace_in_the_chain():
    parts = parts_of(workbook(ROWS))
    sheet, links, types = "xl/worksheets/sheet1.xml", "xl/_rels/workbook.xml.rels", "[Content_Types].xml"
    parts[sheet] = (
        parts[sheet]
        .replace(b'<c r="C3" t="n">', b'<c r="C3"><f>C2</f>')
        .replace(b'<c r="B4" t="n">', b'<c r="B4"><f>7</f>')
    )
    parts[links] = parts[links].replace(b"</R", b'<Relationship Id="c" Type="x/calcChain" Target="calcChain.xml"/></R')
    parts[types] = parts[types].replace(b"</T", b'<Override PartName="/xl/calcChain.xml" ContentType="x"/></T')
    copy, remarks = written("t.xlsx", zipped(parts | {"xl/calcChain.xml": b"<calcChain/>"}), "122")
    assert [name for name, part in parts_of(copy).items() if b"calcChain" in name.encode() + part] == []
    assert (load_workbook(io.BytesIO(copy)).active["B4"].value, len(remarks)) == ("=7", 2)
    parts[sheet] = (
        parts[sheet]
        .replace(b"<f>C2</f>", b'<f t="shared" si="0" ref="C3:C4">C2</f>')
        .replace(b"<f>7</f>", b'<f t="shared" si="0"/>')
    )
    with pytest.raises(InputError, match="paste the column as values"):
        written("t.xlsx", zipped(parts), "122")


def test_repeated_and_merged_cells_of_an_open_document_are_parted():
    def text(words, more=""):
        return f'<table:table-cell office:value-type="string" {more}><text:p>{words}</text:p></table:table-cell>'

    rows = [
        "".join(map(text, ["Task", "Time", "Station", "Crew"])),
        text("a") + text("5") + text("1", 'table:number-rows-spanned="2"') + text("x"),
        text("b") + text("6") + "<table:covered-table-cell/>",
        text("c") + text("2", 'table:number-columns-repeated="3"'),
    ]
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    table = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    body = f'<office:spreadsheet><table:table table:name="T">{table}</table:table></office:spreadsheet>'
    content = f"<office:document-content {spaces}><office:body>{body}</office:body></office:document-content>"
    [sheet] = load(written("t.ods", zipped({"content.xml": content}), ["1", "2", "A&B"])[0])
    assert [list(cells.values()) for cells in sheet.rows.values()][1:] == [
        ["a", "5", "1", "x"],
        ["b", "6", "2"],
        ["c", "2", "A&B", "2"],
    ]
    assert sheet.merged == {}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_text_keeps_its_encoding_quotes_and_line_ends(encoding):
    text = 'Task;Time;Note;Station\r\n"ä";5,5;"two\r\nlines; here";{}\r\n\r\nb;6;5" bolt;{}\r\nc;7{}\r\nTotal;18,5\r\n'
    copy, _ = written("t.csv", text.format(1, 1, "").encode(encoding), ["1", "a;b", "=2"])
    assert copy == text.format(1, '"a;b"', ";;'=2").encode(encoding)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("t.yaml", "tasks: [{id: a, time: 1}, {id: b, time: 1}]", "no table with a row for each task"),
        ("t.csv", "Task,Station 1,Station 2\na,5,\nb,,6\n", "no table with a row for each task"),
        ("t.txt", "Task   Time   Station\na      5      1\nb      6      2\n", "set apart by spaces"),
    ],
)
def test_what_cannot_be_written_is_said(name, text, message):
    with pytest.raises(InputError, match=f"{name}: .*{message}"):
        written(name, text.encode(), "12")


def test_an_order_of_stations_that_the_table_cannot_show_is_said():
    assert "run in the order '1', '4', '2'" in written("t.xlsx", workbook(ROWS), "142")[1][0]
