"""Balance and sequence mixed-model assembly lines for the shortest steady-state cycle time.

The names in `__all__` are the whole public interface. Every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from steadyline.api import (
        best_buffers,
        best_staffing,
        compare_with_today,
        equipment,
        fewest_places,
        fewest_stations,
        sequence,
        simulate,
        solve,
        study_people,
        verify,
        write_plan,
    )
    from steadyline.formats.reading import read
    from steadyline.formats.solution import load, save
    from steadyline.formulations.evaluate import evaluate
    from steadyline.formulations.plugins.run import Answer, Run
    from steadyline.line import (
        InputError,
        Line,
        Order,
        Person,
        Plan,
        Progress,
        Row,
        Shift,
        Solution,
        Spacing,
        Station,
        StationSize,
        Status,
        Task,
        Unsupported,
    )
    from steadyline.report.plot import plot

__version__ = "0.1.0"

# The other classes are in `line`, and the other functions in `api`. All load on first use, so that a command loads only
# what it needs, and nothing before it has taken care of Ctrl-C.
_HOME = {
    "Answer": "formulations.plugins.run",
    "Run": "formulations.plugins.run",
    "evaluate": "formulations.evaluate",
    "load": "formats.solution",
    "plot": "report.plot",
    "read": "formats.reading",
    "save": "formats.solution",
}

__all__ = [
    "Answer",
    "InputError",
    "Line",
    "Order",
    "Person",
    "Plan",
    "Progress",
    "Row",
    "Run",
    "Shift",
    "Solution",
    "Spacing",
    "Station",
    "StationSize",
    "Status",
    "Task",
    "Unsupported",
    "best_buffers",
    "best_staffing",
    "compare_with_today",
    "equipment",
    "evaluate",
    "fewest_places",
    "fewest_stations",
    "load",
    "plot",
    "read",
    "save",
    "sequence",
    "simulate",
    "solve",
    "study_people",
    "verify",
    "write_plan",
]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    home = _HOME.get(name, "line" if name[0].isupper() else "api")
    return getattr(import_module(f"{__name__}.{home}"), name)


def __dir__() -> list[str]:
    return [*globals(), *__all__]
