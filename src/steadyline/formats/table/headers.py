"""What a header says: its role, its unit, and the model that it names."""

import re
import unicodedata
from collections.abc import Collection
from enum import StrEnum
from functools import cache, lru_cache

from steadyline.formats.table import words

_SYLLABIC = "\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af"
_TOKEN = re.compile(rf"[{_SYLLABIC}]|[^\W\d_{_SYLLABIC}]+|\d+|[#%°]")
_BRACKETS = re.compile(r"[(\[{【]([^()\[\]{}【】]*)[)\]}】]")
_LONGEST_HEADER = 120
_NO_TIME = f"{words.NOT_A_TASK_TIME} {words.DEVIATION} {words.VARIANCE} {words.VARIATION}"
_ANY_UNIT = " ".join(words.UNITS.values())
_CLOCK_FORMAT = re.compile(r"\b(h{1,2}:)?m{1,2}:s{1,2}\b|\bh{1,2}:mm\b|\bmin:se[ck]\b", re.I)


class Role(StrEnum):
    ID = "id"
    DESCRIPTION = "description"
    TIME = "time"
    PREDECESSORS = "predecessors"
    SUCCESSORS = "successors"
    MODEL = "model"
    DEMAND = "demand"
    CURRENT = "current"
    ALLOWED = "allowed"
    PLACES = "places"
    SECTION = "section"
    FREQUENCY = "frequency"
    DEVIATION = "deviation"
    MACHINE = "machine"
    CATEGORY = "category"
    TOGETHER = "together"
    APART = "apart"
    USES = "uses"
    WHEN = "when"
    RATE = "rate"
    IGNORE = "ignore"
    # The rest are what a header may say before the cells decide, and cannot be asked for.
    TASK = "task"
    ORDER = "order"
    MATRIX = "matrix"
    UNRELATED = "unrelated"


def normal(text: str) -> str:
    """With full-width letters and digits as plain ones, and single spaces."""
    return " ".join(unicodedata.normalize("NFKC", text).split())


def _spans(text: str) -> list[tuple[int, int]]:
    """Words, numbers and syllables. `durationSec` is two words."""
    spans = []
    for token in _TOKEN.finditer(text):
        start = token.start()
        for n in range(start + 1, token.end()):
            if text[n].isupper() and text[n - 1].islower():
                spans.append((start, n))
                start = n
        spans.append((start, token.end()))
    return spans


def _bare(word: str) -> str:
    letters = unicodedata.normalize("NFD", word.casefold().replace("ı", "i"))
    return unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", letters))


@lru_cache(maxsize=4096)
def folded(text: str) -> str:
    """The words of a text, without case, accents and punctuation."""
    text = normal(text[:_LONGEST_HEADER])
    return " ".join(_bare(text[start:end]) for start, end in _spans(text))


@cache
def _pattern(vocabulary: str) -> re.Pattern[str]:
    entries = sorted(vocabulary.split(), key=len, reverse=True)
    choices = (r"\S*".join(re.escape(folded(part)) for part in entry.split("*")) for entry in entries)
    return re.compile(rf"(?<!\S)(?:{'|'.join(choices)})(?!\S)")


def says(text: str, vocabulary: str) -> bool:
    """Whether the text has one of the words."""
    return bool(_pattern(vocabulary).search(folded(text)))


def is_just(text: str, vocabulary: str, *extras: str) -> bool:
    """Whether the text has one of the words, and otherwise only words of `extras`."""
    return says(text, vocabulary) and not _pattern(" ".join((vocabulary, *extras))).sub("", folded(text)).strip()


def known_words(text: str) -> int:
    """How many cells with letters beyond ASCII are known headers."""
    cells = [cell for cell in re.split(r"[\r\n\t;,|]", text) if not cell.isascii()][:60]
    foreign = [" ".join(word for word in re.findall(r"[^\s()\[\]/_]+", cell) if not word.isascii()) for cell in cells]
    known = (words.PREDECESSORS, words.SUCCESSORS, words.TIME, words.TASK, words.DESCRIPTION, words.ID, words.STATION)
    exact = " ".join(entry for entry in " ".join(known).split() if len(entry.strip("*")) > 1 and entry[0] != "*")
    return sum(says(cell, exact) for cell in foreign if not re.search(r"[^\w\s.:-]", cell))


@lru_cache(maxsize=4096)
def role_of(header: str) -> Role | None:
    if len(header) > _LONGEST_HEADER or not (text := folded(header)) or text.replace(" ", "").isdigit():
        return None
    # "Task (see predecessors)" is about tasks: what stands in brackets counts only if the rest says nothing.
    if (outside := _BRACKETS.sub(" ", normal(header)).strip()) != normal(header):
        timed = unit_of(header) and not says(header, f"{_NO_TIME} {words.UNRELATED}")
        role = role_of(outside)
        if timed and role in (None, Role.TASK, Role.MODEL, Role.ID):
            return Role.TIME
        if role is not None:
            return role
    short = is_just(header, words.TIME_SHORT, words.STANDARD, words.AVERAGE, words.OBSERVATION, "normal")
    if says(header, words.TIME) or short or _is_unit(header):
        if is_just(header, words.PREDECESSORS, words.TIME, _ANY_UNIT) and not says(header, "after"):
            return Role.UNRELATED
        return Role.UNRELATED if says(header, _NO_TIME) else Role.TIME
    for role, vocabulary in ((Role.SUCCESSORS, words.SUCCESSORS), (Role.PREDECESSORS, words.PREDECESSORS)):
        if says(header, vocabulary) and not says(header, words.STATION):
            counted = says(header, f"{words.COUNT} {words.TOTAL}") or header.startswith("#")
            return Role.UNRELATED if counted else role
    if says(header, words.STATION):
        if says(header, words.ALLOWED):
            return Role.ALLOWED
        plain = is_just(header, words.STATION, words.CURRENT, words.ID, words.DESCRIPTION, words.TASK, words.FILLER)
        return Role.CURRENT if plain else Role.UNRELATED
    return _plain_role(header)


