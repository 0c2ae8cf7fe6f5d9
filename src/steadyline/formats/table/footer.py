"""The figures below a table, such as the takt or the number of operators, whose values stand in the time column."""

import re
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from itertools import combinations, islice, takewhile
from math import isclose

from steadyline.formats.table import words
from steadyline.formats.table.headers import folded, is_just, says
from steadyline.formats.table.numbers import in_percent, is_duration
from steadyline.formats.table.table import Column, Table
from steadyline.formats.table.totals import Run, TimedRow

_LONGEST = 25  # rows
_FAR_LARGER = 50  # than all work, as a shift's seconds are
_FIGURES = f"{words.SUMMARY} {words.FIGURES}"
_TELLING = f"{_FIGURES} {words.TIME}"
_COLONS = (":", "=", "：")
_AROUND = " ".join(
    (words.TIME, words.FILLER, words.TASK, words.STATION, words.MODEL, words.COUNT, words.ID, *words.UNITS.values())
)


def is_summary(text: str, vocabulary: str, extras: str = "") -> bool:
    """Whether the label says one of the words, and besides only what is summed, as `Total line time (s)` does."""
    label = re.sub(r"\s\d+\b|[(\[].*", "", text[:80])
    return not text[0].isdigit() and is_just(label, vocabulary, _AROUND, "line sub sous ara % °", extras)


@dataclass
class Footer:
    """`rows` are its entries. Of those, the `unexplained` have no label that speaks of a figure."""

    rows: list[int] = field(default_factory=list)
    unexplained: list[int] = field(default_factory=list)


def find_footer(
    table: Table, timed: list[Column], entries: Mapping[int, TimedRow], totals: Mapping[int, Run]
) -> Footer:
    """A footer runs to the table's end, from a block of figures or from a label that is surely a figure's."""

    def is_open(row: int) -> bool:
        return row > table.header_row and not (row in entries and (entries[row].linked or entries[row].numbered))

    tail = list(islice(takewhile(is_open, reversed(table.sheet.rows)), _LONGEST))[::-1]
    labels = {row: label for row in tail if (label := _label(table, row, timed)) and row not in totals}
    counts = Counter(labels.values())
    colons = not any(entry.name.endswith(_COLONS) for entry in islice(entries.values(), 1))
    # A label that comes again, as each station's cycle time does, ends a section and not the table.
    sure = {row for row, label in labels.items() if counts[label] == 1 and _is_figure(table, row, timed, label, colons)}
    likely = sure | {row for row, label in labels.items() if says(label, f"{_TELLING} {words.FIGURE_HINTS}")}
    # A last total of all tasks that stands apart from them is the footer's first row.
    top = min(entries, default=0)
    closing = {row for row, (first, last) in totals.items() if first == top and last < row}
    closing = {row for row in closing if table.sheet.above(row) not in table.sheet.rows and row == max(totals)}
    for block in _blocks(table, tail, totals):
        labelled = {row: labels[row] for row in block if row in labels}
        apart = table.sheet.above(block[0]) not in entries
        closed = table.sheet.above(block[0]) in closing and 2 * len(labelled) < len(entries)
        whole = closed or (apart and _holds_figures(labelled, sure, likely, entries))
        if whole or sure & labelled.keys():
            start = block[0] if whole else min(sure & labelled.keys())
            rows = [row for row in entries if row >= start]
            unexplained = [row for row in rows if row not in likely]
            further = [row for row in unexplained if not (whole and row in block)]
            # Among the tasks, a word such as `Cycle` may be a task's name, with more tasks below it.
            most = min(len(entries) - len(rows), sum(row >= start for row in likely) + 2 * apart * whole)
            if len(further) < most:
                return Footer(rows, unexplained)
    return Footer()


def _holds_figures(
    labels: Mapping[int, str], sure: set[int], likely: set[int], entries: Mapping[int, TimedRow]
) -> bool:
    """Whether a block that stands apart from the tasks is all figures, and not their last section."""
    above = [entry for row, entry in entries.items() if row < min(labels, default=0)]
    own = [entries[row] for row in labels if row in entries]
    if not above:
        return False
    times, values = ([entry.times[0] for entry in each] for each in (above, own))
    outsized = {entry.row for entry in own if entry.times[0] > sum(times) and len(own) < len(above)}
    hinted = (likely | outsized) & labels.keys()
    if sure & labels.keys() and (2 * len(hinted) >= len(labels) or all(e.traits < above[-1].traits for e in own)):
        return True
    if len(own) > len(above):
        return False
    # Each may hint at a figure and still be a task, as `Balance wheel` and `Check output` are.
    telling = max(values, default=0) > _FAR_LARGER * sum(times) or any(says(t, _TELLING) for t in labels.values())
    plain = (telling and len(labels) > 1) or all(map(_is_rate, labels.values()))
    return (plain and len(hinted) == len(labels)) or _derive_from(times, values)


def _derive_from(times: list[float], values: list[float]) -> bool:
    """Whether a few values restate the tasks' work: as their sum, or as a takt, a crew and the efficiency of both."""
    if len(times) < 3 or not 1 < len(values) <= 6:
        return False
    work = sum(times)
    for *others, efficiency in combinations(values, 3):
        takt, crew = max(others), min(others)
        if crew.is_integer() and takt >= max(times) and 0 < work <= takt * crew < work + 2 * takt:
            shown = [round(100 * work / takt / crew, digits) for digits in (0, 1, 2, 12)]
            if any(isclose(efficiency * scale, percent) for percent in shown for scale in (1, 100)):
                return True
    return isclose(values[0], work)


def _label(table: Table, row: int, timed: list[Column]) -> str:
    """The first words of a row that has a value in a time column."""
    if not any(table.cell(row, column) for column in timed):
        return ""
    return next((cell for cell in table.sheet.rows[row].values() if not is_duration(cell)), "")


def _is_figure(table: Table, row: int, timed: list[Column], label: str, colons: bool) -> bool:
    values = [table.cell(row, column) for column in timed]
    if (colons and label.endswith(_COLONS)) or any(map(in_percent, values)):
        return not says(label, words.TOTAL)
    verb = label.casefold() in words.ALSO_WORK.split()
    return not verb and is_summary(label, _FIGURES, f"{words.FIGURE_HINTS} {words.TOTAL}")


def _is_rate(label: str) -> bool:
    return " " in folded(label) and not re.search("[0-9]", label) and is_summary(label, words.FIGURE_HINTS)


def _blocks(table: Table, rows: list[int], totals: Collection[int]) -> list[list[int]]:
    """Rows that follow one another, up to an empty row or a total."""
    blocks: list[list[int]] = [[]]
    for row in rows:
        total = row in totals or is_summary(next(iter(table.sheet.rows[row].values())), words.TOTAL)
        if total or table.sheet.above(row) not in table.sheet.rows:
            blocks.append([])
        if not total:
            blocks[-1].append(row)
    return [block for block in blocks if block]
