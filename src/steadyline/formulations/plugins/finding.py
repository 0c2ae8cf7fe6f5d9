"""From a plugin's name to its code, and to words that change whenever that code does."""

import ast
import hashlib
import re
import shlex
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial
from importlib import metadata, util
from pathlib import Path
from typing import Any

from steadyline.line import InputError
from steadyline.line.errors import quoted

ENTRY_POINT_GROUP = "steadyline.formulations"
# The name of a program is this, and then its words as a shell would need them.
COMMAND = "command:"
_IN_FILE = re.compile(r"(.+\.py)(?::(\w+))?", re.DOTALL)


@cache
def installed() -> dict[str, metadata.EntryPoint]:
    return {point.name: point for point in metadata.entry_points(group=ENTRY_POINT_GROUP)}


def is_local(name: str) -> bool:
    """Whether it names a file's function or a program, and no package's entry point."""
    return name.startswith(COMMAND) or bool(_IN_FILE.fullmatch(name))


def check_found(name: str) -> None:
    """For a local plugin. Nothing of it is run."""
    if name.startswith(COMMAND):
        program = _words(name)[0]
        if not shutil.which(program):
            how = f"start it with ./ and make it executable, or name its interpreter first, as in `python {program}`"
            why = f"cannot be run: {how}" if Path(program).is_file() else "was not found"
            raise InputError(f"the program {quoted(program)} {why}")
    elif not (file := _function(name)[0]).is_file():
        raise InputError(f"there is no file {quoted(str(file))}")


@cache
def solver_of(name: str) -> Callable[..., Any]:
    if name.startswith(COMMAND):
        from steadyline.formulations.plugins.program import ask_program

        return partial(ask_program, _words(name))
    if not is_local(name):
        return installed()[name].load()
    file, function = _function(name)
    # Last, so that the file finds its neighbours, and none of them hides a library.
    sys.path.append(str(file.resolve().parent))
    spec = util.spec_from_file_location(file.stem if file.stem not in sys.modules else f"_{file.stem}_plugin", file)
    assert spec
    module = sys.modules[spec.name] = util.module_from_spec(spec)
    # Not from cached bytecode, which misses a change of the same size within a second.
    exec(compile(file.read_bytes(), file, "exec"), vars(module))
    if not callable(found := getattr(module, function, None)):
        raise InputError(f"it has no function {quoted(function)}", file=str(file))
    return found


def version_of(name: str) -> str | None:
    """A package's version, or a hash of the files: those that a command names, and the neighbours that they import."""
    if not is_local(name):
        point = installed().get(name)
        return f"{point.dist.name} {point.dist.version}" if point and point.dist else None
    if name.startswith(COMMAND):
        program, *arguments = _words(name)
        named = [Path(word) for word in (shutil.which(program) or program, *arguments)]
    else:
        named = [_function(name)[0]]
    digest, seen = hashlib.sha256(), set()
    for file in named:
        if file not in seen:
            seen.add(file)
            with suppress(OSError, ValueError):
                if file.is_file():
                    digest.update(hashlib.sha256(content := file.read_bytes()).digest())
                    named += _neighbours(file, content) if file.suffix == ".py" else ()
    return f"files {digest.hexdigest()[:12]}"


def _neighbours(file: Path, content: bytes) -> Iterator[Path]:
    with suppress(SyntaxError):
        for node in ast.walk(ast.parse(content)):
            modules = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
            modules += [node.module] if isinstance(node, ast.ImportFrom) and node.module else []
            for module in modules:
                yield from _files_of(file.parent / module.partition(".")[0])


def _files_of(module: Path) -> list[Path]:
    return sorted(module.rglob("*.py")) if (module / "__init__.py").is_file() else [module.with_suffix(".py")]


def _function(name: str) -> tuple[Path, str]:
    found = _IN_FILE.fullmatch(name)
    assert found
    return Path(found[1]).expanduser(), found[2] or "solve"


def _words(name: str) -> list[str]:
    try:
        words = shlex.split(name.removeprefix(COMMAND), posix=sys.platform != "win32")
    except ValueError as error:
        raise InputError(f"the command cannot be split into words: {str(error).lower()}") from None
    if not words:
        raise InputError("the command is empty")
    return words
