"""A file as the page reads it: what came of that, and the choices that read it in another way."""

import re
from contextlib import suppress
from copy import copy
from dataclasses import replace
from functools import cached_property
from pathlib import PurePath, PurePosixPath
from typing import Any

from steadyline.formats.detect import sheets_of
from steadyline.formats.draft import Draft
from steadyline.formats.files import HeldFile, check_bytes, naming
from steadyline.formats.options import ReadingOptions
from steadyline.formats.project import Project, is_project, loads
from steadyline.formats.reading import draft_of, recalled_options
from steadyline.formats.scenario import SourceFile
from steadyline.formats.sheets.sheet import Sheet
from steadyline.formats.table.choose import task_tables
from steadyline.formats.table.find import ASKABLE, asked_roles, find_table, with_asked
from steadyline.formats.table.headers import Role
from steadyline.formats.table.table import Column, Table, column_names
from steadyline.line import InputError, limits
from steadyline.line.errors import Fault, as_remark
from steadyline.line.settings import settings_of
from steadyline.planner_page.wording import OPTIONS, ROLE_NAMES, message_of, text_of

_ROWS_SHOWN, _COLUMNS_SHOWN, _CHARACTERS_SHOWN = 6, 60, 40
_SEVERAL_COLUMNS = (
    Role.TIME,
    Role.PREDECESSORS,
    Role.SUCCESSORS,
    Role.TOGETHER,
    Role.APART,
    Role.USES,
    Role.RATE,
    Role.IGNORE,
)
AUTOMATIC = "automatic"


