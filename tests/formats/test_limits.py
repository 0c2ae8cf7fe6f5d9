"""Input past a limit is refused, and input at it is read."""

import io
import zipfile

import pytest
from formats.typed import read

from steadyline import InputError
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
