"""Read a campaign's config, and say where it is wrong."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import yaml
from pydantic import BaseModel, ValidationError

from steadyline.campaign.config import Config, Files, Generated, KnownOptimum, Variant
from steadyline.campaign.shipped import LONG_K
from steadyline.line import InputError

DEFAULT_FILE = Path("config.yaml")
_TYPED = re.compile(r"-?(0|[1-9][0-9]{0,17})(\.(0|[0-9]*[1-9]))?([eE][-+]?[0-9]{1,2})?|[Tt]rue|[Ff]alse")
Location = Sequence[str | int]

_TAGS = ("<files>", "<family>", "<table>", "<list>")
_SECTIONS: dict[object, type[BaseModel]] = {
    "<files>": Files,
    "<family>": Generated,
    "known_optima": KnownOptimum,
    "formulations": Variant,
}


class _Loader(yaml.SafeLoader):
    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if str(key.value) in seen:
                raise yaml.MarkedYAMLError(problem=f"the key {key.value!r} is given twice", problem_mark=key.start_mark)
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


# YAML 1.1 reads 1e-6 as text, and that is how people write SCIP's tolerances.
_Loader.add_implicit_resolver("tag:yaml.org,2002:float", re.compile(r"^[-+]?\d+\.?\d*[eE][-+]?\d+$"), "-+0123456789")


@dataclass(frozen=True)
class ConfigSource:
    """Config files, or config.yaml if there are none, and then `--config`. A later key replaces an earlier one."""

    files: Sequence[Path] = ()
    overrides: Mapping[str, Any] | None = None

    def values(self) -> dict[str, Any]:
        values: dict[str, Any] = {}
        for file in self._files():
            values |= _with_k(_read(file), str(file))
        return values | self._overrides()

    def _overrides(self) -> dict[str, Any]:
        stated = self.overrides or {}
        # Snakemake reads True as a truth value, and YAML's own true as text.
        flags = {name for name, field in Config.model_fields.items() if field.annotation is bool}
        return _with_k({key: _retyped(value, key in flags) for key, value in stated.items()}, "--config")

    def load(self) -> Config:
        try:
            return Config.model_validate(self.values())
        except ValidationError as errors:
            # A misspelt key also makes the right one missing: the misspelling is the cause.
            error = min(errors.errors(), key=lambda error: error["type"] != "extra_forbidden")
            raise self.error(error["loc"], _cause(error)) from None

    def error(self, location: Location, cause: str) -> InputError:
        """An error that names the file, line and key that `location` came from."""
        location = [step for step in location if step not in _TAGS]
        key = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in location).lstrip(".")
        if location[0] in self._overrides():
            return InputError(cause, file="--config", place=key)
        for file in reversed(self._files()):
            if line := _line_of(file, location) or (location[0] == "k" and _line_of(file, [LONG_K, *location[1:]])):
                return InputError(cause, file=str(file), place=f"line {line}, {key}")
        return InputError(cause, file=str(self._files()[-1]), place=key)

    def _files(self) -> Sequence[Path]:
        return self.files or [DEFAULT_FILE]


def _with_k(values: dict[str, Any], file: str) -> dict[str, Any]:
    if "k" in values and LONG_K in values:
        raise InputError(f"`{LONG_K}` is another name for `k`: give only one of them", file=file)
    return {"k" if key == LONG_K else key: value for key, value in values.items()}


def _retyped(value: Any, is_inside: bool = False) -> Any:
    """Snakemake leaves all that is inside a list or a mapping as text. A name such as 007 or 1.10 stays so."""
    if isinstance(value, list):
        return [_retyped(item, True) for item in value]
    if isinstance(value, dict):
        return {key: _retyped(item, True) for key, item in value.items()}
    return yaml.load(value, _Loader) if is_inside and isinstance(value, str) and _TYPED.fullmatch(value) else value


def _read(file: Path) -> dict[str, Any]:
    try:
        values = yaml.load(file.read_bytes(), _Loader)
    except FileNotFoundError:
        raise InputError("no such file; `steadyline init DIR` makes a campaign folder", file=str(file)) from None
    except OSError as error:
        raise InputError(error.strerror or str(error), file=str(file)) from None
    except yaml.MarkedYAMLError as error:
        place = f"line {error.problem_mark.line + 1}" if error.problem_mark else None
        raise InputError(str(error.problem), file=str(file), place=place) from None
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        raise InputError(f"not readable as YAML ({str(error).splitlines()[0]})", file=str(file)) from None
    if not isinstance(values, dict):
        raise InputError("a config is a mapping with at least the key `instances`", file=str(file))
    return values


def _line_of(file: Path, location: Location) -> int | None:
    """The line of the deepest step of `location` that the file has."""
    node, line = yaml.compose(file.read_bytes(), _Loader), None
    for step in location:
        if isinstance(node, yaml.MappingNode):
            children = {str(key.value): (key, value) for key, value in node.value}
        elif isinstance(node, yaml.SequenceNode):
            children = {str(index): (item, item) for index, item in enumerate(node.value)}
        else:
            break
        if str(step) in children:
            start, node = children[str(step)]
            line = start.start_mark.line + 1
        elif not isinstance(step, int):
            break
    return line


def _cause(error: Mapping[str, Any]) -> str:
    if error["type"] == "extra_forbidden":
        *parents, key = error["loc"]
        known = list(next((_SECTIONS[step] for step in reversed(parents) if step in _SECTIONS), Config).model_fields)
        known += ["command"] * ("formulations" in parents)
        close = get_close_matches(str(key), known, n=1)
        return f"unknown key; did you mean `{close[0]}`?" if close else f"unknown key; the keys are {', '.join(known)}"
    if error["type"] == "missing":
        return "this key is required"
    if error["type"] == "value_error":
        return str(error["ctx"]["error"])
    if error["type"] == "too_short":
        return "the list is empty"
    cause = "should be text or a mapping" if error["type"] == "model_type" else error["msg"].removeprefix("Input ")
    return cause if isinstance(error["input"], list | dict) else f"{cause}, not {error['input']!r}"
