"""The tasks of a line, from one table or from a sheet for each model."""

from collections.abc import Callable, Mapping
from decimal import Decimal

from steadyline.formats.sheets.sheet import UNCOMPUTED, Number, Percentage
from steadyline.formats.table.headers import Role, folded
from steadyline.formats.table.ids import Ids
from steadyline.formats.table.listing import Listing
from steadyline.formats.table.table import these_columns
from steadyline.line import limits
from steadyline.line.amounts import SECONDS, plain
from steadyline.line.errors import Remedy, quoted


def unite_ids(listings: list[Listing]) -> Ids:
    """All tasks, under the spelling of the first sheet that has each."""
    ids = Ids(listings[0].task_of.values())
    for listing in listings[1:]:
        listing.task_of = {row: ids.find(task) or task for row, task in listing.task_of.items()}
        ids = Ids([*ids.position, *listing.task_of.values()])
    return ids


def common_unit(listings: list[Listing]) -> str | None:
    units = {listing.unit for listing in listings}
    if None in units and len(units) > 2:
        listing = next(listing for listing in listings if listing.unit is None)
        raise listing.table.fault("the times have no unit, and other sheets have several", column=listing.timed[0])
    return next(filter(None, units), None) if len(units - {None}) < 2 else "s"


def task_times(
    listings: list[Listing], unit: str | None, model_of: Callable[[Listing, str], str]
) -> dict[tuple[str, str], Decimal]:
    """The time of each task and model."""
    times = {}
    for listing in listings:
        scale = SECONDS[listing.unit] if listing.unit and listing.unit != unit else 1
        for (row, model), time in listing.times.items():
            if time:
                times[listing.task_of[row], model_of(listing, model)] = Decimal(plain(time * scale))
    return times


def task_cvs(listings: list[Listing]) -> dict[str, Decimal]:
    """A task has one cv for all models: the sum of their deviations over the sum of their times."""
    spreads: dict[str, list[tuple[Decimal, Decimal]]] = {}
    for listing in listings:
        for row, spread in listing.spreads.items():
            spreads.setdefault(listing.task_of[row], []).append(spread)
    sums = {task: [sum(part, Decimal(0)) for part in zip(*each, strict=True)] for task, each in spreads.items()}
    return {task: Decimal(plain(round(spread / time, limits.MAX_DECIMALS))) for task, (spread, time) in sums.items()}


def task_descriptions(listings: list[Listing]) -> dict[str, str]:
    """Sheets that number their tasks each in its own way must not be joined by those numbers."""
    described = listings[0].descriptions()
    for listing in listings[1:]:
        own = listing.descriptions()
        earlier, here = ({*map(folded, each.values())} for each in (described, own))
        shared = [task for task in own if task in described]
        differing = {task for task in shared if folded(own[task]) != folded(described[task])}
        moved = {task for task in differing if folded(own[task]) in earlier or folded(described[task]) in here}
        if clashing := moved or (differing if 2 * len(differing) > len(shared) else set()):
            row, task = next((row, task) for row, task in listing.task_of.items() if task in clashing)
            raise listing.table.fault(
                f"task {quoted(task)} is {quoted(own[task])} here, but {quoted(described[task])} on an earlier sheet: "
                "give a task the same id for all models",
                row,
                listing.own,
                Remedy("else pick one sheet with {}", "sheet"),
            )
        described = own | described
    return described


def task_notes(listings: list[Listing]) -> tuple[dict[str, dict[str, str]], list[str]]:
    """By task and header: the cells of the columns that are not read. And the headers past the limit."""
    columns = [(listing, *named) for listing in listings for named in listing.note_columns().items()]
    headers = list(dict.fromkeys(header for _, header, _ in columns))
    kept, notes = set(headers[: limits.MAX_NOTES]), dict[str, dict[str, str]]()
    for listing, header, column in columns:
        for row, task in listing.task_of.items() if header in kept else ():
            if text := _as_shown(listing.table.shared_cell(row, column)):
                own = notes.setdefault(task, {})
                # A task may have a row for each model.
                if text not in (known := own.setdefault(header, text)):
                    own[header] = f"{known}; {text}"
    return notes, headers[limits.MAX_NOTES :]


def _as_shown(cell: str) -> str:
    if isinstance(cell, Percentage):
        return f"{plain(round(100 * Decimal(cell), 2))}%"
    if isinstance(cell, Number) and "." in cell:
        return plain(Decimal(f"{Decimal(cell):.10g}"))
    return "" if cell == UNCOMPUTED else str.__str__(cell)


def task_stations(listings: list[Listing]) -> tuple[Mapping[str, str], str]:
    """Each task's station today, and what says so."""
    current: dict[str, str] = {}
    source = ""
    for listing in listings:
        own, said = listing.current_stations()
        for row, task in listing.task_of.items():
            if task in own and current.setdefault(task, own[task]) != own[task]:
                cause = f"task {quoted(task)} is at another station on an earlier sheet, but has one for all models"
                raise listing.table.fault(
                    cause, row, None, these_columns("{} leaves the stations out", Role.CURRENT, [])
                )
        source = source or (said if own else "")
    return current, source
