"""From the config's instance entries to single instances, each with an id that follows its content."""

import glob
import hashlib
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import product
from pathlib import Path
from typing import Any, Self

from steadyline.campaign.config import Config, Files, Generated
from steadyline.campaign.config_file import ConfigSource
from steadyline.campaign.store import code_digest, digest, slug
from steadyline.formats.generate import FAMILIES
from steadyline.formats.options import ReadingOptions
from steadyline.line import InputError
from steadyline.line.settings import settings_of


@dataclass(frozen=True, kw_only=True)
class Source:
    """One instance before it is read: a file with the reader's arguments, or without one the generator's.

    Its name is `name`, or else the line's own, and then `suffix`. `id` is empty until `identified`.
    """

    id: str = ""
    path: str | None = None
    content: str | None = None
    arguments: dict[str, Any]
    name: str | None = None
    suffix: str = ""
    max_pieces: int | None = None
    known_optima: list[dict[str, Any]] = field(default_factory=list)

    @property
    def label(self) -> str:
        """The name, as far as it is known without reading the file."""
        return (self.name or Path(self.path or "").stem) + self.suffix

    def identified(self) -> Self:
        # The order of a demand is the order of the models, which a digest of a mapping would lose.
        reading = (self.path, self.content, repr(self.arguments), self.label, self.max_pieces)
        return replace(self, id=f"{slug(self.label)}-{digest(reading, code_digest('formats', 'line'))}")


def content_of(path: str, arguments: Mapping[str, Any]) -> str:
    """Changes with the file, and with the file of arcs that is read with it."""
    return " ".join(_hash_of(each) for each in (path, arguments.get("arcs")) if each)


def _hash_of(path: str) -> str:
    """A hash of the file's bytes, or else why there is none."""
    try:
        if not Path(path).is_file():
            return "not a file"
        with Path(path).open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        return str(error.strerror)


def list_sources(config: Config, origin: ConfigSource) -> list[Source]:
    """An instance that several entries name in the same way counts once, with all its known optima."""
    sources: dict[str, Source] = {}
    for index, entry in enumerate(config.instances):
        try:
            found = _generated(entry) if isinstance(entry, Generated) else _files(entry, Path(config.results))
            for source in map(Source.identified, found):
                earlier = sources[source.id].known_optima if source.id in sources else []
                sources[source.id] = replace(source, known_optima=earlier + source.known_optima)
        except InputError as error:
            raise origin.error(["instances", index], error.cause) from None
    return list(sources.values())


def _generated(entry: Generated) -> Iterator[Source]:
    if entry.generate not in FAMILIES:
        raise InputError(f"unknown family {entry.generate!r}; the families are {', '.join(FAMILIES)}")
    for size in product(entry.tasks, entry.models, entry.stations, entry.seeds):
        arguments = dict(zip(("family", "tasks", "models", "stations", "seed"), (entry.generate, *size), strict=True))
        yield Source(arguments=arguments, name="-".join(map(str, arguments.values())), max_pieces=entry.max_pieces)


def _files(entry: Files, results: Path) -> Iterator[Source]:
    options = entry.model_dump(include=set(settings_of(ReadingOptions)) - {"stations"}, exclude_none=True)
    paths = _matches(entry.path, results)
    if entry.arcs:
        if not (arcs := Path(entry.arcs).expanduser()).is_file():
            raise InputError(f"`arcs` must name one file, and {entry.arcs!r} is none")
        options["arcs"] = str(arcs)
        paths = [path for path in paths if Path(path).resolve() != arcs.resolve()] or paths
    if len(paths) > 1 and (entry.name or entry.known_optima):
        raise InputError(f"`name` and `known_optima` speak of one file, but {entry.path!r} matches {len(paths)}")
    for path in paths:
        content = content_of(path, options)
        for count in entry.stations or [0]:
            yield Source(
                path=path,
                content=content,
                arguments=options | {"stations": count} if count else options,
                name=entry.name,
                suffix=f"-{count}" if count else "",
                max_pieces=entry.max_pieces,
                known_optima=[known.model_dump() for known in entry.known_optima],
            )


def _matches(pattern: str, results: Path) -> list[str]:
    named = Path(pattern).expanduser()
    if named.is_dir():
        raise InputError(f"{pattern!r} is a folder; name its files with a pattern, such as {str(named / '*.yaml')!r}")
    # A name with brackets is a file's own before it is a pattern.
    if os.path.lexists(named):
        return [str(named)]
    own = results.resolve()
    found = (Path(path) for path in glob.glob(str(named), recursive=True))  # noqa: PTH207 (it may be absolute)
    # Excel keeps a ~$ file beside a workbook that is open.
    files = [path for path in found if not path.is_dir() and not path.name.startswith("~$")]
    paths = sorted(str(path) for path in files if not path.resolve().is_relative_to(own))
    if not paths:
        raise InputError(f"no file matches {pattern!r}")
    return paths
