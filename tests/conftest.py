import shutil
import subprocess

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
    "formats/test_table_*.py",
    "formats/test_workbooks.py",
    "formats/test_writing.py",
    "formats/test_yaml.py",
    "line/*.py",
    "options/test_tables.py",
    "report/test_report_attention.py",
    "report/test_report_fairness.py",
    "report/test_report_statistics.py",
    "schedule/test_infeasible.py",
    "schedule/test_launch.py",
    "schedule/test_verify_*.py",
)
BROWSERS = {"chromium": ("chromium", "chromium-browser", "google-chrome"), "firefox": ("firefox-esr", "firefox")}


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if any(map(item.path.match, FAST)) and not item.get_closest_marker("slow"):
            item.add_marker("fast")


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
        if item.path.parent.name in ("campaign", "cli", "conveyor", "options"):
            registry.load("conveyor")


@pytest.fixture(autouse=True)
def terminal_width(monkeypatch):
    """Output wraps to the terminal, whose width differs between a shell, a pipe and a worker of pytest-xdist."""
    monkeypatch.setenv("COLUMNS", "100")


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
