import threading

import pytest
from planner_page.client import Client

from steadyline.planner_page.editor import Editor
from steadyline.planner_page.server import Server


@pytest.fixture
def client(caplog):
    """Of a server in this process, with no line open. It fails on whatever the server logs as an error."""
    with Server(Editor(), 0) as server:
        thread = threading.Thread(target=server.run, args=(None,))
        thread.start()
        yield Client(server.address)
        server.uvicorn.should_exit = True
        thread.join()
    assert [record.message for record in caplog.get_records("call") if record.levelname == "ERROR"] == []
