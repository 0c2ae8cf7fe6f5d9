"""`steadyline equipment`."""

import csv
import io
import re
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from steadyline.cli.groups import with_groups
from steadyline.cli.layout import as_json as json_of
from steadyline.cli.layout import counted, number, table
from steadyline.cli.options import AsJson, Settings
from steadyline.cli.outputs import check_output
from steadyline.cli.progress import solving
from steadyline.cli.reading import File, Source
from steadyline.cli.terminal import show, tell
from steadyline.line import InputError, Solution, Status
from steadyline.line.errors import quoted

if TYPE_CHECKING:
    from steadyline.planning.equipment import Addition, Equipment

_KINDS = (".svg", ".png", ".pdf", ".html", ".csv")
_SHOWN_PER_KIND = 8


@with_groups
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
    settings: Settings,
    as_json: AsJson = False,
    outputs: Annotated[
        list[Path] | None,
        typer.Option(
            "-o",
            "--output",
            metavar="OUT",
            help="Write the plot (.svg .png .pdf .html) or table (.csv). May be repeated.",
        ),
    ] = None,
    source: Source,
) -> None:
    """Show what more stations, parallel places or buffers would buy."""
    from steadyline.formats.files import naming
    from steadyline.planning.equipment import equipment as study

    counts, ks = _numbers(stations, "--stations"), _numbers(k, "-k")
    for path in outputs or ():
        check_output(path, file, _KINDS)
    line = source.read(file)
    with naming(file), solving(settings) as arguments:
        result = study(line, counts, ks, **arguments)
    found = any(setup.cycle_time is not None for setup in result.setups)
    try:
        for path in outputs or ():
            _write(result, path)
    finally:
        if as_json:
            base = {key: getattr(result.base, key) for key in ("instance", "formulation", "k", "cycle_time", "mix")}
            show(json_of(asdict(result) | {"base": base}))
        else:
            show("\n".join([*_setups(result), "", *_additions(result)]))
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
    from steadyline.report import throughput

    rows = [asdict(setup) for setup in result.setups]
    if path.suffix.lower() == ".csv":
        writer = csv.DictWriter(text := io.StringIO(), list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
        write_atomically(path, text.getvalue())
    elif drawn := [row for row in rows if row["throughput"]]:
        throughput.write(drawn, path)
    else:
        tell(f"There is nothing to draw, so {path} is not written.")
        return
    tell(f"Wrote {path}")


def _setups(result: "Equipment") -> list[str]:
    rows = [["Stations", "k", "Places", "Cycle time", "Per piece", "Throughput", "Gain", ""]]
    for setup in result.setups:
        if setup.cycle_time is None:
            status = "infeasible" if setup.status == Status.INFEASIBLE else "no answer"
        else:
            status = "proven" if setup.proven else "best found"
        base = result.base.cycle_time
        gain = f"{base / setup.cycle_time - 1:+.1%}" if base and setup.cycle_time else "-"
        figures = map(number, (setup.cycle_time, setup.throughput and 1 / setup.throughput, setup.throughput))
        rows.append([str(setup.stations), str(setup.k), str(setup.places), *figures, gain, status])
    return [*table(rows, ">>>>>>><"), "Cycle time is per part set. Throughput is in pieces per unit of time."]


def _additions(result: "Equipment") -> list[str]:
    base = result.base
    if not base.cycle_time:
        return [base.message or "The first line of the study has no schedule to add a place to."]
    stations = counted(len(base.schedule[0].enter), "station")
    lines = [f"One more place on {stations} with k = {base.k}, where the cycle time is {number(base.cycle_time)}:"]
    for kind, where in (("buffer", "after"), ("parallel", "at")):
        additions = [addition for addition in result.additions if addition.kind == kind]
        if additions:
            lines += ["", *_ranking(additions, f"{kind} place", where, base)]
    return lines


def _ranking(additions: "list[Addition]", thing: str, where: str, base: Solution) -> list[str]:
    known = [addition for addition in additions if addition.gain is not None]
    if not known:
        cause = f"the limit came first, or the formulation {base.formulation} cannot express one"
        return [f"No answer for a {thing}: {'the study was interrupted' if base.interrupted else cause}."]
    rows = [[f"{thing.capitalize()} {where}", "Same plan", "New plan", "Gain", ""]]
    for addition in known[:_SHOWN_PER_KIND]:
        times = map(number, (addition.same_plan, addition.cycle_time))
        rows.append([addition.station, *times, f"{addition.gain:+.1%}", "proven" if addition.proven else "best found"])
    best = known[0]
    if len(known) > _SHOWN_PER_KIND:
        rows.append([f"and {len(known) - _SHOWN_PER_KIND} more", "", "", "", ""])
    if (best.gain or 0) > 0:
        found = "" if all(addition.proven for addition in additions) else " found"
        verdict = (
            f"The best position{found} for a {thing} is {where} station {best.station}: {best.gain:+.1%} throughput."
        )
    else:
        verdict = f"No position was found where a {thing} raises the throughput."
    if len(known) < len(additions):
        verdict += f" The limit came before {counted(len(additions) - len(known), 'position')} had an answer."
    return [*table(rows, "<>>><"), verdict]
