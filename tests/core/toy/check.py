"""The verifier's rules for the flow `cells`."""

from steadyline.verifier.claims import check_value
from steadyline.verifier.work import work_in_ticks

OBJECTIVES = ("peak_work",)


def check_plan(line, solution):
    return ()


def check_figures(line, solution):
    ticks, scale = work_in_ticks(line, solution.assignment)
    return check_value(solution, max(map(max, ticks.values())) / scale)
