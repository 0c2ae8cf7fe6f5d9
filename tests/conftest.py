import shutil

import pytest

from steadyline.formulations import registry


@pytest.fixture(scope="session", autouse=True)
def compiled():
    """Compile before any test starts a process that would otherwise spend its patience on it."""
    registry.prepare("first_come")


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
