"""What the plain-text benchmark formats share: numbered lines, sections, and tasks with arcs."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from steadyline.formats.draft import ONLY_MODEL, Draft
from steadyline.formats.node import NUMBER
from steadyline.line import InputError, Line, Task, limits
from steadyline.line.errors import Remark, quoted
from steadyline.line.line import ZERO


@dataclass(frozen=True)
class TextLine:
    """A line of the file that is not empty."""

    line: int
    text: str

    def fault(self, cause: str) -> InputError:
        return InputError(cause, place=f"line {self.line}")

    def numbers(self, what: str, count: int | None = None) -> list[Decimal]:
        words = self.text.replace(",", ".").split()
        if not all(map(NUMBER.fullmatch, words)) or count not in (None, len(words)):
            raise self.fault(f"expected {what}, not {quoted(self.text)}")
        return [Decimal(word) for word in words]

    def whole_numbers(self, what: str, count: int) -> list[int]:
        if any(number < 0 or number != int(number) for number in self.numbers(what, count)):
            raise self.fault(f"expected {what}, as whole numbers from 0, not {quoted(self.text)}")
        return list(map(int, self.numbers(what, count)))

    def count(self, what: str, limit: int) -> int:
        [number] = self.numbers(f"the number of {what}", 1)
        if number != int(number) or not 1 <= number <= limit:
            raise self.fault(f"the number of {what} must be a whole number from 1 to {limit:,}, not {number}")
        return int(number)


def records(text: str) -> list[TextLine]:
    if text.count("\n") > limits.MAX_VALUES:
        raise InputError(f"the file has more than the limit of {limits.MAX_VALUES:,} lines")
    return [TextLine(n, line.strip()) for n, line in enumerate(text.split("\n"), 1) if line.strip()]


class Sections(dict[str, list[TextLine]]):
    """The records under each heading. `heading` is a pattern whose group is the heading's name."""

    def __init__(self, text: str, heading: str) -> None:
        body: list[TextLine] = []
        for record in records(text):
            if not (found := re.fullmatch(heading, record.text)):
                body.append(record)
            elif (name := " ".join(found[1].lower().split())) in self:
                raise record.fault(f"the section {quoted(name)} is stated twice")
            else:
                body = self[name] = []
                if name == "end":
                    break

    def __missing__(self, name: str) -> list[TextLine]:
        raise InputError(f"the section {quoted(name)} is missing: the file may be cut short")

    def only(self, name: str) -> TextLine:
        if len(self[name]) != 1:
            place = f"line {self[name][1].line}" if self[name] else None
            raise InputError(f"the section {quoted(name)} must hold one value", place=place)
        return self[name][0]


@dataclass
class ModelTasks:
    """The numbered tasks of one model, each with the record that states it."""

    tasks: dict[int, tuple[TextLine, Decimal, Decimal]] = field(default_factory=dict)
    after: dict[int, dict[int, TextLine]] = field(default_factory=dict)

    def add(self, record: TextLine, number: int, time: Decimal, space: Decimal = ZERO) -> None:
        if number in self.tasks:
            raise record.fault(f"task {number} is stated twice")
        self.tasks[number], self.after[number] = (record, time, space), {}

    def link(self, arcs: Iterable[TextLine]) -> bool:
        """Reads arcs up to the end mark -1,-1, and says whether there was one."""
        for record in arcs:
            if re.match(r"-1\s*(,|;|->|\s)\s*-1", record.text):
                return True
            if not (found := re.fullmatch(r"([0-9]{1,9})(?:\s*(?:,|;|->)\s*|\s+)([0-9]{1,9})", record.text)):
                raise record.fault(f"expected an arc such as 1,2, not {quoted(record.text)}")
            before, later = int(found[1]), int(found[2])
            for number in (before, later):
                if number not in self.tasks:
                    raise record.fault(f"the arc names unknown task {number}: the file has {len(self.tasks)} tasks")
            self.after[later][before] = record
        return False

    def draft(self, name: str, takt: Decimal | None = None, notes: Sequence[str | Remark] = ()) -> Draft:
        tasks = tuple(
            Task(id=str(number), time={ONLY_MODEL: time}, after=tuple(map(str, self.after[number])), space=space)
            for number, (_, time, space) in self.tasks.items()
        )
        return Draft(Line(name=name, models={ONLY_MODEL: 1}, tasks=tasks, takt=takt), self._place_of, notes)

    def _place_of(self, keys: Sequence[str | int]) -> str | None:
        if len(keys) < 3 or keys[0] != "tasks":
            return None
        number = list(self.tasks)[int(keys[1])]
        arcs: Mapping[int, TextLine] = self.after[number] if keys[2] == "after" else {}
        return f"line {next(iter(arcs.values()), self.tasks[number][0]).line}"
