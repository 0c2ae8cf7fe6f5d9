"""The declared settings as options of a command, and the options that several commands have."""

import functools
import inspect
import re
import shlex
from collections.abc import Callable, Iterable
from math import isfinite
from pathlib import Path
from typing import Annotated, Any

import typer

from steadyline.formats.options import ReadingOptions
from steadyline.formulations.registry import built_in
from steadyline.line import InputError, Remedy
from steadyline.line.errors import quoted
from steadyline.line.settings import Setting, settings_of

Command = Callable[..., None]
# The settings of a group that were given, by their names in Python.
Given = dict[str, Any]


def output_option(text: str) -> Any:
    return typer.Option("-o", "--output", metavar="OUT", help=text)


File = Annotated[
    Path,
    typer.Argument(
        metavar="FILE", help="The line: a task table (Excel, CSV), YAML, JSON, Parquet or a benchmark file."
    ),
]
SolutionFile = Annotated[
    Path, typer.Argument(metavar="SOLUTION", help="A solution, as `solve -o` writes it, or a saved plan.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print the result as JSON, and nothing else.")]
Outputs = Annotated[
    list[Path] | None,
    output_option(
        "Write the solution (.json), the plan (.xlsx), or the line with it as today's (.yaml). May be repeated."
    ),
]

# Where a setting's own name would mean two things on the command line. That name stays a flag too.
_FULL_NAMES = {"sequence": "fixed_sequence"}


def flag_of(name: str) -> str:
    """An option that is repeated takes one entry at a time, and has its name in the singular."""
    setting, name = settings_of(ReadingOptions).get(name), _FULL_NAMES.get(name, name)
    name = name.removesuffix("s") if setting and setting.is_repeated else name
    return "-" * min(len(name), 2) + name.replace("_", "-")


def as_flag(remedy: Remedy) -> str:
    """Ready to paste."""
    if remedy.value is None:
        return flag_of(remedy.setting)
    value = str(remedy.value) if remedy.key is None else f"{remedy.key}={remedy.value}"
    is_plain = re.fullmatch(r"[\w=,]+", value)
    return f"{flag_of(remedy.setting)} {value if is_plain else shlex.quote(value)}"


def taking(parameter: str, group: type, *only: str, but: Iterable[str] = ()) -> Callable[[Command], Command]:
    """Shows Typer the group's settings in place of this parameter, which gets those that were given."""
    # The group's own come before those that it inherits.
    ordered = (name for each in group.__mro__ for name in inspect.get_annotations(each) if name in settings_of(group))
    settings = {name: settings_of(group)[name] for name in ordered if (name in only or not only) and name not in but}

    def decorate(command: Command) -> Command:
        parameters = list(inspect.signature(command).parameters.values())
        names = [each.name for each in parameters]
        at = names.index(parameter)
        parameters[at : at + 1] = [_parameter(name, settings[name], group) for name in settings if name not in names]

        @functools.wraps(command)
        def flat(**values: Any) -> None:
            typed = {name: values[name] if name in names else values.pop(name) for name in settings}
            given = {name: _parsed(name, settings[name], value) for name, value in typed.items() if value is not None}
            command(**values, **{parameter: given})

        flat.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        flat.__annotations__ = {each.name: each.annotation for each in parameters}
        return flat

    return decorate


def _parameter(name: str, setting: Setting, group: type) -> inspect.Parameter:
    default = getattr(group, name)
    text = f"{', '.join(built_in())}. " * (name == "formulation") + setting.help
    text += " May be repeated." * setting.is_repeated
    text += "" if default is None else f"  [default: {default:g}]"
    form: Any = list[str] if setting.is_repeated else str if setting.form is dict else setting.form
    flags = [flag_of(name), *[f"--{name}"] * (name in _FULL_NAMES)]
    annotation = Annotated[form | None, typer.Option(*flags, metavar=setting.placeholder, help=text)]
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)


def _parsed(name: str, setting: Setting, value: Any) -> Any:
    if setting.form is float and setting.within and not isfinite(value):
        raise InputError(f"must be a finite number, not {value}", setting=name)
    if setting.form is not dict:
        return value
    pairs: dict[str, str] = {}
    for item in value if setting.is_repeated else re.split(r"[,;](?=[^,;]*=)", value):
        key, equals, entry = (part.strip() for part in item.partition("="))
        if not (key and equals):
            raise InputError(f"{flag_of(name)} takes the form {setting.placeholder}, not {quoted(item)}")
        if key in pairs:
            raise InputError(f"{flag_of(name)} names {quoted(key)} twice")
        pairs[key] = entry
    return pairs
