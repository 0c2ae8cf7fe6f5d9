"""Serves the page to this machine alone, until Ctrl-C."""

import mimetypes
import secrets
import signal
import socket
import threading
import webbrowser
from typing import Self

import uvicorn

from steadyline.formulations import registry
from steadyline.line import InputError
from steadyline.line.flows import FIRST_COME
from steadyline.planner_page.editor import Editor
from steadyline.planner_page.guard import Guard
from steadyline.planner_page.inbox import Inbox
from steadyline.planner_page.reading import Reading
from steadyline.planner_page.routes import application
from steadyline.planning.rebalancing import loading

_LOOPBACK = "127.0.0.1"
# Windows does not interrupt a wait for Ctrl-C.
_POLL_SECONDS = 0.1


class Server:
    def __init__(self, editor: Editor, port: int) -> None:
        self._inbox = Inbox(editor)
        try:
            self._socket = socket.create_server((_LOOPBACK, port))
        except OSError as error:
            why = str(error.strerror).partition(" (")[0].lower()
            raise InputError(f"port {port} cannot be used: {why}", setting="port") from None
        # Without this, a small answer waits 40 ms for the browser to acknowledge its headers.
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        host, token = f"{_LOOPBACK}:{self._socket.getsockname()[1]}", secrets.token_urlsafe(24)
        self.address, self._editor = f"http://{host}/{token}/", editor
        # Windows' registry may have other types for them, and a browser then refuses the files.
        for ending, kind in {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}.items():
            mimetypes.add_type(kind, ending)
        config = uvicorn.Config(
            Guard(application(editor, self._inbox, token), host, token),
            # Windows' default loop prints a traceback when a browser drops a connection.
            loop="asyncio:SelectorEventLoop",
            log_level="error",
            lifespan="off",
            ws="none",
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=2,
        )
        self.uvicorn = uvicorn.Server(config)
        self._serving = threading.Thread(target=self.uvicorn.run, args=([self._socket],), daemon=True)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.uvicorn.should_exit = True
        if self._serving.is_alive():
            self._serving.join()
        self._editor.close()
        self._socket.close()

    def run(self, reading: Reading | None, opens_browser: bool = False) -> None:
        # The page itself is served meanwhile, and says why its first request waits.
        with self._editor.lock:
            self._serving.start()
            if opens_browser:
                # A browser in the terminal would not return.
                threading.Thread(target=webbrowser.open, args=(self.address,), daemon=True).start()
            registry.load(registry.of_flow(FIRST_COME.name).name)
            loading.load()
            if reading:
                self._inbox.open(reading)
            if threading.current_thread() is threading.main_thread():
                signal.signal(signal.SIGINT, self.uvicorn.handle_exit)
        while self._serving.is_alive():
            self._serving.join(_POLL_SECONDS)
