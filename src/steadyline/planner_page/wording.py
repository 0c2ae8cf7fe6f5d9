"""A fault in the words of the page, where a remedy is a button or one of its controls."""

from typing import Any

from steadyline.line import Remedy
from steadyline.line.errors import Fault

ROLE_NAMES = {
    "id": "task",
    "current": "station today",
    "allowed": "allowed stations",
    "uses": "counts to a limit",
    "when": "options",
    "rate": "take rate",
}
# The reading options that the page can change, by their names in its requests.
OPTIONS = {"columns": "column", "sheet": "sheet", "decimal": "decimal", "keep_order": "keep-order"}
_LABELS = {
    ",": "The comma is the decimal mark",
    ".": "The point is the decimal mark",
    "all": "Keep the order of all rows",
    "sections": "Keep the order in each section",
}
_ADVICE = {
    "sheet": "Choose a sheet below.",
    "keep_order": "The order of the rows is set below.",
    "demand": "The demand is set beside the chart.",
    "encoding": "Save the file again as CSV UTF-8, or as a workbook.",
    "order_columns": "The list's columns can be named under “Columns”.",
    "orders": "Drop the day's list under Orders.",
    "takt": "The takt is set beside the chart.",
    "skills_as": "Say what the numbers are, and drop it again.",
    "skill_levels": "Say what pace each level is, and drop it again.",
    "stations": "Start `steadyline open` with the number of stations.",
}


def message_of(fault: Fault) -> dict[str, Any]:
    """With a button for each remedy that is more than an example."""
    offers = [
        {
            "option": OPTIONS[remedy.setting],
            "value": f"{remedy.key}=" * bool(remedy.key) + str(remedy.value),
            "label": label,
        }
        for remedy in fault.remedies
        if (label := _label_of(remedy))
    ]
    return {"text": text_of(fault), "kind": fault.kind, "offers": offers}


def text_of(fault: Fault) -> str:
    """A remedy's own clause is made for a flag. Here it is a button, or a sentence that says where to look."""
    cause = fault.worded(lambda _: None).removesuffix(".")
    advice = dict.fromkeys(filter(None, (_advice(remedy) for remedy in fault.remedies if not _label_of(remedy))))
    return " ".join([f"{cause}.", *advice])


def _advice(remedy: Remedy) -> str | None:
    if remedy.setting == "columns" and remedy.key:
        return f"The role “{ROLE_NAMES.get(remedy.key, remedy.key)}” can be chosen above a column."
    return _ADVICE.get(remedy.setting)


def _label_of(remedy: Remedy) -> str | None:
    if remedy.setting not in OPTIONS or remedy.value is None or remedy.is_example:
        return None
    value = str(remedy.value)
    if remedy.key is None:
        return f"Read the sheets {value} as a model each" if remedy.setting == "sheet" else _LABELS[value]
    if remedy.key == "time" and "," in value:
        return "Read each as the time of a model"
    if remedy.key == "time" and "+" in value and "sum" in remedy.action:
        return "Add them up to one time"
    return f"Read {value or 'no column'} as {ROLE_NAMES.get(remedy.key, remedy.key)}"
