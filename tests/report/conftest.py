from contextlib import contextmanager

import pytest


@pytest.fixture
def opened(browser):
    """Opens a file offline, waits for its charts, and fails on any complaint or any request beyond the disk."""

    @contextmanager
    def open_page(path):
        context = browser.new_context(offline=True)
        page = context.new_page()
        faults = []
        page.on("console", lambda message: message.type in ("error", "warning") and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", lambda request: request.url.startswith(("file:", "data:")) or faults.append(request.url))
        page.goto(path.as_uri())
        page.wait_for_selector("body[data-drawn]")
        yield page
        assert page.evaluate("window.hacked") is None
        context.close()
        assert faults == []

    return open_page
