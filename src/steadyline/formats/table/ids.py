"""Finding the tasks that a cell names."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from steadyline.formats.sheets.sheet import Date, is_error
from steadyline.formats.table import words
from steadyline.formats.table.headers import is_just, normal
from steadyline.formats.table.numbers import is_nothing, why_not
from steadyline.line import InputError, limits
from steadyline.line.checks import check_count
from steadyline.line.errors import unknown

_SEPARATORS = re.compile(r"[,;\n|、，；・·]")
_WEAK_SEPARATORS = re.compile(r"[/&+\\:]")
_DASH = re.compile(r" ?[-‐-―−] ?")
_THROUGH = re.compile(rf" ?(?:\.{{2,3}}|[~〜]) ?| (?:{'|'.join(words.THROUGH.split())}) ")
_AND = re.compile(rf" (?:{'|'.join(words.AND.split())}) ", re.I)
_JOINING = frozenset(f"{words.AND} {words.THROUGH}".split())
_WRAPPING = "[](){}'\"“”‘’ "


def tidy(cell: str) -> str:
    """An id as it is typed, with single spaces."""
    return " ".join(cell.split())


def _loose(name: str) -> str:
    text = normal(name).casefold().replace("ı", "i").replace("i̇", "i").strip("#.)' ")
    # "OP 1" is OP1, but "1 2" is not 12.
    return re.sub(r"(?<![0-9.])0+(?=[0-9])|(?<=[0-9])\.0+$|(?<=[^0-9]) (?=[0-9])", "", text)


def _names_nobody(text: str) -> bool:
    return is_nothing(text) or bool(re.fullmatch(r"0+(\.0+)?|-1", text)) or is_just(text, words.LINE_END)


@dataclass
class Mention:
    """What one cell names. `dashed` pairs are two tasks or a range, and each of `either` is one of several tasks.

    `doubtful` are those of `tasks` that may be a word for "and". `joiners` are how its other lists are joined.
    """

    tasks: list[str] = field(default_factory=list)
    dashed: list[list[str]] = field(default_factory=list)
    either: list[list[str]] = field(default_factory=list)
    unknown: list[str] = field(default_factory=list)
    doubtful: list[str] = field(default_factory=list)
    joiners: set[str] = field(default_factory=set)


class Ids:
    """The tasks' ids in the table's order. A name may differ from its id in case, spaces and leading zeros."""

    def __init__(self, ids: Iterable[str]) -> None:
        self.position = {name: n for n, name in enumerate(dict.fromkeys(ids))}
        self._names = list(self.position)
        self._alike: dict[str, list[str]] = {}
        for name in self.position:
            self._alike.setdefault(_loose(name), []).append(name)
        self._letters = all(len(name) == 1 and name.isalpha() for name in self.position)

    def find(self, name: str) -> str | None:
        if (name := tidy(name)) in self.position:
            return name
        alike = self._alike.get(_loose(name), ())
        return alike[0] if len(alike) == 1 else None

    def span(self, first: str, last: str) -> list[str]:
        return self._names[self.position[first] : self.position[last] + 1]

    def count(self, first: str, last: str) -> int:
        """The tasks of a span."""
        return max(self.position[last] + 1 - self.position[first], 0)

    def mentioned(self, cell: str) -> Mention:
        """Raises InputError for a name that is no task's."""
        if (isinstance(cell, Date) and "/" not in cell) or is_error(cell):
            raise InputError(why_not(cell, "tasks"))
        mention = self.probe(cell)
        if mention.unknown:
            raise InputError(unknown("task", mention.unknown[0], self.position))
        return mention

    def probe(self, cell: str) -> Mention:
        mention = Mention()
        if found := self.find(cell):
            mention.tasks.append(found)
        else:
            parts = _SEPARATORS.split(cell)
            mention.joiners.update(["mark"] * (len(parts) > 1))
            for part in parts:
                self._add(part, mention)
        return mention

    def _add(self, part: str, mention: Mention) -> None:
        text = normal(part).strip(_WRAPPING)
        if found := self.find(part) or self.find(text) or self.find(text.removesuffix("FS")):
            mention.tasks.append(found)
        elif self._add_spaced(text.split(), mention) or _names_nobody(text):
            return
        elif len(ends := self._all(_THROUGH.split(text))) == 2 and self.count(*ends):
            mention.tasks += self.span(*ends)
            check_count(len(mention.tasks), limits.MAX_ARCS, "precedence arcs")
        elif len(dashed := self._all(_DASH.split(text))) > 1:
            mention.dashed.append(dashed)
        elif len(parts := _WEAK_SEPARATORS.split(text)) > 1:
            for each in parts:
                self._add(each, mention)
        elif not (self._add_number(text, mention) or self._add_words(text, mention)):
            mention.unknown.append(text)

    def _all(self, names: Iterable[str]) -> list[str]:
        found = [self.find(name) for name in names]
        return [name for name in found if name] if all(found) else []

    def _add_spaced(self, names: list[str], mention: Mention) -> bool:
        """`B C`. The tasks A, E and Y are also words that join a list, as a small letter among capitals is."""
        if not (found := self._all(names)):
            return False
        typed = [name == task for name, task in zip(names, found, strict=True)]
        joining = [n for n, name in enumerate(names[:-1]) if name.casefold() in _JOINING and (n or mention.tasks)]
        if words_only := [n for n in joining if not typed[n] and names[n].islower() and not names[n + 1].islower()]:
            if any(names[n] in words.THROUGH.split() for n in words_only):
                return False
            mention.joiners.add("word")
        elif len(names) > 2 and len(names) - 2 in joining and names[-2].casefold() in words.AND.split():
            mention.doubtful.append(found[-2])
        else:
            mention.joiners.add("space")
        mention.tasks += [task for n, task in enumerate(found) if n not in words_only]
        return True

    def _add_words(self, text: str, mention: Mention) -> bool:
        """`3 4`, `3 and 4`, `Task 3`, and `BC` where every id is a letter."""
        if found := self._all(_AND.split(text)):
            mention.tasks += found
            mention.joiners.add("word")
            return True
        parts = re.findall(r"[^\s和与及と및]+", text)
        kept = [part for part in parts if self.find(part) or not is_just(part, f"{words.AND} {words.TASK}")]
        if found := self._all(part.strip(_WRAPPING) for part in kept) or (self._all(text) if self._letters else []):
            mention.tasks += found
        return bool(found)

    def _add_number(self, text: str, mention: Mention) -> bool:
        """A list that a spreadsheet took for a number: 3,4 became 3.4, 9,10 became 9.1, and 101,102 became 101102."""
        if re.fullmatch(r"[0-9]{4,18}", text):
            found = self._all(f"{int(text):,}".split(",")) if "0" not in text[-3::-3] else []
            mention.tasks += found
            return bool(found)
        *first, last = text.split(".")
        if not (found := self._all(first)):
            return False
        padded = [last + "0" * zeros for zeros in range(4)] if len(first) == 1 and last.isdigit() else [last]
        if not (options := [name for name in dict.fromkeys(map(self.find, padded)) if name and name not in found]):
            return False
        mention.tasks += found
        mention.either.append(options)
        return True
