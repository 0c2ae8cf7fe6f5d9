"""The solution as JSON."""

import json
import math
import re
from functools import cache
from typing import Any

from steadyline.formats.files import StrPath, check_version, naming, read_bytes, write_atomically
from steadyline.formats.text import decode
from steadyline.line import InputError, Solution, limits
from steadyline.line.errors import quoted

FORMAT_VERSION = 1


def dumps(solution: Solution) -> str:
    """One line per key, and one per row of the schedule."""
    document: dict[str, Any] = {"format_version": FORMAT_VERSION} | vars(solution)
    document["statistics"] = {name: value for name, value in solution.statistics.items() if math.isfinite(value)}
    document["stations"] = solution.stations and [vars(size) for size in solution.stations]
    rows = [{key: value for key, value in vars(row).items() if value is not None} for row in document.pop("schedule")]
    lines = [f'  "{key}": {_json(value)}' for key, value in document.items()]
    schedule = "[\n" + ",\n".join(f"    {_json(row)}" for row in rows) + "\n  ]" if rows else "[]"
    return "{\n" + ",\n".join([*lines, f'  "schedule": {schedule}']) + "\n}\n"


def write(solution: Solution, path: StrPath) -> None:
    write_atomically(path, dumps(solution))


def read(path: StrPath) -> Solution:
    """Checks the form only: whether the schedule is sound is the verifier's question."""
    from pydantic import ValidationError

    with naming(path):
        document = _load(decode(read_bytes(path, limits.MAX_UNPACKED_BYTES)).text)
        if not isinstance(document, dict):
            raise InputError("not a solution: `steadyline solve -o solution.json` writes one")
        check_version(document.pop("format_version", FORMAT_VERSION), FORMAT_VERSION)
        try:
            [solution] = _adapter().validate_python([document])
        except ValidationError as error:
            first = error.errors()[0]
            place = " ".join(quoted(key) if isinstance(key, str) else f"entry {key + 1}" for key in first["loc"][1:])
            cause = "a solution needs this key" if first["type"] == "missing" else first["msg"]
            raise InputError(cause[0].lower() + cause[1:], place=place) from None
        exact = solution.cycle_time_exact
        if exact is not None and not re.fullmatch(r"[0-9]{1,40}(\.[0-9]{1,40}|/[1-9][0-9]{0,40})?", exact):
            cause = f"must be a whole number or a fraction such as 34/3, not {quoted(exact)}"
            raise InputError(cause, place="'cycle_time_exact'")
    return solution


@cache
def _adapter() -> Any:
    from pydantic import ConfigDict, TypeAdapter

    # A dataclass takes its configuration from the container around it.
    return TypeAdapter(list[Solution], config=ConfigDict(allow_inf_nan=False, coerce_numbers_to_str=True))


def _json(value: Any) -> str:
    return json.dumps(value, default=_builtin)


def _builtin(value: Any) -> Any:
    """Solvers may hand over numpy's numbers, and any kind of mapping."""
    return value.tolist() if hasattr(value, "tolist") else dict(value)


def _load(text: str) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(f"not a solution in JSON: {error.msg.lower()}", place=f"line {error.lineno}") from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError("not a solution: it is nested too deeply, or holds a huge number") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entries: dict[str, Any] = {}
    for key, value in pairs:
        if key in entries:
            raise InputError(f"the key {quoted(key)} is stated twice")
        entries[key] = value
    return entries
