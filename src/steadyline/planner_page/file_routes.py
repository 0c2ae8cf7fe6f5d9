"""The requests that bring a file in, or save one."""

import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel

from steadyline.campaign.shipped import EXAMPLES
from steadyline.formats.draft import Draft
from steadyline.formats.files import HeldFile, read_bytes
from steadyline.formats.options import ReadingOptions
from steadyline.formats.scenario import DayPlan
from steadyline.formats.skills.reading import with_skill_matrix
from steadyline.line import InputError, limits
from steadyline.line.errors import as_remark, quoted
from steadyline.planner_page.board import Board
from steadyline.planner_page.endpoints import Call, Endpoint
from steadyline.planner_page.keeping import filing, folders, shelf
from steadyline.planner_page.opening import settled
from steadyline.planner_page.reading import Reading, upload_path
from steadyline.planner_page.steps import Step
from steadyline.planner_page.views.desk import changes_view, recent_view
from steadyline.planner_page.wording import text_of

_EXAMPLE = EXAMPLES / "bicycles.yaml"


class _OptionChoice(BaseModel):
    option: Literal["column", "sheet", "decimal", "keep-order"]
    value: str


class _RoleChoice(BaseModel):
    column: int
    role: str


class _Chosen(BaseModel):
    """In the file chooser. `name` may be a whole path."""

    folder: str = ""
    name: str = ""
    is_anew: bool = False
    is_version: bool = False
    may_replace: bool = False

    @property
    def path(self) -> Path:
        return folders.path_of(self.folder, self.name)


class _RecentLine(BaseModel):
    key: str


class _Consent(BaseModel):
    is_taken: bool
    file: Literal["project", "source"] = "source"


def _choose_option(call: Call) -> None:
    choice = call.parsed(_OptionChoice)
    call.inbox.read_otherwise(lambda reading: reading.with_option(choice.option, choice.value))


def _choose_role(call: Call) -> None:
    choice = call.parsed(_RoleChoice)
    call.inbox.read_otherwise(lambda reading: reading.with_role(choice.column, choice.role))


def _offer(call: Call) -> None:
    call.inbox.offer(upload_path(call.query("name")), call.body, bool(call.query("version")))


def _open(call: Call) -> None:
    chosen = call.parsed(_Chosen)
    # A device or a pipe might never end.
    if os.path.exists(chosen.path) and not os.path.isfile(chosen.path):  # noqa: PTH110, PTH113, since Path's may raise
        raise InputError("this is not a file", file=str(chosen.path))
    data = read_bytes(chosen.path)
    if chosen.is_version:
        call.inbox.offer(chosen.path, data, is_version=True)
    else:
        (call.inbox.take if chosen.is_anew else call.inbox.open)(Reading(chosen.path, data, ReadingOptions()))


def _folder(call: Call) -> dict[str, Any] | None:
    """None for a name that is no folder's."""
    path = folders.path_of(call.query("folder"), call.query("name"))
    return None if call.query("name") and not folders.is_folder(path) else folders.listing(path)


def _save(call: Call) -> str:
    chosen = call.parsed(_Chosen)
    remark = filing.save(call.editor.open_history, chosen.path if chosen.name.strip() else None, chosen.may_replace)
    call.editor.revision += 1
    call.inbox.is_resumed = False
    return remark


def _answer_change(call: Call) -> None:
    consent = call.parsed(_Consent)
    call.inbox.answer_change(consent.file, consent.is_taken)


def _uploaded(call: Call) -> HeldFile:
    file = HeldFile(upload_path(call.query("name")).name, call.body)
    return replace(file, data=read_bytes(file))


def _orders(call: Call) -> None:
    file = _uploaded(call)
    call.editor.change(f"take the orders of {file.name}", lambda step: replace(step, day=DayPlan(file)))


def _skills(call: Call) -> str:
    """People who have no station in the matrix keep the one that they have here."""
    file, line = _uploaded(call), call.editor.step.board.stated
    options = ReadingOptions(
        people=file, skills_as=call.query("as") or None, skill_levels=_levels(call.query("levels"))
    )
    draft = with_skill_matrix(Draft(line), options)
    stood = {person.name: person.current for person in line.people}
    people = tuple(replace(each, current=each.current or stood.get(each.name)) for each in draft.line.people)
    board, said = settled(Board(replace(call.editor.step.board.scenario, line=replace(line, people=people))))

    def with_people(step: Step) -> Step:
        return step.with_decision(board).saying(said)

    call.editor.change(f"take the people of {file.name}", with_people)
    return " ".join([*(text_of(as_remark(each)) for each in (*draft.notes, *draft.warnings)), said]).strip()


def _levels(text: str) -> dict[str, str] | None:
    pairs = [part.partition("=") for part in text.replace(";", ",").split(",") if part.strip()]
    if not all(level.strip() and pace.strip() for level, _, pace in pairs):
        raise InputError(f"give the levels as in 1=0.5, 2=0.8, not {quoted(text)}")
    return {level.strip(): pace.strip() for level, _, pace in pairs} or None


def _anywhere(method: str, name: str, handler: Callable[[Call], Any], most_bytes: int = 2**16) -> Endpoint:
    """It does not speak of the line that a tab shows."""
    return Endpoint(method, name, handler, most_bytes, takes_any_revision=True)


ENDPOINTS = [
    _anywhere("GET", "recent", lambda _: recent_view()),
    _anywhere("GET", "folder", _folder),
    _anywhere("GET", "changes", lambda call: changes_view(call.editor.history)),
    _anywhere(
        "POST",
        "upload",
        lambda call: call.inbox.take(Reading.of_upload(call.query("name"), call.body)),
        limits.MAX_FILE_BYTES,
    ),
    _anywhere("POST", "example", lambda call: call.inbox.take(Reading.of_upload(_EXAMPLE.name, _EXAMPLE.read_bytes()))),
    _anywhere("POST", "new", lambda call: call.inbox.start_blank()),
    _anywhere("POST", "resume", lambda call: call.inbox.open_recent(call.parsed(_RecentLine).key)),
    _anywhere("POST", "discard", lambda call: shelf.logbook_named(call.parsed(_RecentLine).key).delete()),
    _anywhere("POST", "offer", _offer, limits.MAX_FILE_BYTES),
    _anywhere("POST", "open", _open),
    Endpoint("POST", "option", _choose_option),
    Endpoint("POST", "role", _choose_role),
    Endpoint("POST", "forget", lambda call: call.inbox.forget()),
    Endpoint("POST", "version", lambda call: call.inbox.settle_version(call.parsed(_Consent).is_taken)),
    Endpoint("POST", "change", _answer_change),
    Endpoint("POST", "orders", _orders, limits.MAX_FILE_BYTES),
    Endpoint("POST", "skills", _skills, limits.MAX_FILE_BYTES),
    Endpoint("POST", "save", _save),
    Endpoint("POST", "close", lambda call: call.inbox.close()),
]
