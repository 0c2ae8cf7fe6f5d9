"""Scholl's .IN2: the number of tasks, their times, arcs `i,j`, and the end mark `-1,-1`, which any text may follow."""

from steadyline.formats.benchmarks.records import ModelTasks, records
from steadyline.formats.draft import Draft
from steadyline.formats.options import ReadingOptions
from steadyline.line import InputError, limits


def parse(text: str, options: ReadingOptions) -> Draft:
    first, *rest = records(text)
    count = first.count("tasks", limits.MAX_TASKS)
    graph = ModelTasks()
    for number, record in enumerate(rest[:count], 1):
        # A comma here is an arc that came too early, never a decimal comma.
        if "," in record.text:
            raise record.fault(f"the file states {count} tasks, but an arc follows after {number - 1} times")
        graph.add(record, number, record.numbers(f"the time of task {number}", 1)[0])
    if len(rest) < count:
        raise InputError(f"the file states {count} tasks, but ends after {len(rest)} times")
    ended = graph.link(rest[count:])
    return graph.draft(options.name, notes=[] if ended else ["the end mark -1,-1 is missing: arcs may be cut off"])
