"""The stations that a table names: where each task is today, where it may go, and how many work there."""

import re
from collections.abc import Mapping

from steadyline.formats.table import words
from steadyline.formats.table.headers import Role, heads_station, is_just, normal, says
from steadyline.formats.table.numbers import is_nothing
from steadyline.formats.table.table import Column, Table, these_columns
from steadyline.line import limits
from steadyline.line.checks import check_count
from steadyline.line.errors import Remedy, quoted


def current_column(table: Table) -> Column | None:
    columns = [column for column in table.having(Role.CURRENT) if table.filled(column)]
    groupings = {tuple(map(cells.index, cells)) for cells in (table.filled(column)[:500] for column in columns)}
    if len(groupings) > 1:
        raise table.undecided(columns, "be the current station", Role.CURRENT)
    return columns[0] if columns else None


def headed_stations(table: Table, task_of: Mapping[int, str]) -> dict[str, str]:
    """Each task's station, if all tasks stand under headings such as `Station 2`."""
    current: dict[str, str] = {}
    heading = ""
    for row, cells in table.sheet.rows.items():
        if row in task_of:
            if not heading or current.setdefault(task_of[row], heading) != heading:
                return {}
        elif heads_station(first := next(iter(cells.values()), "")):
            heading = normal(first).rstrip(": ")
    return current if len(set(current.values())) > 1 else {}


def current_stations(table: Table, column: Column, task_of: Mapping[int, str]) -> dict[str, str]:
    table.refuse_errors(column)
    cells = {row: table.shared_cell(row, column) for row in task_of}
    filled = table.filled(column)
    # Each station is named once, at the top of its block of rows.
    blocks = len(set(filled)) == len(filled) > 1 and next(iter(cells.values()))
    spelling: dict[str, str] = {}
    current: dict[str, str] = {}
    above = ""
    for row, cell in cells.items():
        cell = above = cell or (above if blocks else "")
        if not is_nothing(cell) or (len(cell) == 1 and cell.isalpha()):
            name = spelling.setdefault(_key(cell), re.sub(r"^([0-9]+)\.0$", r"\1", normal(cell)))
            if current.setdefault(task_of[row], name) != name:
                cause = f"task {quoted(task_of[row])} is at two stations, but a task has one station for all models"
                raise table.fault(cause, row, column, these_columns("{} leaves this column out", Role.CURRENT, []))
    return current


def places_column(table: Table, by_header: list[Column]) -> Column | None:
    """The one that is asked for, or else one of `by_header` that counts people."""
    columns = table.having(Role.PLACES) or [c for c in by_header if _counts_people(c.header) and table.holds_times(c)]
    if len(columns) > 1:
        raise table.undecided(columns, "give the places", Role.PLACES)
    return columns[0] if columns else None


def _counts_people(header: str) -> bool:
    counted = f"{words.COUNT} {words.QUANTITY} no nr n #"
    beside = (counted, words.FILLER, words.STATION)
    return is_just(header, words.HEAD_COUNT, *beside) or (
        says(header, counted) and is_just(header, words.PERSON, *beside)
    )


def add_places(places: dict[str, int], table: Table, column: Column, station_of: Mapping[int, str | None]) -> None:
    unread = these_columns("{} leaves this column out", Role.PLACES, [])
    for row, station in station_of.items():
        if is_nothing(cell := table.shared_cell(row, column)):
            continue
        if station is None:
            raise table.fault("places belong to a station, and this task is at none", row, column, unread)
        whole = re.fullmatch("0*([1-9][0-9]{0,8})(?:[.,]0{1,2})?", cell)
        if not whole or int(whole[1]) > limits.MAX_K:
            cause = f"a station has a whole number of places, from 1 to {limits.MAX_K}, not {quoted(cell)}"
            raise table.fault(cause, row, column, unread)
        if places.setdefault(station, int(whole[1])) != int(whole[1]):
            raise table.fault(f"an earlier row gives station {quoted(station)} {places[station]}", row, column, unread)


def _key(name: str) -> str:
    return re.sub(r"(?<![0-9.])0+(?=[0-9])|\.0$| ", "", normal(name).casefold())


def in_line_order(names: list[str]) -> list[str]:
    """Numbered or lettered stations run in that order, and others in the order in which the table names them."""
    names = list(dict.fromkeys(names))
    if all(re.fullmatch("[1-9][0-9]{0,3}", name) for name in names) and names:
        last = max(map(int, names))
        # A gap in 1, 2, 4 is a station that stands empty today, and one in 10, 20, 40 is not.
        if last <= min(2 * len(names), limits.MAX_STATIONS):
            return [str(n) for n in range(1, last + 1)]
    if len({re.sub("[0-9].*", "", _key(name)) for name in names}) == 1 or all(len(name) == 1 for name in names):
        return sorted(names, key=lambda name: re.sub("[0-9]+", lambda digits: digits[0].zfill(20), _key(name)))
    return names


def allowed_stations(table: Table, task_of: Mapping[int, str], stations: list[str]) -> dict[str, tuple[str, ...]]:
    """Lists such as `1, 3` or `2-4`. An empty cell allows every station."""
    known = {_key(name): name for name in stations}
    allowed, named = {}, 0
    for column in table.having(Role.ALLOWED):
        for row, task in task_of.items():
            if is_nothing(cell := table.cell(row, column)) or is_just(cell, words.ALL):
                continue
            if not stations:
                remedy = Remedy("give their number with {}", "stations")
                raise table.fault("the task's stations are limited", row, column, remedy)
            names = []
            for part in (
                [cell] if _key(cell) in known else re.split(r"[,;/|\n.]|(?<=[0-9]) (?=[0-9])", cell.strip("[]"))
            ):
                ends = [known.get(_key(end)) for end in re.split("[-–]", part)]
                if _key(part) not in known and len(ends) == 2 and ends[0] and ends[1]:
                    names += stations[stations.index(ends[0]) : stations.index(ends[1]) + 1]
                elif part.strip():
                    names.append(known.get(_key(part), part.strip()))
                with table.at(row, column):
                    check_count(named + len(names), limits.MAX_VALUES, "allowed stations, with ranges expanded,")
            allowed[task], named = tuple(names), named + len(names)
    return allowed
