"""A fault in the words of the page, where a remedy is a button or one of its controls."""

from typing import Any

from steadyline.line import Remedy
from steadyline.line.errors import Fault

ROLE_NAMES = {"id": "task", "current": "station today", "allowed": "allowed stations", "uses": "counts to a limit"}
# The reading options that the page can change, by their names in its requests.
OPTIONS = {"columns": "column", "sheet": "sheet", "decimal": "decimal", "keep_order": "keep-order"}
_LABELS = {
    ",": "The comma is the decimal mark",
    ".": "The point is the decimal mark",
    "all": "Keep the order of all rows",
    "sections": "Keep the order in each section",
}
_CONTROLS = {"sheet": "the choice of sheet", "keep_order": "the order of the rows"}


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
    return {"text": fault.worded(as_control), "kind": fault.kind, "offers": offers}


def as_control(remedy: Remedy) -> str | None:
    if remedy.setting == "max_pieces":
        return None
    if label := _label_of(remedy):
        return f"“{label}”"
    if remedy.key:
        return f"the role “{ROLE_NAMES.get(remedy.key, remedy.key)}” above a column"
    return _CONTROLS.get(remedy.setting) or f"the {remedy.setting.replace('_', ' ')} option of `steadyline open`"


def note_of(remark: Fault) -> str:
    """A note is on a line that was read, whose demand the page can set."""
    return remark.worded(
        lambda remedy: "the panel beside the chart" if remedy.setting == "demand" else as_control(remedy)
    )


def _label_of(remedy: Remedy) -> str | None:
    if remedy.setting not in OPTIONS or remedy.value is None or remedy.is_example:
        return None
    value = str(remedy.value)
    if remedy.key is None:
        return f"Read {value}" if remedy.setting == "sheet" else _LABELS[value]
    if remedy.key == "time" and "," in value:
        return "Read each as the time of a model"
    return f"Read {value or 'no column'} as {ROLE_NAMES.get(remedy.key, remedy.key)}"
