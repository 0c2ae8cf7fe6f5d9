"""Workbooks as other programs save them. The samples named libreoffice are one workbook, saved by LibreOffice 7.4."""

import io
import itertools
import re
import zipfile

import openpyxl
import pytest
from formats.typed import SAMPLES, arcs_of, read, said, table_of, work, write_book

import steadyline
from steadyline import InputError
from steadyline.formats.sheets import writing

KINDS = pytest.mark.parametrize("name", ["libreoffice.ods", "libreoffice.xlsx", "libreoffice.xls"])
SHEET, BOOK = "xl/worksheets/sheet1.xml", "xl/workbook.xml"


def edited(path, edits):
    """The workbook's bytes, with patterns replaced in the members whose names start as given."""
    content = io.BytesIO()
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(content, "w") as archive:
        for name in source.namelist():
            data = source.read(name)
            for start, pattern, replacement in edits:
                data = re.sub(pattern.encode(), replacement.encode(), data) if name.startswith(start) else data
            archive.writestr(name, data)
    return content.getvalue()


@KINDS
@pytest.mark.parametrize(
    ("column", "times"),
    [
        ("Short clock", [90, 45, 1510, 130]),
        ("Minutes", [90, 732, 7.5, 120]),
        ("Long clock", [90, 3600, 90000, 9]),
        ("Computed", [18, 0, 0, 4.5]),
    ],
)
def test_times_are_read_as_they_are_shown(name, column, times):
    line = steadyline.read(SAMPLES / name, columns={"time": column})
    assert work(line) == dict(zip(["001", "002", "003", "012"], times, strict=True))


@KINDS
def test_line_breaks_dates_percentages_and_merged_cells(name):
    line = steadyline.read(SAMPLES / name, columns={"time": "Minutes", "frequency": "Take rate"})
    assert arcs_of(line) == {("001", "002"), ("001", "003"), ("002", "003"), ("002", "012"), ("003", "012")}
    assert list(work(line).values()) == [90, 292.8, 7.5, 180]
    assert [task.current for task in line.tasks] == ["Saw", "Saw", "Bench", "Bench"]
    assert line.tasks[2].description == "Glue and hold"


@KINDS
def test_a_hidden_sheet_is_read_only_by_name(name):
    assert work(steadyline.read(SAMPLES / name, sheet="Old")) == {"1": 99, "2": 99}
    with pytest.raises(InputError, match=r"sheet 'Now', row 3, column G .*#DIV/0!"):
        steadyline.read(SAMPLES / name, columns={"time": "Broken"})


def test_an_open_document_formula_with_no_value(tmp_path):
    emptied = ("content", r'(<table:table-cell table:formula="of:=\[\.F2\]/4").*?</table:table-cell>', r"\1/>")
    with pytest.raises(InputError, match=r"row 5, column F .*no stored value"):
        read(tmp_path, edited(SAMPLES / "libreoffice.ods", [emptied]), ".ods", columns={"time": "Computed"})


def test_a_line_break_within_a_paragraph(tmp_path):
    joined = ("content", "</text:p><text:p>", "<text:line-break/>")
    line = read(tmp_path, edited(SAMPLES / "libreoffice.ods", [joined]), ".ods", columns={"time": "Minutes"})
    assert line.tasks[2].after == ("001", "002")


NO_VALUE = "<v ?/>|<v></v>"
WRITERS = {
    "an empty value": [],
    "no value": [(SHEET, NO_VALUE, "")],
    "a zero until loaded": [(SHEET, NO_VALUE, "<v>0</v>")],
    "a text with no value": [(SHEET, NO_VALUE, ""), (SHEET, r'(r="\w+")><f>', r'\1 t="str"><f>')],
    "prefixed tags": [(SHEET, NO_VALUE, ""), (SHEET, "<(/?)(?=[a-z])", r"<\1x:"), (SHEET, "xmlns=", "xmlns:x=")],
    "no addresses": [(SHEET, r' r="\w+"', "")],
}


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize(
    "text",
    [
        "Task|Time A|Time B / a|4|=B2*2 / b|5|=B3*2",
        "Task|Basic|Sport / a|4|=B2*2 / b|5|6",
        "Task|Time|Model / a|4|=D1 / b|5|B",
        "Task|Time|After / a|4|=D1 / b|5|a",
        "Task|Time|Station / a|4|=D1 / b|5|2",
    ],
)
def test_a_formula_that_was_never_computed_is_refused(tmp_path, text, writer):
    source = write_book(tmp_path / "source.xlsx", {"Plan": table_of(text)})
    with pytest.raises(InputError, match=r"sheet 'Plan', row 2, column C .*no stored value: .*recalculate"):
        read(tmp_path, edited(source, WRITERS[writer]), ".xlsx")


