"""The examples in the docs are read as they stand."""

import re

from formats.typed import SAMPLES, read

from steadyline.line import limits

DOCS = SAMPLES.parents[2] / "docs"


def test_the_yaml_examples(tmp_path):
    examples = re.findall(r"```yaml\n(.*?)```", (DOCS / "formats.md").read_text("utf-8"), re.S)
    assert [read(tmp_path, text, ".yaml").part_set for text in examples] == [
        {"Small": 3, "Large": 1},
        {"P1": 1, "P2": 1},
    ]


def test_the_example_table(tmp_path):
    table = re.search(r"(\|.*\n)+", (DOCS / "spreadsheets.md").read_text("utf-8"))[0]
    last = read(tmp_path, table, ".txt").tasks[-1]
    assert (last.time, last.after, last.current) == ({"Sport": 55}, ("1", "2"), "2")


def test_every_limit_is_stated():
    text = (DOCS / "limits.md").read_text("utf-8").replace("10¹²", f"{10**12:,}").replace("10⁹", f"{10**9:,}")
    for name, value in vars(limits).items():
        if name.startswith("MAX_"):
            assert (f"| {value // 2**20} MB" if name.endswith("BYTES") else f"| {value:,} ") in text, name
