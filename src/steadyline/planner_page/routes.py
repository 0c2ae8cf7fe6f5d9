"""The requests about the line that is open, and the application that has them all."""

from functools import partial
from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, Field
from starlette.applications import Starlette
from starlette.requests import Request as HttpRequest
from starlette.responses import Response
from starlette.routing import BaseRoute, Mount, Route
from starlette.staticfiles import StaticFiles

from steadyline.line import InputError, limits
from steadyline.line.errors import unknown
from steadyline.planner_page import file_routes, searches
from steadyline.planner_page.day import day_view
from steadyline.planner_page.downloads import DOWNLOADS, written_copy
from steadyline.planner_page.editor import Editor
from steadyline.planner_page.edits.any_edit import ANY_EDIT
from steadyline.planner_page.edits.cells import Paste
from steadyline.planner_page.endpoints import Call, Endpoint, response
from steadyline.planner_page.grids import GRIDS, TaskGrid
from steadyline.planner_page.inbox import Inbox, Purpose
from steadyline.planner_page.opening import is_blank
from steadyline.planner_page.reading import Reading
from steadyline.planner_page.replay import replay_of
from steadyline.planner_page.views.desk import desk_view, search_view
from steadyline.planner_page.views.figures import scenarios_view

_MOST_PASTED_BYTES = 8 * 2**20


class _Take(BaseModel):
    number: Annotated[int, Field(ge=0)]


class _Show(BaseModel):
    scenario: str


class _Sequence(BaseModel):
    seconds: Annotated[float, Field(gt=0, le=searches.MAX_SECONDS)]
    frozen: Annotated[int, Field(ge=0, le=limits.MAX_ORDERED)] = 0


def _desk(call: Call) -> dict[str, Any]:
    if (history := call.editor.history) and history.trouble:
        history.keep()
    return desk_view(call.editor, call.inbox)


def _edit(call: Call) -> None:
    if len(call.body) > _MOST_PASTED_BYTES:
        raise InputError(f"that is more than the limit of {_MOST_PASTED_BYTES // 2**20} MB at once: open it as a file")
    edit, step = ANY_EDIT.validate_json(call.body), call.editor.step
    if (
        isinstance(edit, Paste)
        and edit.grid == "tasks"
        and is_blank(step)
        and TaskGrid(step.board).has_headers(edit.cells)
    ):
        # A whole table on an empty line is read as a file is, with its models and stations.
        name = step.board.stated.name.replace("/", " ")
        call.inbox.take(Reading.of_upload(f"{name}.tsv", edit.text.encode()), Purpose.THIS_LINE)
    else:
        call.editor.edit(edit)
        call.inbox.is_resumed = False


def _obstacles(call: Call) -> list[list[str]]:
    found = call.editor.step.board.obstacles(call.query("task"))
    return [[str(violation) for violation in violations[:3]] for violations in found]


def _grid(call: Call) -> dict[str, Any]:
    if (name := call.query("name")) not in GRIDS:
        raise InputError(unknown("grid", name, GRIDS))
    return GRIDS[name](call.editor.step.board).view()


def _download(kind: str, call: Call) -> bytes:
    return DOWNLOADS[kind](call.editor.step)


ENDPOINTS = [
    Endpoint("GET", "desk", _desk, takes_any_revision=True),
    Endpoint("GET", "search", lambda call: search_view(call.editor, call.inbox), takes_any_revision=True),
    Endpoint("GET", "obstacles", _obstacles),
    Endpoint("GET", "replay", lambda call: replay_of(call.editor.step.board)),
    Endpoint("GET", "grid", _grid),
    Endpoint("GET", "scenarios", lambda call: scenarios_view(call.editor.step)),
    Endpoint("GET", "day", lambda call: day_view(call.editor.step)),
    Endpoint("GET", "write-back", lambda call: written_copy(call.editor.step)[1]),
    *(Endpoint("GET", f"download/{kind}", partial(_download, kind)) for kind in DOWNLOADS),
    Endpoint("POST", "edit", _edit, _MOST_PASTED_BYTES),
    Endpoint("POST", "undo", lambda call: call.editor.undo()),
    Endpoint("POST", "redo", lambda call: call.editor.redo()),
    Endpoint("POST", "show", lambda call: call.editor.show(call.parsed(_Show).scenario)),
    Endpoint("POST", "optimise", lambda call: call.editor.optimise(call.parsed(searches.Wish))),
    Endpoint("POST", "take", lambda call: call.editor.take(call.parsed(_Take).number)),
    Endpoint("POST", "sequence", lambda call: call.editor.sequence(**dict(call.parsed(_Sequence)))),
    Endpoint("POST", "stop", lambda call: call.editor.stop(), takes_any_revision=True),
    *file_routes.ENDPOINTS,
]


def application(editor: Editor, inbox: Inbox, token: str) -> Starlette:
    def refine(request: HttpRequest) -> Response:
        """The longer runs are made without the lock, so that no edit waits for them."""
        with editor.lock:
            step = editor.history and editor.history.step
        for board in (step.boards if "all" in request.query_params else (step.board, step.baseline)) if step else ():
            board.refine()
        return response(None)

    routes: list[BaseRoute] = [
        Route("/api/refine", refine),
        *(endpoint.route(editor, inbox) for endpoint in ENDPOINTS),
        Mount("/", StaticFiles(directory=Path(__file__).with_name("static"), html=True)),
    ]
    return Starlette(routes=[Mount(f"/{token}", routes=routes)])
