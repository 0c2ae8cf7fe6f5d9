"""Whatever a file holds, reading it gives a valid line or one InputError. Every draw is seeded."""

import io
import os
import random
import re
import zipfile
from contextlib import suppress

import pytest
from formats.typed import SAMPLES, TIMES, assert_is_the_line, lists, read, rows, text_of

import steadyline
from steadyline import InputError
from steadyline.formats import solution, template, yaml_line
from steadyline.formats.options import ReadingOptions
from steadyline.formats.sheets.sheet import letter

ROUNDS = int(os.environ.get("STEADYLINE_FUZZ_ROUNDS", "60"))
PIECES = [*"\"'\t\n\r,;|:.-#*&[]{}()%/\\~ \x00\x1a\x85\u2028²٣012ABx秒", "9" * 29, "9" * 5000]
PIECES += ["-1", "1.1", "3.4", "1e99", "1e-99", "1,234", "9:59", "1-3", "1..2", "nan", "null", "#REF!"]
PIECES += ["<<: ", "*a", "&a ", "!!set ", "<end>"]
HEADERS = ["Task", "ID", "No", "Name", "Time", "Time A", "Time B (min)", "A", "B", "Model", "Demand", "From", "To"]
HEADERS += ["Predecessors", "Successors", "Station"]
HEADERS += ["Allowed stations", "Total", "Takt", "s", "Average time", "Model A", "", ""]


def damaged(data, rng):
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(len(data) + 1)
        other = rng.randrange(len(data) + 1)
        new = rng.choice([b"", rng.randbytes(1), data[other : other + 20], *[rng.choice(PIECES).encode()] * 4])
        data = data[:start] + new + data[start + rng.choice([0, 1, 1, 2, 10, 100]) :]
    return data


def check(folder, content, suffix, **options):
    try:
        line = read(folder, content, suffix, **options)
    except InputError as error:
        assert str(error).startswith(str(folder / "line"))
        assert "\x1b" not in str(error)
    else:
        assert yaml_line.parse(yaml_line.dumps(line), ReadingOptions(name="")).line == line


@pytest.mark.parametrize("sample", sorted(path.name for path in SAMPLES.iterdir()))
def test_damaged_files(tmp_path, sample):
    rng, path = random.Random(sample), SAMPLES / sample
    for _ in range(ROUNDS):
        check(tmp_path, damaged(path.read_bytes(), rng), path.suffix)
        with suppress(InputError):
            assert solution.load(tmp_path / f"line{path.suffix}").instance is not None


def test_damaged_workbooks(tmp_path):
    rng = random.Random(1)
    template.write(tmp_path / "clean.xlsx")
    clean = zipfile.ZipFile(tmp_path / "clean.xlsx")
    for _ in range(ROUNDS):
        victim, content = rng.choice(clean.namelist()), io.BytesIO()
        with zipfile.ZipFile(content, "w") as archive:
            for name in clean.namelist():
                archive.writestr(name, damaged(clean.read(name), rng) if name == victim else clean.read(name))
        check(tmp_path, content.getvalue(), ".xlsx")


def random_table(rng, pieces):
    header = rng.sample(HEADERS, rng.randint(1, 4)) + rng.choice([[], ["Task", "Time"], ["ID", "A", "B"]])[::-1]
    header.reverse()
    table = [header]
    for n in range(1, rng.randint(2, 7)):
        choices = [n, n, n, n - 1, "", "", rng.choice("AB"), rng.choice(pieces), rng.choice(HEADERS)]
        table.append(
            [rng.choice([n, n, rng.choice(choices)]) for _ in range(len(header) + rng.choice([0, 0, 0, -1, 1]))]
        )
    return table


def test_random_tables(tmp_path):
    rng = random.Random(2)
    options = [{}, {}, {}, {"stations": 2}, {"demand": {"A": 1, "B": 2}}, {"decimal": ","}, {"sheet": "2"}]
    for _ in range(5 * ROUNDS):
        columns = {
            rng.choice(["id", "time", "model", "demand", "current", "after"]): rng.choice([*HEADERS, "A,B", ","])
        }
        table = [row for _ in range(rng.randint(1, 2)) for row in [*random_table(rng, PIECES), []]]
        check(tmp_path, text_of(table, rng.choice(",;\t ")), ".csv", **rng.choice([*options, {"columns": columns}]))
    printable = [piece for piece in PIECES if piece.isprintable()]
    for _ in range(ROUNDS):
        sheets = {name: random_table(rng, printable) for name in rng.sample(["Tasks", "Demand", "Precedence", "X"], 2)}
        check(tmp_path, sheets, ".xlsx", **rng.choice(options))


def test_ordinary_variants_give_the_clean_result(tmp_path):
    rng = random.Random(3)
    for _ in range(2 * ROUNDS):
        mark, pad, case = rng.choice(".,"), rng.choice(["", " ", "\xa0"]), rng.choice([str, str.upper, str.lower])
        name = rng.choice([str, "{:02}".format, "T{}".format, lambda n: chr(64 + n)])
        columns = {
            "Tâche": map(name, range(1, 8)),
            "Durée (s)": [str(time).replace(".", mark) for time in TIMES],
            "Antécédents": lists(rng.choice([",", "; ", " ", "/"]), rng.choice(["", "-", "aucun"]), name),
        }
        order = rng.sample(list(columns), 3)
        table = [[f"{pad}{case(cell)}{pad}" for cell in row] for row in [order, *rows(*map(columns.get, order))]]
        table = rng.choice([[], [["Ligne 2, gamme"], []]]) + table + rng.choice([[], [[], ["Total"]]])
        text = text_of(table, rng.choice(",;\t|")).replace("\n", rng.choice(["\n", "\r\n", "\r"]))
        assert_is_the_line(read(tmp_path, text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))))


@pytest.mark.parametrize("separator", [" ", ",", "; ", "/", "-", "\n", " and ", "+", "as a number"])
def test_larger_graphs_are_never_misread(tmp_path, separator):
    """With many tasks, a list's own parts start to look like other ids: 1 2 like 12, or A B like AB."""
    rng, readable = random.Random(separator), 0
    namings = [str, "{}0".format, "T{}".format, letter, lambda n: letter(n).lower(), lambda n: str(100 + n)]
    for name in namings * 3:
        ids = [name(n) for n in range(1, rng.choice([26, 40, 130]))]
        after = [[ids[m] for m in sorted(rng.sample(range(n), min(n, rng.randint(0, 3))))] for n in range(len(ids))]
        cells = [separator.replace("as a number", ",").join(each) for each in after]
        if separator == "as a number":
            cells = [float(cell.replace(",", ".")) if re.fullmatch(r"\d+,\d+", cell) else cell for cell in cells]
        table = [["Task", "Time", "Predecessors"], *rows(ids, [1] * len(ids), cells)]
        try:
            line = read(tmp_path, table, ".xlsx" if separator == "as a number" else ".csv")
        except InputError as error:
            assert "the list became the number" in str(error)
        else:
            assert [(task.id, set(task.after)) for task in line.tasks] == list(zip(ids, map(set, after), strict=True))
            readable += 1
    assert readable >= 9


@pytest.mark.parametrize(("name", "message"), [("missing.csv", "no such file"), (".", "a folder")])
def test_paths(tmp_path, name, message):
    with pytest.raises(InputError, match=message):
        steadyline.read(tmp_path / name)
