"""What a campaign asks of an instance. The keys are the request's own, so a new setting is a new key."""

from collections.abc import Iterator, Mapping
from itertools import product
from typing import Annotated, Any, Literal

from pydantic import Field, create_model

from steadyline.campaign.settings import Section, Text, several, type_of
from steadyline.line.limits import MAX_K, MAX_STATIONS
from steadyline.line.request import Question, Request, Settings
from steadyline.line.settings import settings_of

# A campaign has keys of its own for these two.
SETTINGS = {
    name: setting
    for name, setting in settings_of(Request).items()
    if name not in (*settings_of(Settings), "k", "stations")
}
# By the command that asks each. Under `solve`, the settings and the line say which question is meant.
_COMMANDS = {"solve": None, "compare": Question.COMPARISON, "equipment": Question.EQUIPMENT, "sequence": Question.DAY}
_COMMANDS["people"] = Question.PEOPLE
_ONLY_FOR = {"todays_sequence": "compare", "station_counts": "equipment", "k_values": "equipment", "frozen": "sequence"}
_ALSO_FOR = {
    **dict.fromkeys(("places", "max_parallel"), ("compare", "people")),
    "max_moves": ("compare",),
    "without": ("compare", "people", "sequence"),
    **dict.fromkeys(("takt", "per_shift"), ("compare", "sequence")),
}
CHOOSING_PLACES = {"places", "max_parallel", "buffers"}
# In place of values: those that the known optima have for the file.
KNOWN = "known"

_keys: dict[str, Any] = {
    **{name: (several(type_of(setting)) | None, None) for name, setting in SETTINGS.items()},
    "question": (Literal[tuple(_COMMANDS)] | None, None),
    "todays_sequence": (Text | None, None),
    "station_counts": (several(Annotated[int, Field(ge=1, le=MAX_STATIONS)]) | None, None),
    "k_values": (several(Annotated[int, Field(ge=1, le=MAX_K)]) | None, None),
}
QuestionKeys: Any = create_model("QuestionKeys", __base__=Section, **_keys)


def stated_in(*sections: Any) -> dict[str, Any]:
    """A later section's key replaces an earlier one's."""
    stated = {name: getattr(each, name) for each in sections for name in _keys if name in each.model_fields_set}
    return {name: value for name, value in stated.items() if value not in (None, "solve")}


def why_misplaced(stated: Mapping[str, Any]) -> str | None:
    command = stated.get("question", "solve")
    for name in stated.keys() - {"question"}:
        if command not in (needed := _ONLY_FOR.get(name, "solve"), *_ALSO_FOR.get(name, ())):
            return f"`{name}` goes with `question: {needed}`, and the question is {command}"
    return None


def each_of(stated: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """One for each combination of the settings' values."""
    varied = [name for name in SETTINGS if name in stated]
    for values in product(*(stated[name] for name in varied)):
        yield {**stated, **dict(zip(varied, values, strict=True))}


def suffix_of(asked: Mapping[str, Any]) -> str:
    """For an instance's name, as in -takt=60."""
    words = [asked["question"]] if "question" in asked else []
    return "".join(f"-{word}" for word in [*words, *(f"{name}={asked[name]}" for name in SETTINGS if name in asked)])


def request_of(asked: Mapping[str, Any], **settings: Any) -> Request:
    return Request(**{**asked, "question": question_of(asked)}, **settings)


def question_of(asked: Mapping[str, Any]) -> Question | None:
    return _COMMANDS[asked.get("question", "solve")]


def is_day(asked: Mapping[str, Any]) -> bool:
    return question_of(asked) is Question.DAY


def takes_k(asked: Mapping[str, Any]) -> bool:
    """False where the question chooses or varies the places itself."""
    choosing = {"max_parallel"} if question_of(asked) is Question.COMPARISON else {"places", "max_parallel"}
    return not asked.keys() & choosing and question_of(asked) is not Question.EQUIPMENT
