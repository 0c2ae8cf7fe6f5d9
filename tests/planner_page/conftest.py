import re

import pytest
from planner_page.client import served


@pytest.fixture
def client(caplog):
    """Of a server in this process, with no line open. It fails on whatever the server logs as an error."""
    with served() as client:
        yield client
    assert [record.message for record in caplog.get_records("call") if record.levelname == "ERROR"] == []


@pytest.fixture
def page(browser, client):
    """It fails on any complaint of the browser, and on any request to elsewhere."""
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        page, faults = context.new_page(), []
        page.on("console", lambda said: re.search("status of 40[09]", said.text) or faults.append(said.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on(
            "request", lambda request: request.url.startswith((client.address, "blob:")) or faults.append(request.url)
        )
        page.goto(client.address)
        yield page
    assert faults == []
