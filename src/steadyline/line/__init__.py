"""The line, a plan, a request and a solution: plain data that every other part of the package speaks."""

from steadyline.line.errors import InputError, Remedy, Unsupported
from steadyline.line.line import Line, Order, Person, Spacing, Station, Task
from steadyline.line.plan import Plan, StationSize
from steadyline.line.shift import Shift
from steadyline.line.solution import Progress, Row, Solution, Status

__all__ = [
    "InputError",
    "Line",
    "Order",
    "Person",
    "Plan",
    "Progress",
    "Remedy",
    "Row",
    "Shift",
    "Solution",
    "Spacing",
    "Station",
    "StationSize",
    "Status",
    "Task",
    "Unsupported",
]
