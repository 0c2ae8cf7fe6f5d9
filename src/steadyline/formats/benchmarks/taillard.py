"""Taillard's flow shops: a row of times per machine. That is a given balance, with one piece of each job."""

import re

from steadyline.formats.benchmarks.records import TextLine, records
from steadyline.formats.draft import Draft
from steadyline.formats.options import ReadingOptions
from steadyline.line import InputError, Line, Station, limits


def parse(text: str, options: ReadingOptions) -> Draft:
    lines = records(text)
    if (instances := sum("number of jobs" in record.text.lower() for record in lines)) > 1:
        raise InputError(f"the file holds {instances} flow shops: put each in a file of its own")
    numeric = [record for record in lines if not re.match(r"[^\W\d]|#", record.text)]
    if not numeric or len(numeric[0].text.split()) < 2:
        raise InputError("expected the numbers of jobs and machines, and then a row of times per machine")
    head, *rows = numeric
    jobs = TextLine(head.line, head.text.split()[0]).count("jobs", limits.MAX_MODELS)
    machines = TextLine(head.line, head.text.split()[1]).count("machines", limits.MAX_STATIONS)
    if len(rows) != machines:
        raise head.fault(f"{machines} machines are stated, and {len(rows)} rows of times follow")
    times = [row.numbers(f"{jobs} times, one per job", jobs) for row in rows]
    station_times = {f"J{job + 1}": tuple(row[job] for row in times) for job in range(jobs)}
    line = Line(
        name=options.name,
        models=dict.fromkeys(station_times, 1),
        stations=tuple(Station(name=str(n + 1)) for n in range(machines)),
        station_times=station_times,
    )
    return Draft(line, lambda keys: f"line {rows[int(keys[2])].line}" if len(keys) == 3 else None)
