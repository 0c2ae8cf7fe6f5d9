"""Otto, Otto and Scholl's .alb: tagged sections. The cycle time becomes the takt."""

from dataclasses import replace

from steadyline.formats.benchmarks.records import ModelTasks, Sections
from steadyline.formats.draft import Draft
from steadyline.formats.options import ReadingOptions
from steadyline.line import InputError, limits
from steadyline.line.errors import listed

_KNOWN = {"number of tasks", "cycle time", "number of stations", "order strength", "task times"}
_KNOWN |= {"precedence relations", "end"}


def parse(text: str, options: ReadingOptions) -> Draft:
    sections = Sections(text, r"<([^<>]*)>")
    if extra := [name for name, body in sections.items() if body and name not in _KNOWN]:
        raise InputError(f"the section {listed(extra)} states something that a line here cannot hold")
    count = sections.only("number of tasks").count("tasks", limits.MAX_TASKS)
    graph = ModelTasks()
    for record in sections["task times"]:
        number, time = replace(record, text=record.text.replace(":", " ")).numbers("a task's number and its time", 2)
        if number != int(number):
            raise record.fault(f"a task's number must be whole, not {number}")
        graph.add(record, int(number), time)
    if len(graph.tasks) != count:
        raise sections.only("number of tasks").fault(f"{count} tasks are stated, and {len(graph.tasks)} have a time")
    graph.link(sections["precedence relations"])
    takt = sections.only("cycle time").numbers("the cycle time", 1)[0] if sections.get("cycle time") else None
    draft = graph.draft(options.name, takt, [] if "end" in sections else ["<end> is missing: arcs may be cut off"])
    if sections.get("number of stations"):
        stations = sections.only("number of stations").count("stations", limits.MAX_STATIONS)
        return replace(draft, line=draft.line.with_stations(stations))
    return draft
