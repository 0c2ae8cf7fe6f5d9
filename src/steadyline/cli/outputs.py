"""Output files: checked before a long solve, and written after it."""

import os
from collections.abc import Callable, Collection, Iterable, Sequence
from pathlib import Path

from steadyline.cli.messages import tell_error
from steadyline.cli.terminal import tell
from steadyline.formats.files import LINE_KINDS
from steadyline.line import InputError, Line, Solution
from steadyline.native.folders import takes_files

MODEL_KINDS = (".mps", ".lp")
PICTURE_KINDS = (".svg", ".png", ".pdf", ".html")
_OTHER_KINDS = {".csv", ".tsv", ".xls", ".xlsm", ".ods", *LINE_KINDS, *PICTURE_KINDS}


def check_output(path: Path, source: Path, kinds: Collection[str] | None = None, also: Sequence[str] = ()) -> None:
    """Refuses a path that cannot be written, that is the input, or whose ending promises another format.

    Without `kinds`, it is a solution or a plan, or one of the kinds that it may `also` be.
    """
    kind = path.suffix.lower()
    folder = next(parent for parent in Path(os.path.realpath(path)).parents or [path] if parent.exists())
    if path.is_dir():
        cause = "this is a folder: name a file"
    elif path.exists() and source.exists() and path.samefile(source):
        cause = "this is the input, which is never overwritten"
    elif kind in MODEL_KINDS and kind not in (kinds or ()):
        cause = f"this command writes no model: `steadyline convert FILE -o {path.name}` does"
    elif kind in _OTHER_KINDS - set(also) if kinds is None else kind not in kinds:
        cause = f"the name must end in {' or '.join(kinds or ('.json', '.xlsx', *also))}"
    elif not folder.is_dir():
        cause = f"cannot be written: {folder.name} is not a folder"
    elif path.exists() and not os.access(path, os.W_OK):
        cause = "cannot be written: the file is read-only"
    elif (path.is_file() or not path.exists()) and not takes_files(folder):
        cause = "cannot be written: its folder takes no new file"
    else:
        return
    raise InputError(cause, file=str(path))


def write_outputs(paths: Iterable[Path], line: Line, solution: Solution) -> None:
    write_each(paths, lambda path: write_output(path, line, solution))


def write_each(paths: Iterable[Path], write: Callable[[Path], None]) -> None:
    """One that fails, such as a workbook that is open in Excel, does not keep the others from being written."""
    faults = []
    for path in paths:
        try:
            write(path)
        except InputError as fault:
            faults.append(fault)
    for earlier in faults[:-1]:
        tell_error(earlier)
    if faults:
        raise faults[-1]


def write_output(path: Path, line: Line, solution: Solution) -> None:
    from steadyline.formats.solution import save

    if solution.interrupted and not solution.has_plan and path.is_file():
        tell(f"The search was stopped before its first plan, so {path} is left as it was.")
        return
    if path.suffix.lower() not in (".xlsx", *LINE_KINDS):
        save(solution, path)
    elif solution.has_plan:
        from steadyline.formats.plans import write_plan

        write_plan(line, solution, path)
    else:
        tell(f"There is no plan, so {path} is not written.")
        return
    tell(f"Wrote {path}")
