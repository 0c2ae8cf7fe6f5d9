"""`steadyline diff`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from steadyline.cli import layout
from steadyline.cli.options import AsJson
from steadyline.cli.outputs import check_output
from steadyline.cli.terminal import show, tell

if TYPE_CHECKING:
    from steadyline.report.tables.table import ReportTable

_MOST_ROWS = 10


def diff(
    old: Annotated[Path, typer.Argument(metavar="OLD", help="A results folder.")],
    new: Annotated[Path, typer.Argument(metavar="NEW", help="The results folder to hold against it.")],
    as_json: AsJson = False,
    output: Annotated[
        Path | None, typer.Option("-o", "--output", metavar="OUT", help="Write a page (.html) with every row.")
    ] = None,
) -> None:
    """Compare two campaigns' results. The exit code is 1 if they contradict each other."""
    from steadyline.formats.files import write_atomically
    from steadyline.report.diff import views
    from steadyline.report.diff.folders import runs_in
    from steadyline.report.diff.pairs import difference

    if output:
        check_output(output, old, (".html",))
    found = difference(runs_in(old), runs_in(new))
    if as_json:
        show(layout.as_json(views.document(found, str(old), str(new))))
    else:
        show("\n\n".join("\n".join(block) for block in [views.sentences(found), *map(_lines, views.tables(found))]))
    if output:
        write_atomically(output, views.page(found, str(old), str(new)))
        tell(f"Wrote {output}")
    raise typer.Exit(1 if found.contradictions else 0)


def _lines(table: "ReportTable") -> list[str]:
    from steadyline.report.text import printable

    shown = table.rows if table.note else table.rows[:_MOST_ROWS]
    headings = [
        f"{column.group} {column.heading}" if column.group in ("Old", "New") else column.heading
        for column in table.columns
    ]
    sides = "".join("<" if column.kind in ("text", "prose") else ">" for column in table.columns)
    rows = layout.table([headings, *(list(map(printable, table.shown(row))) for row in shown)], sides)
    more = [f"and {len(table.rows) - len(shown):,} more: -o diff.html has them all"] * (len(table.rows) > len(shown))
    return [table.title, *rows, *more, *filter(None, [table.note])]
