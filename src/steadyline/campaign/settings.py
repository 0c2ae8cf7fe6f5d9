"""The declared settings as keys of a config, and as a config's words in a message."""

from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, create_model

from steadyline.line import Remedy
from steadyline.line.settings import Setting, settings_of

_MOST_SECONDS = 1e9


def _text(value: Any) -> Any:
    """A sheet or a model may be called 2024, which YAML reads as a number."""
    return str(value) if type(value) is int else value


def as_list(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


def several(kind: Any) -> Any:
    """One value stands for a list of one, and a repeat counts once."""
    distinct = AfterValidator(lambda values: list(dict.fromkeys(values)))
    return Annotated[list[kind], Field(min_length=1), BeforeValidator(as_list), distinct]


Text = Annotated[str, Field(min_length=1), BeforeValidator(_text)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, frozen=True, allow_inf_nan=False)


def section_of(group: type, *only: str, **defaults: Any) -> Any:
    """A section with a key for each setting of the group."""
    keys: dict[str, Any] = {}
    for name in only or settings_of(group):
        setting = settings_of(group)[name]
        default = defaults.get(name, getattr(group, name))
        keys[name] = (type_of(setting) | None if default is None else type_of(setting), default)
    return create_model(group.__name__, __base__=Section, **keys)


def type_of(setting: Setting) -> Any:
    if setting.choices:
        return Literal[setting.choices]
    if setting.within and setting.form is float:
        return Annotated[float, Field(gt=setting.within[0], le=_MOST_SECONDS)]
    if setting.within:
        return Annotated[int, Field(ge=setting.within[0], le=setting.within[1])]
    # A setting such as the takt is typed as text so that it stays exact, and YAML reads it as a number.
    number_or_text = Annotated[Text, BeforeValidator(lambda value: repr(value) if type(value) is float else value)]
    types: dict[type, Any] = {dict: dict[Text, int | float | str], str: number_or_text, Path: Text}
    return types.get(setting.form, setting.form)


def as_key(remedy: Remedy) -> str:
    if remedy.value is None:
        return f"`{remedy.setting}`"
    value = repr(remedy.value) if remedy.key is None else f"{{{remedy.key}: {remedy.value!r}}}"
    return f"`{remedy.setting}: {value}`"
