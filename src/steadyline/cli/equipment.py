"""`steadyline equipment`."""

import csv
import io
import re
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from steadyline.cli.asking import ask, json_of, request_of
from steadyline.cli.options import AsJson, File, Given, output_option, taking
from steadyline.cli.outputs import PICTURE_KINDS, check_output
from steadyline.cli.reading import read_line, reads_but_for_stations
from steadyline.cli.terminal import show, tell
from steadyline.line import InputError
from steadyline.line.errors import quoted
from steadyline.line.request import Question, Settings

if TYPE_CHECKING:
    from steadyline.planning.equipment import Equipment

_KINDS = (*PICTURE_KINDS, ".csv")
_OF_THE_BASE = (
    *("instance", "formulation", "flow", "k", "cycle_time", "mix"),
    *("cycle_time_interval", "first_come_cycle_time", "first_come_interval"),
)


@reads_but_for_stations
@taking("asked", Settings)
def equipment(
    file: File,
    *,
    stations: Annotated[
        str | None,
        typer.Option("--stations", metavar="4-7", help="Numbers of stations.  [default: the line's own, and two more]"),
    ] = None,
    k: Annotated[
        str | None, typer.Option("-k", metavar="1,2", help="Values of k.  [default: the line's own, and two more]")
    ] = None,
    asked: Given,
    as_json: AsJson = False,
    outputs: Annotated[
        list[Path] | None,
        output_option("Write the plot (.svg .png .pdf .html) or table (.csv). May be repeated."),
    ] = None,
    reading: Given,
) -> None:
    """Show what more stations, parallel places or buffers would buy."""
    from steadyline.cli.equipment_summary import equipment_summary

    counts, ks = _numbers(stations, "--stations"), _numbers(k, "-k")
    request = request_of(asked, question=Question.EQUIPMENT, station_counts=counts, k_values=ks)
    for path in outputs or ():
        check_output(path, file, _KINDS)
    line = read_line(file, reading)
    result = ask(file, line, request)
    found = any(setup.cycle_time is not None for setup in result.setups)
    try:
        for path in outputs or ():
            _write(result, path)
    finally:
        if as_json:
            show(json_of(result, base={key: getattr(result.base, key) for key in _OF_THE_BASE}))
        else:
            show(equipment_summary(line, result))
    raise typer.Exit(0 if found else 1)


def _numbers(text: str | None, option: str) -> list[int] | None:
    if text is None:
        return None
    numbers: list[int] = []
    for part in text.split(","):
        match = re.fullmatch(r"\s*([0-9]{1,4})\s*(?:(?:-|\.\.)\s*([0-9]{1,4})\s*)?", part)
        if not match or not 1 <= int(match[1]) <= int(match[2] or match[1]):
            raise InputError(f"{option} takes numbers from 1 and ranges, as in 4,6 or 4-7, not {quoted(text)}")
        numbers += range(int(match[1]), int(match[2] or match[1]) + 1)
    return numbers


def _write(result: "Equipment", path: Path) -> None:
    from steadyline.formats.files import write_atomically

    rows = [asdict(setup) for setup in result.setups]
    for row in rows:
        # A cell holds one number.
        for name in ("cycle_time", "first_come"):
            row[f"{name}_low"], row[f"{name}_high"] = row.pop(f"{name}_interval") or (None, None)
    if path.suffix.lower() == ".csv":
        writer = csv.DictWriter(text := io.StringIO(), list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
        write_atomically(path, text.getvalue())
    elif drawn := [row for row in rows if row["throughput"]]:
        from steadyline.report.pages.picture import write_picture
        from steadyline.report.plots import throughput

        figure = throughput.figure(drawn)
        write_picture(figure, figure.title, path)
    else:
        tell(f"There is nothing to draw, so {path} is not written.")
        return
    tell(f"Wrote {path}")