class Reading:
    """It has a `draft` or an `error`. No file is opened by the path, which is a Path only if the file is on disk.

    A project that is read with options which change its line is only that line.
    """

    def __init__(self, path: PurePath, data: bytes, options: ReadingOptions) -> None:
        self.path, self.name, self.data, self.options = path, path.name, data, options
        self.draft: Draft | None = None
        self.project: Project | None = None
        self.error: InputError | None = None
        try:
            with naming(self.name):
                check_bytes(data)
                self.draft = draft_of(data, path, options)
                if is_project(data, path.suffix.lower()) and self.draft.line.reading.keys() <= {"scenario"}:
                    self.project = loads(data)
        except InputError as error:
            # The frames of a traceback would keep every sheet in memory.
            self.draft, self.error = None, error.with_traceback(None)

    @classmethod
    def of_upload(cls, name: str, data: bytes) -> "Reading":
        return cls(upload_path(name), data, ReadingOptions())

    @classmethod
    def like(cls, source: SourceFile | None, home: PurePath | None, path: PurePath, data: bytes) -> "Reading":
        """With the options of the source, which lay at `home`, unless the file can only be read without them."""
        recalled = recalled_options(source.options, home or path) if source else {}
        known = {name: value for name, value in recalled.items() if name in settings_of(ReadingOptions)}
        reading = cls(path, data, ReadingOptions(**known))
        plain = cls(path, data, ReadingOptions()) if known and reading.error else reading
        return reading if plain.error else plain

    @property
    def source(self) -> SourceFile | None:
        if self.draft is None or is_project(self.data, self.path.suffix.lower()):
            return self.project.source if self.project else None
        line = self.draft.line
        return SourceFile(HeldFile(self.name, self.data), line.reading, line, self.draft.station_cells)

    @property
    def can_be_settled(self) -> bool:
        """Whether its message asks for a choice that the page offers."""
        remedies = self.error.remedies if self.error else ()
        return any(remedy.setting in OPTIONS for remedy in remedies) and bool(self._sheets and self._table)

    def refused(self, error: InputError) -> "Reading":
        """For a line that was read, but cannot be run."""
        refused = copy(self)
        refused.error = error
        return refused

    def with_option(self, option: str, value: str) -> "Reading":
        """An empty value takes the option back, or says that no column has the role."""
        if option == "column":
            role, _, names = value.partition("=")
            return self._with(columns={**asked_roles(self.options.columns), role: names})
        # Another sheet has other columns.
        return self._with(**{option.replace("-", "_"): value or None} | ({"columns": {}} if option == "sheet" else {}))

    def with_role(self, index: int, role: str) -> "Reading":
        """The column leaves its present role. An empty role leaves it unread, and `AUTOMATIC` to the reader."""
        columns = self._table.columns if self._table else []
        if all(column.index != index for column in columns) or role not in ("", AUTOMATIC, *ASKABLE):
            raise InputError("the table has no such column, or there is no such role")
        before = {column: self._role_of(column) for column in columns if column.asked or self._role_of(column)}
        after = {column: each or Role.IGNORE for column, each in before.items() if column.index != index}
        [chosen], role = (column for column in columns if column.index == index), role or Role.IGNORE
        if role not in _SEVERAL_COLUMNS:
            after = {column: each for column, each in after.items() if each != role}
        after[chosen] = role

        asked: dict[str, str] = {str(key): names for key, names in asked_roles(self.options.columns).items()}
        for changed in {before.get(chosen) or Role.IGNORE, role} - {AUTOMATIC}:
            is_sum = changed == Role.TIME and self._table and len(self._table.sums) == 1
            named = [column for column in columns if after.get(column) == changed]
            asked[changed] = column_names(named, columns, "+" if is_sum else ",")
            if not named:
                del asked[changed]
        return self._with(columns=asked)

    def view(self) -> dict[str, Any]:
        table, draft = self._table, self.draft
        columns = [
            {
                "index": column.index,
                "label": column.label,
                "role": self._role_of(column),
                "isNote": bool(draft and (column.index, column.header) in draft.note_columns),
                "cells": [table.cell(row, column)[:_CHARACTERS_SHOWN] for row in table.rows[:_ROWS_SHOWN]],
            }
            for column in (table.columns[:_COLUMNS_SHOWN] if table else ())
            if table
        ]
        return {
            "name": self.name,
            "error": self.error and self._message(self.error),
            "warnings": [self._message(as_remark(said)) for said in draft.warnings] if draft else [],
            "notes": [text_of(as_remark(said)) for said in draft.notes] if draft and not self.project else [],
            "columns": columns,
            "roles": [role for role in ASKABLE if role != Role.IGNORE],
            "roleNames": ROLE_NAMES,
            "sheets": [sheet.name for sheet in self._sheets if sheet.name and not sheet.hidden],
            "sheet": self.options.sheet or "",
            "decimal": self.options.decimal or "",
            "keepOrder": self.options.keep_order or "",
        }

    def _with(self, **options: Any) -> "Reading":
        return Reading(self.path, self.data, replace(self.options, **options))

    def _role_of(self, column: Column) -> str:
        """Until the table can be read, only what the user has said counts."""
        if self.draft is None and not column.asked:
            return AUTOMATIC
        role = self.draft.roles.get((column.index, column.header)) if self.draft else column.role
        return str(role) if role in ASKABLE and role != Role.IGNORE else ""

    def _message(self, fault: Fault) -> dict[str, Any]:
        """Only a table can be read in another way."""
        return message_of(fault) | ({} if self._table else {"offers": []})

    @cached_property
    def _sheets(self) -> list[Sheet]:
        try:
            check_bytes(self.data)
            return sheets_of(self.data, self.path.suffix.lower(), self.options)
        except InputError:
            return []

    @cached_property
    def _table(self) -> Table | None:
        """The one that was read, or else the first that there is."""
        with suppress(InputError):
            return task_tables(self._sheets, self.options.sheet, asked_roles(self.options.columns), ())[0][0]
        shown = [sheet for sheet in self._sheets if sheet.rows and self.options.sheet in (None, sheet.name)]
        table = next(filter(None, (find_table(sheet, {}) for sheet in shown)), None) or next(
            map(_as_it_is, shown), None
        )
        # A role that stops the reading must stay in view, or it could not be taken back.
        for role, names in asked_roles(self.options.columns).items():
            with suppress(InputError):
                table = table and with_asked(table, {role: names})
        return table


def upload_path(name: str) -> PurePosixPath:
    name = re.split(r"[/\\]", name)[-1][-limits.MAX_NAME_LENGTH :]
    return PurePosixPath(name if name.strip(".") else "upload")


def _as_it_is(sheet: Sheet) -> Table:
    """With no header known, the columns go by their letters."""
    indexes = sorted({index for cells in list(sheet.rows.values())[:100] for index in cells})
    return Table(sheet, 0, [Column(index, "", None) for index in indexes], list(sheet.rows))
