"""CSPLib's car sequencing: the numbers of cars, options and classes, each option's spacing, and a row per class."""

import re

from steadyline.formats.benchmarks.records import TextLine, records
from steadyline.formats.draft import Draft
from steadyline.formats.options import ReadingOptions
from steadyline.line import Line, Spacing, limits
from steadyline.line.options import ONE


def looks_like(head: str) -> bool:
    """Three counts, two rows with a number for each option, and then a class."""
    rows = [row.split() for row in re.sub(r"[%#].*", "", head).split("\n") if row.strip()][:4]
    if len(rows) < 4 or len(rows[0]) != 3 or not all(re.fullmatch("[0-9]{1,9}", n) for row in rows for n in row):
        return False
    return [len(row) - int(rows[0][1]) for row in rows[1:]] == [0, 0, 2] and set(rows[3][2:]) <= {"0", "1"}


def parse(text: str, options: ReadingOptions) -> Draft:
    head, at_most, window, *rows = records(re.sub(r"[%#].*", "", text))
    sizes = {"cars": limits.MAX_DEMAND, "options": limits.MAX_SPACINGS, "classes": limits.MAX_MODELS}
    stated = (TextLine(head.line, word) for word in head.text.split())
    cars, count, classes = (word.count(*size) for word, size in zip(stated, sizes.items(), strict=True))
    if len(rows) != classes:
        raise head.fault(f"{classes} classes are stated, and {len(rows)} rows follow")
    names, demand = [f"O{n + 1}" for n in range(count)], {}
    having: dict[str, list[str]] = {name: [] for name in names}
    for row in rows:
        number, ordered, *flags = row.whole_numbers(f"a class, its number of cars and {count} flags", count + 2)
        if (model := f"C{number}") in demand or set(flags) - {0, 1}:
            raise row.fault(f"class {number} is stated twice" if model in demand else "an option's flag is 0 or 1")
        demand[model] = ordered
        for name, flag in zip(names, flags, strict=True):
            having[name] += [model] * (flag and ordered > 0)
    if sum(demand.values()) != cars:
        raise head.fault(f"{cars} cars are stated, and the classes have {sum(demand.values())}")
    rules = zip(names, *(row.whole_numbers("a number per option", count) for row in (at_most, window)), strict=True)
    line = Line(
        name=options.name,
        models={model: ordered for model, ordered in demand.items() if ordered},
        options={name: dict.fromkeys(models, ONE) for name, models in having.items()},
        spacing=tuple(Spacing(options=(name,), at_most=most, window=size) for name, most, size in rules),
    )
    return Draft(line, lambda keys: f"line {(window if 'in' in keys else at_most).line}" if "spacing" in keys else None)
