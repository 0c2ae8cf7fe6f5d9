"""From the config's instance entries to single instances, each with an id that follows its content."""

import glob
import hashlib
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import product
from pathlib import Path
from typing import Any, Self

from steadyline.campaign import questions
from steadyline.campaign.config import Config, Files, Generated
from steadyline.campaign.config_file import ConfigSource
from steadyline.campaign.known import read_known
from steadyline.campaign.settings import as_key
from steadyline.campaign.store import code_digest, digest, slug
from steadyline.formats.generate import FAMILIES
from steadyline.formats.options import ReadingOptions
from steadyline.line import InputError
from steadyline.line.settings import settings_of

_SIDE_FILES = [name for name, setting in settings_of(ReadingOptions).items() if setting.form is Path]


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
    asked: dict[str, Any] = field(default_factory=dict)

    @property
    def label(self) -> str:
        """The name, as far as it is known without reading the file."""
        return (self.name or Path(self.path or "").stem) + self.suffix

    def identified(self) -> Self:
        # The order of a demand is the order of the models, which a digest of a mapping would lose.
        reading = (self.path, self.content, repr(self.arguments), self.label, self.max_pieces, self.asked)
        return replace(self, id=f"{slug(self.label)}-{digest(reading, code_digest('formats', 'line'))}")


def content_of(path: str, arguments: Mapping[str, Any]) -> str:
    """Changes with the file, and with any side file that is read with it."""
    return " ".join(_hash_of(each) for each in (path, *map(arguments.get, _SIDE_FILES)) if each)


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
            stated = questions.stated_in(config, entry)
            if cause := questions.why_misplaced(stated):
                raise InputError(cause)
            found = _generated(entry, stated) if isinstance(entry, Generated) else _files(entry, stated, config)
            for source in map(Source.identified, found):
                earlier = sources[source.id].known_optima if source.id in sources else []
                sources[source.id] = replace(source, known_optima=earlier + source.known_optima)
        except InputError as error:
            raise error if error.file else origin.error(["instances", index], error.worded(as_key)) from None
    if not sources:
        raise origin.error(["instances"], "the known optima have no values for any of these files")
    return list(sources.values())


def _asking(source: Source, stated: Mapping[str, Any]) -> Iterator[Source]:
    for asked in questions.each_of(stated):
        questions.request_of(asked)
        yield replace(source, asked=asked, suffix=source.suffix + questions.suffix_of(asked))


def _generated(entry: Generated, stated: Mapping[str, Any]) -> Iterator[Source]:
    if entry.generate not in FAMILIES:
        raise InputError(f"unknown family {entry.generate!r}; the families are {', '.join(FAMILIES)}")
    for size in product(entry.tasks, entry.models, entry.stations, entry.seeds):
        arguments = dict(zip(("family", "tasks", "models", "stations", "seed"), (entry.generate, *size), strict=True))
        name = "-".join(map(str, arguments.values()))
        yield from _asking(Source(arguments=arguments, name=name, max_pieces=entry.max_pieces), stated)


def _files(entry: Files, stated: Mapping[str, Any], config: Config) -> Iterator[Source]:
    options = entry.model_dump(include=set(settings_of(ReadingOptions)) - {"stations"}, exclude_none=True)
    paths = _matches(entry.path, Path(config.results))
    for key in filter(options.get, _SIDE_FILES):
        if not (side := Path(options[key]).expanduser()).is_file():
            raise InputError(f"`{key}` must name one file, and {options[key]!r} is none")
        options[key], paths = str(side), _without(side, paths)
    known_optima = entry.known_optima or config.known_optima or []
    if isinstance(known_optima, str):
        paths = _without(Path(known_optima).expanduser(), paths)
    if len(paths) > 1 and (entry.name or (known_optima and not isinstance(known_optima, str))):
        raise InputError(f"`name` and `known_optima` speak of one file, but {entry.path!r} matches {len(paths)}")
    known = {path: _known_of(path, entry.name, known_optima) for path in paths}
    if isinstance(entry.known_optima, str) and not any(known.values()):
        raise InputError(f"no row of {known_optima!r} names a file of this entry, such as {Path(paths[0]).stem!r}")
    for path in paths:
        source = Source(
            path=path,
            content=content_of(path, options),
            arguments=options,
            name=entry.name,
            max_pieces=entry.max_pieces,
            known_optima=known[path],
        )
        values = _from_known({**stated, "stations": entry.stations or [0]}, known[path], bool(known_optima))
        for count in values.pop("stations"):
            yield from _asking(*_on_stations(source, values, count))


def _without(side_file: Path, paths: list[str]) -> list[str]:
    return [path for path in paths if Path(path).resolve() != side_file.resolve()] or paths


def _known_of(path: str, name: str | None, known_optima: Any) -> list[dict[str, Any]]:
    if not isinstance(known_optima, str):
        return [known.model_dump(exclude_none=True) for known in known_optima]
    names = dict.fromkeys(each.lower() for each in (name, Path(path).stem, Path(path).name, path) if each)
    return [known for each in names for known in read_known(known_optima).get(each, ())]


def _from_known(values: dict[str, Any], known: list[dict[str, Any]], has_known: bool) -> dict[str, Any]:
    for key in [key for key, value in values.items() if value in (questions.KNOWN, [questions.KNOWN])]:
        if not has_known:
            raise InputError(f"`{key}: {questions.KNOWN}` takes its values from `known_optima`, and there are none")
        values[key] = list(dict.fromkeys(each[key] for each in known if key in each))
    return values


def _on_stations(source: Source, stated: Mapping[str, Any], count: int) -> tuple[Source, Mapping[str, Any]]:
    """As on the command line: the reader takes the number, except where today's line must keep its own."""
    if not count:
        return source, stated
    arguments = source.arguments if stated.get("question") == "compare" else source.arguments | {"stations": count}
    return replace(source, arguments=arguments, suffix=f"-{count}"), {**stated, "stations": count} if stated else {}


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
