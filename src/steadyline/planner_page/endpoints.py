"""How a request is answered: under the editor's lock, within a limit of size, and with one message for bad input."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect
from starlette.requests import Request as HttpRequest
from starlette.responses import Response
from starlette.routing import Route

from steadyline.line import InputError
from steadyline.planner_page.editor import Editor
from steadyline.planner_page.inbox import Inbox
from steadyline.planner_page.keeping.filing import WouldReplace
from steadyline.planner_page.views.desk import desk_view
from steadyline.planner_page.wording import text_of

_Model = TypeVar("_Model", bound=BaseModel)


@dataclass(frozen=True)
class Call:
    editor: Editor
    inbox: Inbox
    request: HttpRequest
    body: bytes

    def parsed(self, model: type[_Model]) -> _Model:
        return model.model_validate_json(self.body)

    def query(self, name: str) -> str:
        return self.request.query_params.get(name, "")


@dataclass(frozen=True)
class Endpoint:
    """A POST is answered with the whole view, and any text that its handler returns as the `remark`.

    Unless it `takes_any_revision`, it speaks of what its tab shows. If that is out of date, it gets the present view
    and does nothing.
    """

    method: str
    name: str
    handler: Callable[[Call], Any]
    most_bytes: int = 2**16
    takes_any_revision: bool = False

    def route(self, editor: Editor, inbox: Inbox) -> Route:
        async def respond(request: HttpRequest) -> Response:
            try:
                call = Call(editor, inbox, request, await _body(request, self.most_bytes))
            except ClientDisconnect:
                return response({"error": "the upload was cut off"}, 400)
            return await run_in_threadpool(self._answer, call)

        return Route(f"/api/{self.name}", respond, methods=[self.method])

    def _answer(self, call: Call) -> Response:
        editor, revision = call.editor, call.request.headers.get("revision")
        try:
            with editor.lock:
                if not self.takes_any_revision and revision not in (None, str(editor.revision)):
                    return response(desk_view(editor, call.inbox), 409)
                result = self.handler(call)
                if self.method == "POST":
                    result = desk_view(editor, call.inbox) | ({"remark": result} if result else {})
                return response(result)
        except InputError as error:
            return response({"error": text_of(error), "wouldReplace": isinstance(error, WouldReplace)}, 400)
        except ValidationError as error:
            first = error.errors()[0]
            return response({"error": ": ".join([*map(str, first["loc"]), first["msg"].lower()])}, 400)


async def _body(request: HttpRequest, most_bytes: int) -> bytes:
    """Of one that is too long, only enough is kept to show that. The rest is read, or a browser would not listen."""
    body = bytearray()
    async for chunk in request.stream():
        body += chunk[: most_bytes + 1 - len(body)]
    return bytes(body)


def response(content: Any, status: int = 200) -> Response:
    if isinstance(content, bytes):
        return Response(content, media_type="application/octet-stream")
    return Response(json.dumps(content, separators=(",", ":")), status, media_type="application/json")
