"""The options that say how a line's file is read."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import Annotated

from steadyline.formats.files import StrPath
from steadyline.line import InputError, Remedy, limits
from steadyline.line.request import STATIONS
from steadyline.line.settings import Setting, check_given

Amounts = Mapping[str, int | float | Decimal | str]
# Only a table takes these.
OF_TABLES = ("sheet", "columns", "arcs", "keep_order")
SIDE_FILES = ("arcs", "orders", "people")
OF_SKILLS = ("people", "skills_as", "skill_levels")


@dataclass(frozen=True, kw_only=True)
class ReadingOptions:
    """`name` is the line's, if its file states none."""

    name: str = field(default="", compare=False)
    scenario: Annotated[str | None, Setting(str, "NAME", "A project's scenario, in place of today's.")] = None
    stations: Annotated[int | None, STATIONS] = None
    demand: Annotated[Amounts | None, Setting(dict, "A=500,B=100", "Each model's demand, in place of the file's.")] = (
        None
    )
    max_machines: Annotated[
        int | None, Setting(int, "M", "The most different machines at one station.", (0, limits.MAX_TASKS))
    ] = None
    limits: Annotated[
        Amounts | None,
        Setting(dict, "NAME=VALUE", "The most that one station's tasks may use, such as strain=25.", is_repeated=True),
    ] = None
    sheet: Annotated[str | None, Setting(str, "NAME", "The sheet with the tasks, or A,B for a model on each.")] = None
    columns: Annotated[
        Mapping[str, str] | None,
        Setting(dict, "ROLE=HEADER", "What a column holds: time=TA, or time=A,B for two models.", is_repeated=True),
    ] = None
    encoding: Annotated[str | None, Setting(str, "NAME", "The text's encoding, such as cp1250.")] = None
    decimal: Annotated[str | None, Setting(str, "MARK", "The table's decimal mark: . or ,", choices=(".", ","))] = None
    arcs: Annotated[StrPath | None, Setting(Path, "FILE", "A second file with the table's precedence.")] = None
    keep_order: Annotated[
        str | None,
        Setting(
            str, "all|sections", "Tasks follow the rows' order: all, or each section's.", choices=("all", "sections")
        ),
    ] = None
    orders: Annotated[
        StrPath | None, Setting(Path, "LIST", "A table with a row per order, in place of the demand and take rates.")
    ] = None
    order_columns: Annotated[
        Mapping[str, str] | None,
        Setting(dict, "ROLE=HEADER", "What a column of the order list holds, as in model=Type.", is_repeated=True),
    ] = None
    people: Annotated[
        StrPath | None, Setting(Path, "FILE", "A skill matrix of people and tasks or machines, in place of the file's.")
    ] = None
    skills_as: Annotated[
        str | None,
        Setting(
            str, "factors|percent|times", "What a skill matrix's numbers are.", choices=("factors", "percent", "times")
        ),
    ] = None
    skill_levels: Annotated[
        Amounts | None, Setting(dict, "1=0.5,2=0.8", "The pace that each level or mark of a skill matrix stands for.")
    ] = None

    def __post_init__(self) -> None:
        check_given(self)
        if self.order_columns and self.orders is None:
            remedy = Remedy("give it with {}", "orders")
            raise InputError("this is for an order list", remedy, kind="missing", setting="order_columns")

    @property
    def of_tables(self) -> list[str]:
        """The given ones that only a table takes."""
        return [name for name in OF_TABLES if getattr(self, name) not in (None, {})]

    def refuse_those_of_tables(self, *allowed: str) -> None:
        for name in self.of_tables:
            if name not in allowed:
                raise InputError("this is for tables, and the file is not one", kind="conflict", setting=name)

    def refuse_those_of_skills(self) -> None:
        for name in OF_SKILLS:
            if getattr(self, name) not in (None, {}):
                remedy = Remedy("give one with {}", "people")
                raise InputError("this is for a skill matrix", remedy, kind="missing", setting=name)


def any_column(action: str, role: str, example: str = "HEADER") -> Remedy:
    """The user names the column that has the role."""
    return Remedy(action, "columns", example, role, is_example=True)
