"""A sheet that prints as one page for each station, or for each person where they differ."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from functools import partial
from textwrap import wrap

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.worksheet import Worksheet

from steadyline.formats.sheets.writing import emphasise, put
from steadyline.line import Line
from steadyline.line.amounts import plain
from steadyline.line.line import note_headers
from steadyline.line.rules import machine_of
from steadyline.line.workplaces import Workplace

# With more models, a page has no column for each. It names them beside the time that they take.
_MOST_MODELS, _MOST_NAMED = 8, 40
# With more headers, a task's notes share one cell.
_MOST_NOTES = 4
NOTE = "Note: "
# In characters: a column, and a page across at full size, in landscape on A4 or Letter.
_NARROWEST, _WIDEST, _PAGE = 9, 55, 118
_LINE_HEIGHT, _HIGHEST, _LONGEST_SEEN = 16, 409, 4_000
_RULED = Border(bottom=Side(style="thin", color="BBBBBB"))

Row = dict[str, object]


def add_station_pages(book: Workbook, line: Line, places: list[Workplace], cycle_time: float) -> None:
    timed = partial(_time_cells, line.part_set, line.unit)
    tables = [work_rows(at, timed) for at in places]
    notes = list(map(note_header, note_headers(line.tasks)))
    if len(notes) > _MOST_NOTES:
        tables, notes = [[_with_notes_in_one_cell(row, notes) for row in rows] for rows in tables], ["Notes"]
    keys = ["Step", "Task", "Description", "When", "Machine", "Tool", *notes, *timed(places[0].time)]
    texts = {key: "\n".join(str(row.get(key) or "") for rows in tables for row in rows) for key in keys}
    widest_of = dict.fromkeys(notes, max(_WIDEST // (len(notes) or 1), 2 * _NARROWEST))
    widths = {
        key: min(max(_NARROWEST, *(len(t) + 3 for t in [_label(key), *own.split("\n")])), widest_of.get(key, _WIDEST))
        for key, own in texts.items()
        if own.strip()
    }
    widest = "Description" if "Description" in widths else "Task"
    widths[widest] += max(_PAGE - sum(widths.values()), 0)
    sheet, top = book.create_sheet("Station pages"), 1
    for at, rows in zip(places, tables, strict=True):
        if top > 1:
            sheet.row_breaks.append(Break(id=top - 1))
        top = _add_table(sheet, _add_heading(sheet, top, line, at, cycle_time, len(widths)), rows, widths) + 1
    for column, width in enumerate(widths.values(), 1):
        sheet.column_dimensions[get_column_letter(column)].width = width
    # With a height to fit into, the page breaks would be passed over.
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_margins.left = sheet.page_margins.right = sheet.page_margins.top = sheet.page_margins.bottom = 0.5
    sheet.sheet_view.showGridLines = False


def work_rows(at: Workplace, timed: Callable[[Mapping[str, Decimal]], Row]) -> list[Row]:
    """A station's transfer, its tasks and its total. `timed` makes the cells of the models' times."""
    total = timed(at.time)
    rows: list[Row] = [{"Task": "Transfer"} | dict.fromkeys(total, at.station.transfer)] * bool(at.station.transfer)
    for step, task in enumerate(at.tasks, 1):
        rows.append(
            {
                "Step": step,
                "Task": task.id,
                "Description": task.description,
                "When": "; ".join(task.when),
                **timed(task.time),
                "Predecessors": "; ".join(task.after),
                "Tool": task.tool,
                "Machine": machine_of(task),
                "Category": task.category,
                **{note_header(header): note for header, note in task.notes.items()},
                "Moves from": task.current if task.current != at.station.name else None,
            }
        )
    mean = "Mean, by the take rates" if any(task.when for task in at.tasks) else None
    return [*rows, {"Task": "Total", "When": mean, **total}]


def note_header(header: str) -> str:
    """A planner's header may be one of ours, such as Tool."""
    return f"{NOTE}{header}"


def _label(key: str) -> str:
    return key.removeprefix(NOTE)


def _with_notes_in_one_cell(row: Row, notes: list[str]) -> Row:
    return row | {"Notes": "\n".join(f"{_label(key)}: {row[key]}" for key in notes if key in row)}


def time_header(model: str, unit: str | None) -> str:
    return " ".join(filter(None, ["Time", model, unit and f"({unit})"]))


def _time_cells(pieces: Mapping[str, int], unit: str | None, times: Mapping[str, Decimal]) -> Row:
    if len(pieces) > _MOST_MODELS:
        return {
            time_header("", unit): _in_one_cell(
                {model: times[model] for model in pieces if times.get(model)}, len(pieces)
            )
        }
    return {time_header(model if len(pieces) > 1 else "", unit): time for model, time in times.items()}


def _in_one_cell(times: Mapping[str, Decimal], models_in_all: int) -> Decimal | str:
    taking: dict[Decimal, list[str]] = {}
    for model, time in times.items():
        taking.setdefault(time, []).append(model)
    if len(taking) == 1 and len(times) == models_in_all:
        return next(iter(taking))
    if len(times) > _MOST_NAMED:
        span = " to ".join(map(plain, sorted({min(taking), max(taking)})))
        return f"{span} for {len(times)} models: see the sheet Tasks"
    return "; ".join(f"{plain(time)} for {', '.join(taking[time])}" for time in sorted(taking, reverse=True))


def _add_heading(sheet: Worksheet, row: int, line: Line, at: Workplace, cycle_time: float, columns: int) -> int:
    per_piece = cycle_time / sum(line.part_set.values())
    every = f"{plain(Decimal(f'{per_piece * at.places:.4g}'))} {line.unit or ''}".strip()
    facts = [
        line.name,
        f"{at.places} places, each with all of these tasks" if at.places > 1 else "1 place",
        f"a piece every {every}{' at each place' * (at.places > 1)}, on average",
        *["times are this person's own"] * bool(at.people),
        *[f"{at.station.buffer * at.places} waiting after it"] * bool(at.station.buffer),
    ]
    texts = [
        ": ".join([f"Station {at.station.name}", *at.people]),
        " · ".join(facts),
        *[f"Machines: {', '.join(at.machines)}"] * bool(at.machines),
    ]
    for n, text in enumerate(texts):
        put(sheet, row + n, 1, text).font = Font(name="Calibri", size=11 if n else 22, bold=not n)
        sheet.merge_cells(start_row=row + n, end_row=row + n, start_column=1, end_column=columns)
        sheet.row_dimensions[row + n].height = _height(text, _PAGE, 1) if n else _height(text, _PAGE // 2, 2)
    return row + len(texts) + 1


def _add_table(sheet: Worksheet, top: int, rows: list[Row], widths: dict[str, int]) -> int:
    header: Row = {key: _label(key) for key in widths}
    for row, values in enumerate([header, *rows], top):
        for column, key in enumerate(widths, 1):
            cell = put(sheet, row, column, values.get(key))
            side = "right" if key.startswith("Time") else "left"
            cell.border, cell.alignment = _RULED, Alignment(horizontal=side, vertical="center", wrap_text=True)
        sheet.row_dimensions[row].height = 4 + max(_height(values.get(key), width, 1) for key, width in widths.items())
    emphasise(sheet, top, len(widths), "D9E2EF")
    emphasise(sheet, top + len(rows), len(widths))
    return top + len(rows) + 1


def _height(value: object, width: int, size: int) -> int:
    lines = sum(max(len(wrap(part, width - 3)), 1) for part in str(value or "")[:_LONGEST_SEEN].split("\n"))
    return min(size * _LINE_HEIGHT * lines, _HIGHEST - 4)
