"""A stretch of the simulator's run, for the page to play."""

from itertools import accumulate
from math import ceil
from typing import Any

import numpy as np

from steadyline.planner_page.board import Board
from steadyline.schedule.conveyor import Belt
from steadyline.schedule.first_come.events import ENTER, LEAVE

# Pieces that leave the line while it plays, and about the most stays that a page is sent.
_PIECES, _MOST_STAYS = 36, 30_000


def replay_of(board: Board) -> dict[str, Any]:
    """From when the first piece leaves, so that the line is full. A stay is at a station, or in the buffer after it."""
    line = board.line
    if isinstance(simulator := board.simulator, Belt):
        return _on_the_conveyor(simulator)
    seats = line.seats
    models, stays = simulator.trace(seats + max(min(_PIECES, _MOST_STAYS // len(line.stations)), ceil(seats / 50)))
    begin, end = float(stays[:, -1, LEAVE].min()), float(stays[-1, 0, ENTER])
    number, shown = {model: n for n, model in enumerate(line.models)}, []
    for s in range(len(line.stations)):
        at_work = stays[:, s].tolist()
        onward = stays[:, s + 1, ENTER].tolist() if s + 1 < len(line.stations) else [times[LEAVE] for times in at_work]
        waiting = [[times[LEAVE], times[LEAVE], later] for times, later in zip(at_work, onward, strict=True)]
        for is_buffer, times in enumerate((at_work, waiting)):
            for piece, seat in _seats(times, begin, end).items():
                stay = dict(zip(("enter", "done", "leave"), times[piece], strict=True))
                shown.append(stay | {"piece": piece, "station": s, "isBuffer": bool(is_buffer), "seat": seat})
    return {"begin": begin, "end": end, "models": [number[model] for model in models], "stays": shown}


def _on_the_conveyor(belt: Belt) -> dict[str, Any]:
    """A stay lasts while the piece is worked on. One that is overloaded leaves before it is done."""
    line, takt, edges = belt.line, float(belt.takt), [0.0, *map(float, accumulate(belt.lengths))]
    filling = min(ceil(edges[-1] / takt), _MOST_STAYS // len(line.stations))
    models, work, late = belt.trace(filling + _PIECES)
    begin, end, stays = filling * takt, (filling + _PIECES) * takt, []
    for piece, s in np.ndindex(late.shape):
        enter = piece * takt + edges[s] + late[piece, s]
        stay = {"enter": enter, "done": enter + work[piece, s]}
        if begin < (leave := min(stay["done"], piece * takt + edges[s + 1])) and enter < end:
            stays.append(
                stay | {"leave": leave, "piece": piece, "station": s, "isBuffer": False, "seat": piece % line.places[s]}
            )
    return {"begin": begin, "end": end, "models": list(map(list(line.models).index, models)), "stays": stays}


def _seats(times: list[list[float]], begin: float, end: float) -> dict[int, int]:
    """The simulator does not tell places apart, so each piece is drawn in the first that is free."""
    free_from: list[float] = []
    seats = {}
    for piece, (enter, _, leave) in sorted(enumerate(times), key=lambda pair: pair[1]):
        if max(enter, begin) < min(leave, end):
            seats[piece] = seat = next((n for n, time in enumerate(free_from) if time <= enter), len(free_from))
            free_from[seat : seat + 1] = [leave]
    return seats
