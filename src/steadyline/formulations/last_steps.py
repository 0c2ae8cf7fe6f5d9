"""What an answer gains after its search: a tidier balance, a reason if there is none, and what a floor adds to it."""

from dataclasses import replace
from threading import Event

from steadyline.formulations.conflict import with_conflict
from steadyline.formulations.spare import with_spare_stations
from steadyline.formulations.tidy import tidied
from steadyline.line import Line, Solution
from steadyline.schedule.conveyor import with_savings
from steadyline.schedule.first_come.as_run import with_first_come_figure
from steadyline.search.budget import Budget


def finished(line: Line, solution: Solution, tidying: Budget | None, stop: Event, tells_spare: bool = True) -> Solution:
    """`line` is as solved."""
    if tidying:
        began, untidy = tidying.seconds, solution
        solution = tidied(line, solution, tidying)
        if tells_spare:
            solution = with_spare_stations(line, solution, untidy, tidying)
        solution = replace(solution, seconds=solution.seconds + tidying.seconds - began)
    return with_savings(line, with_first_come_figure(line, with_conflict(line, solution, stop)))
