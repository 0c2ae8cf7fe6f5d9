"""Input past a limit is refused, and input at it is read."""

import io
import zipfile
from dataclasses import replace

import pytest
from formats.typed import read, work, write_book

import steadyline
from steadyline import InputError
from steadyline.formats import parquet
from steadyline.line import limits

TASK = "tasks: [{id: a, time: 1}]\n"
BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{n}: &a{n} [*a{n - 1}, *a{n - 1}]\n" for n in range(1, 60))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (BOMB, "with aliases expanded"),
        ("tasks: " + "[" * 21 + "]" * 21, "nested deeper"),
        ("tasks: " + "[" * 100_000, "nest"),
        (TASK + "stations: 1000000000000", "from 1 to 1,000"),
        (TASK + "parallel: 101", "from 1 to 100"),
        (TASK + "stations: [{buffer: 101}]", "from 0 to 100"),
        (TASK + "stations: [" + "{buffer: 100}," * 20 + "]", "2,020 stations and buffer stages"),
        (TASK + f"stations: 1000\nmodels: {list(range(251))}", "251,000 passages"),
        (TASK + f"models: {list(range(1001))}", "1,001 models"),
        ("tasks: [{id: a, time: 0.0000001}]", "limit of 6 decimals"),
        ("tasks: [{id: a, time: 1e10}]", "above the limit"),
        ("tasks: [&a {id: a, time: 1}" + ", *a" * limits.MAX_TASKS + "]", "20,001 tasks"),
    ],
    ids=lambda value: value[-20:],
)
def test_past_a_limit(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text, ".yaml")


def test_a_huge_file(tmp_path):
    with pytest.raises(InputError, match="larger than the limit of 32 MB"):
        read(tmp_path, b"1" * (limits.MAX_FILE_BYTES + 1))


@pytest.mark.parametrize(
    ("chunk", "count", "message"),
    [(b" " * 2**20, 129, "unpacks to more"), (b"<c />" * 100_000, 16, "1,500,000 cells"), (b"<!ENTITY", 1, "entities")],
    ids=["bytes", "cells", "entities"],
)
def test_a_huge_workbook(tmp_path, chunk, count, message):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", chunk * count)
    with pytest.raises(InputError, match=message):
        read(tmp_path, content.getvalue(), ".xlsx")


@pytest.mark.parametrize(
    ("suffix", "head", "row"),
    [
        (".csv", "id,time,after\n0,1,\n", "{},1,{}\n"),
        (".yaml", "tasks:\n- {id: 0, time: 1}\n", "- {{id: {}, time: 1, after: [{}]}}\n"),
    ],
)
def test_a_chain_of_ten_thousand_tasks_on_a_thousand_stations(tmp_path, suffix, head, row):
    line = read(tmp_path, head + "".join(row.format(n, n - 1) for n in range(1, 10_000)), suffix, stations=1000)
    assert (len(line.tasks), len(line.stations), line.tasks[-1].after) == (10_000, 1000, ("9998",))


@pytest.mark.parametrize("cell", ["1..{}", "1-{}; 1"])
def test_ranges_are_counted_before_they_are_all_expanded(tmp_path, cell):
    rows = "".join(f"{n},1,{cell.format(n - 1)}\n" for n in range(3, 20_001))
    with pytest.raises(InputError, match=r"row 1,?41[0-9], column C .* precedence arcs are more than the limit"):
        read(tmp_path, "id,time,after\n1,1,\n2,1,1\n" + rows)


def test_ranges_of_stations_are_counted(tmp_path):
    rows = "".join(f"{n},1,1-1000\n" for n in range(1, 3_100))
    with pytest.raises(InputError, match="row 3002, column C"):
        read(tmp_path, "id,time,allowed stations\n" + rows, stations=1000)


def test_a_long_text_counts_each_time_that_it_is_used(tmp_path):
    text, rest = "word " * 200_000, "".join(f"- {{id: {n}, time: 1, description: *long}}\n" for n in range(4_000))
    with pytest.raises(InputError, match=r"line 6[0-9]: more than the limit of 64,000,000 characters"):
        read(tmp_path, f"tasks:\n- {{id: a, time: 1, description: &long {text}}}\n{rest}", ".yaml")

    line = read(tmp_path, "id,time\n" + "".join(f"{n},1\n" for n in range(2_200)))
    long = replace(line, tasks=tuple(replace(task, description=text[:30_000]) for task in line.tasks))
    parquet.write(long, tmp_path / "long.parquet")
    with pytest.raises(InputError, match="66,000,000 characters of text are more than the limit"):
        steadyline.read(tmp_path / "long.parquet")
    with pytest.raises(InputError, match="64,000,000 characters"):
        read(tmp_path, [["id", "time", "name"], *([n, 1, text[:30_000]] for n in range(2_200))], ".xlsx")


@pytest.mark.parametrize("row", [",,,\n", '"","","",""\r\n'])
def test_a_million_empty_rows_are_no_cells(tmp_path, row):
    assert work(read(tmp_path, "id,time,after,\na,1,,\nb,2,a,\nc,3,b,\n" + row * 10**6)) == {"a": 1, "b": 2, "c": 3}


def test_formatted_empty_cells_are_no_cells(tmp_path):
    book = zipfile.ZipFile(write_book(tmp_path / "few.xlsx", {"Sheet": [["id", "time"], ["a", 1], ["b", 2]]}))
    row = '<row r="{0}" customFormat="false" ht="12.8" hidden="false" customHeight="false" outlineLevel="0">'
    row += "".join(f'<c r="{letter}{{0}}" s="0"/>' for letter in "ABCD") + "</row>"
    last = '<row r="1000000"><c r="A1000000" t="inlineStr"><is><t>c</t></is></c><c r="B1000000"><v>3</v></c></row>'
    blank = ("".join(map(row.format, range(4, 10**6))) + last + "</sheetData>").encode()
    assert len(blank) > limits.MAX_UNPACKED_BYTES
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name in book.namelist():
            archive.writestr(name, book.read(name).replace(b"</sheetData>", blank))
    assert work(read(tmp_path, content.getvalue(), ".xlsx")) == {"a": 1, "b": 2, "c": 3}
