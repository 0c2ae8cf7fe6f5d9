"""Workbooks as other programs save them. The samples named libreoffice are one workbook, saved by LibreOffice 7.4."""

import io
import re
import zipfile

import pytest
from formats.typed import SAMPLES, arcs_of, read, said, table_of, work, write_book

import steadyline
from steadyline import InputError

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
