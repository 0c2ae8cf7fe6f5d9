"""The figures below a table, such as the takt or the number of operators, whose values stand in the time column."""

import re
from collections import Counter
from collections.abc import Collection, Mapping
from itertools import islice, takewhile

from steadyline.formats.sheets.sheet import Percentage
from steadyline.formats.table import words
from steadyline.formats.table.headers import folded, is_just, says
from steadyline.formats.table.numbers import is_duration
from steadyline.formats.table.table import Column, Table
from steadyline.formats.table.totals import Entry

_LONGEST = 25  # rows
_FIGURES = f"{words.SUMMARY} {words.FIGURES}"
_AROUND = " ".join(
    (words.TIME, words.FILLER, words.TASK, words.STATION, words.MODEL, words.COUNT, words.ID, *words.UNITS.values())
)


def is_summary(text: str, vocabulary: str, extras: str = "") -> bool:
    """Whether the label says one of the words, and besides only what is summed, as `Total line time (s)` does."""
    label = re.sub(r"\s\d+\b|[(\[].*", "", text[:80])
    return not text[0].isdigit() and is_just(label, vocabulary, _AROUND, "line sub sous ara % °", extras)


def footer_rows(table: Table, timed: list[Column], entries: Mapping[int, Entry], totals: Collection[int]) -> list[int]:
    """The entries that belong to a footer. One label that is surely a figure's shows where it starts."""

    def is_open(row: int) -> bool:
        return row > table.header_row and not (row in entries and (entries[row].linked or entries[row].numbered))

    tail = list(islice(takewhile(is_open, reversed(table.sheet.rows)), _LONGEST))[::-1]
    labels = {row: label for row in tail if (label := _label(table, row, timed)) and row not in totals}
    counts = Counter(labels.values())
    # A label that comes again, as each station's cycle time does, ends a section and not the table.
    sure = {row for row in labels if counts[labels[row]] == 1 and _is_figure(table, row, timed, labels[row])}
    likely = sure | {row for row in labels if says(labels[row], f"{_FIGURES} {words.FIGURE_HINTS}")}
    usual = frozenset[object]().union(*(entry.traits for entry in entries.values()))
    for block in _blocks(table, tail, totals):
        valued = [row for row in block if row in labels]
        apart = table.sheet.above(block[0]) not in entries
        bare = all(entries[row].traits < usual for row in valued if row in entries)
        if apart and valued and likely.issuperset(valued) and _all_figures([labels[row] for row in valued]):
            start = block[0]
        elif not (figures := [row for row in valued if row in sure]):
            continue
        elif apart and (bare or 2 * len(likely.intersection(valued)) >= len(valued)):
            start = block[0]
        else:
            start = figures[0]
        below = [row for row in entries if row >= start]
        if 2 * len([row for row in below if row not in likely]) < len(entries) - len(below):
            return below
    return []


def _label(table: Table, row: int, timed: list[Column]) -> str:
    """The first words of a row that has a value in a time column."""
    if not any(table.cell(row, column) for column in timed):
        return ""
    return next((cell for cell in table.sheet.rows[row].values() if not is_duration(cell)), "")


def _is_figure(table: Table, row: int, timed: list[Column], label: str) -> bool:
    values = [table.cell(row, column) for column in timed]
    if label[-1] in ":=：" or any(isinstance(value, Percentage) or value.endswith("%") for value in values):
        return not says(label, words.TOTAL)
    return is_summary(label, _FIGURES, f"{words.FIGURE_HINTS} {words.TOTAL}")


def _all_figures(labels: list[str]) -> bool:
    """Labels that each hint at a figure may still be tasks, as `Balance wheel` and `Check output` are."""
    if len(labels) > 1 and any(says(label, _FIGURES) for label in labels):
        return True
    return all(is_summary(label, words.FIGURE_HINTS) and " " in folded(label) for label in labels)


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
