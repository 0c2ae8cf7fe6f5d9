"""The line and the solution: plain data that every other part of the package speaks."""

from steadyline.line.errors import InputError, Unsupported
from steadyline.line.line import Line, Spacing, Station, Task
from steadyline.line.solution import Progress, Row, Solution, Status

__all__ = ["InputError", "Line", "Progress", "Row", "Solution", "Spacing", "Station", "Status", "Task", "Unsupported"]
