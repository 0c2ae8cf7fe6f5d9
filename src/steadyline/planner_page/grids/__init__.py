"""The parts of a line as tables of text, in which it is edited."""

from typing import Literal

from steadyline.planner_page.grids.grid import LineGrid
from steadyline.planner_page.grids.mix import ModelGrid, OptionGrid, SpacingGrid
from steadyline.planner_page.grids.people import PeopleGrid
from steadyline.planner_page.grids.stations import StationGrid
from steadyline.planner_page.grids.tasks import TaskGrid

GridName = Literal["tasks", "models", "options", "spacing", "stations", "people"]
GRIDS: dict[str, type[LineGrid]] = {
    "tasks": TaskGrid,
    "models": ModelGrid,
    "options": OptionGrid,
    "spacing": SpacingGrid,
    "stations": StationGrid,
    "people": PeopleGrid,
}