def test_a_computed_zero_is_no_work(tmp_path, caplog):
    source = write_book(tmp_path / "source.xlsx", {"Plan": table_of("Task|Time / a|=1-1 / b|=2+3 / c|4")})
    stored = [(SHEET, rf"(?<=3</f>)(?:{NO_VALUE})", "<v>5</v>"), (SHEET, NO_VALUE, "<v>0</v>")]
    assert work(read(tmp_path, edited(source, stored), ".xlsx")) == {"a": 0, "b": 5, "c": 4}
    assert "formula" not in said(caplog)


def test_zeros_that_were_saved_again_without_a_recalculation_are_a_warning(tmp_path, caplog):
    source = write_book(tmp_path / "source.xlsx", {"Plan": table_of("Task|Time / a|=1+1 / b|4")})
    read(tmp_path, edited(source, [(SHEET, NO_VALUE, "<v>0</v>"), (BOOK, 'fullCalcOnLoad="1"', "")]), ".xlsx")
    assert "every formula on sheet 'Plan' holds 0" in said(caplog)


def test_strict_open_xml(tmp_path):
    strict = (
        "",
        r"schemas\.openxmlformats\.org/(spreadsheetml|officeDocument|drawingml)/2006/",
        r"purl.oclc.org/ooxml/\1/",
    )
    typed = (SHEET.replace("1", "2"), r'(r="C2"[^>]*) t="n"><v>[^<]*', r'\1 t="d"><v>01:29:59.99999999999999')
    content = edited(SAMPLES / "libreoffice.xlsx", [strict, typed])
    assert list(work(read(tmp_path, content, ".xlsx", columns={"time": "Short clock"})).values()) == [90, 45, 1510, 130]


STYLES = "xl/styles.xml"
UNUSED = {
    "print titles": (
        BOOK,
        "<definedNames ?/>",
        '<definedNames><definedName name="_xlnm.Print_Titles" localSheetId="0">#N/A</definedName></definedNames>',
    ),
    "an empty fill": (STYLES, "</fills>", "<fill/></fills>"),
    "a font family": (STYLES, r'<family val="\d+"', '<family val="34"'),
    "a colour": (STYLES, '<color theme="1"', '<color rgb="crimson"'),
    "a font within a text": ("xl/", "<t>Task</t>", '<r><rPr><family val="34"/></rPr><t>Task</t></r>'),
    "a window": (BOOK, 'visibility="visible"', 'visibility="shown"'),
    "a margin": (SHEET, 'left="0.75"', 'left="0,75in"'),
    "a validation": (
        SHEET,
        "</sheetData>",
        '</sheetData><dataValidations><dataValidation type="any" sqref="A1"/></dataValidations>',
    ),
    "a property": ("docProps/core", r">\d{4}-[^<]*<", ">yesterday<"),
}


@pytest.mark.parametrize("unused", UNUSED)
def test_values_do_not_depend_on_styles_names_or_settings(tmp_path, unused):
    source = write_book(tmp_path / "source.xlsx", {"Plan": table_of("Task|Time / a|4 / b|5")})
    content = edited(source, [UNUSED[unused]])
    assert len(content) != len(edited(source, []))
    assert work(read(tmp_path, content, ".xlsx")) == {"a": 4, "b": 5}


