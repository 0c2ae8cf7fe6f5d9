import shutil
import signal
import subprocess
from collections import defaultdict
from fnmatch import fnmatchcase
from itertools import count
from uuid import uuid4

import pytest

from steadyline.formulations import registry
from steadyline.native.kernel import Kernel

# The tier of `make test-fast`: files whose tests need no compiled code, but for those marked `slow`.
FAST = (
    "campaign/test_config.py",
    "campaign/test_packing.py",
    "core/test_faults_as_data.py",
    "core/test_structure.py",
    "formats/test_other_formats.py",
    "formats/test_project.py",
    "formats/test_table_*.py",
    "formats/test_workbooks.py",
    "formats/test_write_back.py",
    "formats/test_writing.py",
    "formats/test_yaml.py",
    "line/*.py",
    "options/test_tables.py",
    "people/test_matrices.py",
    "report/test_report_attention.py",
    "report/test_report_fairness.py",
    "report/test_report_statistics.py",
    "schedule/test_infeasible.py",
    "schedule/test_launch.py",
    "schedule/test_verify_*.py",
)
# Left to `make test-thorough`, so that `make test` ends within a quarter of an hour. Most start Snakemake or many
# other processes, for a variant of what a test that stays does.
THOROUGH = (
    "test_a_signal_keeps_the_best_so_far_and_the_next_run_solves_it_again?s*",
    "test_a_job_outlives_sges_warning_*",
    "test_a_work_limit_gives_the_same_results_when_all_is_solved_again",
    "test_first_come_is_a_formulation_and_every_run_says_how_it_would_run",
    "test_a_rerun_says_what_there_is_*",
    "test_runs_are_named_to_solve_them_again_or_alone",
    "test_a_full_or_read_only_disk_is_one_message",
    "test_without_a_terminal_each_solve_prints_a_line_*",
    "test_jobs_are_named_and_one_value_gives_a_job_per_run",
    "test_lists_on_the_command_line",
    "test_no_more_threads_are_used_or_recorded_than_there_are_cores",
    "test_a_changed_file_of_arcs_is_converted_and_solved_again",
    "test_with_accounting_a_job_is_requeued_*",
    "test_ctrl_c_leaves_no_job_*",
    "test_a_live_campaign_is_refused_and_a_killed_one_resumes",
    "test_a_report_has_its_page_and_tables",
    "test_the_tutorial",
    "test_a_change_solves_exactly_the_runs_that_it_affects",
    "test_a_terminal_gets_one_live_display",
    "test_a_campaign_in_which_every_run_failed_ends_by_saying_so",
    "test_a_proof_repeats_even_when_a_run_that_follows_the_clock_met_it",
    "test_a_solve_mends_an_empty_a_cut_and_a_foreign_file",
    "test_the_page_opens_and_says_so_while_the_solvers_compile*",
    "test_failed_solves_become_rows_and_only_they_are_retried",
    "test_a_plants_balances_and_days_are_compared_each_with_their_like",
    "test_a_plugin_that_goes_wrong_fails_its_own_run_alone",
    "test_a_long_text_counts_each_time_that_it_is_used",
    "test_positions_whose_intervals_overlap_are_not_ranked",
    "test_the_shipped_config_finds_the_fewest_stations_of_alb_files",
    "test_names_stay_text_and_equal_stems_stay_apart",
    "test_every_command_runs?campaigns.md?",
    "test_every_command_runs?cluster.md?",
    "test_eight_first_starts_at_once_*",
    "test_a_line_with_people_is_asked_its_questions_*",
)
# Of these, `make test` runs every fourth case.
THINNED = (
    "test_the_published_model_agrees_where_it_applies",
    "test_thin_campaigns_give_a_sensible_report",
    "test_large_spaces_are_exact_in_the_milps",
    "test_a_work_limit_makes_an_unfinished_solve_repeat",
    "test_a_proof_over_thousands_of_conflicts_does_not_depend_on_the_seed",
    "test_free_makes_the_whole_search_of_ordered_under_a_work_limit",
    "test_the_overload_is_that_of_the_exact_chain",
    "test_the_searches_agree_with_the_simulators_on_a_chosen_order_and_varying_times",
    "test_with_random_times_it_agrees_with_the_simulator",
)
CASES_PER_KEPT_ONE = 4
# `make test-thorough` also runs the rest of the seeds of a test that has so many, and Firefox beyond this one test.
MANY_SEEDS, SEEDS_PER_KEPT_ONE, ALWAYS_IN_FIREFOX = 19, 5, "test_the_whole_way"
BROWSERS = {"chromium": ("chromium", "chromium-browser", "google-chrome"), "firefox": ("firefox-esr", "firefox")}


