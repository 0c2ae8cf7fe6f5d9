"""One line's steps, for undo and redo. Each is on disk before the page hears of it, and only a few are in memory."""

import time
from collections import deque
from typing import Self

from steadyline.line import InputError
from steadyline.planner_page.keeping.logbook import Logbook
from steadyline.planner_page.keeping.packing import Packer
from steadyline.planner_page.keeping.shelf import Cover, new_logbook
from steadyline.planner_page.steps import Step

_STEPS_IN_MEMORY = 4


class History:
    """`trouble` is why the logbook lacks the last steps, if it does."""

    def __init__(self, logbook: Logbook, cover: Cover) -> None:
        self.logbook, self.cover = logbook, cover
        self.trouble: InputError | None = None
        self._packer = Packer(logbook.text_of)
        self._latest: deque[Step] = deque(maxlen=_STEPS_IN_MEMORY)

    @classmethod
    def begun(cls, step: Step, cover: Cover) -> Self:
        history = cls(new_logbook(), cover)
        cover.saved = history._packer.state_of(step)
        history._put(0, step)
        return history

    def resume(self) -> None:
        """From the disk, where another server may have been at work meanwhile."""
        try:
            if not self.logbook.is_behind:
                self.cover = Cover.model_validate_json(self.logbook.load())
            self._go_to(self.cover.position)
        except InputError:
            self.close()
            raise

    def close(self) -> None:
        if self.trouble:
            self.keep()
        self._latest.clear()
        self.logbook.close()

    @property
    def step(self) -> Step:
        return self._latest[-1]

    @property
    def action_to_undo(self) -> str | None:
        return self.step.action if self.can_go(-1) else None

    @property
    def action_to_redo(self) -> str | None:
        entry = self.logbook.entries.get(self.cover.position + 1)
        return entry.action if entry else None

    def differs(self, step: Step) -> bool:
        return self._packer.state_of(step) != self.cover.state

    def add(self, step: Step) -> None:
        self._put(self.cover.position + 1, step)

    def amend(self, step: Step) -> None:
        """For a change that is not worth an undo."""
        self._put(self.cover.position, step, keeps_later=True)

    def can_go(self, steps: int) -> bool:
        return self.cover.position + steps in self.logbook.entries

    def go(self, steps: int) -> None:
        self._go_to(self.cover.position + steps)

    def keep(self) -> None:
        self.cover.touched = time.time()
        try:
            self.logbook.write(self.cover.model_dump_json())
            self.trouble = None
        except InputError as error:
            self.trouble = error.with_traceback(None)

    def _put(self, number: int, step: Step, keeps_later: bool = False) -> None:
        self.logbook.put(number, step.action, self._packer.packed(step), keeps_later)
        self._arrive(number, step)

    def _go_to(self, number: int) -> None:
        self._arrive(number, self._packer.unpacked(self.logbook.entries[number].digest))

    def _arrive(self, number: int, step: Step) -> None:
        self._latest.append(step)
        self.cover.position, self.cover.state = number, self._packer.state_of(step)
        self.cover.name = step.board.stated.name
        self.keep()