def _plain_role(header: str) -> Role | None:
    if is_just(header, words.MODEL, words.ID, words.DESCRIPTION, words.FILLER, "type applies to applicable"):
        return Role.MODEL
    if says(header, words.DEMAND):
        return Role.DEMAND
    if says(header, words.MODEL):
        return None
    if is_just(header, words.SECTION, words.ID, words.DESCRIPTION, words.FILLER):
        return Role.SECTION
    if says(header, f"{words.UNRELATED} {words.SCORE} {words.FREQUENCY} {_NO_TIME} {words.TOTAL} {words.COUNT}"):
        return Role.UNRELATED
    for role, vocabulary in ((Role.ORDER, words.ORDER), (Role.DESCRIPTION, words.DESCRIPTION)):
        if says(header, vocabulary):
            return role
    if is_just(header, words.ID, words.TASK, words.FILLER):
        return Role.ID
    return Role.TASK if says(header, words.TASK) else None


def names_station(text: str) -> bool:
    """A label such as `Station 2`, `Posto B` or `Operator 3 (s)`, as against a header for all stations."""
    kinds = f"{words.STATION} {words.OPERATOR}"
    if not says(text, kinds) or says(text, words.TOTAL):
        return False
    marks = folded(qualifier(_BRACKETS.sub("", normal(text)), kinds)).split()[:2]
    return any(re.fullmatch("[0-9]+|[a-zа-я一二三四五六七八九十]", mark) for mark in marks)


def heads_station(text: str) -> bool:
    """As `names_station`, but only by a word for station: `Op 2` may as well be a task."""
    return says(text, words.STATION) and names_station(text)


def _is_unit(header: str) -> bool:
    """A header such as `Seconds` or `std_min`. One letter is more likely a model."""
    long_units = " ".join(unit for unit in _ANY_UNIT.split() if len(unit) > 1 or not unit.isascii())
    return is_just(header, long_units, words.STANDARD, words.AVERAGE, words.TASK, words.FILLER)


def unit_named(text: str) -> str | None:
    """The unit of time that the text is, as in `sec`, `in minutes` or `s/pc`."""
    return next((unit for unit, names in words.UNITS.items() if is_just(text, names, words.FILLER, "unit")), None)


def unit_of(header: str) -> str | None:
    header = _CLOCK_FORMAT.sub("", normal(header))
    last = [header[start:end] for start, end in _spans(header)[-1:]]
    for part in (*_BRACKETS.findall(header), *last):
        if (unit := unit_named(part)) and (part == "S" or not _is_code(part)):
            return unit
    return "min" if says(header, "sam smv") else None


def _is_code(word: str) -> bool:
    """Capitals such as H, MS or LE are a model's name, though in small letters they are a unit or a filler."""
    return len(word) <= 2 and word.isupper()


def qualifier(header: str, ignoring: str = "") -> str:
    """What is left of a time column's header without the words for time, unit and model: `Time Sport (s)` is Sport."""
    text = _CLOCK_FORMAT.sub("", normal(header[:_LONGEST_HEADER]))
    text = _BRACKETS.sub(lambda found: " " if unit_named(found[1]) and not _is_code(found[1]) else found[0], text)
    spans, plain = _spans(text), folded(text)
    common = f"{words.TIME} {words.MODEL} {words.TASK} {words.FILLER} {_ANY_UNIT} {ignoring}".split()
    dropped: set[int] = set()
    for found in _pattern(" ".join(word for word in common if len(word) > 1 or not word.isascii())).finditer(plain):
        first = plain.count(" ", 0, found.start())
        dropped.update(range(first, first + found[0].count(" ") + 1))
    kept = [span for n, span in enumerate(spans) if n not in dropped]
    kept = kept or [span for span in spans[-1:] if _is_code(text[slice(*span)]) and len(spans) > 1]
    if kept and kept[-1] == spans[-1] and text[slice(*kept[-1])] in ("s", "S")[: len(kept)]:
        kept.pop()
    if len(kept) > 1 and re.match(r"[tT][ _(]", text):
        kept.pop(0)
    if not kept:
        return ""
    name = text[kept[0][0] : kept[-1][1]] + re.split(r"[^+]", text[kept[-1][1] :])[0]
    return name + ")" * (name.count("(") - name.count(")"))


@lru_cache(maxsize=4096)
def model_key(label: str) -> str:
    return normal(qualifier(label) or label).casefold()


def same_model(name: str, other: str) -> bool:
    """Whether two labels name one model, as `Time A (s)`, `Model A` and `a` do."""
    return model_key(name) == model_key(other)


def names_model(label: str, demanded: Collection[str]) -> bool:
    """Whether the label says that it is a model's, or a demand names it."""
    return says(label, words.MODEL) or any(same_model(label, model) for model in demanded)
