"""Known optima and bounds: from a table, and for a run."""

import re
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal, InvalidOperation
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from steadyline.campaign import questions
from steadyline.campaign.config import KnownOptimum
from steadyline.campaign.runs import Instance, PlannedRun
from steadyline.formats.files import naming, read_bytes
from steadyline.formats.sheets import delimited
from steadyline.formats.sheets.sheet import Sheet
from steadyline.formats.text import decode
from steadyline.formulations.registry import described, problem_of
from steadyline.line import InputError
from steadyline.line.errors import quoted
from steadyline.line.flows import COUNTS, STEERED

_HEADERS = {
    "instance": ("instance", "graph", "name", "file", "line"),
    "value": ("value", "optimum", "opt", "optimal", "known_optimum"),
    "lower": ("lower", "lower_bound", "lb", "bound"),
    "upper": ("upper", "upper_bound", "ub", "best", "best_known", "bks"),
    **{name: (name,) for name in ("cycle_time", "k", "stations", "formulation", *questions.SETTINGS)},
}
_FIGURES = ("value", "lower", "upper")
_TEXTS = ("instance", "formulation", "sequence")
_NOTHING = ("", "-", "–", "?", "n/a", "na")


@cache
def read_known(path: str) -> dict[str, list[dict[str, Any]]]:
    """By each instance's name, in lower case."""
    with naming(path):
        text = decode(read_bytes(Path(path).expanduser())).text
        sheets = (delimited.split(text, separator) for separator in delimited.separators(text))
        for sheet, row in ((each, number) for each in sheets for number in list(each.rows)[:20]):
            if columns := _columns(sheet.rows[row]):
                known: dict[str, list[dict[str, Any]]] = {}
                for name, entry in _rows(sheet, row, columns):
                    known.setdefault(name, []).append(entry)
                return known
        raise InputError("known optima need a column `instance`, and a column `optimum`, or `lower` and `upper`")


def _columns(header: Mapping[int, str]) -> dict[str, int] | None:
    at = {re.sub(r"[\s-]+", "_", cell.strip().lower()): column for column, cell in sorted(header.items(), reverse=True)}
    found = {key: next((at[name] for name in names if name in at), 0) for key, names in _HEADERS.items()}
    columns = {key: column for key, column in found.items() if column}
    has_figure = bool(columns.keys() & set(_FIGURES))
    if "cycle_time" in columns and has_figure:
        # Beside a figure, the literature's cycle time is what is given.
        columns.setdefault("takt", columns["cycle_time"])
        del columns["cycle_time"]
    elif "stations" in columns and not has_figure and "cycle_time" not in columns:
        columns["value"] = columns.pop("stations")
    return columns if "instance" in columns and columns.keys() & {*_FIGURES, "cycle_time"} else None


def _rows(sheet: Sheet, header: int, columns: Mapping[str, int]) -> Iterator[tuple[str, dict[str, Any]]]:
    for row in (row for row in sheet.rows if row > header):
        cells = {key: sheet.cell(row, column).strip() for key, column in columns.items()}
        stated: dict[str, Any] = {key: cell for key, cell in cells.items() if cell.lower() not in _NOTHING}
        if "instance" not in stated or not stated.keys() & {*_FIGURES, "cycle_time"} or cells["instance"][0] == "#":
            continue
        if cells == {key: sheet.cell(header, column).strip() for key, column in columns.items()}:
            continue
        for key in stated.keys() - set(_TEXTS):
            if (number := _number(cell := stated[key], sheet.separator)) is None:
                place = f"row {row}, column {quoted(sheet.cell(header, columns[key]))}"
                raise InputError(f"expected a number such as 12 or 7.5, not {quoted(cell)}", place=place)
            stated[key] = number
        name = stated.pop("instance").lower()
        try:
            yield name, KnownOptimum(**stated).model_dump(exclude_none=True)
        except ValidationError as errors:
            error = errors.errors()[0]
            cause = ": ".join([*map(str, error["loc"][:1]), error["msg"].removeprefix("Value error, ")])
            raise InputError(cause, place=f"row {row}") from None


def _number(cell: str, separator: str | None) -> int | float | None:
    # A comma before three digits may as well part the thousands.
    has_decimal_comma = separator != "," and re.fullmatch(r"[0-9]+,(?![0-9]{3}$)[0-9]+", cell)
    try:
        number = Decimal(cell.replace(",", ".") if has_decimal_comma else cell)
    except InvalidOperation:
        return None
    if not number.is_finite() or abs(number) > 10**15:
        return None
    return int(number) if number == int(number) else float(number)


def bounds_of(run: PlannedRun, instance: Instance, stated: Iterable[Mapping[str, Any]]) -> dict[str, float | None]:
    """The run's columns of what is known."""
    entries = [known for known in stated if _speaks_of(known, run, instance)]
    exact = [known[key] for known in entries for key in ("cycle_time", "value") if known.get(key) is not None]
    lower = max([*exact, *(known["lower"] for known in entries if "lower" in known)], default=None)
    upper = min([*exact, *(known["upper"] for known in entries if "upper" in known)], default=None)
    optimum = exact[0] if exact else lower if lower == upper else None
    return {"known_optimum": optimum, "known_lower": lower, "known_upper": upper}


def _speaks_of(known: Mapping[str, Any], run: PlannedRun, instance: Instance) -> bool:
    k, asked, counts = run.k_on(instance), dict(instance.asked), instance.objective in COUNTS
    declared, own = described(run.solver.formulation), problem_of(run.solver.formulation, run.solver.options)
    if "question" in asked:
        return False
    # However a baseline chooses its plan, a count is that of its flow.
    problems = {problem_of(known["formulation"]), declared.flow if counts and declared.is_baseline else own}
    is_serial = k == instance.stated_places == 1 and not asked.keys() & questions.CHOOSING_PLACES
    if not (len(problems) == 1 or (is_serial and problems <= STEERED)) or known["k"] != k:
        return False
    if counts and "takt" in known:
        asked.setdefault("takt", instance.takt)
    if counts and known.get("cycle_time") is not None:
        return False
    stations = asked.get("stations") if counts else instance.stations
    return known.get("stations") in (None, stations) and all(
        _is_same(known.get(name), asked.get(name)) for name in questions.SETTINGS
    )


def _is_same(one: Any, other: Any) -> bool:
    try:
        return one == other or Decimal(str(one)) == Decimal(str(other))
    except InvalidOperation:
        return False
