"""The first step of a line."""

from dataclasses import replace
from pathlib import PurePosixPath

from steadyline.formats.options import ReadingOptions
from steadyline.formats.project import within
from steadyline.formats.scenario import Scenario
from steadyline.line import InputError, Line, Plan
from steadyline.line.errors import counted, listed
from steadyline.line.validate import validate
from steadyline.planner_page.board import Board, whole_plan
from steadyline.planner_page.crews import crews_of, within_head_count
from steadyline.planner_page.reading import Reading
from steadyline.planner_page.searches import Found
from steadyline.planner_page.steps import FIRST_SCENARIO, Step

_BLANK = b"{name: New line, models: [product], unit: s, stations: 1, tasks: [{id: '1', time: {}, current: '1'}]}"


def blank_step() -> Step:
    reading = Reading(PurePosixPath("New line.yaml"), _BLANK, ReadingOptions())
    return replace(first_step(reading), source=None, action="start a new line")


def is_blank(step: Step) -> bool:
    tasks = step.board.stated.tasks
    return len(step.boards) == len(tasks) == 1 and not (tasks[0].time or tasks[0].description or step.source)


def needs_first_plan(reading: Reading) -> bool:
    line = _line_of(reading)
    return reading.project is None and bool(line.tasks) and not _placed(line)


def first_step(reading: Reading, found: Found | None = None) -> Step:
    """With the plan that a search has `found`, or else the file's own."""
    action = f"open {reading.name}"
    if project := reading.project:
        boards = tuple(map(_board_of, project.scenarios))
        start = next(board for board in boards if board.name == project.today)
        shown = reading.options.scenario or project.today
        return Step(boards, project.today, shown, start, action, reading.view(), project.source, project.day)
    line = _line_of(reading)
    if found and found.plan is None:
        raise InputError(found.message)
    board, message = settled(Board(Scenario.of(FIRST_SCENARIO, line)), found.plan if found else None)
    step = Step((board,), board.name, board.name, board, action, reading.view(), reading.source)
    step = replace(step, is_start_made_up=bool(found), is_draft=bool(found))
    return step.saying(f"{found.message if found else ''} {message}".strip())


def settled(bare: Board, plan: Plan | None = None) -> tuple[Board, str]:
    """The board with a station for every task and somebody at every place, and what had to be made up for that."""
    line, said = bare.stated, list[str]()
    if plan is None:
        placed = _placed(line := line.with_stations(len(line.stations) or 1))
        plan = whole_plan(line, placed, Plan.of_today(line).launch_order)
        if lost := [task.id for task in line.tasks if task.id not in placed]:
            said.append(f"These tasks had no station, and joined their predecessors: {listed(lost)}.")
    if (fitted := within_head_count(line, plan)) is not plan:
        said.append(f"The line has lost places, to fit its {counted(len(line.people), 'person')}.")
    board = bare.with_plan(fitted)
    had = {name for crew in (plan.people or crews_of(line)).values() for name in crew}
    if new := [name for crew in board.line.crews.values() for name in crew if name not in had]:
        said.append(f"These people had no station, and were given one that suits them: {listed(new)}.")
    return board, " ".join(said)


def _board_of(scenario: Scenario) -> Board:
    """A project may have been edited by hand."""
    line = scenario.line
    with within(scenario.name):
        validate(line)
        return Board(scenario).with_line(line.with_stations(len(line.stations) or 1))


def _line_of(reading: Reading) -> Line:
    assert reading.draft is not None
    return reading.draft.line


def _placed(line: Line) -> dict[str, str]:
    names = {station.name for station in line.stations}
    return {task.id: task.current or "" for task in line.tasks if task.current in names}
