"""Balance and sequence mixed-model assembly lines for the shortest steady-state cycle time.

The names in `__all__` are the whole public interface. Every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from steadyline.line import InputError, Line, Progress, Row, Solution, Spacing, Station, Status, Task, Unsupported

if TYPE_CHECKING:
    from steadyline.formats import read
    from steadyline.formulations import Answer, Run, solve
    from steadyline.planning.equipment import equipment
    from steadyline.planning.shop_floor import write_plan
    from steadyline.planning.staffing.questions import best_buffers, best_staffing, fewest_places
    from steadyline.planning.takt import fewest_stations
    from steadyline.planning.today import compare_with_today
    from steadyline.schedule.simulate import simulate
    from steadyline.verifier.verify import verify

__version__ = "0.1.0"

# Loaded on first use, so that importing the package loads no reader and no solver.
_HOME = {
    "Answer": "steadyline.formulations",
    "Run": "steadyline.formulations",
    "best_buffers": "steadyline.planning.staffing.questions",
    "best_staffing": "steadyline.planning.staffing.questions",
    "compare_with_today": "steadyline.planning.today",
    "equipment": "steadyline.planning.equipment",
    "fewest_places": "steadyline.planning.staffing.questions",
    "fewest_stations": "steadyline.planning.takt",
    "read": "steadyline.formats",
    "simulate": "steadyline.schedule.simulate",
    "solve": "steadyline.formulations",
    "verify": "steadyline.verifier.verify",
    "write_plan": "steadyline.planning.shop_floor",
}

__all__ = [
    "Answer",
    "InputError",
    "Line",
    "Progress",
    "Row",
    "Run",
    "Solution",
    "Spacing",
    "Station",
    "Status",
    "Task",
    "Unsupported",
    "best_buffers",
    "best_staffing",
    "compare_with_today",
    "equipment",
    "fewest_places",
    "fewest_stations",
    "read",
    "simulate",
    "solve",
    "verify",
    "write_plan",
]


def __getattr__(name: str) -> Any:
    if name not in _HOME:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOME[name]), name)
