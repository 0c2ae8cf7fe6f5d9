"""A table's rows as HTML. A template's loop is too slow for the hundred thousand cells of a large campaign."""

from html import escape
from urllib.parse import quote

from markupsafe import Markup

from steadyline.report.tables.table import ReportTable

# Laying out rows is what makes a page slow to open, so the rest stay hidden until they are asked for.
ROWS_SHOWN = 100


def body(table: ReportTable, run_pages: str) -> Markup:
    """`run_pages` is the folder of the runs' pages, as seen from the page that holds the table."""
    openings = [
        f'<td class="{column.kind}">' if column.kind in ("text", "prose") else "<td>" for column in table.columns
    ]
    links = [
        (index, table.links[column.key]) for index, column in enumerate(table.columns) if column.key in table.links
    ]
    lines = []
    for number, row in enumerate(table.rows):
        cells = [escape(cell) for cell in table.shown(row)]
        for index, runs in links:
            if run := runs[number]:
                cells[index] = f'<a data-href="{run_pages}{quote(run)}.html">{cells[index]}</a>'
        content = "".join(f"{opening}{cell}</td>" for opening, cell in zip(openings, cells, strict=True))
        lines.append(f"<tr{' class=later' if number >= ROWS_SHOWN else ''}>{content}</tr>")
    return Markup("\n".join(lines))