def pytest_configure():
    # A shell's background job ignores Ctrl-C, and would pass that on to the processes that the tests interrupt.
    if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    seeded, thinned = defaultdict(list), defaultdict(count)
    for item in items:
        given = item.callspec.params if hasattr(item, "callspec") else {}
        if item.originalname in THINNED:
            if next(thinned[item.path, item.originalname]) % CASES_PER_KEPT_ONE:
                item.add_marker("thorough")
        elif "seed" in given:
            seeded[item.path, item.originalname].append(item)
        is_second_browser = given.get("browser") == "firefox" and item.originalname != ALWAYS_IN_FIREFOX
        if is_second_browser or any(fnmatchcase(item.name, pattern) for pattern in THOROUGH):
            item.add_marker("thorough")
        if any(map(item.path.match, FAST)) and not item.get_closest_marker("slow"):
            item.add_marker("fast")
    for cases in seeded.values():
        seeds = list(dict.fromkeys(item.callspec.params["seed"] for item in cases))
        # The first ones, since tests choose their variants by a seed's remainder.
        kept = seeds[: len(seeds) // SEEDS_PER_KEPT_ONE + 1] if len(seeds) >= MANY_SEEDS else seeds
        for item in cases:
            if item.callspec.params["seed"] not in kept:
                item.add_marker("thorough")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_protocol(item):
    """Around the test's fixtures too, whatever their scope."""

    def refuse(*_, **__):
        pytest.fail("a test of the fast tier calls a kernel or starts a process: mark it `slow`")

    with pytest.MonkeyPatch.context() as patch:
        if item.get_closest_marker("fast"):
            patch.setattr(Kernel, "version_for", refuse)
            # Nothing here would see what another process compiles.
            patch.setattr(subprocess.Popen, "__init__", refuse)
        return (yield)


def pytest_runtest_setup(item):
    """Compile before any test starts a process that would otherwise spend its patience on it."""
    if not item.get_closest_marker("fast"):
        registry.load("first_come")
        if item.path.parent.name in ("campaign", "cli", "conveyor", "options", "planner_page"):
            registry.load("conveyor")
        if item.path.parent.name in ("cli", "people", "planner_page"):
            registry.load_for_people()


@pytest.fixture(autouse=True)
def terminal_width(monkeypatch):
    """Output wraps to the terminal, whose width differs between a shell, a pipe and a worker of pytest-xdist."""
    monkeypatch.setenv("COLUMNS", "100")


@pytest.fixture(autouse=True)
def home(monkeypatch, tmp_path_factory):
    """The page's own folder, so that no test meets another's recent lines, or the user's."""
    monkeypatch.setenv("STEADYLINE_HOME", str(folder := tmp_path_factory.getbasetemp() / f"home-{uuid4().hex}"))
    return folder


@pytest.fixture(scope="module", params=BROWSERS)
def browser(request, tmp_path_factory):
    """The system's own browser. Playwright drives an ordinary Firefox through WebDriver BiDi."""
    from playwright.sync_api import Error, sync_playwright

    name = request.param
    installed = next(filter(None, map(shutil.which, BROWSERS[name])), None)
    channel = "moz-firefox" if name == "firefox" and installed else None
    folder = tmp_path_factory.mktemp("downloads")
    with sync_playwright() as playwright:
        try:
            browser = getattr(playwright, name).launch(
                executable_path=installed, channel=channel, downloads_path=folder
            )
        except Error:
            if installed:
                raise
            pytest.skip(f"needs {name}: install it, or run `playwright install {name}`")
        browser.downloads = folder
        yield browser
        browser.close()
