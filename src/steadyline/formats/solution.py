"""Solutions and plans as JSON."""

import json
import math
from dataclasses import is_dataclass
from functools import cache
from typing import Any

from steadyline.formats.files import StrPath, check_version, naming, read_bytes, write_atomically
from steadyline.formats.options import ReadingOptions
from steadyline.formats.text import decode
from steadyline.line import InputError, Plan, Solution, limits
from steadyline.line.errors import quoted
from steadyline.line.settings import settings_of
from steadyline.line.solution import EXACT

FORMAT_VERSION = 1
_FIRST_KEYS = ("instance", "formulation", "flow", "k", "status", "proof", "objective", "value", "bound")


def dumps(saved: Plan | Solution) -> str:
    """One line per key, and one per row of a schedule."""
    if not isinstance(saved, Plan | Solution):
        raise TypeError(f"a plan or a solution can be saved, not {type(saved).__name__}")
    document: dict[str, Any] = (
        {"format_version": FORMAT_VERSION} | {key: None for key in _FIRST_KEYS if key in vars(saved)} | vars(saved)
    )
    if isinstance(saved, Solution):
        document["statistics"] = {name: value for name, value in saved.statistics.items() if math.isfinite(value)}
        if saved.certificate:
            document["certificate"] = {key: each for key, each in vars(saved.certificate).items() if each is not None}
    schedule = document.pop("schedule", None)
    lines = [f'  "{key}": {_json(value)}' for key, value in document.items()]
    if schedule is not None:
        rows = [_json({key: value for key, value in vars(row).items() if value is not None}) for row in schedule]
        lines.append('  "schedule": ' + ("[\n    " + ",\n    ".join(rows) + "\n  ]" if rows else "[]"))
    return "{\n" + ",\n".join(lines) + "\n}\n"


def save(saved: Plan | Solution, path: StrPath) -> None:
    """Write a plan or a solution as JSON."""
    write_atomically(path, dumps(saved))


def load(path: StrPath) -> Plan | Solution:
    """Read a plan or a solution from JSON. Only its form is checked: whether it is sound is the verifier's question."""
    from pydantic import ValidationError

    with naming(path):
        document = _parsed(decode(read_bytes(path, limits.MAX_UNPACKED_BYTES)).text)
        if not isinstance(document, dict):
            raise InputError("not a solution: `steadyline solve` writes one")
        check_version(document.pop("format_version", FORMAT_VERSION), FORMAT_VERSION)
        is_plan = bool(document) and not document.keys() & {"status", "formulation", "instance", "schedule"}
        try:
            [loaded] = _adapter(is_plan).validate_python([document])
        except ValidationError as error:
            first = error.errors()[0]
            # The steps that name one of several allowed types mean nothing to a reader.
            steps = (key for key in first["loc"][1:] if not (first["loc"][1] == "stations" and "[" in str(key)))
            place = " ".join(quoted(key) if isinstance(key, str) else f"entry {key + 1}" for key in steps)
            own_words = {
                "missing": f"a {'plan' if is_plan else 'solution'} needs this key",
                "unexpected_keyword_argument": "a plan has no such key, and a solution would have a 'status'",
            }
            cause = own_words.get(first["type"], first["msg"])
            raise InputError(cause[0].lower() + cause[1:], place=place) from None
        if not is_plan:
            _check_texts(loaded)
    return loaded


def _check_texts(solution: Solution) -> None:
    for key in ("cycle_time_exact", "overload_exact"):
        if (exact := getattr(solution, key)) is not None and not EXACT.fullmatch(exact):
            raise InputError(f"must be a whole number or a fraction such as 34/3, not {quoted(exact)}", place=repr(key))
    for name, value in solution.reading.items():
        setting = settings_of(ReadingOptions).get(name)
        if setting is None or not isinstance(value, {int: int, dict: dict}.get(setting.form, str)):
            raise InputError(
                f"no reading option has this name and {quoted(value)} as a value", place=f"'reading' {quoted(name)}"
            )


@cache
def _adapter(is_plan: bool) -> Any:
    from pydantic import ConfigDict, TypeAdapter

    # A dataclass takes its configuration from the container around it. A plan may be typed by hand, with slips.
    config = ConfigDict(allow_inf_nan=False, coerce_numbers_to_str=True, extra="forbid" if is_plan else "ignore")
    return TypeAdapter(list[Plan] if is_plan else list[Solution], config=config)


def _json(value: Any) -> str:
    return json.dumps(value, default=_builtin)


def _builtin(value: Any) -> Any:
    """Solvers may hand over numpy's numbers, and any kind of mapping."""
    if is_dataclass(value):
        return vars(value)
    return value.tolist() if hasattr(value, "tolist") else dict(value)


def _parsed(text: str) -> Any:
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
