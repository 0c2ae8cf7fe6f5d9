"""The declared settings as keys of a config, and as a config's words in a message."""

from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, create_model

from steadyline.line import Remedy
from steadyline.line.settings import Setting, settings_of

_MOST_SECONDS = 1e9


def _text(value: Any) -> Any:
    """A sheet or a model may be called 2024, which YAML reads as a number."""
    return str(value) if type(value) is int else value


Text = Annotated[str, Field(min_length=1), BeforeValidator(_text)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, frozen=True, allow_inf_nan=False)


def section_of(group: type, **defaults: Any) -> Any:
    """A section with a key for each setting of the group."""
    keys: dict[str, Any] = {}
    for name, setting in settings_of(group).items():
        default = defaults.get(name, getattr(group, name))
        keys[name] = (_type_of(setting) | None if default is None else _type_of(setting), default)
    return create_model(group.__name__, __base__=Section, **keys)


def _type_of(setting: Setting) -> Any:
    if setting.choices:
        return Literal[setting.choices]
    if setting.within and setting.form is float:
        return Annotated[float, Field(gt=setting.within[0], le=_MOST_SECONDS)]
    if setting.within:
        return Annotated[int, Field(ge=setting.within[0], le=setting.within[1])]
    types: dict[type, Any] = {dict: dict[Text, int | float | str], str: Text, Path: Text}
    return types.get(setting.form, setting.form)


def as_key(remedy: Remedy) -> str:
    if remedy.value is None:
        return f"`{remedy.setting}`"
    value = repr(remedy.value) if remedy.key is None else f"{{{remedy.key}: {remedy.value!r}}}"
    return f"`{remedy.setting}: {value}`"
