"""What a campaign's config may say."""

import shlex
from collections import Counter
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Discriminator,
    Field,
    Tag,
    field_validator,
    model_validator,
)

from steadyline.campaign import questions
from steadyline.campaign.settings import Text, as_list, section_of, several
from steadyline.formats.options import ReadingOptions
from steadyline.formulations.formulation import Supports
from steadyline.formulations.plugins.finding import COMMAND
from steadyline.formulations.registry import DEFAULT, described
from steadyline.line.limits import MAX_K, MAX_PIECES
from steadyline.line.request import Effort, Request, with_default_limit

DEFAULT_RESULTS = "results"


def _within_limit(ks: list[int]) -> list[int]:
    if max(ks) > MAX_K:
        raise ValueError(f"k = {max(ks)} is above the limit of {MAX_K}")
    return ks


Count = Annotated[int, Field(ge=1)]
Pieces = Annotated[Count, Field(le=MAX_PIECES)]
Seed = Annotated[int, Field(ge=0, lt=2**31)]
Amount = Annotated[float, Field(gt=0, le=1e9)]
Figure = Annotated[float, Field(ge=0)]
Counts: Any = several(Count)
Seeds: Any = several(Seed)


_ReadingKeys: Any = section_of(ReadingOptions)
_EffortKeys: Any = section_of(Effort, time_limit=None)


_CaseKeys: Any = section_of(Request, *questions.SETTINGS)


class KnownOptimum(_CaseKeys):
    """`value` is the optimum of the question's objective, and `cycle_time` that of the cycle time alone."""

    cycle_time: Figure | None = None
    value: Figure | None = None
    lower: Figure | None = None
    upper: Figure | None = None
    k: Count = 1
    stations: Count | None = None
    formulation: Text = DEFAULT.name

    @model_validator(mode="after")
    def _says_something(self) -> Self:
        if {self.cycle_time, self.value, self.lower, self.upper} == {None}:
            raise ValueError("a known optimum needs `cycle_time` or `value`, or the bounds `lower` and `upper`")
        if self.lower is not None and self.upper is not None and self.lower > self.upper:
            raise ValueError(f"the lower bound of {self.lower:g} is above the upper one of {self.upper:g}")
        return self


# A list, or the path of a table.
KnownOptima = Annotated[
    Annotated[Text, Tag("<table>")] | Annotated[list[KnownOptimum], BeforeValidator(as_list), Tag("<list>")],
    Discriminator(lambda known: "<table>" if isinstance(known, str) else "<list>"),
]


class Files(_ReadingKeys, questions.QuestionKeys):
    """Instance files, and how to read them."""

    path: Text
    name: Text | None = None
    stations: (
        Annotated[
            Annotated[Literal["known"], Tag("<table>")] | Annotated[Counts, Tag("<list>")],
            Discriminator(lambda stations: "<table>" if stations == questions.KNOWN else "<list>"),
        ]
        | None
    ) = None
    max_pieces: Pieces | None = None
    known_optima: KnownOptima = Field([])

    @model_validator(mode="before")
    @classmethod
    def _from_path(cls, value: Any) -> Any:
        return {"path": value} if isinstance(value, str) else value

    @model_validator(mode="after")
    def _optima_name_their_stations(self) -> Self:
        stated = [] if isinstance(self.known_optima, str) else self.known_optima
        if len(self.stations or ()) > 1 and any(known.stations is None for known in stated):
            raise ValueError("with several station counts, each known optimum must give its `stations`")
        return self


class Generated(questions.QuestionKeys):
    """Generated lines: one for each combination of size and seed."""

    generate: Text
    tasks: Counts
    models: Counts
    stations: Counts
    seeds: Seeds = Field([1])
    max_pieces: Pieces | None = None


class Variant(_EffortKeys):
    """A formulation under a name of its own. What it leaves out is the campaign's."""

    name: Text
    formulation: Text
    options: dict[str, Any] = Field({})

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, value: Any) -> Any:
        if isinstance(value, dict) and "command" in value:
            value = _with_command_as_formulation(**value)
        if isinstance(value, str):
            return {"name": value, "formulation": value}
        if isinstance(value, dict) and (either := value.get("name", value.get("formulation"))) is not None:
            return {"name": either, "formulation": either, **value}
        return value


def _with_command_as_formulation(command: Any, **keys: Any) -> dict[str, Any]:
    if "formulation" in keys:
        raise ValueError("a `command` stands in place of a `formulation`: give only one of them")
    if isinstance(command, list) and all(isinstance(word, str | int | float) for word in command):
        command = shlex.join(map(str, command))
    if not isinstance(command, str):
        raise ValueError("a `command` is a text, or a list of words")
    return {"name": command, "formulation": COMMAND + command, **keys}


InstanceEntry = Annotated[
    Annotated[Files, Tag("<files>")] | Annotated[Generated, Tag("<family>")],
    Discriminator(lambda entry: "<family>" if isinstance(entry, Generated) or _has_generate(entry) else "<files>"),
]


def _has_generate(entry: Any) -> bool:
    return isinstance(entry, dict) and "generate" in entry


class Config(_EffortKeys, questions.QuestionKeys):
    instances: Annotated[list[InstanceEntry], Field(min_length=1), BeforeValidator(as_list)]
    known_optima: Text | None = None
    k: Annotated[Counts, AfterValidator(_within_limit)] | None = None
    formulations: Annotated[list[Variant], Field(min_length=1), BeforeValidator(as_list)] = Field(
        [Variant(name=DEFAULT.name, formulation=DEFAULT.name)]
    )
    seeds: Seeds = Field([0])
    results: Text = DEFAULT_RESULTS
    memory_mb: Count | None = None
    grace_seconds: Amount = 15.0
    pack_seconds: Amount = 1800.0
    job_per_run: bool = False
    retry_failed: bool = False
    again: Annotated[list[Text], BeforeValidator(as_list)] = Field([])

    @field_validator("formulations")
    @classmethod
    def _names_differ(cls, variants: list[Variant]) -> list[Variant]:
        name, count = Counter(variant.name for variant in variants).most_common(1)[0]
        if count > 1:
            raise ValueError(f"{name!r} is listed twice; give each variant a `name` of its own")
        return variants

    @field_validator("results")
    @classmethod
    def _folder_of_its_own(cls, results: str) -> str:
        if set(results) & set("{}"):
            raise ValueError("Snakemake cannot write to a folder with braces in its name")
        if Path.cwd().is_relative_to(Path(results).resolve()):
            raise ValueError("the results need a folder of their own, such as `results`")
        if any(path.is_file() for path in (Path(results), *Path(results).parents)):
            raise ValueError(f"a file is in the way of the folder {results!r}")
        return results

    def variants(self) -> list[Variant]:
        """The formulations, each with the limits that apply to it."""
        variants = []
        for variant in self.formulations:
            effort = {
                key: getattr(variant if key in variant.model_fields_set else self, key)
                for key in _EffortKeys.model_fields
            }
            if Supports.REPLICATIONS not in described(variant.formulation).supports:
                # No other formulation reads it, so a change must not solve them again.
                del effort["replications"]
            variants.append(variant.model_copy(update=with_default_limit(effort)))
        return variants
