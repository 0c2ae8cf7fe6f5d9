"""The NTIGen files of the Nissan engine line: per task, a time for each demand plan and then its area.

A plan's times are already averaged over its mix of engines, so the line has one model.
"""

from steadyline.formats.benchmarks.records import ModelTasks, Sections
from steadyline.formats.draft import Draft
from steadyline.formats.options import ReadingOptions, any_column
from steadyline.line import InputError, limits
from steadyline.line.errors import Remark, quoted


def parse(text: str, options: ReadingOptions) -> Draft:
    sections = Sections(text, r"@(\w+)")
    count = sections.only("notasks").count("tasks", limits.MAX_TASKS)
    plans = sections.only("noscenarios").count("demand plans", limits.MAX_MODELS) if "noscenarios" in sections else 1
    columns = options.columns or {}
    chosen = str(columns.get("time", 1))
    if chosen not in map(str, range(1, plans + 1)) or columns.keys() - {"time"}:
        raise InputError(
            f"there is no demand plan {quoted(chosen)}", any_column(f"{{}} picks one from 1 to {plans}", "time", "N")
        )
    if len(sections["data"]) != count:
        raise sections.only("notasks").fault(f"{count} tasks are stated, and @data has {len(sections['data'])} rows")
    graph = ModelTasks()
    for number, record in enumerate(sections["data"], 1):
        *times, area = record.numbers(f"{plans} times and an area", plans + 1)
        graph.add(record, number, times[int(chosen) - 1], area)
    ended = graph.link(sections["precs"])
    takt = sections.only("cycletime").numbers("the cycle time", 1)[0] if "cycletime" in sections else None
    notes: list[str | Remark] = [
        Remark(
            f"read the times of demand plan {chosen} of {plans} as one model",
            any_column("{} picks another", "time", "N"),
        ),
        "areas are the tasks' space, and no station has a limit on it",
        *([] if ended else ["the end mark -1 -> -1 is missing: arcs may be cut off"]),
    ]
    return graph.draft(options.name, takt, notes)
