"""The campaign's own page."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from functools import cached_property
from itertools import zip_longest

import yaml

from steadyline.campaign.store import digest
from steadyline.line.flows import CYCLE_TIME
from steadyline.report import headline
from steadyline.report.attention import Finding
from steadyline.report.league import LeagueView, league_views
from steadyline.report.pages.html import render
from steadyline.report.plots import by_k, convergence, gain, profile, proven, scatter
from steadyline.report.plots.figure import Figure
from steadyline.report.plots.renderer import why_no_pictures
from steadyline.report.results import Results, grouped
from steadyline.report.statistics.as_run import as_run
from steadyline.report.tables import records, runs, summaries
from steadyline.report.tables.table import ReportTable

_MOST_CAUSES = 5


class CampaignView:
    """Every table and figure that the results allow."""

    def __init__(self, results: Results, findings: Sequence[Finding]) -> None:
        self.results, self.why_no_pictures = results, why_no_pictures()
        self.written = datetime.now().astimezone()
        leagues, plans = league_views(results), as_run(results)
        self.scope = headline.scope(results)
        self.sentences = headline.sentences(results, leagues, plans)
        self.by_league = {league.title: list(headline.of_league(league)) for league in leagues if league.title}
        self.finding_counts = Counter(finding.kind for finding in findings)
        grave = [finding for finding in findings if finding.kind in ("contradiction", "unverified", "error")]
        by_cause = grouped(grave, lambda finding: (finding.run.formulation, _cause(finding)))
        # One of each formulation first, so that no plugin's fault hides behind another's.
        turns = zip_longest(*grouped(by_cause.items(), lambda cause: cause[0][0]).values())
        self.causes = [cause for turn in turns for cause in turn if cause][
            : max(_MOST_CAUSES, len(results.formulations))
        ]
        self.attention = records.attention_table(findings)
        self.runs = runs.all_runs(results)
        self.side_by_side = [table for each in leagues for table in runs.side_by_side(each.results, each.suffix)]
        self.summaries = [*summaries.joined(leagues, _summaries), *summaries.as_run_tables(plans)]
        self.gain_tables = summaries.joined(leagues, lambda league: summaries.gain_tables(league.gains))
        self.seed_tables = summaries.joined(leagues, lambda league: summaries.seed_tables(league.results))
        self.provenance = records.provenance_tables(results)
        self.figures = [figure for league in leagues for figure in _figures(league)]
        if figure := gain.as_run(plans, results.formulations):
            self.figures.insert(1, figure)
        self.pictures = {} if self.why_no_pictures else {figure.name: figure.svg() for figure in self.figures}

    @property
    def tables(self) -> list[ReportTable]:
        groups = self.side_by_side, self.summaries, self.gain_tables, self.seed_tables, self.provenance
        return [self.attention, self.runs, *(table for group in groups for table in group)]

    @property
    def dates(self) -> str:
        days = sorted({run.started[:10] for run in self.results.runs if run.started})
        solved = f" The runs were solved on {' to '.join(dict.fromkeys([days[0], days[-1]]))}." if days else ""
        return f"Written on {self.written:%Y-%m-%d at %H:%M %Z}.{solved}"

    @property
    def witness(self) -> str:
        """A file that only this report's folder has."""
        return f"beside-{digest([run.run for run in self.results.runs])}.html"

    @cached_property
    def config(self) -> str:
        config = self.results.provenance.get("config")
        return yaml.safe_dump(config, sort_keys=False, allow_unicode=True, default_flow_style=None) if config else ""

    def page(self) -> str:
        return render("campaign.html", self.figures, title="Campaign report", view=self)


def _cause(finding: Finding) -> str:
    """Contradictions differ only in their figures."""
    return finding.kind if finding.kind == "contradiction" else finding.detail


def _summaries(league: LeagueView) -> list[ReportTable]:
    return [
        summaries.quality_table(league.results),
        *summaries.known_tables(league.standings),
        *summaries.paired_tables(league.tests),
        summaries.speed_table(league.results),
    ]


def _figures(league: LeagueView) -> list[Figure]:
    results = league.results
    makers = [
        profile.of_times,
        profile.of_scores,
        proven.figure,
        convergence.figure,
        scatter.of_times,
        scatter.of_scores,
    ]
    makers += [by_k.on_average, by_k.by_instance] if results.measure == CYCLE_TIME else []
    figures = [gain.figure(league.gains, results.series, results.score_words), *(make(results) for make in makers)]
    return [
        replace(
            figure, name=figure.name + league.suffix, title=figure.title + f" ({league.title})" * bool(league.title)
        )
        for figure in figures
        if figure
    ]
