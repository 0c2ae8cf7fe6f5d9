"""ALWABP's files: the number of tasks, a row for each with every person's time or `Inf`, and then arcs."""

import re
from dataclasses import replace
from decimal import Decimal

from steadyline.formats.benchmarks.records import ModelTasks, TextLine, records
from steadyline.formats.draft import Draft
from steadyline.formats.options import ReadingOptions
from steadyline.line import InputError, Person, limits

_CELL = r"(?:[0-9]+(?:\.[0-9]+)?|inf)"
_ROW = rf"{_CELL}(?:[ \t]+{_CELL})+"
LOOK = rf"\A[0-9]+\n{_ROW}$"
_CANNOT = "inf"


def parse(text: str, options: ReadingOptions) -> Draft:
    """The line has no stations, so there are as many as people. A task's own time is the least that anyone takes."""
    first, *rest = records(text)
    count = first.count("tasks", limits.MAX_TASKS)
    if len(rest) < count:
        raise InputError(f"the file states {count} tasks, but ends after {len(rest)} rows of times")
    graph, width = ModelTasks(), len(rest[0].text.split())
    times: list[dict[str, Decimal]] = [{} for _ in range(width)]
    for number, record in enumerate(rest[:count], 1):
        cells = record.text.lower().split()
        if len(cells) != width or not re.fullmatch(_ROW, record.text, re.I):
            raise record.fault(f"expected the times of task {number} for {width} people, each a number or Inf")
        for own, cell in zip(times, cells, strict=True):
            if cell != _CANNOT:
                [own[str(number)]] = TextLine(record.line, cell).numbers("a time", 1)
        graph.add(record, number, min((own[str(number)] for own in times if str(number) in own), default=Decimal(0)))
    graph.link(rest[count:])
    draft = graph.draft(options.name)
    people = (Person(name=f"P{n}", times=own, pace=None if own else Decimal(0)) for n, own in enumerate(times, 1))
    return replace(draft, line=replace(draft.line, people=tuple(people)))
