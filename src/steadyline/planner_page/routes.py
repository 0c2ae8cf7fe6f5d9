"""The requests that the page makes. Each that changes something is answered with all that the page shows."""

import json
import re
from collections.abc import Callable
from pathlib import Path, PurePosixPath
from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field, ValidationError
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect
from starlette.requests import Request as HttpRequest
from starlette.responses import Response
from starlette.routing import BaseRoute, Mount, Route
from starlette.staticfiles import StaticFiles

from steadyline.campaign.shipped import EXAMPLES
from steadyline.formats.options import ReadingOptions
from steadyline.line import InputError, limits
from steadyline.planner_page.downloads import DOWNLOADS
from steadyline.planner_page.editor import Editor
from steadyline.planner_page.edits import ANY_EDIT
from steadyline.planner_page.reading import Reading
from steadyline.planner_page.replay import replay_of
from steadyline.planner_page.view import editor_view, search_view
from steadyline.planner_page.wording import text_of

MAX_SEARCH_SECONDS = 3_600
_MAX_REQUEST_BYTES = 2**16
_EXAMPLE = EXAMPLES / "bicycles.yaml"
# Every other request speaks of what its tab shows. If that is out of date, it gets the present view and does nothing.
_OF_ANY_REVISION = ("desk", "search", "stop", "upload", "example")

Handler = Callable[[HttpRequest, bytes], Any]


class _OptionChoice(BaseModel):
    option: Literal["column", "sheet", "decimal", "keep-order"]
    value: str


class _RoleChoice(BaseModel):
    column: int
    role: str


class _Optimise(BaseModel):
    seconds: Annotated[float, Field(gt=0, le=MAX_SEARCH_SECONDS)]
    moves: Annotated[int, Field(ge=0, le=limits.MAX_TASKS)] | None


class _Take(BaseModel):
    number: Annotated[int, Field(ge=0)]


def application(editor: Editor, token: str) -> Starlette:
    def route(method: str, name: str, handler: Handler, most_bytes: int = _MAX_REQUEST_BYTES) -> Route:
        def answer(request: HttpRequest, body: bytes) -> Response:
            try:
                with editor.lock:
                    if name not in _OF_ANY_REVISION and request.headers.get("revision") not in (
                        None,
                        str(editor.revision),
                    ):
                        return _response(editor_view(editor), 409)
                    result = handler(request, body)
                    return _response(editor_view(editor) if method == "POST" else result)
            except InputError as error:
                return _response({"error": text_of(error)}, 400)
            except ValidationError as error:
                first = error.errors()[0]
                return _response({"error": ": ".join([*map(str, first["loc"]), first["msg"].lower()])}, 400)

        async def endpoint(request: HttpRequest) -> Response:
            try:
                return await run_in_threadpool(answer, request, await _body(request, most_bytes))
            except ClientDisconnect:
                return _response({"error": "the upload was cut off"}, 400)

        return Route(f"/api/{name}", endpoint, methods=[method])

    def upload(request: HttpRequest, body: bytes) -> None:
        name = re.split(r"[/\\]", request.query_params.get("name", ""))[-1][-limits.MAX_NAME_LENGTH :]
        editor.open(Reading(PurePosixPath(name if name.strip(".") else "upload"), body, ReadingOptions()))

    def choose_option(_: HttpRequest, body: bytes) -> None:
        editor.open(editor.reading.with_option(**dict(_OptionChoice.model_validate_json(body))))

    def choose_role(_: HttpRequest, body: bytes) -> None:
        choice = _RoleChoice.model_validate_json(body)
        editor.open(editor.reading.with_role(choice.column, choice.role))

    def optimise(_: HttpRequest, body: bytes) -> None:
        asked = _Optimise.model_validate_json(body)
        editor.optimise(asked.seconds, asked.moves)

    def obstacles(request: HttpRequest, _: bytes) -> list[list[str]]:
        found = editor.step.board.obstacles(request.query_params.get("task", ""))
        return [[str(violation) for violation in violations[:3]] for violations in found]

    def download(request: HttpRequest, _: bytes) -> bytes:
        return DOWNLOADS[request.url.path.rpartition("/")[2]](editor.step.board)

    def refine(_: HttpRequest) -> Response:
        """Without the lock, so that no edit waits for it."""
        for step in editor.done[-1:]:
            step.board.refine()
            step.start.refine()
        return _response(None)

    routes: list[BaseRoute] = [
        Route("/api/refine", refine),
        route("GET", "desk", lambda *_: editor_view(editor)),
        route("GET", "search", lambda *_: search_view(editor)),
        route("GET", "obstacles", obstacles),
        route("GET", "replay", lambda *_: replay_of(editor.step.board)),
        *(route("GET", f"download/{kind}", download) for kind in DOWNLOADS),
        route("POST", "upload", upload, limits.MAX_FILE_BYTES),
        route("POST", "example", lambda *_: editor.open(Reading(_EXAMPLE, _EXAMPLE.read_bytes(), ReadingOptions()))),
        route("POST", "option", choose_option),
        route("POST", "role", choose_role),
        route("POST", "forget", lambda *_: editor.forget_unread()),
        route("POST", "edit", lambda _, body: editor.edit(ANY_EDIT.validate_json(body))),
        route("POST", "undo", lambda *_: editor.undo()),
        route("POST", "redo", lambda *_: editor.redo()),
        route("POST", "optimise", optimise),
        route("POST", "take", lambda _, body: editor.take(_Take.model_validate_json(body).number)),
        route("POST", "stop", lambda *_: editor.stop()),
        Mount("/", StaticFiles(directory=Path(__file__).with_name("static"), html=True)),
    ]
    return Starlette(routes=[Mount(f"/{token}", routes=routes)])


async def _body(request: HttpRequest, most_bytes: int) -> bytes:
    """Of one that is too long, only enough is kept to show that. The rest is read, or a browser would not listen."""
    body = bytearray()
    async for chunk in request.stream():
        body += chunk[: most_bytes + 1 - len(body)]
    return bytes(body)


def _response(content: Any, status: int = 200) -> Response:
    if isinstance(content, bytes):
        return Response(content, media_type="application/octet-stream")
    return Response(json.dumps(content, separators=(",", ":")), status, media_type="application/json")
