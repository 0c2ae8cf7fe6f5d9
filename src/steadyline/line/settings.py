"""How a setting is declared. The command line, a campaign's config and Python all take it from that one declaration."""

from dataclasses import dataclass, fields
from functools import cache
from numbers import Integral, Real
from typing import Any

from steadyline.line.errors import InputError, quoted


@dataclass(frozen=True)
class Setting:
    """Annotates a field of a dataclass. `form` is what a user types: int, float, str, bool, Path or dict.

    A whole number lies `within` these two, and a float above the first. `is_repeated` is for a dict
    whose entries are given one by one.
    """

    form: type
    placeholder: str
    help: str
    within: tuple[float, float] | None = None
    choices: tuple[str, ...] = ()
    is_repeated: bool = False

    def check(self, name: str, value: Any) -> None:
        if self.choices and value not in self.choices:
            raise InputError(f"must be {' or '.join(map(repr, self.choices))}, not {quoted(value)}", setting=name)
        if self.form is float and self.within and not (isinstance(value, Real) and self.within[0] < float(value)):
            raise InputError(f"must be a number above {self.within[0]}, not {value!r}", setting=name)
        if self.form is int and self.within:
            check_within(value, *self.within, name)


def check_within(value: Any, least: float, most: float, setting: str) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or not least <= int(value) <= most:
        raise InputError(f"must be a whole number from {least:,} to {most:,}, not {value!r}", setting=setting)


@cache
def settings_of(group: type) -> dict[str, Setting]:
    return {each.name: notes[0] for each in fields(group) if (notes := getattr(each.type, "__metadata__", ()))}


def check_given(values: Any) -> None:
    """None leaves a setting out, unless it is a whole number with a default."""
    for name, setting in settings_of(group := values.__class__).items():
        if (value := getattr(values, name)) is not None or isinstance(getattr(group, name), int):
            setting.check(name, value)


def given_in(values: Any, group: type) -> dict[str, Any]:
    """The settings of that group that are not None."""
    return {name: value for name in settings_of(group) if (value := getattr(values, name)) is not None}
