"""A hash of what a line says, however its file was typed or named."""

import hashlib
from dataclasses import replace

from steadyline.formats.yaml_line import dumps
from steadyline.line import Line


def content_hash(line: Line) -> str:
    """What no question sees is left out: the name, descriptions, categories and notes."""
    tasks = tuple(
        replace(
            task, description="", category="", notes={}, time={m: task.time[m] for m in line.models if m in task.time}
        )
        for task in line.tasks
    )
    return hashlib.sha256(dumps(replace(line, name="", tasks=tasks)).encode()).hexdigest()
