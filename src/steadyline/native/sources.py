"""The package's own files, read as text, so that nothing is loaded."""

import re
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
_IMPORT = re.compile(r"^ *from steadyline\.([\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)


def reached_from(*modules: str) -> set[Path]:
    """The files of these modules, and of all that they import, directly or not."""
    reached: set[Path] = set()
    seen: set[str] = set()
    waiting = {module.removeprefix("steadyline.") for module in modules}
    while waiting := waiting - seen:
        seen.add(module := waiting.pop())
        path = PACKAGE / module.replace(".", "/")
        source = path / "__init__.py" if path.is_dir() else path.with_suffix(".py")
        if source.is_file():
            reached.add(source)
            for imported, names in _IMPORT.findall(source.read_text(encoding="utf-8")):
                waiting |= {imported, *(f"{imported}.{name}" for name in re.findall(r"\w+", names))}
    return reached
