"""Files on their way into the editor: as another line, as another reading of this one, or as its new version."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from enum import Enum, auto
from pathlib import Path, PurePath

from steadyline.formats.files import naming, read_bytes
from steadyline.formats.options import ReadingOptions
from steadyline.formats.project import is_project
from steadyline.formats.reading import recorded_options
from steadyline.line import InputError
from steadyline.planner_page.editor import Editor
from steadyline.planner_page.keeping import filing, shelf
from steadyline.planner_page.keeping.history import History
from steadyline.planner_page.keeping.shelf import Cover
from steadyline.planner_page.opening import blank_step, first_step, needs_first_plan
from steadyline.planner_page.reading import Reading, upload_path
from steadyline.planner_page.searches import Found
from steadyline.planner_page.steps import Step
from steadyline.planner_page.versions import NewVersion


class Purpose(Enum):
    ANOTHER_LINE = auto()
    THIS_LINE = auto()
    NEW_VERSION = auto()


class Inbox:
    """A reading is `waiting` if it gave no line, or for a first plan, or until its `version` is taken."""

    def __init__(self, editor: Editor) -> None:
        self._editor, self._purpose = editor, Purpose.ANOTHER_LINE
        self.waiting: Reading | None = None
        self.version: NewVersion | None = None
        self.is_resumed = False

    def take(self, reading: Reading, purpose: Purpose = Purpose.ANOTHER_LINE) -> None:
        if purpose is Purpose.ANOTHER_LINE:
            self._editor.check_may_leave()
        self.forget()
        self.waiting, self._purpose = reading, purpose
        if reading.draft is None:
            return
        if purpose is Purpose.NEW_VERSION:
            self._refusing(reading, lambda: self._compare(reading))
        elif needs_first_plan(reading):
            self._editor.start_first_plan(reading.draft.line, lambda found: self._begin(reading, found))
        else:
            self._begin(reading, None)

    def forget(self) -> None:
        self._editor.check_idle()
        self.waiting, self.version, self.is_resumed = None, None, False
        self._editor.revision += 1

    def read_otherwise(self, choose: Callable[[Reading], Reading]) -> None:
        if self.waiting:
            self.take(choose(self.waiting), self._purpose)
        elif source := self._editor.step.source:
            reading = self._read_like_the_last(self._source_path or upload_path(source.file.name), source.file.data)
            self.take(choose(reading), Purpose.THIS_LINE)
        else:
            raise InputError("the line was not read from a file")

    def open(self, reading: Reading) -> None:
        """Of a file on disk. Where the page has worked on that file before, it goes on from there."""
        file = filing.watched(Path(reading.path), reading.data)
        wanted = file.path, recorded_options(replace(reading.options, scenario=None), reading.path)
        for key, cover in shelf.recent_covers().items():
            if cover.home and (cover.home.path, {} if cover.project else cover.options) == wanted:
                # If another server has it, this one starts from the file.
                with suppress(InputError):
                    if cover.has_work or cover.project == file:
                        return self.open_recent(key, reading.options.scenario)
                break
        return self.take(reading)

    def open_recent(self, key: str, scenario: str | None = None) -> None:
        self.forget()
        history, logbook = self._editor.history, shelf.logbook_named(key)
        if history is None or history.logbook.path != logbook.path:
            self._editor.check_may_leave()
            (history := History(logbook, Cover())).resume()
            if history.cover.project and not history.cover.has_work:
                # What was saved is where this day's work starts.
                step = history.step
                history.amend(replace(step, start=step.named(step.today), is_start_made_up=False, is_draft=False))
            self._editor.switch_to(history)
            self.is_resumed = history.cover.has_work
        if scenario:
            self._editor.show(scenario)

    def close(self) -> None:
        self._editor.check_may_leave()
        self.forget()
        self._editor.switch_to(None)

    def start_blank(self) -> None:
        self._editor.check_may_leave()
        self.forget()
        self._editor.switch_to(History.begun(blank_step(), Cover(file="a new line")), is_undoable=True)

    def offer(self, path: PurePath, data: bytes, is_version: bool) -> None:
        """Unless it is said to be a new version, a file is one if it has the open line's tasks."""
        if self._editor.history is None or is_project(data, path.suffix.lower()):
            return self.take(Reading(path, data, ReadingOptions()))
        reading, step = self._read_like_the_last(path, data), self._editor.step
        if reading.source and not is_version:
            is_version = NewVersion(step, reading.source).is_of_this_line
        elif step.source:
            is_version |= step.source.file.name == reading.name
        if not is_version and reading.options != ReadingOptions():
            reading = Reading(path, data, ReadingOptions())
        return self.take(reading, Purpose.NEW_VERSION if is_version else Purpose.ANOTHER_LINE)

    def settle_version(self, is_taken: bool) -> None:
        """If it is not taken, it is opened as another line."""
        if not (reading := self.waiting) or not (version := self.version):
            raise InputError("no new version is waiting")
        if not is_taken:
            return self.take(reading)
        cover = self._editor.open_history.cover
        if isinstance(reading.path, Path):
            cover.source = filing.watched(reading.path, reading.data)
        elif self._source_path and self._source_path.name != reading.name:
            cover.source = None
        now = NewVersion(self._editor.step, version.source)
        self._editor.change(
            f"take the new version of {reading.name}", lambda _: replace(now.taken, reading=reading.view())
        )
        self._editor.open_history.keep()
        return self.forget()

    def answer_change(self, kind: str, is_read: bool) -> None:
        """For a file that has changed on disk: it is read, or else this change of it is passed over."""
        history = self._editor.open_history
        if (file := filing.changed_files(history).get(kind)) is None:
            return
        if not is_read and kind == "source":
            history.cover.source = file
            history.keep()
        elif is_read and kind == "source":
            self.offer(Path(file.path), read_bytes(file.path), is_version=True)
        elif is_read:
            self.take(Reading(Path(file.path), read_bytes(file.path), ReadingOptions()), Purpose.THIS_LINE)

    @property
    def _source_path(self) -> Path | None:
        source = self._editor.open_history.cover.source
        return Path(source.path) if source else None

    def _read_like_the_last(self, path: PurePath, data: bytes) -> Reading:
        return Reading.like(self._editor.step.source, self._source_path, path, data)

    def _compare(self, reading: Reading) -> None:
        if reading.source:
            (version := NewVersion(self._editor.step, reading.source)).view()
            self.version = version

    def _begin(self, reading: Reading, found: Found | None) -> None:
        self._refusing(reading, lambda: self._place(reading, first_step(reading, found)))

    def _place(self, reading: Reading, step: Step) -> None:
        editor, file = self._editor, isinstance(reading.path, Path) and filing.watched(reading.path, reading.data)
        if self._purpose is Purpose.THIS_LINE:
            editor.add(step)
        else:
            cover = Cover(file=reading.name, options=recorded_options(reading.options, reading.path))
            cover.source = (file or None) if reading.project is None else None
            editor.switch_to(History.begun(step, cover), is_undoable=True)
        if reading.project and file:
            history = editor.open_history
            history.cover.project, history.cover.saved = file, history.cover.state
            history.keep()
        self.waiting = None

    def _refusing(self, reading: Reading, work: Callable[[], None]) -> None:
        try:
            with naming(reading.name):
                work()
        except InputError as error:
            self.waiting = reading.refused(error)
