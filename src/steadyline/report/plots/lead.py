"""One solution's lead over another, part set by part set."""

from typing import NamedTuple

import altair as alt

from steadyline.report.explain.startup import Race
from steadyline.report.plots.figure import Figure
from steadyline.report.plots.style import GREY, chart, expr, series, series_colour
from steadyline.report.text import number


class Lead(NamedTuple):
    part_set: int
    lead: float
    series: int
    label: str


def figure(race: Race) -> Figure:
    first, second = race.first.name, race.second.name
    leads = [Lead(n, lead, int(lead < 0), number(lead).replace("-", "−")) for n, lead in enumerate(race.leads, 1)]
    width = max(480, len(leads) * (8 + 6 * max(len(lead.label) for lead in leads)))
    return Figure(
        name="lead",
        title="The lead, part set by part set",
        caption=f"How much sooner {first} completes each part set than {second}, when both start on an empty line.",
        template=template,
        data={"leads": leads},
        values=series([f"{first} is ahead", f"{second} is ahead"], width),
        width=width,
        height=200,
    )


def template() -> alt.TopLevelMixin:
    base = chart("leads").encode(
        x=alt.X("part_set:O", title="Part sets completed", axis=alt.Axis(labelAngle=0)),
        y=alt.Y("lead:Q", title="Lead", scale=alt.Scale(padding=16)),
    )
    return alt.layer(
        base.mark_bar().encode(color=series_colour()),
        base.mark_text(dy=expr("datum.lead < 0 ? 9 : -7"), fontSize=10).encode(text="label:N"),
        chart("leads").transform_sample(1).mark_rule(color=GREY).encode(y=alt.datum(0)),
    )
