"""One small line, and the means to type it into files."""

from decimal import Decimal
from pathlib import Path

from openpyxl import Workbook

import steadyline

NAMES = ["Load base", "Add spring", "Add lever", "Grease", "Add cover", "Screw down", "Pack"]
TIMES = [14, 6.5, 21, 8, 17.25, 30, 11]
OTHER_TIMES = [14, 0, 25, 8, 19, 33.5, 12]
BEFORE = [[], [1], [1], [], [2, 4], [3, 5], [4, 6]]
ARCS = {(before, task) for task, each in enumerate(BEFORE, 1) for before in each}
AFTER = [[later for before, later in sorted(ARCS) if before == task] for task in range(1, 8)]


def rows(*columns):
    """The seven rows whose cells are these columns."""
    return [list(row) for row in zip(*columns, strict=True)]


def lists(separator="; ", none="", name=str, source=BEFORE):
    return [separator.join(map(name, each)) if each else none for each in source]


IDS = list(range(1, 8))
PLAIN = rows(IDS, TIMES, lists())


def text_of(table, separator=","):
    def cell(value):
        text = "" if value is None else str(value)
        return '"' + text.replace('"', '""') + '"' if any(mark in text for mark in (separator, '"', "\n")) else text

    return "".join(separator.join(map(cell, row)) + "\n" for row in table)


def write_book(path, sheets, change=None):
    book = Workbook()
    book.remove(book.active)
    for title, table in sheets.items():
        sheet = book.create_sheet(title)
        for row in table:
            sheet.append([None if cell == "" else cell for cell in row])
    if change:
        change(book)
    book.save(path)
    return path


def read(folder, content, suffix=".csv", change=None, **options):
    """Content is bytes, text, a list of rows, or sheets by name."""
    if isinstance(content, list):
        content = {"Sheet1": content} if suffix == ".xlsx" else text_of(content)
    if isinstance(content, dict):
        return steadyline.read(write_book(folder / "line.xlsx", content, change), **options)
    path = folder / f"line{suffix}"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return steadyline.read(path, **options)


def assert_is_the_line(line, *times):
    """The same times and arcs, whatever the tasks and models are called."""
    found = [[task.time.get(model, 0) for task in line.tasks] for model in line.models]
    assert found == [[Decimal(str(time)) for time in each] for each in times or [TIMES]]
    number = {task.id: n for n, task in enumerate(line.tasks, 1)}
    assert {(number[before], number[task.id]) for task in line.tasks for before in task.after} == ARCS


SAMPLES = Path(__file__).parents[1] / "data" / "formats"


def said(caplog, level="WARNING"):
    return "\n".join(record.getMessage() for record in caplog.records if record.levelname == level)


def work(line):
    """Each task's id with its time, or with its times if there are several models."""
    times = {task.id: [float(task.time.get(model, 0)) for model in line.models] for task in line.tasks}
    return {task: each if len(each) > 1 else each[0] for task, each in times.items()}


def arcs_of(line):
    return {(before, task.id) for task in line.tasks for before in task.after}


def table_of(text):
    """Rows from a short text: a slash with spaces ends a row, and a bar a cell."""
    return [[cell.strip() for cell in row.split("|")] for row in text.split(" / ")]
