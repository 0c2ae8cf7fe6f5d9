"""What the report says of one league: the runs that may be held against each other."""

from steadyline.report.results import Results
from steadyline.report.statistics.gains import gains
from steadyline.report.statistics.known import standings
from steadyline.report.statistics.paired import paired_tests
from steadyline.report.text import file_names


class LeagueView:
    """`title` and `suffix`, for the names of its files, are empty where they need not tell it from another."""

    def __init__(self, results: Results, title: str = "", suffix: str = "") -> None:
        self.results, self.title, self.suffix = results, title, suffix
        self.gains, self.tests, self.standings = gains(results), paired_tests(results), standings(results)


def league_views(results: Results) -> list[LeagueView]:
    leagues = results.leagues
    if len(leagues) < 2:
        return [LeagueView(results)]
    stems = file_names(leagues)
    return [
        LeagueView(runs, title, f"-{stems[title]}" * bool(number))
        for number, (title, runs) in enumerate(leagues.items())
    ]