def with_format(tmp_path, rows, number):
    """A workbook whose cells that are no whole number or text have a format that only its number names."""
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cell in itertools.chain(*book.active.rows):
        cell.number_format = "0.00" if isinstance(cell.value, float) else "General"
    book.save(tmp_path / "source.xlsx")
    return edited(tmp_path / "source.xlsx", [(STYLES, 'numFmtId="2"', f'numFmtId="{number}"')])


@pytest.mark.parametrize("number", [32, 33, 34, 35, 52, 53, 55, 56, 75, 76, 78, 79, 80])
def test_a_time_in_an_asian_format(tmp_path, number):
    content = with_format(tmp_path, [["Task", "Time"], ["a", 20 / 86400], ["b", 95 / 86400]], number)
    assert work(read(tmp_path, content, ".xlsx")) == {"a": 20, "b": 95}


@pytest.mark.parametrize("number", [28, 29, 35, 51, 53, 54, 56, 58, 73])
def test_predecessors_that_became_an_asian_day_and_month(tmp_path, number):
    rows = [["Task", "Time", "Predecessors"], [3, 1], [4, 1], [5, 1, 46085.0]]
    assert arcs_of(read(tmp_path, with_format(tmp_path, rows, number), ".xlsx")) == {("3", "5"), ("4", "5")}


@pytest.mark.parametrize("number", [27, 30, 31, 34, 36, 50, 52, 55, 57, 71, 72, 74, 77, 81])
def test_an_asian_date_is_no_time(tmp_path, number):
    rows = [["Task", "Time"], ["a", 4], ["b", 5], ["c", 46085.0]]
    with pytest.raises(InputError, match=r"row 4, column B .*date"):
        read(tmp_path, with_format(tmp_path, rows, number), ".xlsx")


@pytest.mark.parametrize(
    ("stored", "shown"),
    [
        ("a_x0020_b", "a b"),
        ("a_x005F_x0041_", "a_x0041_"),
        ("a_xD83D__xDE00_", "a\U0001f600"),
        ("a_x003C__x0001_", "a<"),
    ],
)
def test_escaped_letters_are_decoded(tmp_path, stored, shown):
    rows = [["Task", "Time", "After"], ["c", 1], ["d", 2], [stored, 3, "c_x000D__x000A_d"]]
    line = steadyline.read(write_book(tmp_path / "source.xlsx", {"Plan": rows}))
    assert arcs_of(line) == {("c", shown), ("d", shown)}


def test_a_text_that_looks_like_an_escape_is_written_as_it_is(tmp_path):
    book = writing.new_workbook()
    writing.add_sheet(book, "Tasks", ["Task", "Time"], [["a_x0041_x0042_", 1], ["b", 2]])
    assert work(read(tmp_path, writing.as_bytes(book), ".xlsx")) == {"a_x0041_x0042_": 1, "b": 2}


@pytest.mark.parametrize(
    ("cells", "times"),
    [
        ({"PT00H02M00S": "02:00", "PT00H00M00S": "00:00"}, [120, 0]),
        ({"PT00H02M00S": "02:00", "PT01H00M00S": "60:00"}, [120, 3600]),
        ({"PT02H00M00S": "00:00", "PT01H00M00S": "00:00"}, [7200, 3600]),
        ({"PT02H00M00S": "02:00", "PT00H00M00S": "00:00"}, [120, 0]),
        ({"PT00H45M00S": "12:45 AM", "PT13H00M00S": "01:00 PM"}, [45, 780]),
    ],
)
def test_whole_minutes_in_an_open_document(tmp_path, cells, times):
    def text(shown, kind='"string"'):
        return f"<table:table-cell office:value-type={kind}><text:p>{shown}</text:p></table:table-cell>"

    rows = [text("Task") + text("Time")]
    rows += [text(value) + text(shown, f'"time" office:time-value="{value}"') for value, shown in cells.items()]
    table = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    only = ("content", "(?s)<table:table .*</table:table>", f'<table:table table:name="Plan">{table}</table:table>')
    assert list(work(read(tmp_path, edited(SAMPLES / "libreoffice.ods", [only]), ".ods")).values()) == times
