"""The campaign's own page."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property

import yaml

from steadyline.report import headline
from steadyline.report.attention import Finding
from steadyline.report.pages.html import render
from steadyline.report.plots import by_k, convergence, gain, profile, proven, scatter
from steadyline.report.plots.renderer import why_no_pictures
from steadyline.report.results import Results
from steadyline.report.statistics.as_run import as_run
from steadyline.report.statistics.gains import gains
from steadyline.report.tables import records, runs, summaries
from steadyline.report.tables.table import ReportTable


class CampaignView:
    """Every table and figure that the results allow."""

    def __init__(self, results: Results, findings: Sequence[Finding]) -> None:
        self.results, self.why_no_pictures = results, why_no_pictures()
        self.gains = gains(results)
        plans = as_run(results)
        self.scope = headline.scope(results)
        self.sentences = headline.sentences(results, self.gains, plans)
        self.finding_counts = Counter(finding.kind for finding in findings)
        self.attention = records.attention_table(findings)
        self.runs = runs.all_runs(results)
        self.side_by_side = runs.side_by_side(results)
        self.summaries = [
            summaries.quality_table(results),
            summaries.speed_table(results),
            *summaries.as_run_tables(plans),
        ]
        self.gain_tables = summaries.gain_tables(self.gains)
        self.seed_tables = summaries.seed_tables(results)
        self.provenance = records.provenance_tables(results)
        figures = [
            gain.figure(self.gains, results.formulations),
            gain.as_run(plans, results.formulations),
            profile.of_times(results),
            profile.of_cycle_times(results),
            proven.figure(results),
            convergence.figure(results),
            scatter.of_times(results),
            scatter.of_cycle_times(results),
            by_k.on_average(results),
            by_k.by_instance(results),
        ]
        self.figures = [figure for figure in figures if figure]

    @property
    def tables(self) -> list[ReportTable]:
        groups = self.side_by_side, self.summaries, self.gain_tables, self.seed_tables, self.provenance
        return [self.attention, self.runs, *(table for group in groups for table in group)]

    @cached_property
    def config(self) -> str:
        config = self.results.provenance.get("config")
        return yaml.safe_dump(config, sort_keys=False, allow_unicode=True, default_flow_style=None) if config else ""

    def page(self) -> str:
        return render("campaign.html", self.figures, title="Campaign report", view=self)
