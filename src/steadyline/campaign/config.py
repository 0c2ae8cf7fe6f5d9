"""What a campaign's config may say."""

from collections import Counter
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    Tag,
    field_validator,
    model_validator,
)

from steadyline.formulations.solve import MAX_REPLICATIONS, MAX_THREADS
from steadyline.line.limits import MAX_K, MAX_PIECES

DEFAULT_RESULTS = "results"


def _listed(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


def _distinct(values: list[int]) -> list[int]:
    return list(dict.fromkeys(values))


def _within_limit(ks: list[int]) -> list[int]:
    if max(ks) > MAX_K:
        raise ValueError(f"k = {max(ks)} is above the limit of {MAX_K}")
    return ks


def _text(value: Any) -> Any:
    """A sheet or a model may be called 2024, which YAML reads as a number."""
    return str(value) if type(value) is int else value


Text = Annotated[str, Field(min_length=1), BeforeValidator(_text)]
Count = Annotated[int, Field(ge=1)]
Pieces = Annotated[Count, Field(le=MAX_PIECES)]
Seed = Annotated[int, Field(ge=0, lt=2**31)]
Amount = Annotated[float, Field(gt=0, le=1e9)]
Counts = Annotated[list[Count], Field(min_length=1), BeforeValidator(_listed), AfterValidator(_distinct)]
Seeds = Annotated[list[Seed], Field(min_length=1), BeforeValidator(_listed), AfterValidator(_distinct)]


class _Section(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, frozen=True, allow_inf_nan=False)


class KnownOptimum(_Section):
    cycle_time: Annotated[float, Field(ge=0)]
    k: Count = 1
    stations: Count | None = None
    formulation: Text = "ordered"


class Files(_Section):
    """Instance files, and how to read them."""

    path: Text
    name: Text | None = None
    stations: Counts | None = None
    demand: dict[Text, int | float | str] | None = None
    max_machines: int | None = None
    limits: dict[Text, int | float | str] | None = None
    sheet: Text | None = None
    columns: dict[Text, Text] | None = None
    encoding: Text | None = None
    decimal: Literal[".", ","] | None = None
    arcs: Text | None = None
    keep_order: Literal["all", "sections"] | None = None
    max_pieces: Pieces | None = None
    known_optima: Annotated[list[KnownOptimum], BeforeValidator(_listed)] = []

    @model_validator(mode="before")
    @classmethod
    def _from_path(cls, value: Any) -> Any:
        return {"path": value} if isinstance(value, str) else value

    @model_validator(mode="after")
    def _optima_name_their_stations(self) -> Self:
        if len(self.stations or ()) > 1 and any(known.stations is None for known in self.known_optima):
            raise ValueError("with several station counts, each known optimum must give its `stations`")
        return self


class Family(_Section):
    """Generated lines: one for each combination of size and seed."""

    generate: Text
    tasks: Counts
    models: Counts
    stations: Counts
    seeds: Seeds = [1]
    max_pieces: Pieces | None = None


class _Effort(_Section):
    time_limit: Amount | None = None
    work_limit: Amount | None = None
    threads: Annotated[Count, Field(le=MAX_THREADS)] = 1
    replications: Annotated[Count, Field(le=MAX_REPLICATIONS)] = 3


class Variant(_Effort):
    """A formulation under a name of its own. What it leaves out is the campaign's."""

    name: Text
    formulation: Text
    options: dict[str, Any] = {}

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, value: Any) -> Any:
        if isinstance(value, str):
            return {"name": value, "formulation": value}
        if isinstance(value, dict) and (either := value.get("name", value.get("formulation"))) is not None:
            return {"name": either, "formulation": either, **value}
        return value


Entry = Annotated[
    Annotated[Files, Tag("<files>")] | Annotated[Family, Tag("<family>")],
    Discriminator(lambda entry: "<family>" if isinstance(entry, Family) or _has_generate(entry) else "<files>"),
]


def _has_generate(entry: Any) -> bool:
    return isinstance(entry, dict) and "generate" in entry


class Config(_Effort):
    instances: Annotated[list[Entry], Field(min_length=1), BeforeValidator(_listed)]
    k: Annotated[Counts, AfterValidator(_within_limit)] | None = None
    formulations: Annotated[list[Variant], Field(min_length=1), BeforeValidator(_listed)] = [
        Variant(name="ordered", formulation="ordered")
    ]
    seeds: Seeds = [0]
    results: Text = DEFAULT_RESULTS
    memory_mb: Count | None = None
    grace_seconds: Amount = 15.0
    pack_seconds: Amount = 1800.0
    job_per_run: bool = False
    retry_failed: bool = False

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
                key: getattr(variant if key in variant.model_fields_set else self, key) for key in _Effort.model_fields
            }
            if effort["time_limit"] is None and effort["work_limit"] is None:
                effort["time_limit"] = 60.0
            if variant.formulation != "makespan":
                # No other formulation reads it, so a change must not solve them again.
                del effort["replications"]
            variants.append(variant.model_copy(update=effort))
        return variants
