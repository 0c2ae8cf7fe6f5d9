"""The whole page: the line that is open, how it is kept, and what is on its way in."""

from pathlib import Path
from typing import Any

from steadyline.planner_page import searches
from steadyline.planner_page.editor import Editor
from steadyline.planner_page.inbox import Inbox
from steadyline.planner_page.keeping import filing, shelf
from steadyline.planner_page.keeping.history import History
from steadyline.planner_page.views.board import board_view


def desk_view(editor: Editor, inbox: Inbox) -> dict[str, Any]:
    history, waiting = editor.history, inbox.waiting
    return {
        "revision": editor.revision,
        "edits": history.step.edits if history and not waiting else 0,
        "search": search_view(editor, inbox),
        "reading": waiting.view() if waiting else history and history.step.reading,
        "version": inbox.version and inbox.version.view(),
        "board": history and board_view(history.step),
        "keeping": history and _keeping_view(history) | {"isResumed": inbox.is_resumed},
        "undo": editor.action_to_undo,
        "redo": editor.action_to_redo,
    }


def search_view(editor: Editor, inbox: Inbox) -> dict[str, Any] | None:
    if (search := editor.search) is None:
        return None
    board = editor.history.step.board if editor.history and not inbox.waiting else None
    best = search.best if board and search.doing != searches.SEQUENCING else None
    return {
        "doing": search.doing,
        "elapsed": search.elapsed,
        "seconds": search.seconds,
        "best": best / sum(board.running.part_set.values()) if best and board and not board.is_paced else best,
        "isLoading": search.is_loading,
        "isStopping": search.stop.is_set(),
    }


def _keeping_view(history: History) -> dict[str, Any]:
    cover, trouble, source = history.cover, history.trouble, history.step.source
    home = Path(cover.home.path) if cover.home else None
    return {
        "project": cover.project and cover.project.path,
        "source": cover.source and cover.source.path,
        "folder": str(home.parent if home else Path.cwd()),
        "hasWork": cover.has_work,
        "trouble": trouble and ": ".join(filter(None, [trouble.file, trouble.cause])),
        "table": source.file.name if source and source.station_cells else None,
        "changed": changes_view(history),
    }


def changes_view(history: History | None) -> dict[str, str]:
    changed = filing.changed_files(history) if history else {}
    return {kind: Path(file.path).name for kind, file in changed.items()}


def recent_view() -> list[dict[str, Any]]:
    """Of several readings of one file, those with no work in them give way to the latest."""
    lines, seen = [], set()
    for key, cover in shelf.recent_covers().items():
        file = cover.home.path if cover.home else cover.file
        if cover.has_work or file not in seen:
            lines.append(
                {"key": key, "name": cover.name, "file": file, "touched": cover.touched, "hasWork": cover.has_work}
            )
        seen.add(file)
    return lines
