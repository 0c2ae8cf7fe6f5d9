"""Serves the page to this machine alone, until Ctrl-C."""

import mimetypes
import os
import secrets
import socket
import threading
import webbrowser
from contextlib import suppress
from typing import Self

import uvicorn

from steadyline.formulations import registry
from steadyline.line import InputError
from steadyline.line.flows import FIRST_COME
from steadyline.planner_page.editor import Editor
from steadyline.planner_page.guard import Guard
from steadyline.planner_page.reading import Reading
from steadyline.planner_page.routes import application

_LOOPBACK = "127.0.0.1"


class Server:
    """It listens from the start, so a request that comes while the solvers compile only waits."""

    def __init__(self, editor: Editor, port: int) -> None:
        try:
            self._socket = socket.create_server((_LOOPBACK, port))
        except OSError as error:
            raise InputError(
                f"port {port} cannot be used: {os.strerror(error.errno or 0).lower()}", setting="port"
            ) from None
        # Without this, a small answer waits 40 ms for the browser to acknowledge its headers.
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        host, token = f"{_LOOPBACK}:{self._socket.getsockname()[1]}", secrets.token_urlsafe(24)
        self.address, self._editor = f"http://{host}/{token}/", editor
        # Some systems know another type for it, and a browser then refuses the modules.
        mimetypes.add_type("text/javascript", ".js")
        config = uvicorn.Config(
            Guard(application(editor, token), host, token),
            log_level="error",
            lifespan="off",
            ws="none",
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=2,
        )
        self.uvicorn = uvicorn.Server(config)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._editor.close()
        self._socket.close()

    def run(self, reading: Reading | None, opens_browser: bool = False) -> None:
        with suppress(KeyboardInterrupt):
            registry.prepare(registry.of_flow(FIRST_COME.name).name)
            if reading:
                with self._editor.lock:
                    self._editor.open(reading)
            if opens_browser:
                # A browser in the terminal would not return.
                threading.Thread(target=webbrowser.open, args=(self.address,), daemon=True).start()
            self.uvicorn.run([self._socket])
