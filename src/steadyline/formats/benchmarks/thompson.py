"""Thompson's mixed-model instances: YAML in which each model has its own times, arcs and probability."""

from decimal import Decimal

from steadyline.formats.node import Node
from steadyline.formats.options import ReadingOptions
from steadyline.line import Line, Task, limits
from steadyline.line.checks import check_count
from steadyline.line.errors import quoted

_PIECES = 10_000


def from_document(document: object, options: ReadingOptions) -> tuple[Line, str]:
    """The line, and a note on how it was read."""
    top = Node(document).entries()
    models: dict[str, int] = {}
    times: dict[str, dict[str, Decimal]] = {}
    after: dict[str, dict[str, None]] = {}
    for model, node in top["model_data"].entries().items():
        stated = node.fields(node.entries(), required=("probability", "task_times", "precedence_relations"))
        if not 0 < (probability := stated["probability"].number()) <= 1:
            raise stated["probability"].fault(f"the probability of model {quoted(model)} must be above 0, up to 1")
        models[model] = max(1, round(probability * _PIECES))
        for task, time in _one_worker(stated["task_times"]).items():
            times.setdefault(task, {})[model] = time.number()
        check_count(len(times), limits.MAX_TASKS, "tasks")
    for node in top["model_data"].entries().values():
        for arc in node.entries()["precedence_relations"].items():
            if len(pair := arc.names()) != 2 or not times.keys() >= set(pair):
                raise arc.fault(f"an arc must name two tasks that have a time, not {quoted(', '.join(pair))}")
            after.setdefault(pair[1], {})[pair[0]] = None
    line = Line(
        name=top["name"].text() if "name" in top else options.name,
        models=models,
        tasks=tuple(
            Task(id=task, time=times[task], after=tuple(after.get(task, ())))
            for task in sorted(times, key=lambda task: (len(task), task))
        ),
        takt=top["cycle_time"].number() if "cycle_time" in top else None,
    )
    demand = ", ".join(f"{model}={pieces}" for model, pieces in models.items())
    note = "the models' arcs are joined into one precedence graph"
    return line, note if options.demand else f"{note}, and their probabilities are demand per {_PIECES:,}: {demand}"


def _one_worker(node: Node) -> dict[str, Node]:
    """Times may be grouped by the number of workers on the task."""
    entries = node.entries()
    return entries["1"].entries() if "1" in entries and isinstance(entries["1"].value, dict) else entries
