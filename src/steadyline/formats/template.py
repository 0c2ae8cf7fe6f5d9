"""A workbook to fill in, with a small line in it that solves as it stands."""

from steadyline.formats.files import StrPath, write_atomically
from steadyline.formats.sheets.writing import add_sheet, as_bytes, new_workbook

_HEADER = ("Task", "Description", "Time Basic (s)", "Time Sport (s)", "Predecessors", "Current station")
_TASKS = (
    ("1", "Clamp the frame", 20, 20, None, 1),
    ("2", "Fit the fork", 35, 48, "1", 1),
    ("3", "Fit the crank", 42, 42, "1", 1),
    ("4", "Fit the gears", None, 55, "3", 2),
    ("5", "Mount the wheels", 38, 44, "2; 3", 2),
    ("6", "Fit the chain", 26, 30.5, "4; 5", 2),
    ("7", "Fit the rack", 33, None, "5", 3),
    ("8", "Inspect", 24, 28, "6; 7", 3),
)
_HELP = (
    "Replace the example on the sheets Tasks and Demand with your own line.",
    "Give each model a time column. An empty cell means that the model skips the task.",
    "Times are decimals, m:ss or h:mm:ss.",
    "Predecessors are the tasks that must be done first, with a semicolon between them.",
    "The current station is optional. With it, the plan shows which tasks move.",
    "Demand is in pieces for any period, or in shares. Only the ratio matters.",
)


def write(path: StrPath, *further_help: str) -> None:
    book = new_workbook()
    tasks = add_sheet(book, "Tasks", _HEADER, _TASKS)
    # As text, a typed 007 keeps its zeros, and 3,4 becomes neither a number nor a date.
    for column in "AE":
        tasks.column_dimensions[column].number_format = "@"
        for cell in tasks[column]:
            cell.number_format = "@"
    add_sheet(book, "Demand", ("Model", "Demand"), (("Basic", 400), ("Sport", 200)))
    add_sheet(book, "Help", ("How to fill this in",), [(line,) for line in (*_HELP, *further_help)])
    write_atomically(path, as_bytes(book))
