import shutil
from pathlib import Path

import pytest

from steadyline.formulations import registry
from steadyline.native.kernel import Kernel

# The tier of `make test-fast`: folders and files whose tests need no compiled code, but for those marked `compiled`.
FAST = (
    "line",
    "formats",
    "schedule",
    "core",
    "report",
    "rules/test_files.py",
    "campaign/test_config.py",
    "campaign/test_packing.py",
    "campaign/test_dependencies.py",
    "cli/test_table_options.py",
    "campaign/test_tables.py",
)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        is_listed = any(item.path.is_relative_to(Path(__file__).parent / part) for part in FAST)
        if is_listed and not item.get_closest_marker("compiled"):
            item.add_marker("fast")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_protocol(item):
    """Around the test's fixtures too, whatever their scope."""
    with pytest.MonkeyPatch.context() as patch:
        if item.get_closest_marker("fast"):
            patch.setattr(Kernel, "version_for", lambda *_: pytest.fail("a fast test calls a kernel: mark it compiled"))
        return (yield)


def pytest_runtest_setup(item):
    """Compile before any test starts a process that would otherwise spend its patience on it."""
    if not item.get_closest_marker("fast"):
        registry.load("first_come")


@pytest.fixture(autouse=True)
def terminal_width(monkeypatch):
    """Output wraps to the terminal, whose width differs between a shell, a pipe and a worker of pytest-xdist."""
    monkeypatch.setenv("COLUMNS", "100")


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import Error, sync_playwright

    installed = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    with sync_playwright() as playwright:
        try:
            chromium = playwright.chromium.launch(executable_path=installed)
        except Error:
            if installed:
                raise
            pytest.skip("needs Chromium: install it, or run `playwright install chromium`")
        yield chromium
        chromium.close()
