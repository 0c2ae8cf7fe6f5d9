"""Every edit that a request may name."""

from typing import Annotated

from pydantic import Field, TypeAdapter

from steadyline.planner_page.edits import cells, day, facts, plan, scenarios
from steadyline.planner_page.edits.edit import Edit

_OfPlan = plan.MoveTask | plan.Pin | plan.Resize | plan.Insert | plan.Remove | plan.Recount
_OfLaunches = plan.Reorder | plan.Even | plan.Lengthen
_OfPeople = plan.Stand | plan.MarkPerson | facts.NamePeople
_OfFacts = facts.Demand | facts.SetFact | facts.SetLimit | facts.SetShift
_OfGrids = cells.SetCell | cells.Paste | cells.AddRow | cells.RemoveRows | cells.SplitTask | cells.RenameNotes
_OfScenarios = scenarios.CopyScenario | scenarios.RenameScenario | scenarios.RemoveScenario | scenarios.Adopt
_OfTheDay = day.MovePiece | day.SetDay | day.NameColumn

ANY_EDIT: TypeAdapter[Edit] = TypeAdapter(
    Annotated[
        _OfPlan | _OfLaunches | _OfPeople | _OfFacts | _OfGrids | _OfScenarios | _OfTheDay,
        Field(discriminator="kind"),
    ]
)
